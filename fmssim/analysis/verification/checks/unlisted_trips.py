"""Whether there is time for the trips that a schedule does not list.

These are necessary conditions: every valid schedule meets them, whatever its trips were.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from fmssim.analysis.timeline.activities import Hold, ScheduledOperation
from fmssim.analysis.timeline.arrivals import Arrivals
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Usage, Use
from fmssim.analysis.timeline.words import listed
from fmssim.analysis.verification.checks.capacity import check_capacity
from fmssim.analysis.verification.checks.operations import first_on_each_machine
from fmssim.analysis.verification.findings import Finding, Findings, operation_text, route_text
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.resources import ANYWHERE


class NeededTrip(NamedTuple):
    """A trip or round that is not listed. It takes at least `length`, and cannot end before `end`.

    A return has no `operation`. A part that has time to go by the central buffer `may_rest` on its
    way.
    """

    fleet: str
    item: str
    route: str
    operation: ScheduledOperation | None
    ready: int
    length: int
    end: int
    may_rest: bool = False


def check_time_for_trips(timeline: Timeline) -> Findings:
    """Each move has a vehicle to make it, and the time that it takes."""
    if timeline.lists_trips:
        return
    arrivals, time, when = Arrivals(timeline), timeline.time, timeline.when
    without_vehicles = {name for name, fleet in timeline.fleets.items() if fleet.size == 0}
    for fleet, item, route, operation, ready, length, end, _ in _needed_trips(arrivals):
        available = arrivals.first_vehicle[fleet]
        if fleet in without_vehicles:
            message = f"{item} must go {route}, but there are no {fleet} AGVs"
            yield Finding("fleet", ready, message, (fleet,))
        elif operation and max(end, available + length) > operation.start:
            rule, cause = "trip", f"is ready at {when(ready)} and needs {time(length)} to travel"
            if fleet == "tool" and operation.by_round:
                cause = f"cannot arrive before {when(end)} on a tool round"
            elif end <= operation.start:
                rule = "availability"
                cause = f"has no vehicle until {when(available)} and needs {time(length)} to travel"
            subject = operation_text(timeline, operation)
            message = f"{subject} starts too early: {item} {cause} {route}"
            yield Finding(rule, operation.start, message, (operation,))


def check_fleet_sizes(timeline: Timeline) -> Findings:
    """No more trips must be in progress at one instant than the fleet has vehicles."""
    limited = {name: fleet.resource for name, fleet in timeline.fleets.items() if fleet.size}
    if timeline.lists_trips or not limited:
        return
    uses = []
    for trip in _needed_trips(Arrivals(timeline)):
        if trip.operation and trip.fleet in limited and not trip.may_rest:
            # However a trip is timed, it is in progress from its latest start to its earliest end.
            start = trip.operation.start - trip.length
            if start < trip.end:
                hold = Hold(start, trip.end, trip.operation.part, trip.item)
                uses.append(Use(hold, limited[trip.fleet]))
    yield from check_capacity(timeline, Usage(uses))


def check_unnamed_copies(timeline: Timeline) -> Findings:
    """If copies are not assigned, some copy can reach each machine before its first use."""
    usage = timeline.operation_usage
    if timeline.shop.tool_fleet.instant or not usage.with_unknown_units:
        return
    arrivals, preloaded = Arrivals(timeline), defaultdict(set)
    for (tool, _), machine in timeline.preloaded.items():
        preloaded[tool].add(Start(0, machine))
    for tool in sorted(usage.with_unknown_units):
        firsts, starts = first_on_each_machine(usage.holders(tool)), timeline.unit_starts(tool)
        located = {start for start in starts if start.station != ANYWHERE}
        # Each copy that needs no first trip can serve one machine that no trip reaches in time.
        spared = sum(start.station == ANYWHERE for start in starts)
        if timeline.lists_tools:
            located |= preloaded[tool]
        elif timeline.shop.preloaded:
            spared = len(starts)
        unreachable = [one for one in firsts if not _is_reachable(arrivals, one, firsts, located)]
        for operation in unreachable[spared:]:
            message = (
                f"no copy of tool {timeline.shop.resources[tool].name} can arrive in time for "
                f"{operation_text(timeline, operation)}"
            )
            yield Finding("trip", operation.start, message, (operation,))


def _is_reachable(
    arrivals: Arrivals,
    operation: ScheduledOperation,
    firsts: Sequence[ScheduledOperation],
    starts: set[Start],
) -> bool:
    """Whether a copy can come in time: from its start, or from its first use on another machine."""
    sources = chain(starts, ((one.end, one.machine) for one in firsts if one is not operation))
    return any(
        ready + arrivals.shortest_way(operation, station) <= operation.start
        for ready, station in sources
        if station == operation.machine or arrivals.timeline.shop.tool_fleet.size != 0
    )


def _needed_trips(arrivals: Arrivals) -> Iterator[NeededTrip]:
    timeline = arrivals.timeline
    for itinerary, move, length in arrivals.single_moves():
        what = itinerary.fleet, itinerary.description, route_text(timeline, move)
        by_store = arrivals.by_store(move) if timeline.has_store else None
        may_rest = bool(
            move.next and by_store is not None and move.ready + by_store <= move.next.start
        )
        yield NeededTrip(*what, move.next, move.ready, length, move.ready + length, may_rest)
    for operation, calls in arrivals.rounds():
        origins = listed([timeline.shop.stations[call] for call in sorted(calls)])
        kit, route = f"kit {operation.record.tool}", f"from {origins} to {operation.record.machine}"
        end, length = arrivals.of_any_round(operation, calls)
        yield NeededTrip("tool", kit, route, operation, min(calls.values()), length, end)

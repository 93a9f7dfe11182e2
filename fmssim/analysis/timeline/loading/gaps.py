"""How soon each setup could have started, with all processing where the schedule has it."""

from collections.abc import Iterator
from typing import NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.arrivals import Arrivals
from fmssim.analysis.timeline.changeovers import changeover_end
from fmssim.analysis.timeline.itineraries import itineraries
from fmssim.analysis.timeline.timeline import Timeline


class Earliest(NamedTuple):
    """The earliest start of a setup, if all its copies that may be preloaded are, and if not."""

    preloaded: int
    fetched: int | None  # None if no trip can fetch them


def earliest_setups(timeline: Timeline) -> dict[ScheduledOperation, Earliest]:
    """Operations end when they do however long their setups are, so each gap stands alone."""
    arrivals = Arrivals(timeline)
    ready = {operation: _all_free(timeline, operation) for operation in timeline.operations}
    for operation, time in _deliveries(timeline, arrivals):
        ready[operation] = max(ready[operation], time)
    rounds = {} if timeline.lists_trips else dict(arrivals.rounds())
    fleet, earliest = timeline.shop.tool_fleet, {}
    for operation, time in ready.items():
        calls = rounds.get(operation, {})
        preloaded = max(time, arrivals.of_round(operation, calls).time) if calls else time
        homes = [] if fleet.instant else arrivals.homes_of_preloaded(operation)
        if not homes:
            earliest[operation] = Earliest(preloaded, preloaded)
        elif timeline.lists_trips or fleet.size == 0:
            earliest[operation] = Earliest(preloaded, None)
        else:
            fetched = arrivals.of_round(operation, {homes[0]: 0, **calls}).time
            earliest[operation] = Earliest(preloaded, max(time, fetched))
    return earliest


def _all_free(timeline: Timeline, operation: ScheduledOperation) -> int:
    """When its part, machine and known copies are free, and maintenance and changeover are over."""
    previous, maintenance = (
        operation.previous_of_part,
        timeline.downtime[operation.machine].maintenance,
    )
    times = [previous.end if previous else timeline.part_starts[operation.part].time]
    times.append(maintenance.last_end_by(operation.start))
    if timeline.shop.changeovers:
        times.append(changeover_end(timeline, operation))
    for use in operation.uses:
        if use.previous:
            times.append(use.previous.end)
        elif use.unit and timeline.shop.unit_starts:
            times.append(timeline.unit_start(use.resource, use.unit).time)
    return max(times)


def _deliveries(timeline: Timeline, arrivals: Arrivals) -> Iterator[tuple[ScheduledOperation, int]]:
    """The end of each listed trip; if none are listed, the earliest of each that is no round."""
    if not timeline.lists_trips:
        for itinerary, move, length in arrivals.single_moves():
            if move.next:
                yield move.next, max(move.ready, arrivals.first_vehicle[itinerary.fleet]) + length
        return
    for itinerary in itineraries(timeline):
        for move, trip in zip(itinerary.moves, itinerary.trips, strict=False):
            if move.next:
                yield move.next, trip.end
    for operation, legs in timeline.rounds.items():
        yield operation, legs[-1].end

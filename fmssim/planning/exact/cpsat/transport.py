"""The rules of trips and vehicles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ortools.sat.python.cp_model import IntVar, LinearExpr

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.shop import Fleet
from fmssim.planning.exact.cpsat.sequences import Sequences, new_sequences
from fmssim.planning.exact.cpsat.variables import IntervalVariables, StationVars


@dataclass(frozen=True)
class TripVars:
    """A loaded trip. One that is not `needed`, since its item is already there, has no length."""

    step: Step
    origin: StationVars
    destination: StationVars
    needed: IntVar
    start: IntVar
    length: IntVar
    end: IntVar


def part_trips(x: IntervalVariables) -> list[TripVars]:
    """A part is brought to each machine once its previous operation has ended, and taken back."""
    shop, fleet = x.shop, x.shop.part_fleet
    if not shop.parts_make_trips:
        return []
    home = x.station({fleet.home: x.always})
    trips = []
    for i, operation in enumerate(x.operations):
        first, last = shop.part_start[shop.part_of[i] :][:2].tolist()
        origin = home if i == first else x.operations[i - 1].machine
        trips.append(_new_trip(x, fleet, Step(Kind.PART_TRIP, i), origin, operation.machine))
        x.model.add(trips[-1].end <= operation.start)
        if i > first:
            x.model.add(trips[-1].start >= x.operations[i - 1].end)
        if shop.return_parts and not fleet.instant and i == last - 1:
            trips.append(_new_trip(x, fleet, Step(Kind.RETURN, i), operation.machine, home))
            x.model.add(trips[-1].start >= operation.end)
    return trips


def tool_trips(x: IntervalVariables, copies: dict[int, Sequences]) -> list[TripVars]:
    """A copy comes from its previous use once that has ended, or else from its first station."""
    fleet = x.shop.tool_fleet
    if fleet.instant:
        return []
    visited = {
        tool: {machine for i in sequences.first for machine in x.operations[i].machine.at}
        for tool, sequences in copies.items()
    }
    trips = {}
    for j, operation in enumerate(x.operations):
        if operation.tools:
            origin = x.new_station({fleet.home}.union(*(visited[tool] for tool in operation.tools)))
            trips[j] = _new_trip(x, fleet, Step(Kind.TOOL_TRIP, j), origin, operation.machine)
            x.model.add(trips[j].end <= operation.start)
            x.model.add_bool_or([~trips[j].needed, *operation.tools.values()])
    for sequences in copies.values():
        for j, first in sequences.first.items():
            first_station = x.operations[j].machine.number if x.shop.tools_preloaded else fleet.home
            x.model.add(trips[j].origin.number == first_station).only_enforce_if(first)
        for (i, j), after in sequences.after.items():
            before = x.operations[i]
            x.model.add(trips[j].origin.number == before.machine.number).only_enforce_if(after)
            x.model.add(trips[j].start >= before.end).only_enforce_if(after)
    return list(trips.values())


def _new_trip(
    x: IntervalVariables, fleet: Fleet, step: Step, origin: StationVars, destination: StationVars
) -> TripVars:
    def trip_time(a: int, b: int) -> int:
        ticks = int(fleet.travel[a, b]) + 2 * fleet.handling
        return 0 if a == b else max(ticks * x.subticks, 1)

    needed, start, end = x.new_literal(), x.new_time(), x.new_time()
    x.model.add(origin.number != destination.number).only_enforce_if(needed)
    x.model.add(origin.number == destination.number).only_enforce_if(~needed)
    length = _table_entry(x, origin, destination, trip_time)
    x.model.new_interval_var(start, length, end, "")
    return TripVars(step, origin, destination, needed, start, length, end)


def _table_entry(
    x: IntervalVariables, row: StationVars, column: StationVars, table: Callable[[int, int], int]
) -> IntVar:
    """A variable for a table's entry at two variable stations."""
    entries = {a: [table(a, b) for b in column.at] for a in row.at}
    low, high = min(map(min, entries.values())), max(map(max, entries.values()))
    entry = x.model.new_int_var(low, high, "")
    if low < high:
        for a, literal in row.at.items():
            chosen = LinearExpr.weighted_sum(list(column.at.values()), entries[a])
            x.model.add(entry == chosen).only_enforce_if(literal)
    return entry


def vehicle_sequences(
    x: IntervalVariables, fleet: Fleet, trips: list[TripVars]
) -> Sequences | None:
    """A sequence of trips for each vehicle of a limited fleet, with the empty legs between them.

    Only consecutive trips are separated by an empty leg. Where the table breaks the triangle
    inequality, a vehicle may reach a later pick-up sooner by way of another trip.
    """
    if fleet.size is None or fleet.instant or not trips:
        return None
    part_of = x.shop.part_of.tolist()

    def may_follow(a: int, b: int) -> bool:
        first, second = trips[a].step, trips[b].step
        same_part = part_of[first.operation] == part_of[second.operation]
        return a < b or not same_part or first.kind is Kind.TOOL_TRIP

    @cache
    def empty_leg(station: int, trip: int) -> IntVar:
        here = StationVars(x.always, {station: x.always})
        return _table_entry(
            x, here, trips[trip].origin, lambda a, b: fleet.travel.item(a, b) * x.subticks
        )

    sequences = new_sequences(x, dict(enumerate(t.needed for t in trips)), fleet.size, may_follow)
    for b, first in sequences.first.items():
        x.model.add(trips[b].start >= empty_leg(fleet.home, b)).only_enforce_if(first)
    for (a, b), after in sequences.after.items():
        for station, there in trips[a].destination.at.items():
            arrival = trips[a].end + empty_leg(station, b)
            x.model.add(trips[b].start >= arrival).only_enforce_if([after, there])
    # Redundant, but it prunes the search long before the sequences are fixed.
    new_interval = x.model.new_optional_interval_var
    x.limit_overlap(
        [new_interval(t.start, t.length, t.end, t.needed, "") for t in trips], fleet.size
    )
    return sequences

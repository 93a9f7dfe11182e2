"""The rules of trips and vehicles."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ortools.sat.python.cp_model import IntVar, LinearExpr

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.shop import Fleet
from fmssim.planning.exact.cpsat.chains import Chains, new_chains
from fmssim.planning.exact.cpsat.variables import Place, Variables


@dataclass(frozen=True)
class Trip:
    """A loaded trip. One that is not `needed`, since its item is already there, has no length."""

    step: Step
    origin: Place
    destination: Place
    needed: IntVar
    start: IntVar
    length: IntVar
    end: IntVar


def part_trips(x: Variables) -> list[Trip]:
    """A part is brought to each machine once its previous operation has ended, and taken back."""
    shop, fleet = x.shop, x.shop.part_fleet
    if fleet.instant:
        return []
    home = x.place({fleet.home: x.always})
    trips = []
    for i, operation in enumerate(x.operations):
        first, last = shop.part_start[shop.part_of[i] :][:2].tolist()
        origin = home if i == first else x.operations[i - 1].machine
        trips.append(_new_trip(x, fleet, Step(Kind.PART_TRIP, i), origin, operation.machine))
        x.model.add(trips[-1].end <= operation.start)
        if i > first:
            x.model.add(trips[-1].start >= x.operations[i - 1].end)
        if shop.return_parts and i == last - 1:
            trips.append(_new_trip(x, fleet, Step(Kind.RETURN, i), operation.machine, home))
            x.model.add(trips[-1].start >= operation.end)
    return trips


def tool_trips(x: Variables, copies: dict[int, Chains]) -> list[Trip]:
    """A copy comes from its previous use once that has ended; at first, from where it is kept."""
    fleet = x.shop.tool_fleet
    if fleet.instant:
        return []
    visited = {
        tool: {machine for i in chains.first for machine in x.operations[i].machine.at}
        for tool, chains in copies.items()
    }
    trips = {}
    for j, operation in enumerate(x.operations):
        if operation.tools:
            origin = x.new_place({fleet.home}.union(*(visited[tool] for tool in operation.tools)))
            trips[j] = _new_trip(x, fleet, Step(Kind.TOOL_TRIP, j), origin, operation.machine)
            x.model.add(trips[j].end <= operation.start)
            x.model.add_bool_or([~trips[j].needed, *operation.tools.values()])
    for chains in copies.values():
        for j, first in chains.first.items():
            kept_at = x.operations[j].machine.number if x.shop.tools_preloaded else fleet.home
            x.model.add(trips[j].origin.number == kept_at).only_enforce_if(first)
        for (i, j), after in chains.after.items():
            before = x.operations[i]
            x.model.add(trips[j].origin.number == before.machine.number).only_enforce_if(after)
            x.model.add(trips[j].start >= before.end).only_enforce_if(after)
    return list(trips.values())


def _new_trip(x: Variables, fleet: Fleet, step: Step, origin: Place, destination: Place) -> Trip:
    def grains(a: int, b: int) -> int:
        ticks = int(fleet.travel[a, b]) + 2 * fleet.handling
        return 0 if a == b else max(ticks * x.grains, 1)

    needed, start, end = x.new_literal(), x.new_time(), x.new_time()
    x.model.add(origin.number != destination.number).only_enforce_if(needed)
    x.model.add(origin.number == destination.number).only_enforce_if(~needed)
    length = _look_up(x, origin, destination, grains)
    x.model.new_interval_var(start, length, end, "")
    return Trip(step, origin, destination, needed, start, length, end)


def _look_up(x: Variables, row: Place, column: Place, table: Callable[[int, int], int]) -> IntVar:
    """A table's entry for two places that are yet to be chosen."""
    entries = {a: [table(a, b) for b in column.at] for a in row.at}
    low, high = min(map(min, entries.values())), max(map(max, entries.values()))
    entry = x.model.new_int_var(low, high, "")
    if low < high:
        for a, literal in row.at.items():
            chosen = LinearExpr.weighted_sum(list(column.at.values()), entries[a])
            x.model.add(entry == chosen).only_enforce_if(literal)
    return entry


def vehicles_make_the_trips(x: Variables, fleet: Fleet, trips: list[Trip]) -> Chains | None:
    """A chain of trips for each vehicle of a limited fleet, with the empty legs between them.

    Only a trip and the very next one are held apart. Where the table breaks the triangle
    inequality, a vehicle may get to a later pick-up sooner by way of another trip.
    """
    if fleet.size is None or not trips:
        return None
    part_of = x.shop.part_of.tolist()

    def may_follow(a: int, b: int) -> bool:
        first, second = trips[a].step, trips[b].step
        same_part = part_of[first.operation] == part_of[second.operation]
        return a < b or not same_part or first.kind is Kind.TOOL_TRIP

    @cache
    def empty_leg(station: int, trip: int) -> IntVar:
        here = Place(x.always, {station: x.always})
        return _look_up(
            x, here, trips[trip].origin, lambda a, b: fleet.travel.item(a, b) * x.grains
        )

    chains = new_chains(x, dict(enumerate(t.needed for t in trips)), fleet.size, may_follow)
    for b, first in chains.first.items():
        x.model.add(trips[b].start >= empty_leg(fleet.home, b)).only_enforce_if(first)
    for (a, b), after in chains.after.items():
        for station, there in trips[a].destination.at.items():
            arrival = trips[a].end + empty_leg(station, b)
            x.model.add(trips[b].start >= arrival).only_enforce_if([after, there])
    # The chains imply this, but it prunes long before they are known.
    new_interval = x.model.new_optional_interval_var
    x.share([new_interval(t.start, t.length, t.end, t.needed, "") for t in trips], fleet.size)
    return chains

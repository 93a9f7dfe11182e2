"""Where a history leaves each part, and what it holds. Times are the whole schedule's ticks."""

from dataclasses import dataclass
from itertools import count

from fmssim.model.errors import NoScheduleError
from fmssim.model.remainder.facts import Fact, Facts
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.resources import ANYWHERE, ResourceKind

UnitStarts = dict[tuple[int, int], Start]


@dataclass
class PartState:
    """`done` are its operations that have begun. It `has_moved` if a trip followed the last.

    `units` has one for each of its needs once it has begun, and `place` is the one at its station.
    """

    number: int
    done: list[Fact]
    time: int
    station: int
    has_begun: bool
    has_moved: bool
    is_machined: bool
    is_complete: bool
    units: tuple[int, ...] = ()
    place: int | None = None


def part_states(facts: Facts) -> tuple[list[PartState], UnitStarts]:
    """Also when the pallets, fixtures and places of parts that need no more plan come free."""
    parts = [_state(facts, part) for part in range(len(facts.shop.parts))]
    starts: UnitStarts = {}
    _hand_out_units(facts, parts, starts)
    _hand_out_places(facts, parts, starts)
    return parts, starts


def _state(facts: Facts, part: int) -> PartState:
    shop, done = facts.shop, facts.of_part.get(part, [])
    time, station = (done[-1].record.end, done[-1].machine) if done else (0, shop.part_fleet.home)
    trips = facts.part_trips.get(shop.parts[part], [])
    has_moved = bool(trips) and trips[-1].start >= time
    if has_moved:
        has_moved = trips[-1].destination != shop.stations[station] or trips[-1].end > time
        time, station = trips[-1].end, facts.station[trips[-1].destination]
    is_machined = len(done) == shop.part_start[part + 1] - shop.part_start[part]
    returns = shop.return_parts and not shop.part_fleet.instant and station != shop.part_fleet.home
    if not is_machined:
        time = max(time, shop.release.item(part))
    is_complete = is_machined and not returns
    return PartState(
        part, done, time, station, bool(done or trips), has_moved, is_machined, is_complete
    )


def _hand_out_units(facts: Facts, parts: list[PartState], starts: UnitStarts) -> None:
    """A part that has only made a trip gets the unit that has been free longest."""
    shop, taken = facts.shop, set[tuple[int, int]]()
    under_way = [p for p in parts if p.has_begun and (not p.is_complete or p.time > facts.now)]
    for part in sorted(under_way, key=lambda part: not part.done):
        for need in shop.part_needs.of(part.number):
            resource, named = shop.resources[need], None
            if part.done:
                record = part.done[-1].record
                named = record.pallet if resource.kind is ResourceKind.PALLET else record.fixture
            free = [unit for unit in range(resource.units or 0) if (need, unit) not in taken]
            if not free:
                raise NoScheduleError(
                    f"{shop.parts[part.number]} is in progress, but no {resource.kind.value} is "
                    "left for it; raise their number in the scenario to the number in use",
                    proved=True,
                )
            unit = named - 1 if named and named - 1 in free else free[0]
            taken.add((need, unit))
            part.units += (unit,)
            if part.is_complete:
                starts[need, unit] = Start(part.time, ANYWHERE)


def _hand_out_places(facts: Facts, parts: list[PartState], starts: UnitStarts) -> None:
    places = facts.shop.places
    if places is None:
        return
    numbers = {machine: count() for machine in places.capacity}
    for part in parts:
        if part.station in numbers and (not part.is_complete or part.time > facts.now):
            part.place = next(numbers[part.station])
            if part.place >= places.capacity[part.station]:
                raise NoScheduleError(
                    f"more parts are at {facts.shop.machines[part.station]} than it has buffer "
                    "places; raise their number in the scenario to the number in use",
                    proved=True,
                )
            if part.is_complete:
                starts[places.resource[part.station], part.place] = Start(part.time, ANYWHERE)

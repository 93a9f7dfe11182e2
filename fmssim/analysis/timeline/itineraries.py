"""The moves that each part and each tool copy has to make, and the trips listed for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.names import unit_text
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.resources import ANYWHERE, ResourceKind


@dataclass(slots=True, eq=False)
class RequiredMove:
    """A part or a tool copy has to change station between two of its operations."""

    origin: int
    destination: int
    ready: int
    previous: ScheduledOperation | None  # None before the item's first operation
    next: ScheduledOperation | None  # None for a return, and on the way to the store
    copy: Unit | None = None  # None for a part
    by_store: bool = False  # it is to the store, or from there


class Itinerary(NamedTuple):
    """One item's moves, but for those in rounds.

    In a valid schedule that lists trips, the nth trip makes the nth move.
    """

    fleet: Literal["part", "tool"]
    copy: Unit | None  # None for a part
    item: str  # as trip records name it
    description: str  # as messages name it
    moves: list[RequiredMove]
    trips: list[ScheduledTrip]


def itineraries(timeline: Timeline) -> Iterator[Itinerary]:
    """For every item that makes trips, except for tools whose copies are unknown."""
    shop, carrying = timeline.shop, timeline.trips_carrying
    if shop.parts_make_trips:
        for part, name in enumerate(shop.parts):
            moves, trips = part_moves(timeline, part), carrying["part", name]
            if shop.part_fleet.instant and shop.return_parts:
                # A return that takes no time need not be listed.
                returned = trips and trips[-1].destination == shop.part_fleet.home
                moves = moves if returned else moves[:-1]
            yield Itinerary("part", None, name, f"part {name}", moves, trips)
    if not shop.tool_fleet.instant:
        for tool in shop.resources_of(ResourceKind.TOOL):
            if tool not in timeline.operation_usage.with_unknown_units:
                yield from _of_copies(timeline, tool)


def round_moves(timeline: Timeline) -> dict[ScheduledOperation, list[RequiredMove]]:
    """For each operation with a kit, the moves of those missing copies that are known."""
    shop, moves = timeline.shop, defaultdict(list)
    if Feature.KITS in shop.features and not shop.tool_fleet.instant:
        for copy in used_copies(timeline):
            for move in copy_moves(timeline, copy):
                if move.next and move.next.by_round:
                    moves[move.next].append(move)
    return dict(moves)


def used_copies(timeline: Timeline) -> list[Unit]:
    """The known copies that some operation holds."""
    machines = len(timeline.on_machine)
    return sorted(unit for unit in timeline.operation_usage.of_unit if unit[0] >= machines)


def part_moves(timeline: Timeline, part: int) -> list[RequiredMove]:
    """A part's changes of station, its return included, even if they take no time.

    It goes by way of the store where its trips do.
    """
    shop, operations = timeline.shop, timeline.of_part[part]
    moves = _moves(timeline.part_starts[part], operations)
    if shop.places or timeline.has_store:
        trips = timeline.trips_carrying.get(("part", shop.parts[part]), [])
        moves = _with_store(moves, operations, trips, shop.part_fleet.home)
    if shop.return_parts and operations:
        last = operations[-1]
        moves.append(RequiredMove(last.machine, shop.part_fleet.home, last.end, last, None))
    return moves


def copy_moves(timeline: Timeline, copy: Unit) -> list[RequiredMove]:
    """A tool copy's changes of station, even if they take no time."""
    start = timeline.unit_start(*copy)
    if copy in timeline.preloaded:
        start = Start(0, timeline.preloaded[copy])
    return _moves(start, timeline.operation_usage.of_unit.get(copy, ()), copy)


def _of_copies(timeline: Timeline, tool: int) -> Iterator[Itinerary]:
    resource, carrying = timeline.shop.resources[tool], timeline.trips_by_copy(tool)
    used = {use.unit for use in timeline.operation_usage.of_resource.get(tool, ()) if use.unit}
    for unit in sorted({*used, *carrying}):
        copy, description = (tool, unit), unit_text(resource, unit)
        moves = [one for one in copy_moves(timeline, copy) if one.next and not one.next.by_round]
        yield Itinerary("tool", copy, resource.name, description, moves, carrying.get(unit, []))


def _with_store(
    direct: list[RequiredMove],
    operations: Sequence[ScheduledOperation],
    trips: Sequence[ScheduledTrip],
    store: int,
) -> list[RequiredMove]:
    """Where the part's next trip goes to LU, two moves take the place of the direct one, if any."""
    direct_to, moves = {move.next: move for move in direct}, list[RequiredMove]()
    for operation in operations:
        previous, coming = operation.previous_of_part, trips[len(moves) : len(moves) + 2]
        if previous and _go_to_store(coming, previous, operation, store):
            moves += [
                RequiredMove(previous.machine, store, previous.end, previous, None, None, True),
                RequiredMove(
                    store, operation.machine, coming[0].end, previous, operation, None, True
                ),
            ]
        elif operation in direct_to:
            moves.append(direct_to[operation])
    return moves


def _go_to_store(
    trips: Sequence[ScheduledTrip],
    previous: ScheduledOperation,
    operation: ScheduledOperation,
    store: int,
) -> bool:
    """Whether these two trips begin a visit between the operations, rather than after both."""
    if not trips or (trips[0].origin, trips[0].destination) != (previous.machine, store):
        return False
    if previous.machine != operation.machine:
        return True
    if len(trips) < 2 or trips[1].destination != operation.machine:
        return False
    return trips[0].start < operation.end or trips[1].end <= operation.start


def _moves(
    start: Start, operations: Sequence[ScheduledOperation], copy: Unit | None = None
) -> list[RequiredMove]:
    ready, station = start
    moves, previous = [], None
    for operation in operations:
        if station != operation.machine and station != ANYWHERE:
            moves.append(RequiredMove(station, operation.machine, ready, previous, operation, copy))
        station, ready, previous = operation.machine, operation.end, operation
    return moves

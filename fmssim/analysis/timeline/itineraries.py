"""The moves that each part and each tool copy has to make, and the trips listed for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.names import unit_text
from fmssim.analysis.timeline.past import copy_start, past_moves, past_of_copy
from fmssim.analysis.timeline.required_moves import Position, RequiredMove, direct_moves
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.resources import ANYWHERE, ResourceKind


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
                if move.next and move.in_round:
                    moves[move.next].append(move)
    return dict(moves)


def used_copies(timeline: Timeline) -> list[Unit]:
    """The known copies that some operation holds."""
    machines = len(timeline.on_machine)
    return sorted(unit for unit in timeline.operation_usage.of_unit if unit[0] >= machines)


def part_moves(timeline: Timeline, part: int) -> list[RequiredMove]:
    """A part's changes of station, its return included, even if they take no time.

    It goes by way of the central buffer where its trips do.
    """
    shop, operations = timeline.shop, timeline.of_part[part]
    trips, store = timeline.trips_carrying.get(("part", shop.parts[part]), []), shop.part_fleet.home
    position, past = Position(*timeline.part_starts[part]), list[RequiredMove]()
    if timeline.now and timeline.lists_trips and shop.parts_make_trips:
        past, position = past_moves(timeline, position, operations, trips)
        operations, trips = [one for one in operations if not one.fact], trips[len(past) :]
    if shop.places or timeline.has_store:
        moves = past + _with_store(position, operations, trips, store)
    else:
        moves = past + direct_moves(position, operations)
    if operations:
        position = Position(operations[-1].end, operations[-1].machine, operations[-1])
    if shop.return_parts and position.previous and position.station != store:
        moves.append(position.move_to(store, None))
    return moves


def copy_moves(timeline: Timeline, copy: Unit) -> list[RequiredMove]:
    """A tool copy's changes of station, even if they take no time."""
    operations = timeline.operation_usage.of_unit.get(copy, [])
    if timeline.now and timeline.lists_trips and not timeline.shop.tool_fleet.instant:
        past, position = past_of_copy(timeline, copy)
        return past + direct_moves(position, [one for one in operations if not one.fact], copy)
    return direct_moves(copy_start(timeline, copy), operations, copy)


def _of_copies(timeline: Timeline, tool: int) -> Iterator[Itinerary]:
    resource, carrying = timeline.shop.resources[tool], timeline.trips_by_copy(tool)
    used = {use.unit for use in timeline.operation_usage.of_resource.get(tool, ()) if use.unit}
    for unit in sorted({*used, *carrying}):
        copy, description = (tool, unit), unit_text(resource, unit)
        moves = [one for one in copy_moves(timeline, copy) if not one.in_round]
        yield Itinerary("tool", copy, resource.name, description, moves, carrying.get(unit, []))


def _with_store(
    position: Position,
    operations: Sequence[ScheduledOperation],
    trips: Sequence[ScheduledTrip],
    store: int,
) -> list[RequiredMove]:
    """Where the part's next trip goes to LU, two moves take the place of the direct one, if any."""
    moves: list[RequiredMove] = []
    for operation in operations:
        _, station, previous, after = position
        coming, machine = trips[len(moves) : len(moves) + 2], operation.machine
        if (previous or after) and _go_to_store(coming, station, operation, store):
            stored = Position(coming[0].end, store, previous, coming[0])
            moves += [position.move_to(store, None), stored.move_to(machine, operation)]
            moves[-2].by_store = moves[-1].by_store = True
        elif station not in (machine, ANYWHERE):
            moves.append(position.move_to(machine, operation))
            moves[-1].by_store = bool(previous) and station == store
        position = Position(operation.end, machine, operation)
    return moves


def _go_to_store(
    trips: Sequence[ScheduledTrip], station: int, operation: ScheduledOperation, store: int
) -> bool:
    """Whether these two trips begin a visit before the operation, rather than after it."""
    if not trips or station == store or (trips[0].origin, trips[0].destination) != (station, store):
        return False
    if station != operation.machine:
        return True
    if len(trips) < 2 or trips[1].destination != operation.machine:
        return False
    return trips[0].start < operation.end or trips[1].end <= operation.start

"""The moves that each part and each tool copy has to make, and the trips listed for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.names import unit_text
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario.initial_state import Start
from fmssim.model.scenario.resources import ANYWHERE, ResourceKind


@dataclass(slots=True, eq=False)
class RequiredMove:
    """A part or a tool copy has to change station between two of its operations."""

    origin: int
    destination: int
    ready: int
    previous: ScheduledOperation | None  # None before the item's first operation
    next: ScheduledOperation | None  # None for a return


class Itinerary(NamedTuple):
    """One item's moves. In a valid schedule that lists trips, the nth trip makes the nth move."""

    fleet: Literal["part", "tool"]
    copy: Unit | None  # None for a part
    item: str  # as trip records name it
    description: str  # as messages name it
    moves: list[RequiredMove]
    trips: list[ScheduledTrip]


def itineraries(timeline: Timeline) -> Iterator[Itinerary]:
    """For every item that needs a vehicle, except for tools whose copies are unknown."""
    shop, carrying = timeline.shop, timeline.trips_carrying
    if not shop.part_fleet.instant:
        for part, name in enumerate(shop.parts):
            moves = part_moves(timeline, part)
            yield Itinerary("part", None, name, f"part {name}", moves, carrying["part", name])
    if not shop.tool_fleet.instant:
        for tool in shop.resources_of(ResourceKind.TOOL):
            if tool not in timeline.operation_usage.with_unknown_units:
                yield from _of_copies(timeline, tool, carrying["tool", shop.resources[tool].name])


def part_moves(timeline: Timeline, part: int) -> list[RequiredMove]:
    """A part's changes of station, its return included, even if they take no time."""
    shop, operations = timeline.shop, timeline.of_part[part]
    moves = _moves(timeline.part_starts[part], operations)
    if shop.return_parts and operations:
        last = operations[-1]
        moves.append(RequiredMove(last.machine, shop.part_fleet.home, last.end, last, None))
    return moves


def copy_moves(timeline: Timeline, copy: Unit) -> list[RequiredMove]:
    """A tool copy's changes of station, even if they take no time."""
    return _moves(timeline.unit_start(*copy), timeline.operation_usage.of_unit.get(copy, ()))


def _of_copies(
    timeline: Timeline, tool: int, trips: Sequence[ScheduledTrip]
) -> Iterator[Itinerary]:
    resource = timeline.shop.resources[tool]
    carrying = defaultdict(list)
    for trip in trips:
        carrying[trip.record.copy or 1].append(trip)
    used = {use.unit for use in timeline.operation_usage.of_resource.get(tool, ()) if use.unit}
    for unit in sorted({*used, *carrying}):
        moves, description = copy_moves(timeline, (tool, unit)), unit_text(resource, unit)
        yield Itinerary("tool", (tool, unit), resource.name, description, moves, carrying[unit])


def _moves(start: Start, operations: Sequence[ScheduledOperation]) -> list[RequiredMove]:
    ready, station = start
    moves, previous = [], None
    for operation in operations:
        if station != operation.machine and station != ANYWHERE:
            moves.append(RequiredMove(station, operation.machine, ready, previous, operation))
        station, ready, previous = operation.machine, operation.end, operation
    return moves

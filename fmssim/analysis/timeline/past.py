"""The moves that the facts of a re-planned schedule show, and where they leave each item."""

from collections import deque
from collections.abc import Sequence

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip, ToolUse
from fmssim.analysis.timeline.required_moves import Position, RequiredMove
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit


def copy_start(timeline: Timeline, copy: Unit) -> Position:
    if copy in timeline.preloaded:
        return Position(0, timeline.preloaded[copy])
    return Position(*timeline.unit_start(*copy))


def past_of_copy(timeline: Timeline, copy: Unit) -> tuple[list[RequiredMove], Position]:
    """As `past_moves`."""
    operations = timeline.operation_usage.of_unit.get(copy, [])
    trips = timeline.past_tool_trips.get(copy, [])
    return past_moves(timeline, copy_start(timeline, copy), operations, trips, copy)


def was_taken_away(timeline: Timeline, use: ToolUse) -> bool:
    """Whether this is a copy's first planned use, and a past trip moved it after its last."""
    if use.holder.fact or not use.unit or (use.previous and not use.previous.fact):
        return False
    return past_of_copy(timeline, (use.resource, use.unit))[1].after is not None


def past_moves(
    timeline: Timeline,
    position: Position,
    operations: Sequence[ScheduledOperation],
    trips: Sequence[ScheduledTrip],
    copy: Unit | None = None,
) -> tuple[list[RequiredMove], Position]:
    """The moves that an item's facts show, and where they leave it. Trips may be missing."""
    left, moves = deque(trip for trip in trips if trip.fact), []
    for operation in (*operations, None):
        while left and _comes_before(left[0], operation, position.station, copy):
            trip, (time, _, previous, after) = left.popleft(), position
            route = trip.origin, trip.destination
            by_store = bool(not copy and previous and operation)
            by_store &= timeline.shop.part_fleet.home in route
            moves.append(
                RequiredMove(*route, time, previous, operation, copy, by_store, after, fact=True)
            )
            position = Position(trip.end, trip.destination, previous, trip)
        if not (operation and operation.fact):
            break
        legs = timeline.rounds.get(operation, ()) if copy else ()
        if position.station != operation.machine and position.station in (t.origin for t in legs):
            moves.append(position.move_to(operation.machine, operation, copy))
        position = Position(operation.end, operation.machine, operation)
    return moves, position


def _comes_before(
    trip: ScheduledTrip, operation: ScheduledOperation | None, station: int, copy: Unit | None
) -> bool:
    """If both take no time and tie, the trip comes first only where the item still needs it."""
    if not (operation and operation.fact) or trip.start < operation.end:
        return True
    if copy and operation.by_round:
        return False
    return trip.end <= operation.start and trip.origin == station != operation.machine

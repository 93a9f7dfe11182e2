"""Checks of tool rounds, for a schedule that lists its trips."""

from collections.abc import Iterator, Sequence

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.itineraries import itineraries, round_moves
from fmssim.analysis.timeline.preloading import has_unknown_start
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.rounds import farthest_call, nearest_call
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.verification.checks.trips import departs_early, early_departure
from fmssim.analysis.verification.findings import (
    Finding,
    Findings,
    copy_text,
    operation_text,
    trip_text,
)


def check_rounds(timeline: Timeline) -> Findings:
    """One vehicle stops once at each station with a missing copy, and arrives in time."""
    if not timeline.lists_trips:
        return
    moves = round_moves(timeline)
    for operation in dict.fromkeys([*moves, *timeline.rounds]):
        legs, needed = timeline.rounds.get(operation, []), moves.get(operation, [])
        faults = () if operation.fact else _route_faults(timeline, operation, legs, needed)
        if fault := next(iter(faults), None):
            message = f"the tool round for {operation_text(timeline, operation)} {fault}"
            time = legs[0].start if legs else operation.start
            yield Finding("round", time, message, (operation, *legs))
            continue
        calls = {leg.origin: leg for leg in legs}
        if early := [move for move in needed if departs_early(move, calls[move.origin])]:
            move = max(early, key=lambda move: move.ready)
            yield early_departure(timeline, move, calls[move.origin])
        elif legs[-1].end > operation.start:
            last = trip_text(timeline, legs[-1])
            message = f"{operation_text(timeline, operation)} starts before {last} ends"
            yield Finding("trip", operation.start, message, (legs[-1], operation))


def check_call_order(timeline: Timeline) -> Findings:
    """The vehicle goes to the nearest stop next. An unlimited fleet begins with the farthest."""
    stations = timeline.shop.stations
    for operation, legs in timeline.rounds.items():
        left = {leg.origin for leg in legs}
        for leg in legs:
            if leg.vehicle or leg.previous_leg:
                station = leg.previous_leg.origin if leg.previous_leg else _set_off(timeline, leg)
                due, reason = (
                    nearest_call(timeline, station, left),
                    f"nearest to {stations[station]}",
                )
            else:
                due = farthest_call(timeline, operation.machine, left)
                reason = f"farthest from {operation.record.machine}"
            if leg.origin != due:
                message = (
                    f"the tool round for {operation_text(timeline, operation)} stops at "
                    f"{stations[leg.origin]} before {stations[due]}, which is the {reason}"
                )
                yield Finding("round", leg.start, message, (operation,), tuple(legs))
                break
            left.remove(due)


def check_one_vehicle_per_round(timeline: Timeline) -> Findings:
    """A round's vehicle does nothing else between its stops."""
    for operation, legs in timeline.rounds.items():
        for leg in legs[1:]:
            if leg.vehicle and leg.previous_on_vehicle is not leg.previous_leg:
                message = (
                    f"the tool round for {operation_text(timeline, operation)} is interrupted at "
                    f"{leg.record.origin}; one vehicle must make it, with no other trip in between"
                )
                yield Finding("round", leg.start, message, (operation, *legs))
                break


def pick_ups(timeline: Timeline) -> Iterator[tuple[RequiredMove, ScheduledTrip]]:
    """Each move of a known copy, with the listed trip that begins it. Routes must be right."""
    for itinerary in itineraries(timeline):
        if itinerary.copy:
            yield from zip(itinerary.moves, itinerary.trips, strict=True)
    for operation, moves in round_moves(timeline).items():
        calls = {leg.origin: leg for leg in timeline.rounds[operation]}
        yield from ((move, calls[move.origin]) for move in moves)


def _route_faults(
    timeline: Timeline,
    operation: ScheduledOperation,
    legs: Sequence[ScheduledTrip],
    moves: Sequence[RequiredMove],
) -> Iterator[str]:
    stations, calls = timeline.shop.stations, {leg.origin for leg in legs}
    for move in moves:
        if move.copy and move.origin not in calls:
            where = f"{stations[move.origin]}, where {copy_text(timeline, *move.copy)} is"
            yield f"does not stop at {where}" if legs else f"is missing; it must stop at {where}"
    needed, seen = {move.origin for move in moves}, set()
    for leg in legs:
        if leg.origin in seen:
            yield f"stops at {leg.record.origin} twice"
        seen.add(leg.origin)
    unexplained = sorted(calls - needed)
    if operation.machine in calls or len(unexplained) > _with_unknown_station(timeline, operation):
        station = operation.machine if operation.machine in calls else unexplained[0]
        yield f"stops at {stations[station]}, where it has no tool to pick up"
    for leg, following in zip(legs, [*legs[1:], None], strict=True):
        due = following.origin if following else operation.machine
        if leg.destination != due:
            route = f"from {leg.record.origin} to {leg.record.destination}"
            yield f"goes {route}, instead of to {stations[due]}"
        elif following and following.start < leg.end:
            yield f"leaves {stations[due]} before it arrives there at {timeline.when(leg.end)}"


def _with_unknown_station(timeline: Timeline, operation: ScheduledOperation) -> int:
    """The copies that are not named, or that may have been preloaded on another machine."""
    return sum(use.unit is None or has_unknown_start(timeline, use) for use in operation.tools)


def _set_off(timeline: Timeline, first: ScheduledTrip) -> int:
    """Where the vehicle stood when it was sent on the round."""
    previous = first.previous_on_vehicle
    sent_empty = previous and not (previous.loaded or previous.fact)
    return previous.origin if previous and sent_empty else first.origin

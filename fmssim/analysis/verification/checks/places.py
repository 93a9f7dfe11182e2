"""Checks of the machines' buffers and the central buffer."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

from fmssim.analysis.timeline.activities import Hold
from fmssim.analysis.timeline.arrivals import shortest_trip
from fmssim.analysis.timeline.itineraries import part_moves
from fmssim.analysis.timeline.places.instants import without_order
from fmssim.analysis.timeline.places.moves import Move, listed_moves, unlisted_moves
from fmssim.analysis.timeline.places.search import Search, Stuck
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Usage, Use
from fmssim.analysis.timeline.words import counted, listed
from fmssim.analysis.verification.checks.capacity import check_capacity
from fmssim.analysis.verification.findings import (
    Finding,
    Findings,
    conflict,
    from_now,
    operation_text,
    trip_text,
)
from fmssim.analysis.verification.matching import Demand, shortages


def check_store(timeline: Timeline) -> Findings:
    """Without the central buffer, a part goes to LU only when it is complete."""
    if not timeline.shop.places or timeline.has_store or not timeline.lists_trips:
        return
    for part, name in enumerate(timeline.shop.parts):
        trips = timeline.trips_carrying["part", name]
        for move, trip in zip(part_moves(timeline, part), trips, strict=False):
            if move.by_store and not move.next and trip.destination == move.destination:
                message = (
                    f"{trip_text(timeline, trip)} goes to the central buffer, but the cell has none"
                )
                yield Finding("store", trip.start, message, (trip,))


def check_places(timeline: Timeline) -> Findings:
    """No buffer is ever over capacity, and each trip finds space at its destination."""
    if not (places := timeline.shop.places):
        return
    if timeline.lists_trips:
        moves = listed_moves(timeline)
    else:
        trip_time = cache(partial(shortest_trip, timeline, "part"))
        moves = unlisted_moves(timeline, trip_time, "at best")
    uses = [
        Use(Hold(move.latest, move.stays_until, move.part, timeline.shop.parts[move.part]), row)
        for move in moves
        if (row := places.resource.get(move.destination)) is not None
    ]
    if found := list(from_now(timeline, check_capacity(timeline, Usage(uses)))):
        yield from found
    elif timeline.lists_trips:
        for stuck in filter(None, without_order(moves, places.capacity, timeline.now)):
            yield _without_room(timeline, stuck)
    elif found := list(_check_waiting_parts(timeline, moves, places.capacity)):
        yield from found
    elif (
        search := Search(moves, places.capacity, places.capacity)
    ).run() is False and search.stuck:
        yield _without_room(timeline, search.stuck)


def _check_waiting_parts(
    timeline: Timeline, moves: Sequence[Move], capacity: Mapping[int, int]
) -> Findings:
    """While a part may be at either of two machines, it needs space at one of them."""
    parts, demands = [], []
    for move in moves:
        if move.destination in capacity:
            parts += [timeline.shop.parts[move.part]] * 2
            demands.append(Demand(move.earliest, move.latest, (move.origin, move.destination)))
            demands.append(Demand(move.latest, move.stays_until, (move.destination,)))
    for demand, rivals, machines in shortages(demands, capacity):
        time, names = demands[demand].start, [parts[one] for one in (*rivals, demand)]
        stations = listed([timeline.shop.machines[machine] for machine in machines])
        message = (
            f"at {timeline.when(time)}, {listed(names)} need space at {stations}, "
            f"but there is space for {counted(len(rivals), 'part')}"
        )
        yield conflict("places", time, message, names)


def _without_room(timeline: Timeline, stuck: Stuck) -> Finding:
    parts, stations, time = timeline.shop.parts, timeline.shop.stations, timeline.when(stuck.time)
    if circle := _circle(stuck):
        moves = listed(
            [f"{parts[m.part]} ({stations[m.origin]} to {stations[m.destination]})" for m in circle]
        )
        verb = "swap places at" if timeline.lists_trips else "would have to swap places by"
        message = f"{moves} {verb} {time}, but a trip can start only if its destination has space"
    else:
        move = stuck.move
        assert move.operation
        choice = "sequence of the trips at" if timeline.lists_trips else "trip times up to"
        message = (
            f"{parts[move.part]} finds no buffer space for "
            f"{operation_text(timeline, move.operation)}, with any {choice} {time}"
        )
    return Finding("places", stuck.time, message, (stuck.move,))


def _circle(stuck: Stuck) -> list[Move]:
    """The cycle of moves that wait for each other's space, if the blocked move waits for one."""
    leaving = {move.origin: move for move in (*stuck.waiting, stuck.move)}
    path, move = dict[Move, int](), stuck.move
    while move not in path:
        path[move] = len(path)
        if move.destination not in leaving:
            return []
        move = leaving[move.destination]
    return list(path)[path[move] :]

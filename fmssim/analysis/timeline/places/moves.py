"""When each part can take and give up its places. A trip does both at its start."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.itineraries import part_moves
from fmssim.analysis.timeline.part_stays import part_stays
from fmssim.analysis.timeline.timeline import Timeline

TripTime = Callable[[int, int], int]  # from one station to another
# Whether a part that has time to go via the central buffer does so. With "at best" it does, but
# takes its next place no earlier than a direct trip would. No schedule needs less space than that.
StoreUse = Literal["never", "always", "at best"]


@dataclass(slots=True, eq=False)
class Move:
    """It starts at some time from `earliest` to `latest`. A part that is complete moves to LU."""

    part: int
    origin: int
    destination: int
    earliest: int
    latest: int
    operation: ScheduledOperation | None = None  # the first at its destination
    previous: "Move | None" = None
    following: "Move | None" = None

    @property
    def stays_until(self) -> int:
        """The part is at its destination at least until then."""
        return self.following.earliest if self.following else self.latest


def listed_moves(timeline: Timeline) -> list[Move]:
    """Of a schedule whose trips are right."""
    moves, load_unload = [], timeline.shop.part_fleet.home
    for part, name in enumerate(timeline.shop.parts):
        trips = timeline.trips_carrying["part", name]
        own, station = list[Move](), timeline.part_starts[part].station
        stays = part_stays(timeline, part, part_moves(timeline, part), trips)
        for stay in stays:
            if stay.station != station or own:
                first = stay.operations[0] if stay.operations else None
                own.append(Move(part, station, stay.station, stay.start, stay.start, first))
            station = stay.station
        own.append(Move(part, station, load_unload, stays[-1].end, stays[-1].end))
        moves += _linked(own)
    return moves


def unlisted_moves(timeline: Timeline, trip_time: TripTime, store: StoreUse) -> list[Move]:
    """Of a schedule without trips, part by part. The timeline must have its setups.

    A part waits wherever there is room for all, for as long as it can.
    """
    assert timeline.shop.places
    moves, limited = [], timeline.shop.places.capacity
    for part, operations in enumerate(timeline.of_part):
        if operations:
            moves += _linked(list(_of_part(timeline, part, trip_time, store)))
    for move in moves:
        move.latest = max(move.earliest, move.latest)
        holds_pallet = not move.previous and timeline.shop.part_needs.of(move.part)
        if move.destination not in limited and not holds_pallet:
            move.latest = move.earliest
        elif move.origin not in limited:
            move.earliest = move.latest
    return moves


def _of_part(timeline: Timeline, part: int, trip_time: TripTime, use: StoreUse) -> Iterator[Move]:
    assert timeline.shop.places
    limited, store = timeline.shop.places.capacity, timeline.shop.part_fleet.home
    ready, station = timeline.part_starts[part]
    for operation in timeline.of_part[part]:
        machine, start = operation.machine, operation.start
        direct, by_store = start - trip_time(station, machine), False
        if use != "never" and timeline.has_store and operation.previous_of_part:
            stored, back = ready + trip_time(station, store), start - trip_time(store, machine)
            if by_store := stored <= back and (
                station in limited or machine in limited or direct < ready
            ):
                back = max(back, direct) if use == "at best" and station != machine else back
                yield Move(part, station, store, ready, ready)
                yield Move(part, store, machine, stored, back, operation)
        if station != machine and not by_store:
            yield Move(part, station, machine, ready, direct, operation)
        ready, station = operation.end, machine
    yield Move(part, station, store, ready, ready)


def _linked(moves: list[Move]) -> list[Move]:
    for first, second in pairwise(moves):
        first.following, second.previous = second, first
    return moves

"""Times for the parts' trips that fit the places, where a schedule lists none."""

from fmssim.analysis.timeline.places.moves import Move, StoreUse, TripTime, unlisted_moves
from fmssim.analysis.timeline.places.search import Search
from fmssim.analysis.timeline.timeline import Timeline


def fitting_moves(timeline: Timeline, trip_time: TripTime) -> dict[Move, int] | None:
    """Each move's start, or None. Tries direct trips first, and then the central buffer."""
    assert timeline.shop.places
    capacity = timeline.shop.places.capacity
    uses: list[StoreUse] = ["never", "always"] if timeline.has_store else ["never"]
    for use in uses:
        moves = unlisted_moves(timeline, trip_time, use)
        if all(_is_in_time(move, trip_time) for move in moves):
            search = Search(moves, capacity, capacity)
            if search.run():
                return search.starts
    return None


def _is_in_time(move: Move, trip_time: TripTime) -> bool:
    arrival = move.latest + trip_time(move.origin, move.destination)
    in_order = move.latest <= move.stays_until
    return in_order and (move.operation is None or arrival <= move.operation.start)

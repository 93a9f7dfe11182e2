"""The moves of a schedule that lists its trips, in groups that need an order within an instant."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import attrgetter

from fmssim.analysis.timeline.places.moves import Move
from fmssim.analysis.timeline.places.search import SEARCH_STEPS, Search, Stuck

_START = attrgetter("latest")


def without_order(
    moves: Sequence[Move], capacity: Mapping[int, int], now: int = 0
) -> Iterator[Stuck | None]:
    """For each group from `now` on that has no order, where it gets stuck.

    None if there were too many orders to try.
    """
    free, steps = dict(capacity), SEARCH_STEPS
    for time, at_once in groupby(sorted(moves, key=_START), _START):
        instant = list(at_once)
        arriving = Counter(move.destination for move in instant if move.destination in free)
        if time >= now and any(count > free[machine] for machine, count in arriving.items()):
            for group in _independent_groups(instant, capacity):
                search = Search(group, capacity, free)
                if (fits := search.run(steps)) is None:
                    steps //= 2
                if not fits:
                    yield None if fits is None else search.stuck
        for move in instant:
            for machine, change in ((move.origin, 1), (move.destination, -1)):
                if machine in free:
                    free[machine] += change


def _independent_groups(moves: list[Move], capacity: Mapping[int, int]) -> Iterator[list[Move]]:
    """Moves depend on each other through their parts and the machines with limited buffers."""

    def shared(move: Move) -> list[tuple[str, int]]:
        machines = (one for one in (move.origin, move.destination) if one in capacity)
        return [("part", move.part), *(("machine", machine) for machine in machines)]

    sharing = defaultdict(list)
    for move in moves:
        for thing in shared(move):
            sharing[thing].append(move)
    seen = set()
    for first in moves:
        if first not in seen:
            group = [first]
            seen.add(first)
            for move in group:
                for thing in shared(move):
                    found = [other for other in sharing.pop(thing, ()) if other not in seen]
                    seen.update(found)
                    group += found
            yield group

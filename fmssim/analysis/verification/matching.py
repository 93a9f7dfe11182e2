"""Bipartite matching over time: whether each demand can get a unit from one of its pools."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple


class Demand(NamedTuple):
    """From `start` to `end`, one unit of any of these pools. It may change pool at any time."""

    start: int
    end: int
    pools: Sequence[int]


class Shortage(NamedTuple):
    """A demand that gets no unit at its start, because `rivals` need all units of these pools."""

    demand: int
    rivals: list[int]
    pools: list[int]


def shortages(demands: Sequence[Demand], units: Mapping[int, int]) -> Iterator[Shortage]:
    """Demands are given by position. Those of zero length need nothing."""
    served: dict[int, set[int]] = defaultdict(set)
    pool_of: dict[int, int] = {}
    ends: list[tuple[int, int]] = []
    for position in sorted(range(len(demands)), key=lambda i: demands[i][:2]):
        start, end, pools = demands[position]
        if start >= end:
            continue
        while ends and ends[0][0] <= start:
            _, over = heapq.heappop(ends)
            served[pool_of.pop(over)].remove(over)
        # A breadth-first search for a free unit; each pool is reached by a demand that can use it.
        reached, queue = dict.fromkeys(pools, position), list(pools)
        for pool in queue:
            if len(served[pool]) < units[pool]:
                _pass_on(pool, reached, served, pool_of)
                heapq.heappush(ends, (end, position))
                break
            for other in served[pool] if len(reached) < len(units) else ():
                found = [one for one in demands[other].pools if one not in reached]
                reached.update(dict.fromkeys(found, other))
                queue += found
        else:
            rivals = sorted(other for pool in queue for other in served[pool])
            yield Shortage(position, rivals, sorted(queue))


def _pass_on(
    free: int | None, reached: dict[int, int], served: dict[int, set[int]], pool_of: dict[int, int]
) -> None:
    """Each demand on the path takes the free unit, and so frees its own for the one before."""
    while free is not None:
        demand = reached[free]
        served[free].add(demand)
        pool_of[demand], free = free, pool_of.get(demand)
        if free is not None:
            served[free].remove(demand)

"""Work that must pass through one resource, or through a pool of like ones."""

import heapq
from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints


class Demand(NamedTuple):
    """Jobs of parts for `units` servers: a job starts after `head`, and `tail` follows its end.

    A `divisible` job may be shared among servers.
    """

    part: Ints
    head: Ints
    work: Ints
    tail: Ints
    units: int
    divisible: bool = False


def last_completion(demand: Demand) -> int:
    """The least makespan that the servers allow."""
    if not len(demand.work):
        return 0
    return max(_with_preemption(demand), 0 if demand.divisible else _by_crowding(demand))


def completions(demand: Demand) -> Ints:
    """The least times by which 1, 2, ... of the parts that have jobs here can be complete."""
    if not len(demand.work):
        return demand.work
    _, part = np.unique(demand.part, return_inverse=True)
    work = np.zeros(part.max() + 1, dtype=np.int64)
    np.add.at(work, part, demand.work)
    served: Ints = -(-np.cumsum(np.sort(work)) // demand.units)
    return served + int(demand.head.min() + demand.tail.min())


def _with_preemption(demand: Demand) -> int:
    """Jackson's rule on one server as fast as all together: always run the longest tail."""
    order, speed = np.argsort(demand.head, kind="stable"), demand.units
    jobs = zip(*(v[order].tolist() for v in (demand.head, demand.work, demand.tail)), strict=True)
    waiting: list[tuple[int, int]] = []
    time = latest = 0
    for head, work, tail in [*jobs, (2**200, 0, 0)]:
        arrives = head * speed
        while waiting and time < arrives:
            urgency, left = heapq.heappop(waiting)
            time += left
            if time > arrives:
                heapq.heappush(waiting, (urgency, time - arrives))
            else:
                latest = max(latest, time - urgency)
        time = arrives
        heapq.heappush(waiting, (-tail * speed, work))
    return -(-latest // speed)


def _by_crowding(demand: Demand) -> int:
    """Of the k * units + 1 longest jobs, some server does k + 1."""
    total = np.concatenate([[0], np.cumsum(np.sort(demand.work)[::-1])])
    longest = np.arange(1, len(total), demand.units)
    crowded = total[longest] - total[longest - 1 - np.arange(len(longest))]
    return int(demand.head.min() + crowded.max() + demand.tail.min())

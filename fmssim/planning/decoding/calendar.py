"""When work fits between a machine's maintenance windows and across its breaks."""

from typing import NamedTuple

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner

NEVER = 2**61
START, DURATION, EVERY, PAUSES = range(4)
# Repeating windows that have turned work away this often are taken to do so for ever.
MAX_REFUSALS = 1000


class Calendar(NamedTuple):
    """Machine m has the rows `first[m]:first[m + 1]` of `windows`."""

    first: Ints
    windows: Ints


def calendar_of(shop: Shop) -> Calendar:
    rows = [window for windows in shop.windows for window in windows]
    first = np.cumsum([0, *map(len, shop.windows)], dtype=np.int64)
    return Calendar(first, np.array(rows, dtype=np.int64).reshape(-1, 4))


@inner
def next_window(calendar: Calendar, machine: int, time: int, pauses: int) -> tuple[int, int]:
    """The start and end of the earliest window of one kind that ends after `time`."""
    begins, ends = NEVER, NEVER
    for row in range(calendar.first[machine], calendar.first[machine + 1]):
        if calendar.windows[row, PAUSES] == pauses:
            start, every = calendar.windows[row, START], calendar.windows[row, EVERY]
            duration = calendar.windows[row, DURATION]
            if every and start + duration <= time:
                start += ((time - start - duration) // every + 1) * every
            if time < start + duration and start < begins:
                begins, ends = start, start + duration
    return begins, ends


@inner
def work_through(calendar: Calendar, machine: int, time: int, work: int) -> tuple[int, int]:
    """When work that may begin at `time` begins and ends, stopping for breaks."""
    start, done, idle_breaks = time, 0, 0
    while idle_breaks < MAX_REFUSALS:
        begins, ends = next_window(calendar, machine, time, 1)
        if time + work - done <= begins:
            return start, time + work - done
        idle_breaks = idle_breaks + 1 if begins <= time else 0
        done += max(begins - time, 0)
        time = ends
        if done == 0:
            start = time
    return NEVER, NEVER


@inner
def fit(calendar: Calendar, machine: int, ready: int, work: int) -> tuple[int, int]:
    """The earliest start and end of `work` (setup included) on a machine, or NEVER twice."""
    count = calendar.first[machine + 1] - calendar.first[machine]
    if count == 0:
        return ready, ready + work
    for _ in range(MAX_REFUSALS + count):
        start, end = work_through(calendar, machine, ready, work)
        if end >= NEVER:
            break
        begins, ready = next_window(calendar, machine, start, 0)
        if end <= begins:
            return start, end
    return NEVER, NEVER

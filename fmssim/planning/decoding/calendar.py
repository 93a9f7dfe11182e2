"""When work fits between a machine's maintenance windows and across its breaks."""

from typing import NamedTuple

import numpy as np

from fmssim.model.limits import WINDOW_RETRIES
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import Row, Table, Ticks

NEVER = 2**61
MAINTENANCE, BREAK = range(2)


class WindowRow(Row):
    start: Ticks
    duration: Ticks
    every: Ticks  # 0 if it comes once


class Calendar(NamedTuple):
    """The windows of kind k on machine m are the rows from `first[2 * m + k]` to the next entry."""

    first: Ints
    windows: Table[WindowRow]


def calendar_of(shop: Shop) -> Calendar:
    groups = [
        [(window.start, window.duration, window.every) for window in own if window.pauses == kind]
        for own in shop.windows
        for kind in (MAINTENANCE, BREAK)
    ]
    rows = np.array([row for group in groups for row in group], dtype=np.int64).reshape(-1, 3)
    windows = WindowRow.table(len(rows))
    for field, column in zip(WindowRow.fields, rows.T, strict=True):
        windows[field] = column
    return Calendar(np.cumsum([0, *map(len, groups)], dtype=np.int64), windows)


@inner
def machine_count(calendar: Calendar) -> int:
    return len(calendar.first) // 2


@inner
def next_window(calendar: Calendar, machine: int, time: int, kind: int) -> tuple[int, int]:
    """The start and end of the earliest window of one kind that ends after `time`."""
    begins, ends, group = NEVER, NEVER, 2 * machine + kind
    for row in range(calendar.first[group], calendar.first[group + 1]):
        window = calendar.windows[row]
        start = window.start
        if window.every and start + window.duration <= time:
            start += ((time - start - window.duration) // window.every + 1) * window.every
        if time < start + window.duration and start < begins:
            begins, ends = start, start + window.duration
    return begins, ends


@inner
def _max_retries(calendar: Calendar, machine: int, kind: int) -> int:
    """Windows that turn work away this often in a row are taken to do so for ever."""
    group = 2 * machine + kind
    return WINDOW_RETRIES + int(calendar.first[group + 1] - calendar.first[group])


@inner
def _end_of_overlap(calendar: Calendar, machine: int, ends: int, kind: int) -> int:
    """The end of a window together with all that overlap it, since they count as one."""
    for _ in range(_max_retries(calendar, machine, kind) + 1):
        begins, later_end = next_window(calendar, machine, ends, kind)
        if begins >= ends:
            return ends
        ends = later_end
    return NEVER


@inner
def work_through(calendar: Calendar, machine: int, time: int, work: int) -> tuple[int, int]:
    """When work that may begin at `time` begins and ends, pausing for breaks; or NEVER twice."""
    start, done, in_a_row = time, 0, 0
    while time < NEVER:
        begins, ends = next_window(calendar, machine, time, BREAK)
        if time + work - done <= begins:
            return start, time + work - done
        in_a_row = in_a_row + 1 if begins <= time else 1
        if in_a_row >= _max_retries(calendar, machine, BREAK):
            break
        done += max(begins - time, 0)
        time = _end_of_overlap(calendar, machine, ends, BREAK)
        if done == 0:
            start = time
    return NEVER, NEVER


@inner
def fit(calendar: Calendar, machine: int, ready: int, work: int) -> tuple[int, int]:
    """The earliest start and end of `work` (setup included) on a machine, or NEVER twice."""
    if calendar.first[2 * machine] == calendar.first[2 * machine + 2]:
        return ready, ready + work
    for _ in range(_max_retries(calendar, machine, MAINTENANCE)):
        start, end = work_through(calendar, machine, ready, work)
        if end >= NEVER:
            break
        begins, ends = next_window(calendar, machine, start, MAINTENANCE)
        if end <= begins:
            return start, end
        ready = _end_of_overlap(calendar, machine, ends, MAINTENANCE)
    return NEVER, NEVER

"""When work fits between a machine's maintenance windows and across its breaks."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fmssim.model.limits import WINDOW_RETRIES
from fmssim.model.scenario.shop import Shop, Window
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
    return calendar_from(shop.windows)


def calendar_from(by_machine: Sequence[Sequence[Window]]) -> Calendar:
    groups = [
        [(window.start, window.duration, window.every) for window in own if window.pauses == kind]
        for own in by_machine
        for kind in (MAINTENANCE, BREAK)
    ]
    rows = np.array([row for group in groups for row in group], dtype=np.int64).reshape(-1, 3)
    windows = WindowRow.table(len(rows))
    for field, column in zip(WindowRow.fields, rows.T, strict=True):
        windows[field] = column
    return Calendar(np.cumsum([0, *map(len, groups)], dtype=np.int64), windows)


def without_windows(calendar: Calendar) -> Calendar:
    return Calendar(0 * calendar.first, WindowRow.table(0))


def stop_together(calendar: Calendar) -> bool:
    """Whether all machines have the same windows."""
    spans = pairwise(calendar.first[::2].tolist())
    own = ([(w.start, w.duration, w.every) for w in calendar.windows[a:b]] for a, b in spans)
    return len(set(map(tuple, own))) == 1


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
    """Windows that turn work away this often in a row are assumed to do so forever."""
    group = 2 * machine + kind
    return WINDOW_RETRIES + int(calendar.first[group + 1] - calendar.first[group])


@inner
def next_stop(
    calendar: Calendar, machine: int, time: int, kind: int, until: int
) -> tuple[int, int]:
    """As `next_window`. If it begins before `until`, it is joined with all that overlap it."""
    begins, ends = NEVER, time
    for joined in range(_max_retries(calendar, machine, kind) + 2):
        start, end = next_window(calendar, machine, ends, kind)
        begins = min(begins, start)
        if start >= (ends if joined else until):
            return begins, ends
        ends = end
    return begins, NEVER


@inner
def work_through(calendar: Calendar, machine: int, time: int, work: int) -> tuple[int, int]:
    """When work that may begin at `time` begins and ends, pausing for breaks; or NEVER twice."""
    start, left, in_a_row = time, work, 0
    while time < NEVER and in_a_row < _max_retries(calendar, machine, BREAK):
        begins, ends = next_stop(calendar, machine, time, BREAK, time + left)
        if time + left <= begins:
            return start, time + left
        in_a_row = in_a_row + 1 if begins <= time else 1
        left -= max(begins - time, 0)
        time = ends
        if left == work:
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
        begins, ready = next_stop(calendar, machine, start, MAINTENANCE, end)
        if end <= begins:
            return start, end
    return NEVER, NEVER

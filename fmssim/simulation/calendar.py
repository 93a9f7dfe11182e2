"""A machine's windows, computed on demand. They are not events, so they never prolong a run."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple

from fmssim.model.errors import InputError
from fmssim.model.limits import WINDOW_RETRIES
from fmssim.model.scenario.shop import Window

NEVER = 2**200
MAX_STOPPAGES = 1_000_000


class Stoppage(NamedTuple):
    """One occurrence of a window, or several that overlap."""

    start: int
    end: int


def check_stoppages(number: int) -> None:
    """Refuse a run with more windows and breakdowns than can be recorded."""
    if number > MAX_STOPPAGES:
        raise InputError(
            f"the run meets more than the limit of {MAX_STOPPAGES:,} maintenance windows, breaks "
            "and breakdowns; raise `every` or `mtbf`, and check that they are in the routing's unit"
        )


class Stoppages:
    """The windows of one kind in order of time, with those that overlap joined into one."""

    def __init__(self, windows: Sequence[Window], scale: int) -> None:
        # Windows that come only once must not use up the limit, so each window adds one to it.
        self.max_tries = WINDOW_RETRIES + len(windows)
        self._coming = _joined(heapq.merge(*map(_repeats, windows, repeat(scale))), self.max_tries)
        self._stoppages = [next(self._coming)]

    def after(self, time: int) -> Stoppage:
        """The first stoppage that ends after `time`; it starts at NEVER if there is none."""
        stoppages = self._stoppages
        while stoppages[-1].end <= time:
            stoppages.append(next(self._coming))
        return stoppages[bisect_right(stoppages, time, key=lambda stoppage: stoppage.end)]

    def between(self, start: int, end: int) -> Iterator[Stoppage]:
        """The stoppages that work from `start` to `end` runs into."""
        while start < NEVER and (stoppage := self.after(start)).start < end:
            yield stoppage
            start = stoppage.end


def _repeats(window: Window, scale: int) -> Iterator[Stoppage]:
    for start in count(window.start, window.every) if window.every else [window.start]:
        yield Stoppage(start * scale, (start + window.duration) * scale)


def _joined(stoppages: Iterator[Stoppage], max_extensions: int) -> Iterator[Stoppage]:
    """Join overlapping stoppages. One that is extended too often is taken never to end."""
    current, extensions = next(stoppages, Stoppage(NEVER, NEVER)), 0
    for seen, stoppage in enumerate(stoppages):
        check_stoppages(seen)
        if stoppage.start >= current.end:
            yield current
            current, extensions = stoppage, 0
        elif stoppage.end > current.end:
            current, extensions = Stoppage(current.start, stoppage.end), extensions + 1
            if extensions > max_extensions:
                current = Stoppage(current.start, NEVER)
                break
    yield current
    yield Stoppage(NEVER, NEVER)


class MachineCalendar:
    """`maintenance` keeps work from starting; `breaks` pause it."""

    def __init__(self, windows: Sequence[Window], scale: int) -> None:
        self.maintenance = Stoppages([window for window in windows if not window.pauses], scale)
        self.breaks = Stoppages([window for window in windows if window.pauses], scale)

    def after_breaks(self, time: int, work: int) -> int:
        """The first instant from `time` at which work is clear of breaks, or NEVER."""
        for _ in range(self.breaks.max_tries):
            if time == NEVER or (pause := self.breaks.after(time)).start >= time + min(work, 1):
                return time
            time = pause.end
        return NEVER

    def first_gap(self, time: int, work: int) -> int:
        """The earliest start from `time` at which work runs into no maintenance, or NEVER."""
        for _ in range(self.maintenance.max_tries):
            time = self.after_breaks(time, work)
            if time == NEVER:
                break
            window = self.maintenance.after(time)
            if self._done_by(time, work, window.start):
                return time
            time = window.end
        return NEVER

    def _done_by(self, time: int, work: int, deadline: int) -> bool:
        """Whether work that starts at `time` and pauses for breaks ends by the deadline."""
        while time + work <= deadline:
            pause = self.breaks.after(time)
            if time + work <= pause.start:
                return True
            work -= pause.start - time
            time = self.after_breaks(pause.end, work)
        return False

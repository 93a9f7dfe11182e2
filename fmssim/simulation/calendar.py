"""A machine's windows, unrolled only as far as the run looks, so that none keeps it alive."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple

from fmssim.model.errors import InputError
from fmssim.model.scenario.shop import Window

NEVER = 2**200
MAX_STOPS = 1_000_000
# Repeating windows that have stood in the way this often in a row are taken to do so for ever.
PATIENCE = 2_000


class Stop(NamedTuple):
    start: int
    end: int


def check_stops(stops: int) -> None:
    """Refuse a run with more windows and breakdowns than can be recorded."""
    if stops > MAX_STOPS:
        raise InputError(
            f"the run meets more than the limit of {MAX_STOPS:,} maintenance windows, breaks and "
            "breakdowns; raise `every` or `mtbf`, and check that they are in the routing's unit"
        )


class Stops:
    """The windows of one kind in order of time, with those that overlap joined into one."""

    def __init__(self, windows: Sequence[Window], scale: int) -> None:
        self.patience = PATIENCE + len(windows)
        self._coming = _joined(heapq.merge(*map(_repeats, windows, repeat(scale))), self.patience)
        self._stops = [next(self._coming)]

    def after(self, time: int) -> Stop:
        """The first stop that ends after `time`; it starts at NEVER if there is none."""
        stops = self._stops
        while stops[-1].end <= time:
            stops.append(next(self._coming))
        return stops[bisect_right(stops, time, key=lambda stop: stop.end)]

    def between(self, start: int, end: int) -> Iterator[Stop]:
        """The stops that work from `start` to `end` runs into."""
        while start < NEVER and (stop := self.after(start)).start < end:
            yield stop
            start = stop.end


def _repeats(window: Window, scale: int) -> Iterator[Stop]:
    for start in count(window.start, window.every) if window.every else [window.start]:
        yield Stop(start * scale, (start + window.duration) * scale)


def _joined(stops: Iterator[Stop], patience: int) -> Iterator[Stop]:
    current, extensions = next(stops, Stop(NEVER, NEVER)), 0
    for seen, stop in enumerate(stops):
        check_stops(seen)
        if stop.start >= current.end:
            yield current
            current, extensions = stop, 0
        elif stop.end > current.end:
            current, extensions = Stop(current.start, stop.end), extensions + 1
            if extensions > patience:
                current = Stop(current.start, NEVER)
                break
    yield current
    yield Stop(NEVER, NEVER)


class Calendar:
    """`maintenance` keeps work from starting; `breaks` pause it."""

    def __init__(self, windows: Sequence[Window], scale: int) -> None:
        self.maintenance = Stops([window for window in windows if not window.pauses], scale)
        self.breaks = Stops([window for window in windows if window.pauses], scale)

    def resumption(self, time: int, work: int) -> int:
        """The first instant from `time` at which work is clear of breaks, or NEVER."""
        for _ in range(self.breaks.patience):
            if time == NEVER or (pause := self.breaks.after(time)).start >= time + min(work, 1):
                return time
            time = pause.end
        return NEVER

    def first_gap(self, time: int, work: int) -> int:
        """The earliest start from `time` at which work runs into no maintenance, or NEVER."""
        for _ in range(self.maintenance.patience):
            time = self.resumption(time, work)
            if time == NEVER:
                break
            window = self.maintenance.after(time)
            if self._done_by(time, work, window.start):
                return time
            time = window.end
        return NEVER

    def _done_by(self, time: int, work: int, deadline: int) -> bool:
        while time + work <= deadline:
            pause = self.breaks.after(time)
            if time + work <= pause.start:
                return True
            work -= pause.start - time
            time = self.resumption(pause.end, work)
        return False

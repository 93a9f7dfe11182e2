"""A machine's windows, computed on demand. They are not events, so they never prolong a run."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import count, repeat
from typing import NamedTuple

from fmssim.model.errors import InputError
from fmssim.model.limits import WINDOW_RETRIES
from fmssim.model.scenario.operators import Hours
from fmssim.model.scenario.shop import Window

NEVER = 2**200
MAX_STOPPAGES = 1_000_000


class Stoppage(NamedTuple):
    """One occurrence of a window, or several that overlap."""

    start: int
    end: int


def check_stoppages(number: int) -> None:
    """Reject a run with more windows and breakdowns than can be recorded."""
    if number > MAX_STOPPAGES:
        raise InputError(
            f"the run exceeds the limit of {MAX_STOPPAGES:,} maintenance windows, breaks, "
            "breakdowns and operator shifts; raise `every` or `mtbf`, and check that they "
            "are in the routing's unit"
        )


class Stoppages:
    """The windows of one kind in order of time, with those that overlap joined into one.

    From `closes` on, if that is given, there is one that never ends.
    """

    def __init__(self, windows: Sequence[Window], scale: int, closes: int | None = None) -> None:
        # Windows that come only once must not use up the limit, so each window adds one to it.
        self.max_tries = WINDOW_RETRIES + len(windows)
        last = [] if closes is None else [Stoppage(closes * scale, NEVER)]
        merged = heapq.merge(*map(_repeats, windows, repeat(scale)), last)
        self._coming = _joined(merged, self.max_tries)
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

    def resume(self, time: int, work: int) -> int:
        """The first instant from `time` at which work is clear of these stoppages, or NEVER."""
        for _ in range(self.max_tries):
            if time == NEVER or (pause := self.after(time)).start >= time + min(work, 1):
                return time
            time = pause.end
        return NEVER

    def end_of(self, time: int, work: int, deadline: int = NEVER) -> int:
        """When work ends that begins at `time` and pauses for these; NEVER past the deadline."""
        while time < NEVER and time + work <= deadline:
            pause = self.after(time)
            if time + work <= pause.start or not work:
                return time + work
            work -= max(pause.start - time, 0)
            time = self.resume(pause.end, work)
        return NEVER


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
        if current.end == NEVER:
            break
    yield current
    yield Stoppage(NEVER, NEVER)


class MachineCalendar:
    """`maintenance` keeps work from starting; `breaks` pause it."""

    def __init__(self, windows: Sequence[Window], scale: int) -> None:
        self._break_windows, self._scale = [window for window in windows if window.pauses], scale
        self.maintenance = Stoppages([window for window in windows if not window.pauses], scale)
        self.breaks = Stoppages(self._break_windows, scale)
        self._with_absences: dict[Hours, Stoppages] = {}

    def pauses(self, hours: Hours) -> Stoppages:
        """What pauses the work of an operator with these hours: breaks, and being away."""
        if hours not in self._with_absences:
            windows = [*self._break_windows, *hours.away]
            self._with_absences[hours] = Stoppages(windows, self._scale, hours.leaves)
        return self._with_absences[hours]

    def first_gap(self, time: int, work: int, attended: int = 0, hours: Hours | None = None) -> int:
        """The earliest start from `time` at which work runs into no maintenance, or NEVER.

        The first `attended` ticks of the work need an operator, who has these `hours`.
        """
        pauses = self.breaks if hours is None else self.pauses(hours)
        for _ in range(self.maintenance.max_tries):
            time = pauses.resume(time, work)
            if time == NEVER:
                break
            window = self.maintenance.after(time)
            left_alone = pauses.end_of(time, attended, window.start) if attended else time
            if self.breaks.end_of(left_alone, work - attended, window.start) < NEVER:
                return time
            time = window.end
        return NEVER

"""Sets of half-open intervals of time, in ticks."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

Span = tuple[int, int]


class Spans:
    """The union of some spans. Two that only touch are not joined, so zero-length work fits."""

    def __init__(self, spans: Iterable[Span] = ()) -> None:
        self._starts: list[int] = []
        self._ends: list[int] = []
        for start, end in sorted(spans):
            if self._ends and start < self._ends[-1]:
                self._ends[-1] = max(self._ends[-1], end)
            elif start < end:
                self._starts.append(start)
                self._ends.append(end)
        self._length_before = [0, *accumulate(end - start for start, end in self)]

    def __iter__(self) -> Iterator[Span]:
        return zip(self._starts, self._ends, strict=True)

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, position: int) -> Span:
        return self._starts[position], self._ends[position]

    def at(self, time: int) -> Span | None:
        """The span that contains this instant."""
        i = bisect_right(self._starts, time) - 1
        return self[i] if i >= 0 and time < self._ends[i] else None

    def first_from(self, time: int) -> Span | None:
        """The first span that starts at this instant or later."""
        i = bisect_left(self._starts, time)
        return self[i] if i < len(self._starts) else None

    def last_end_by(self, time: int) -> int:
        """The end of the last span that is over at this instant; 0 if there is none."""
        i = bisect_right(self._ends, time)
        return self._ends[i - 1] if i else 0

    def starting_within(self, start: int, end: int) -> range:
        """The positions of the spans that start at `start` or later, and before `end`."""
        return range(bisect_left(self._starts, start), bisect_left(self._starts, end))

    def covered_spans(self, start: int, end: int) -> Iterator[Span]:
        """The pieces of the time from `start` to `end` that lie in a span."""
        for i in range(bisect_right(self._ends, start), bisect_left(self._starts, end)):
            yield max(start, self._starts[i]), min(end, self._ends[i])

    def free_spans(self, start: int, end: int) -> Iterator[Span]:
        """The pieces of the time from `start` to `end` that lie in no span."""
        for covered_start, covered_end in self.covered_spans(start, end):
            if start < covered_start:
                yield start, covered_start
            start = covered_end
        if start < end:
            yield start, end

    def free_time(self, start: int, end: int) -> int:
        """How much of the time from `start` to `end` lies in no span."""
        if not self._starts:
            return end - start
        return end - start - self._length_until(end) + self._length_until(start)

    def latest_start(self, end: int, free_time: int) -> int:
        """The latest instant that leaves this much free time before `end`."""
        i = bisect_left(self._starts, end) - 1
        while free_time and i >= 0 and end - free_time < self._ends[i]:
            free_time -= max(0, end - self._ends[i])
            end = self._starts[i]
            i -= 1
        return end - free_time

    def earliest_end(self, start: int, free_time: int) -> int:
        """The earliest instant that leaves this much free time after `start`."""
        i = bisect_right(self._ends, start)
        while free_time and i < len(self._starts) and self._starts[i] < start + free_time:
            free_time -= max(0, self._starts[i] - start)
            start = self._ends[i]
            i += 1
        return start + free_time

    def _length_until(self, time: int) -> int:
        i = bisect_right(self._starts, time)
        return self._length_before[i] - max(0, self._ends[i - 1] - time) if i else 0


def peak_overlap(spans: Iterable[Span]) -> int:
    """The most spans at one instant. One of zero length overlaps only those strictly around it."""
    ends: list[int] = []
    peak = 0
    for start, end in sorted(spans):
        while ends and ends[0] <= start:
            heapq.heappop(ends)
        heapq.heappush(ends, end)
        peak = max(peak, len(ends))
    return peak


def assign_units(spans: Sequence[Span], available: Sequence[int]) -> list[int]:
    """For each span, the unit that comes free first, from 1. `available` has each unit's start."""
    free = sorted((time, unit) for unit, time in enumerate(available, 1))
    units = [1] * len(spans)
    for position in sorted(range(len(spans)), key=spans.__getitem__) if free else ():
        units[position] = free[0][1]
        heapq.heapreplace(free, (spans[position][1], free[0][1]))
    return units


def partition(layers: Sequence[Iterable[Span]], horizon: int) -> list[tuple[int, int, int]]:
    """Split 0 to `horizon` into (layer, start, end), by the first layer that covers each instant.

    Time that no layer covers gets the number `len(layers)`.
    """
    edges = [
        edge
        for layer, spans in enumerate(layers)
        for start, end in spans
        if start < end
        for edge in ((start, layer, 1), (end, layer, -1))
    ]
    depth = [0] * len(layers) + [1]
    pieces: list[tuple[int, int, int]] = []
    now = top = 0
    for time, layer, step in sorted([*edges, (horizon, 0, 0)]):
        if now < time <= horizon:
            while not depth[top]:
                top += 1
            start = pieces.pop()[1] if pieces and pieces[-1][0] == top else now
            pieces.append((top, start, time))
            now = time
        depth[layer] += step
        top = min(top, layer)
    return pieces

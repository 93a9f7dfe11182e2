"""The time that maintenance and breaks leave open on machines."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from fmssim.model.scenario.shop import Shop, Window
from fmssim.model.ticks import Ints

# Repetitions past either limit count as open time, which keeps a bound both valid and quick.
MAX_REPETITIONS = 10_000
MAX_START = 2**60


@dataclass(frozen=True, eq=False)
class OpenTime:
    """The starts of disjoint closed periods, and the total length of the first 0, 1, ... of them.

    The first period starts at 0 and is empty. Maintenance is taken to pause work as a break does,
    which can only make work end sooner.
    """

    start: Ints
    closed: Ints

    def before(self, time: Ints) -> Ints:
        """How much open time has passed by each time."""
        period = np.searchsorted(self.start, time, side="right") - 1
        until_period = self.start[period] - self.closed[period]
        passed: Ints = np.maximum(time - self.closed[period + 1], until_period)
        return passed

    def reached(self, open_time: Ints) -> Ints:
        """The earliest time by which so much open time has passed."""
        periods = np.searchsorted(self.start - self.closed[:-1], open_time)
        time: Ints = open_time + self.closed[periods]
        return time

    def ends(self, start: Ints, work: Ints) -> Ints:
        """No work that begins at `start` ends sooner."""
        return self.reached(self.before(start) + work)


ALWAYS_OPEN = OpenTime(np.zeros(1, dtype=np.int64), np.zeros(2, dtype=np.int64))


class OpenTimes:
    """The open time of any group of a shop's machines, given when else each stands still."""

    def __init__(self, shop: Shop, standstills: Sequence[Sequence[Window]] = ()) -> None:
        by_machine = zip_longest(shop.windows, standstills, fillvalue=())
        self.windows = [frozenset([*own, *others]) for own, others in by_machine]
        self.known: dict[frozenset[Window], OpenTime] = {frozenset(): ALWAYS_OPEN}

    def of(self, machines: Ints) -> OpenTime:
        """The time outside the windows that all these machines have."""
        return self.outside(self.shared(machines))

    def shared(self, machines: Ints) -> frozenset[Window]:
        """The windows that all these machines have."""
        if not machines.size or not self.windows[machines[0]]:
            return frozenset()
        return frozenset.intersection(*{self.windows[m] for m in np.unique(machines)})

    def outside(self, windows: frozenset[Window]) -> OpenTime:
        if windows not in self.known:
            self.known[windows] = _outside(*_repeated(windows))
        return self.known[windows]


def _repeated(windows: frozenset[Window]) -> tuple[Ints, Ints]:
    """The start and end of each repetition of these windows."""
    start, duration, every, _ = np.array(list(windows), dtype=np.int64).T
    most = max(MAX_REPETITIONS // max(int(np.count_nonzero(every)), 1), 1)
    count = np.where(every > 0, np.clip((MAX_START - start) // np.maximum(every, 1), 1, most), 1)
    window = np.repeat(np.arange(len(count)), count)
    repetition = np.arange(len(window)) - (np.cumsum(count) - count)[window]
    starts = start[window] + repetition * every[window]
    return starts, starts + duration[window]


def _outside(start: Ints, end: Ints) -> OpenTime:
    """Where periods overlap, the later one begins when the earlier one ends."""
    order = np.argsort(start, kind="stable")
    end = np.maximum.accumulate(np.append(0, end[order]))
    start = np.append(0, np.maximum(start[order], end[:-1]))
    return OpenTime(start, np.cumsum(np.append(0, end - start)))

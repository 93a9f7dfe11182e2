"""The load bound: the weighted capacity of machines and tools must cover the weighted work."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Floats, Ints
from fmssim.planning.bounds.heads_and_tails import UNREACHABLE, TimedOptions, least_by
from fmssim.planning.bounds.multipliers import candidate_multipliers
from fmssim.planning.bounds.parallel_machines import JobSet

MAX_MULTIPLIER = 2**30


class ResourceLoads:
    """Resources are the machines, then the tools, then one with no units that means no tool."""

    def __init__(self, shop: Shop, options: TimedOptions) -> None:
        self.shop, self.options = shop, options
        self.units = np.concatenate([np.ones(len(shop.machines), np.int64), shop.copies, [0]])
        count = len(self.units)
        self.tool = np.where(options.tool == NO_TOOL, count - 1, options.tool + len(shop.machines))
        self.head, self.tail = (
            np.minimum(least_by(options.machine, v, count), least_by(self.tool, v, count))
            for v in (options.head, options.tail)
        )

    def available_time(self, makespan: int) -> Ints:
        """How long each unit of a resource can work in a schedule of this makespan."""
        end = np.maximum(makespan - self.tail, self.head)
        span: Ints = end - self.head
        if any(self.shop.windows):
            # Numba is slow to import, and only windows need it here.
            from fmssim.planning.decoding.calendar import calendar_of
            from fmssim.planning.decoding.openings import closed_times

            span[: len(self.shop.machines)] -= closed_times(calendar_of(self.shop), self.head, end)
        return span

    def integer_multipliers(self, known_bound: int) -> Iterator[Ints]:
        """One or more vectors of multipliers that suit makespans near `known_bound`."""
        options = self.options
        unavailable = known_bound - self.available_time(known_bound)
        if len(options.work) == len(options.start) - 1:  # no choice, so take the busiest machine
            load = np.bincount(options.machine, options.work, len(self.units))
            busiest = int(np.argmax((load + unavailable) * (load > 0)))
            yield self._to_integers(np.eye(1, len(load), busiest)[0])
            return
        for multipliers in candidate_multipliers(options, self.tool, self.units, unavailable):
            yield self._to_integers(multipliers)

    def _to_integers(self, multipliers: Floats) -> Ints:
        # Every sum of weighted work must fit in 64 bits.
        longest = -self.options.least(-self.options.work)
        largest = min(MAX_MULTIPLIER, UNREACHABLE // (2 * int(longest.sum()) + 1))
        return np.array(np.rint(multipliers / (multipliers.max() or 1) * largest), dtype=np.int64)

    def cost(self, multipliers: Ints) -> Ints:
        """Each option's work, weighted by the multipliers of its machine and tool."""
        rate: Ints = multipliers[self.options.machine] + multipliers[self.tool]
        return rate * self.options.work

    def jobs(self, multipliers: Ints) -> JobSet:
        """All operations as jobs for one pool, to which each unit adds its multiplier."""
        options = self.options
        head, work, tail = map(options.least, (options.head, self.cost(multipliers), options.tail))
        units = max(int(multipliers @ self.units), 1)
        return JobSet(self.shop.part_of, head, work, tail, units, divisible=True)

    def capacity(self, multipliers: Ints, makespan: int) -> int:
        """The available time of all resources, weighted by their multipliers."""
        weights = (multipliers * self.units).astype(object)  # Python's integers cannot overflow
        return int(weights @ self.available_time(makespan).astype(object))

    def least_makespan(self, multipliers: Ints, known_bound: int) -> int:
        """The least makespan, `known_bound` or more, whose capacity covers the cheapest options."""
        needed = int(self.options.least(self.cost(multipliers)).sum())

        def suffices(makespan: int) -> bool:
            return self.capacity(multipliers, makespan) >= needed

        reach = 1
        while known_bound + reach < UNREACHABLE and not suffices(known_bound + reach):
            reach *= 2
        makespans = range(known_bound, known_bound + reach)
        return known_bound + bisect_left(makespans, True, key=suffices)

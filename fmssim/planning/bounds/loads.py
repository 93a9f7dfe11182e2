"""The load bound: the weighted capacity of machines and tools must cover the weighted work."""

from collections.abc import Iterator

import numpy as np

from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Floats, Ints
from fmssim.planning.bounds.heads_and_tails import UNREACHABLE, TimedOptions, least_by
from fmssim.planning.bounds.linear_program import least_sufficient
from fmssim.planning.bounds.multipliers import candidate_multipliers
from fmssim.planning.bounds.open_time import OpenTime
from fmssim.planning.bounds.parallel_machines import JobSet

MAX_MULTIPLIER = 2**30


class ResourceLoads:
    """Resources are the machines, then the tools, then one with no units that means no tool."""

    def __init__(self, shop: Shop, options: TimedOptions) -> None:
        self.shop, self.options = shop, options
        self.units = np.concatenate([np.ones(len(shop.machines), np.int64), shop.copies, [0]])
        count = len(self.units)
        self.tool = np.where(options.tool == NO_TOOL, count - 1, options.tool + len(shop.machines))
        self.head, self.ready, self.tail = (
            np.minimum(least_by(options.machine, v, count), least_by(self.tool, v, count))
            for v in (options.head, options.ready, options.tail)
        )
        self.open_times = self._open_times() if any(options.open_times.windows) else {}

    def _open_times(self) -> dict[OpenTime, list[int]]:
        """The resources by their open time. A tool can work while one of its machines is open."""
        machine = self.options.machine
        usable = np.zeros((len(self.units), len(self.shop.machines)), dtype=bool)
        usable[machine, machine] = usable[self.tool, machine] = True
        groups: dict[OpenTime, list[int]] = {}
        for resource, machines in enumerate(usable):
            open_time = self.options.open_times.of(np.flatnonzero(machines))
            groups.setdefault(open_time, []).append(resource)
        return groups

    def available_time(self, makespan: int, *, with_changes: bool = False) -> Ints:
        """How long each unit of a resource can work, or work and change tools, by this makespan."""
        return self.time_from(self.ready if with_changes else self.head, makespan)

    def time_from(self, start: Ints, makespan: int) -> Ints:
        """Each resource's open time between its `start` and its least tail."""
        end = np.maximum(makespan - self.tail, start)
        span: Ints = end - start
        for open_time, own in self.open_times.items():
            span[own] = open_time.before(end[own]) - open_time.before(start[own])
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
        longest = -self.options.least(-self.options.work - self.options.change)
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
        open_time = options.open_times.of(options.machine)
        return JobSet(
            self.shop.part_of, head, work, tail, units, divisible=True, open_time=open_time
        )

    def capacity(self, multipliers: Ints, makespan: int, *, with_changes: bool = False) -> int:
        """The available time of all resources, weighted by their multipliers."""
        weights = (multipliers * self.units).astype(object)  # Python's integers cannot overflow
        available = self.available_time(makespan, with_changes=with_changes)
        return int(weights @ available.astype(object))

    def least_makespan(self, multipliers: Ints, known_bound: int) -> int:
        """The least makespan, `known_bound` or more, whose capacity covers the cheapest options."""
        options, cost = self.options, self.cost(multipliers)
        needed = int(options.least(cost).sum())
        makespan = self.covering(needed, multipliers, known_bound, with_changes=False)
        if not options.change.any():
            return makespan
        # The options on one machine and kit each pay an equal share of one change.
        rate = multipliers[options.machine] + multipliers[self.tool]
        share = rate * options.change // np.bincount(options.pair)[options.pair]
        needed = int(options.least(cost + share).sum())
        return self.covering(needed, multipliers, makespan, with_changes=True)

    def covering(
        self, needed: int, multipliers: Ints, known_bound: int, *, with_changes: bool
    ) -> int:
        """The least makespan, `known_bound` or more, whose capacity is at least `needed`."""
        return least_sufficient(
            lambda end: self.capacity(multipliers, end, with_changes=with_changes) >= needed,
            known_bound,
        )

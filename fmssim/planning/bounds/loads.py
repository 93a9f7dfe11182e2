"""Machines and tools together must have the time for the work, however it is assigned."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Floats, Ints
from fmssim.planning.bounds.chains import FAR, Options, least_by
from fmssim.planning.bounds.demand import Demand
from fmssim.planning.bounds.prices import prices

FINEST_PRICE = 2**30


class Loads:
    """Resources are the machines, then the tools, then one of no units that stands for no tool."""

    def __init__(self, shop: Shop, options: Options) -> None:
        self.shop, self.options = shop, options
        self.units = np.concatenate([np.ones(len(shop.machines), np.int64), shop.copies, [0]])
        count = len(self.units)
        self.tool = np.where(options.tool == NO_TOOL, count - 1, options.tool + len(shop.machines))
        self.head, self.tail = (
            np.minimum(least_by(options.machine, v, count), least_by(self.tool, v, count))
            for v in (options.head, options.tail)
        )

    def open_time(self, makespan: int) -> Ints:
        """How long each unit of a resource can work in a schedule of this makespan."""
        end = np.maximum(makespan - self.tail, self.head)
        span: Ints = end - self.head
        if any(self.shop.windows):
            # Numba is slow to import, and only windows need it here.
            from fmssim.planning.decoding.calendar import calendar_of
            from fmssim.planning.decoding.openings import closed_times

            span[: len(self.shop.machines)] -= closed_times(calendar_of(self.shop), self.head, end)
        return span

    def price_lists(self, floor: int) -> Iterator[Ints]:
        """Whole prices that suit makespans near `floor`."""
        options = self.options
        if len(options.work) == len(options.start) - 1:
            load = np.bincount(options.machine, options.work, len(self.units))
            closed = floor - self.open_time(floor)
            yield self._whole(np.eye(1, len(load), int(np.argmax((load + closed) * (load > 0))))[0])
            return
        for price in prices(options, self.tool, self.units, floor - self.open_time(floor)):
            yield self._whole(price)

    def _whole(self, price: Floats) -> Ints:
        # No sum of priced work may pass 64 bits.
        longest = -self.options.least(-self.options.work)
        finest = min(FINEST_PRICE, FAR // (2 * int(longest.sum()) + 1))
        return np.array(np.rint(price / (price.max() or 1) * finest), dtype=np.int64)

    def cost(self, price: Ints) -> Ints:
        """Each option's work at these prices."""
        rate: Ints = price[self.options.machine] + price[self.tool]
        return rate * self.options.work

    def demand(self, price: Ints) -> Demand:
        """All operations, as jobs for one pool in which each resource counts by its price."""
        options = self.options
        head, work, tail = map(options.least, (options.head, self.cost(price), options.tail))
        return Demand(self.shop.part_of, head, work, tail, max(int(price @ self.units), 1), True)

    def supply(self, price: Ints, makespan: int) -> int:
        """The time that all resources have, at these prices."""
        return int((price * self.units).astype(object) @ self.open_time(makespan).astype(object))

    def least_makespan(self, price: Ints, floor: int) -> int:
        """The least makespan from `floor` on at which the supply pays for the cheapest options."""
        needed = int(self.options.least(self.cost(price)).sum())

        def suffices(makespan: int) -> bool:
            return self.supply(price, makespan) >= needed

        reach = 1
        while floor + reach < FAR and not suffices(floor + reach):
            reach *= 2
        return floor + bisect_left(range(floor, floor + reach), True, key=suffices)

"""Branching over the order of operations too, which settles most shops of a dozen operations.

Fleets and pallets are taken as unlimited, and so is a tool with several copies.
"""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.bounds.chains import FAR, trip_times
from fmssim.planning.bounds.loads import Loads

MAX_OPERATIONS = 12
MAX_OPTIONS = 300
BREADTH = 60_000  # partial schedules kept, times options; the best one dropped caps the bound
# Together these keep priced times within 64 bits.
FINEST_PRICE = 2**10
LONGEST_TIME = 2**32
NOWHERE = -1


class Partial(NamedTuple):
    """Partial schedules, a row each. `free` and `place` have the resources, then the parts."""

    bound: Ints
    last_start: Ints
    cost_left: Ints
    upcoming: Ints
    free: Ints
    place: Ints

    def rows(self, chosen: Ints) -> "Partial":
        return Partial(*(column[chosen] for column in self))


class Sequencer:
    """Builds schedules in the order of their starts, each operation as early as it can be."""

    def __init__(self, loads: Loads, price: Ints) -> None:
        shop, options = loads.shop, loads.options
        self.options, self.single = options, loads.units == 1
        self.price = price // (price.max() // FINEST_PRICE + 1) * self.single
        self.cost = options.least(loads.cost(self.price))
        self.tool, self.part = loads.tool, shop.part_of[options.operation]
        # The row for NOWHERE is zero: the heads hold the first trips.
        self.part_trips, self.tool_trips = (
            np.pad(trip_times(fleet), ((0, 1), (0, 0)))
            for fleet in (shop.part_fleet, shop.tool_fleet)
        )

    def children(self, parents: Partial) -> Partial:
        """Every way to add one operation that starts no earlier than the last one did."""
        options, resources = self.options, len(self.single)
        row, k = np.nonzero(parents.upcoming[:, self.part] == options.operation)
        machine, tool, part = options.machine[k], self.tool[k], resources + self.part[k]
        free, place = parents.free, parents.place
        part_there = free[row, part] + self.part_trips[place[row, part], machine]
        tool_there = free[row, tool] + self.tool_trips[place[row, tool], machine]
        start = np.max(
            [options.head[k], free[row, machine], part_there, tool_there * self.single[tool]], 0
        )
        in_turn = np.flatnonzero(start >= parents.last_start[row])
        k, machine, start = k[in_turn], machine[in_turn], start[in_turn]
        child, rows = parents.rows(row[in_turn]), np.arange(len(k))
        end = start + options.work[k]
        for column in (machine, tool[in_turn], part[in_turn]):
            child.free[rows, column], child.place[rows, column] = end, machine
        child.upcoming[rows, self.part[k]] += 1
        cost_left = child.cost_left - self.cost[options.operation[k]]
        busy = np.maximum(child.free[:, :resources], start[:, None]) @ self.price
        pooled = -(-(busy + cost_left) // max(self.price.sum(), 1))
        bound = np.max([child.bound, end + options.tail[k], pooled], axis=0)
        return child._replace(bound=bound, last_start=start, cost_left=cost_left)


def by_sequencing(loads: Loads, price: Ints, floor: int) -> int:
    """The least makespan from `floor` on that some order of operations allows."""
    shop, options = loads.shop, loads.options
    too_large = len(shop.operations) > MAX_OPERATIONS or len(options.work) > MAX_OPTIONS
    if too_large or len(shop.parts) == 1:
        return floor
    drives = (int(trip_times(fleet).max()) for fleet in (shop.part_fleet, shop.tool_fleet))
    if max(floor, options.work.max(), options.head.max(), *drives) > LONGEST_TIME:
        return floor
    sequencer, columns = Sequencer(loads, price), len(loads.units) + len(shop.parts)
    partial = Partial(
        bound=np.array([floor]),
        last_start=np.array([0]),
        cost_left=sequencer.cost.sum(keepdims=True),
        upcoming=shop.part_start[None, :-1],
        free=np.zeros((1, columns), dtype=np.int64),
        place=np.full((1, columns), NOWHERE),
    )
    dropped = FAR
    width = BREADTH // len(options.work)
    for _ in shop.operations:
        partial = sequencer.children(partial)
        order = np.argsort(partial.bound, kind="stable")
        dropped = min(dropped, int(partial.bound[order[width:]].min(initial=FAR)))
        if dropped == floor:
            break
        partial = partial.rows(order[:width])
    return min(dropped, int(partial.bound.min(initial=FAR)))

"""Branch and bound over options and order, which solves most shops of a dozen operations.

Fleets, pallets, fixtures, operators and places are taken as unlimited, and so is a tool with
several copies. Of a kit, only the busiest tool is held.
"""

from typing import NamedTuple

import numpy as np

from fmssim.model.scenario.changeovers import UNUSED
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.tooling import SLOTS_UNSET
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.heads_and_tails import (
    UNREACHABLE,
    part_trip_times,
    tool_trip_times,
    trip_times,
)
from fmssim.planning.bounds.loads import ResourceLoads
from fmssim.planning.least_changeovers import changeover_times

MAX_OPERATIONS = 12
MAX_OPTIONS = 300
MAX_CHILDREN = 60_000  # nodes kept at a level, times options; the best dropped one caps the bound
# Together these keep weighted times within 64 bits.
MAX_MULTIPLIER = 2**10
MAX_TIME = 2**32
NOT_STARTED = -1


class PartialSchedules(NamedTuple):
    """A row for each node. `free` and `station` have the resources, then the parts, as columns.

    `last` has the option of each machine's last operation, and `mounted` its kit, counted from 1.
    """

    bound: Ints
    last_start: Ints
    cost_left: Ints
    next_operation: Ints
    free: Ints
    station: Ints
    last: Ints
    mounted: Ints

    def rows(self, chosen: Ints) -> "PartialSchedules":
        return PartialSchedules(*(column[chosen] for column in self))


class ScheduleTree:
    """Builds schedules in the order of their starts, each operation as early as it can be."""

    def __init__(self, loads: ResourceLoads, multipliers: Ints) -> None:
        shop, options = loads.shop, loads.options
        self.shop, self.options, self.single = shop, options, loads.units == 1
        self.multipliers = multipliers // (multipliers.max() // MAX_MULTIPLIER + 1) * self.single
        self.cost = options.least(loads.cost(self.multipliers))
        self.tool, self.part = loads.tool, shop.part_of[options.operation]
        # The row for NOT_STARTED is zero, since the heads include the first trips.
        self.part_trips, self.tool_trips = (
            np.pad(times, ((0, 1), (0, 0)))
            for times in (part_trip_times(shop), tool_trip_times(shop))
        )
        self.kit, self.has_magazine = options.kit - NO_TOOL, shop.tooling.slots != SLOTS_UNSET
        # An option's change is that of its whole kit, which one tool's absence need not cost.
        self.changed_alone = self.single & (Feature.KITS not in shop.features)

    def children(self, parents: PartialSchedules) -> PartialSchedules:
        """Every way to add one operation that starts no earlier than the last one did."""
        options, resources = self.options, len(self.single)
        row, k = np.nonzero(parents.next_operation[:, self.part] == options.operation)
        machine, tool, part = options.machine[k], self.tool[k], resources + self.part[k]
        free, station = parents.free, parents.station
        part_arrival = free[row, part] + self.part_trips[station[row, part], machine]
        tool_arrival = free[row, tool] + self.tool_trips[station[row, tool], machine]
        changeover = changeover_times(self.shop, parents.last[row, machine], options.option[k])
        arrival = np.maximum(part_arrival, tool_arrival * self.single[tool])
        start = np.max([options.ready[k], free[row, machine] + changeover, arrival], axis=0)
        in_order = np.flatnonzero(start >= parents.last_start[row])
        k, machine, start = k[in_order], machine[in_order], start[in_order]
        child, rows = parents.rows(row[in_order]), np.arange(len(k))
        tool, part = tool[in_order], part[in_order]
        was_elsewhere = self.changed_alone[tool] & (child.station[rows, tool] != machine)
        mounted = child.mounted[rows, machine]
        is_out = np.where(
            self.has_magazine[machine], mounted == NOT_STARTED, mounted != self.kit[k]
        )
        end = start + options.work[k] + options.change[k] * (was_elsewhere | is_out)
        child.last[rows, machine], child.mounted[rows, machine] = options.option[k], self.kit[k]
        for column in (machine, tool, part):
            child.free[rows, column], child.station[rows, column] = end, machine
        child.next_operation[rows, self.part[k]] += 1
        cost_left = child.cost_left - self.cost[options.operation[k]]
        busy = np.maximum(child.free[:, :resources], start[:, None]) @ self.multipliers
        pooled = -(-(busy + cost_left) // max(self.multipliers.sum(), 1))
        bound = np.max([child.bound, end + options.tail[k], pooled], axis=0)
        return child._replace(bound=bound, last_start=start, cost_left=cost_left)


def sequencing_bound(loads: ResourceLoads, multipliers: Ints, known_bound: int) -> int:
    """The least makespan, `known_bound` or more, that some order of operations allows."""
    shop, options = loads.shop, loads.options
    too_large = len(shop.operations) > MAX_OPERATIONS or len(options.work) > MAX_OPTIONS
    if too_large or len(shop.parts) == 1:
        return known_bound
    longest_trips = (int(trip_times(fleet).max()) for fleet in (shop.part_fleet, shop.tool_fleet))
    longest_work = (options.work + options.change).max()
    longest_work += shop.changeovers.longest if shop.changeovers else 0
    if max(known_bound, longest_work, options.head.max(), *longest_trips) > MAX_TIME:
        return known_bound
    tree, columns = ScheduleTree(loads, multipliers), len(loads.units) + len(shop.parts)
    partial = PartialSchedules(
        bound=np.array([known_bound]),
        last_start=np.array([0]),
        cost_left=tree.cost.sum(keepdims=True),
        next_operation=shop.part_start[None, :-1],
        free=np.zeros((1, columns), dtype=np.int64),
        station=np.full((1, columns), NOT_STARTED),
        last=np.full((1, len(shop.machines)), UNUSED),
        mounted=np.full((1, len(shop.machines)), NOT_STARTED),
    )
    best_dropped = UNREACHABLE
    width = MAX_CHILDREN // len(options.work)
    for _ in shop.operations:
        partial = tree.children(partial)
        order = np.argsort(partial.bound, kind="stable")
        best_dropped = min(best_dropped, int(partial.bound[order[width:]].min(initial=UNREACHABLE)))
        if best_dropped == known_bound:
            break
        partial = partial.rows(order[:width])
    return min(best_dropped, int(partial.bound.min(initial=UNREACHABLE)))

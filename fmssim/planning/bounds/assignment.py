"""Branch and bound over the choice of options, counting only loads. For small shops."""

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.heads_and_tails import UNREACHABLE
from fmssim.planning.bounds.loads import ResourceLoads

MAX_OPERATIONS = 40
MAX_OPTIONS = 1_000
MAX_NODES = 1_000  # partial assignments kept at each level; the best dropped one caps the bound
UNASSIGNED = -1


def assignment_bound(loads: ResourceLoads, multipliers: Ints, known_bound: int) -> int:
    """The least makespan, `known_bound` or more, into which the loads of some assignment fit."""
    shop, options = loads.shop, loads.options
    count = len(shop.operations)
    if count > MAX_OPERATIONS or not count < len(options.work) <= MAX_OPTIONS:
        return known_bound
    # There is a load for each resource, for each part, and for the weighted sum of all resources.
    units = np.concatenate([loads.units, np.ones_like(shop.release), [multipliers @ loads.units]])
    unavailable = known_bound - loads.available_time(known_bound)
    unavailable = np.concatenate([unavailable, shop.release, [0]])
    part = len(loads.units) + shop.part_of[options.operation]
    columns = np.stack([options.machine, loads.tool, part, np.full_like(part, len(units) - 1)])
    cost = loads.cost(multipliers)
    extra = [v - options.least(v)[options.operation] for v in (options.work, cost)]
    added = np.stack([options.work, options.work * (loads.units[loads.tool] > 0), *extra])
    units = np.maximum(units, 1)
    load = np.zeros((1, len(units)), dtype=np.int64)
    np.add.at(load[0], len(loads.units) + shop.part_of, options.least(options.work))
    # The weighted load is stored less its capacity up to `known_bound`, to stay within 64 bits.
    load[0, -1] = max(
        int(options.least(cost).sum()) - loads.capacity(multipliers, known_bound), -UNREACHABLE
    )
    unavailable[-1] = known_bound
    item = _fixed_item(shop, options.operation, options.tool)
    fixed_machine = np.full((1, item.max() + 2), UNASSIGNED)
    bound, best_dropped = np.array([known_bound]), UNREACHABLE
    for i in np.argsort(-options.least(options.work), kind="stable"):
        own = np.arange(options.start[i], options.start[i + 1])
        used, station = columns[:, own], fixed_machine[:, item[own]]
        finish = unavailable[used] - (-(load[:, used] + added[:, own]) // units[used])
        child = np.maximum(bound[:, None], finish.max(axis=1))
        child[(station != UNASSIGNED) & (station != options.machine[own])] = UNREACHABLE
        order = np.argsort(child, axis=None, kind="stable")
        best_dropped = min(
            best_dropped, int(child.flat[order[MAX_NODES : MAX_NODES + 1]].min(initial=UNREACHABLE))
        )
        parent, option = np.divmod(order[:MAX_NODES], len(own))
        bound, load, fixed_machine = child[parent, option], load[parent], fixed_machine[parent]
        if best_dropped == known_bound:
            break
        rows, option = np.arange(len(parent)), own[option]
        load[rows, columns[:, option]] += added[:, option]
        fixed_machine[rows, item[option]] = options.machine[option]
        fixed_machine[:, -1] = UNASSIGNED
    least = min(best_dropped, int(bound.min()))
    return known_bound if least == UNREACHABLE else least


def _fixed_item(shop: Shop, operation: Ints, tool: Ints) -> Ints:
    """By option, the part or the single copy that the policy keeps on its machine, or -1."""
    if shop.parts_stay:
        return shop.part_of[operation]
    single = np.append(shop.copies == 1, False)[tool]
    return np.where(single & shop.tools_stay, tool, -1)

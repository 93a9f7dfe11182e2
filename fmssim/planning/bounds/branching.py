"""The assignment relaxation in whole operations, by branching. It pays on small shops only."""

import numpy as np

from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.bounds.chains import FAR
from fmssim.planning.bounds.loads import Loads

MAX_OPERATIONS = 40
MAX_OPTIONS = 1_000
WIDTH = 1_000  # partial assignments kept; the best one dropped caps the bound
ANYWHERE = -1


def by_branching(loads: Loads, price: Ints, floor: int) -> int:
    """The least makespan from `floor` on at which the loads of some assignment fit."""
    shop, options = loads.shop, loads.options
    count = len(shop.operations)
    if count > MAX_OPERATIONS or not count < len(options.work) <= MAX_OPTIONS:
        return floor
    # Beside the resources, each part carries a load, and so does the priced pool of all resources.
    units = np.concatenate([loads.units, np.ones_like(shop.release), [price @ loads.units]])
    lost = floor - loads.open_time(floor)
    lost = np.concatenate([lost, shop.release, [0]])
    part = len(loads.units) + shop.part_of[options.operation]
    columns = np.stack([options.machine, loads.tool, part, np.full_like(part, len(units) - 1)])
    cost = loads.cost(price)
    extra = [v - options.least(v)[options.operation] for v in (options.work, cost)]
    added = np.stack([options.work, options.work * (loads.units[loads.tool] > 0), *extra])
    units = np.maximum(units, 1)
    load = np.zeros((1, len(units)), dtype=np.int64)
    np.add.at(load[0], len(loads.units) + shop.part_of, options.least(options.work))
    # The pool's load is counted from what it can do by `floor`, which keeps it within 64 bits.
    load[0, -1] = max(int(options.least(cost).sum()) - loads.supply(price, floor), -FAR)
    lost[-1] = floor
    item = _fixed_item(shop, options.operation, options.tool)
    home = np.full((1, item.max() + 2), ANYWHERE)
    bound, dropped = np.array([floor]), FAR
    for i in np.argsort(-options.least(options.work), kind="stable"):
        own = np.arange(options.start[i], options.start[i + 1])
        used, place = columns[:, own], home[:, item[own]]
        finish = lost[used] - (-(load[:, used] + added[:, own]) // units[used])
        child = np.maximum(bound[:, None], finish.max(axis=1))
        child[(place != ANYWHERE) & (place != options.machine[own])] = FAR
        order = np.argsort(child, axis=None, kind="stable")
        dropped = min(dropped, int(child.flat[order[WIDTH : WIDTH + 1]].min(initial=FAR)))
        parent, option = np.divmod(order[:WIDTH], len(own))
        bound, load, home = child[parent, option], load[parent], home[parent]
        if dropped == floor:
            break
        rows, option = np.arange(len(parent)), own[option]
        load[rows, columns[:, option]] += added[:, option]
        home[rows, item[option]] = options.machine[option]
        home[:, -1] = ANYWHERE
    least = min(dropped, int(bound.min()))
    return floor if least == FAR else least


def _fixed_item(shop: Shop, operation: Ints, tool: Ints) -> Ints:
    """By option, the part or the single copy that the policy ties to its machine, or -1."""
    if shop.parts_stay:
        return shop.part_of[operation]
    single = np.append(shop.copies == 1, False)[tool]
    return np.where(single & shop.tools_stay, tool, -1)

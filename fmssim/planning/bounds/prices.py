"""The assignment relaxation: prices of machines and tools that show the load cannot be spread.

Any prices give a valid bound. They are found in floating point and then used as whole numbers,
so rounding can weaken the bound but never make it wrong.
"""

from collections.abc import Iterator

import numpy as np

from fmssim.model.ticks import Floats, Ints
from fmssim.planning.bounds.chains import Options

ASCENT_OPTIONS = 20_000
ASCENT_STEPS = 150
LP_OPTIONS = 1_600
LP_OPERATIONS = 500


def prices(options: Options, tool: Ints, units: Ints, lost: Ints) -> Iterator[Floats]:
    """Good prices for the resources: the machines, then the tools, then one for "no tool".

    `tool` is each option's tool as a resource, and `lost` the time each unit cannot use.
    """
    price = np.zeros(len(units))
    price[options.machine] = price[tool] = 1
    price[-1] = 0
    if len(tool) > LP_OPTIONS or len(options.start) > LP_OPERATIONS:
        price = _by_ascent(options, tool, units, lost, price)
        yield price
    if len(options.start) <= LP_OPERATIONS:
        cost = options.work * (price[options.machine] + price[tool])
        yield _by_duals(options, tool, units, lost, _cheapest(options, cost, LP_OPTIONS))


def _cheapest(options: Options, cost: Floats, count: int) -> Ints:
    """About `count` options, in their own order: the cheapest of each operation."""
    if len(cost) <= count:
        return np.arange(len(cost))
    order = np.argsort(options.operation + cost / (2 * cost.max() + 1), kind="stable")
    rank = np.arange(len(cost)) - options.start[options.operation]
    return np.sort(order[rank < max(count // (len(options.start) - 1), 4)])


def _by_ascent(options: Options, tool: Ints, units: Ints, lost: Ints, price: Floats) -> Floats:
    """Again and again, take the cheapest options and raise the price of what they overload."""
    kept = _cheapest(options, options.work.astype(np.float64), ASCENT_OPTIONS)
    operation, machine, tool = options.operation[kept], options.machine[kept], tool[kept]
    work = options.work[kept].astype(np.float64)
    start = np.searchsorted(operation, np.arange(len(options.start) - 1))
    best, best_price = -1.0, price
    for step in range(ASCENT_STEPS):
        price = price / (price @ units)
        cost = work * (price[machine] + price[tool])
        least = np.minimum.reduceat(cost, start)
        value = least.sum() + price @ (units * lost)
        if value > best:
            best, best_price = value, price
        taken = np.flatnonzero(cost == least[operation])
        share = work[taken] / np.bincount(operation[taken])[operation[taken]]
        load = sum(np.bincount(used[taken], share, len(units)) for used in (machine, tool))
        excess = (load / np.maximum(units, 1) + lost) / max(value, 1) - 1
        price = price * np.exp(np.clip(excess, -1, 1) * 0.4 * 0.98**step)
    return best_price


def _by_duals(options: Options, tool: Ints, units: Ints, lost: Ints, kept: Ints) -> Floats:
    """Share each operation among its options so that the fullest resource is done soonest."""
    from scipy import sparse  # slow to import, and not needed where there is no choice
    from scipy.optimize import linprog

    scale, count = max(options.work[kept].max(), 1), len(kept)
    column, work = np.arange(count), options.work[kept] / scale
    rows = np.concatenate([options.machine[kept], tool[kept], np.arange(len(units))])
    columns = np.concatenate([column, column, np.full(len(units), count)])
    loads = sparse.csr_array((np.concatenate([work, work, -units]), (rows, columns)))
    operations = len(options.start) - 1
    shares = sparse.csr_array(
        (np.ones(count), (options.operation[kept], column)), (operations, count + 1)
    )
    found = linprog(
        np.append(np.zeros(count), 1),
        A_ub=loads[:-1],
        b_ub=-(units * lost / scale)[:-1],
        A_eq=shares,
        b_eq=np.ones(operations),
        method="highs-ds",
    )
    duals = -found.ineqlin.marginals if found.success else np.zeros(len(units) - 1)
    return np.append(np.maximum(duals, 0), 0)

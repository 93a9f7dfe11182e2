"""Lagrange multipliers for the capacities of machines and tools.

Any multipliers of 0 or more give a valid bound, which is then computed in integers. So a rounding
error or a failure of the LP solver can weaken the bound, but never make it wrong.
"""

from collections.abc import Iterator

import numpy as np

from fmssim.model.ticks import Floats, Ints
from fmssim.planning.bounds.heads_and_tails import TimedOptions

MAX_ASCENT_OPTIONS = 20_000
ASCENT_STEPS = 150
FIRST_STEP_SIZE = 0.4
STEP_SIZE_DECAY = 0.98
MAX_LP_OPTIONS = 1_600
MAX_LP_OPERATIONS = 500


def candidate_multipliers(
    options: TimedOptions, tool: Ints, units: Ints, unavailable: Ints
) -> Iterator[Floats]:
    """Good multipliers for the resources: the machines, then the tools, then one for "no tool".

    `tool` is each option's tool as a resource, and `unavailable` the time each unit cannot use.
    """
    multipliers = np.zeros(len(units))
    multipliers[options.machine] = multipliers[tool] = 1
    multipliers[-1] = 0
    if len(tool) > MAX_LP_OPTIONS or len(options.start) > MAX_LP_OPERATIONS:
        multipliers = _subgradient_ascent(options, tool, units, unavailable, multipliers)
        yield multipliers
    if len(options.start) <= MAX_LP_OPERATIONS:
        cost = options.work * (multipliers[options.machine] + multipliers[tool])
        yield _lp_duals(options, tool, units, unavailable, _cheapest(options, cost, MAX_LP_OPTIONS))


def _cheapest(options: TimedOptions, cost: Floats, count: int) -> Ints:
    """About `count` options, in their own order: the cheapest of each operation."""
    if len(cost) <= count:
        return np.arange(len(cost))
    order = np.argsort(options.operation + cost / (2 * cost.max() + 1), kind="stable")
    rank = np.arange(len(cost)) - options.start[options.operation]
    return np.sort(order[rank < max(count // (len(options.start) - 1), 4)])


def _subgradient_ascent(
    options: TimedOptions, tool: Ints, units: Ints, unavailable: Ints, multipliers: Floats
) -> Floats:
    """Repeatedly take the cheapest options, and raise the multipliers of overloaded resources."""
    kept = _cheapest(options, options.work.astype(np.float64), MAX_ASCENT_OPTIONS)
    operation, machine, tool = options.operation[kept], options.machine[kept], tool[kept]
    work = options.work[kept].astype(np.float64)
    start = np.searchsorted(operation, np.arange(len(options.start) - 1))
    best, best_multipliers = -1.0, multipliers
    for step in range(ASCENT_STEPS):
        multipliers = multipliers / (multipliers @ units)
        cost = work * (multipliers[machine] + multipliers[tool])
        least = np.minimum.reduceat(cost, start)
        value = least.sum() + multipliers @ (units * unavailable)
        if value > best:
            best, best_multipliers = value, multipliers
        taken = np.flatnonzero(cost == least[operation])
        share = work[taken] / np.bincount(operation[taken])[operation[taken]]
        load = sum(np.bincount(used[taken], share, len(units)) for used in (machine, tool))
        excess = (load / np.maximum(units, 1) + unavailable) / max(value, 1) - 1
        change = np.clip(excess, -1, 1) * FIRST_STEP_SIZE * STEP_SIZE_DECAY**step
        multipliers = multipliers * np.exp(change)
    return best_multipliers


def _lp_duals(
    options: TimedOptions, tool: Ints, units: Ints, unavailable: Ints, kept: Ints
) -> Floats:
    """The duals of the LP that splits operations among options to minimize the highest load."""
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
        b_ub=-(units * unavailable / scale)[:-1],
        A_eq=shares,
        b_eq=np.ones(operations),
        method="highs-ds",
    )
    duals = -found.ineqlin.marginals if found.success else np.zeros(len(units) - 1)
    return np.append(np.maximum(duals, 0), 0)

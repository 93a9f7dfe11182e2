"""Solving the 0-1 model with HiGHS."""

import math
import time

import numpy as np
from scipy.optimize import Bounds, milp

from fmssim.model.plan import Plan
from fmssim.model.ticks import Floats
from fmssim.planning.exact.milp.constraints import constraints_of
from fmssim.planning.exact.milp.scope import slot_length
from fmssim.planning.exact.milp.variables import Variables, variables_of
from fmssim.planning.exact.task import Finding, Report, Task, assignment, whole_bound

INFEASIBLE = 2
# HiGHS hands over nothing until it returns, and looks at the clock only now and then.
SHARE_OF_TIME = 0.9
MAX_NODES = 2**31 - 1


def prove(task: Task, report: Report) -> None:
    """Report the best schedule that beats the start, and the bound that was proved."""
    deadline = time.perf_counter() + SHARE_OF_TIME * task.seconds
    x, slot = variables_of(task), slot_length(task)
    cost = np.zeros(x.makespan + 1)
    low, high = np.zeros_like(cost), np.ones_like(cost)
    cost[x.makespan], high[x.makespan] = 1, np.inf
    low[x.makespan] = math.ceil(task.lower_bound / slot)
    constraints = constraints_of(x)
    options = {
        "mip_rel_gap": 0,
        "time_limit": max(deadline - time.perf_counter(), 0),
        "node_limit": min(task.iterations or MAX_NODES, MAX_NODES),
    }
    result = milp(
        cost, integrality=1, bounds=Bounds(low, high), constraints=constraints, options=options
    )
    nodes, bound = result.mip_node_count or 0, whole_bound(result.mip_dual_bound) * slot
    to_beat = task.start.value if task.start else math.inf
    if result.status == INFEASIBLE:
        report(Finding(to_beat, nodes))
    elif result.x is None:
        report(Finding(min(bound, to_beat), nodes))
    else:
        report(Finding(bound, nodes, _plan_of(x, result.x), round(result.fun) * slot))


def _plan_of(x: Variables, values: Floats) -> Plan:
    chosen = np.flatnonzero(values[x.s] > 0.5)
    ranks = np.argsort(np.lexsort((chosen, x.finish[chosen], x.start[chosen]))) + 1
    rows = zip(x.option[chosen].tolist(), ranks.tolist(), strict=True)
    return Plan(tuple(assignment(x.shop, option, rank) for option, rank in rows))

"""Solving the 0-1 model with HiGHS."""

import math
import time

import numpy as np
from scipy.optimize import Bounds, OptimizeResult, milp

from fmssim.model.plan import Plan
from fmssim.model.ticks import Floats
from fmssim.planning.exact.milp.constraints import constraints_of
from fmssim.planning.exact.milp.size import slot_length
from fmssim.planning.exact.milp.variables import SlotVariables, variables_of
from fmssim.planning.exact.task import SendUpdate, SolverUpdate, Task, assignment_of, integer_bound

OPTIMAL, LIMIT_REACHED, INFEASIBLE_OR_REJECTED = 0, 1, 2  # SciPy's statuses
# HiGHS reports nothing until it returns, and may overrun its time limit, so it gets a margin.
TIME_SHARE = 0.9
MAX_NODES = 2**31 - 1


def solve_model(task: Task, report: SendUpdate) -> None:
    """Report the best schedule that beats the starting plan, and the bound that was proved."""
    deadline = time.perf_counter() + TIME_SHARE * task.seconds
    x, slot = variables_of(task), slot_length(task)
    cost = np.zeros(x.makespan + 1)
    low, high = np.zeros_like(cost), np.ones_like(cost)
    cost[x.makespan], high[x.makespan] = 1, np.inf
    low[x.makespan] = math.ceil(max(task.lower_bound, 0) / slot)
    constraints = constraints_of(x)
    options = {
        "mip_rel_gap": 0,
        "time_limit": max(deadline - time.perf_counter(), 0),
        "node_limit": min(task.iterations or MAX_NODES, MAX_NODES),
    }
    result = milp(
        cost, integrality=1, bounds=Bounds(low, high), constraints=constraints, options=options
    )
    nodes, bound = result.mip_node_count or 0, integer_bound(result.mip_dual_bound) * slot
    to_beat = task.start.value if task.start else math.inf
    if _proved_infeasible(result):
        report(SolverUpdate(to_beat, nodes))
    elif not _ended_normally(result):
        raise RuntimeError(f"HiGHS could not solve the model: {result.message}")
    elif result.x is None:
        report(SolverUpdate(min(bound, to_beat), nodes))
    else:
        report(SolverUpdate(bound, nodes, _plan_of(x, result.x), round(result.fun) * slot))


def _proved_infeasible(result: OptimizeResult) -> bool:
    """SciPy gives the same status to a model that HiGHS rejects; only the message differs."""
    infeasible = result.message.startswith("The problem is infeasible")
    return bool(result.status == INFEASIBLE_OR_REJECTED and infeasible)


def _ended_normally(result: OptimizeResult) -> bool:
    """HiGHS calls its node limit a solution limit, for which SciPy has no status."""
    return result.status in (OPTIMAL, LIMIT_REACHED) or "Solution limit" in result.message


def _plan_of(x: SlotVariables, values: Floats) -> Plan:
    chosen = np.flatnonzero(values[x.s] > 0.5)
    ranks = np.argsort(np.lexsort((chosen, x.finish[chosen], x.start[chosen]))) + 1
    rows = zip(x.option[chosen].tolist(), ranks.tolist(), strict=True)
    return Plan(tuple(assignment_of(x.shop, option, rank) for option, rank in rows))

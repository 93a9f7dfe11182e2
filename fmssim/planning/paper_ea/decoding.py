"""Fitness: the value of each chromosome's schedule."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER, Calendar, fit
from fmssim.planning.decoding.problem import MAKESPAN, TARDINESS
from fmssim.planning.jit.kernels import inner, kernel
from fmssim.planning.paper_ea.genes import Genes, Problem


@inner
def _value(problem: Problem, completion: Ints) -> int:
    value = 0
    for part in range(len(completion)):
        if problem.objective == MAKESPAN:
            value = max(value, completion[part])
        elif problem.objective == TARDINESS:
            value += max(completion[part] - problem.due[part], 0)
        else:
            value += completion[part] - problem.release[part]
    return value


@kernel
def evaluate(
    problem: Problem, calendar: Calendar, orders: Genes, genes: Genes, lineage: Ints
) -> Ints:
    """Start each operation, in its turn, once its part, machine and tool are free.

    Where one fits no gap between windows, the fitness is NEVER plus the operations left.
    """
    count, operations = genes.shape
    fitness = np.empty(count, dtype=np.int64)
    part_free = np.empty(len(problem.release), dtype=np.int64)
    machine_free = np.empty(len(calendar.first) - 1, dtype=np.int64)
    tool_free = np.empty(len(problem.copies), dtype=np.int64)
    has_windows = len(calendar.windows) > 0
    for row in range(count):
        for part in range(len(part_free)):
            part_free[part] = problem.release[part]
        machine_free[:] = 0
        tool_free[:] = 0
        order, left = orders[lineage[row]], 0
        for turn in range(operations):
            option, part = genes[row, order[turn]], problem.part_of[order[turn]]
            machine, tool = problem.machine[option], problem.tool[option]
            ready = max(part_free[part], machine_free[machine], tool_free[tool])
            end = ready + problem.time[option]
            if has_windows:
                end = fit(calendar, machine, ready, problem.time[option])[1]
                if end >= NEVER:
                    left = operations - turn
                    break
            part_free[part] = machine_free[machine] = end
            tool_free[tool] = end * problem.exclusive[option]
        fitness[row] = NEVER + left if left else _value(problem, part_free)
    return fitness

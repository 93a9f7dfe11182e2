"""Fitness: the value of each chromosome's schedule."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER, Calendar, fit, machine_count
from fmssim.planning.jit.kernels import kernel
from fmssim.planning.paper_ea.chromosomes import Encoding, GeneMatrix
from fmssim.planning.paper_ea.objective import objective_value


@kernel
def evaluate(
    encoding: Encoding, calendar: Calendar, orders: GeneMatrix, genes: GeneMatrix, order_index: Ints
) -> tuple[Ints, Ints]:
    """Start the operations in priority order, each once its part, machine and tool are free.

    Returns each fitness and makespan. If an operation fits no gap between windows, the fitness is
    NEVER plus the number of operations left, and the makespan is 0.
    """
    count, operations = genes.shape
    fitness = np.empty(count, dtype=np.int64)
    makespan = np.empty(count, dtype=np.int64)
    part_free = np.empty(len(encoding.release), dtype=np.int64)
    machine_free = np.empty(machine_count(calendar), dtype=np.int64)
    tool_free = np.empty(len(encoding.copies), dtype=np.int64)
    has_windows = len(calendar.windows) > 0
    for row in range(count):
        for part in range(len(part_free)):
            part_free[part] = encoding.release[part]
        machine_free[:] = 0
        tool_free[:] = 0
        order, left = orders[order_index[row]], 0
        for position in range(operations):
            option, part = genes[row, order[position]], encoding.part_of[order[position]]
            machine, tool = encoding.machine[option], encoding.tool[option]
            ready = max(part_free[part], machine_free[machine], tool_free[tool])
            end = ready + encoding.time[option]
            if has_windows:
                end = fit(calendar, machine, ready, encoding.time[option])[1]
                if end >= NEVER:
                    left = operations - position
                    break
            part_free[part] = machine_free[machine] = end
            tool_free[tool] = end * encoding.waits_for_tool[option]
        fitness[row] = NEVER + left if left else objective_value(encoding.objective, part_free)
        makespan[row] = 0 if left else part_free.max()
    return fitness, makespan

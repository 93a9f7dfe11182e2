"""Genes as a full plan."""

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Assignment, Plan
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER, Calendar, fit
from fmssim.planning.decoding.decoder import outcome
from fmssim.planning.decoding.problem import (
    NONE,
    OPERATION,
    PART_TRIP,
    RETURN,
    TOOL_TRIP,
    Problem,
)
from fmssim.planning.decoding.rules import Floor, Genes
from fmssim.planning.jit.kernels import lean_kernel


def plan_of(shop: Shop, problem: Problem, genes: Genes) -> Plan:
    """The full plan of these genes, its priorities numbered by start time."""
    floor, rules = outcome(problem, genes), problem.rules
    log = floor.log
    steps = genes.order[log.subject[genes.order] != NONE]
    steps = steps[np.argsort(log.start[steps], kind="stable")]
    if floor.totals[0].stuck:
        _refuse_stuck(shop, problem, genes, floor, steps)
    priority = np.zeros(len(log), dtype=np.int64)
    for kinds in ([OPERATION], [PART_TRIP, RETURN], [TOOL_TRIP]):
        own = steps[np.isin(steps & 3, kinds)]
        priority[own] = np.arange(1, len(own) + 1)
    holders, priorities = log.holder.tolist(), priority.tolist()

    def trip(step: int, pool: tuple[int, int]) -> tuple[int | None, int | None]:
        made = priorities[step] and holders[step] != NONE
        return (holders[step] - pool[0] + 1, priorities[step]) if made else (None, None)

    chosen, rows = problem.options[genes.option], []
    tools, several = (*shop.tools, None), shop.copies.max(initial=0) > 1
    columns = (shop.part_of, chosen.machine, shop.option_tool[chosen.source], chosen.number)
    for i, (part, machine, tool, copy) in enumerate(np.transpose(columns).tolist()):
        pallet = holders[4 * shop.part_start[part] + OPERATION]
        rows.append(
            Assignment(
                shop.parts[part],
                shop.operations[i],
                shop.machines[machine],
                tools[tool],
                priorities[4 * i + OPERATION],
                copy + 1 if several and tools[tool] else None,
                None if pallet == NONE else pallet - rules.pallets[0] + 1,
                *trip(4 * i + PART_TRIP, rules.part_vehicles),
                *trip(4 * i + TOOL_TRIP, rules.tool_vehicles),
                *trip(4 * i + RETURN, rules.part_vehicles),
            )
        )
    return Plan(tuple(rows))


def _refuse_stuck(shop: Shop, problem: Problem, genes: Genes, floor: Floor, steps: Ints) -> None:
    for step in steps[steps & 3 == OPERATION].tolist():
        entry, machine = floor.log[step], int(problem.options.machine[genes.option[step >> 2]])
        start, work = int(entry.start), int(entry.end - entry.start)
        if _fitted_end(problem.calendar, machine, start, work) >= NEVER:
            raise NoScheduleError(
                f"no schedule was found: in the best plan, {shop.describe(step >> 2)} is ready at "
                f"{shop.time(start)} and then waits for ever for a gap of {shop.time(work)} "
                f"between the windows of {shop.machines[machine]}; widen the gaps, or search longer"
            )


@lean_kernel
def _fitted_end(calendar: Calendar, machine: int, ready: int, work: int) -> int:
    return fit(calendar, machine, ready, work)[1]

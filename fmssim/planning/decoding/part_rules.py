"""The decoder's rules for a part's first and last step: its pallet, and the objective."""

from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.maximum import latest
from fmssim.planning.decoding.problem import (
    FLOW_TIME,
    LATE_PARTS,
    MAKESPAN,
    MAX_LATENESS,
    TARDINESS,
    NeedRow,
    OperationRow,
    Problem,
    StepRow,
)
from fmssim.planning.decoding.state import State
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import NONE


@inner
def soonest_unit(state: State, need: NeedRow) -> int:
    """The first to come free among the units that no part holds, or NONE."""
    chosen = NONE
    for number in range(need.first_unit, need.first_unit + need.units):
        unit = state.units[number]
        if unit.held_for == NONE and (chosen == NONE or unit.free < state.units[chosen].free):
            chosen = number
    return chosen


@inner
def start_part(problem: Problem, genes: Genes, state: State, step: StepRow) -> bool:
    """Let a part take all that it needs. False if another part still holds one of the units."""
    operation, part = problem.operations[step.operation], step.part - problem.rules.first_part
    for need in range(operation.end_part_need - operation.first_part_need):
        taken, own = genes.part_unit[part, need], problem.needs[operation.first_part_need + need]
        if operation.has_begun:
            for unit in range(own.first_unit, own.first_unit + own.units):
                if state.units[unit].held_for == step.operation:
                    state.part_unit[part, need] = unit
            continue
        if taken == NONE:
            taken = soonest_unit(state, own)
        if taken == NONE or state.units[taken].held_for != NONE:
            return False
        state.units[step.part].free = max(state.units[step.part].free, state.units[taken].free)
        state.units[taken].held_for, state.part_unit[part, need] = step.operation, taken
    return True


@inner
def complete_part(problem: Problem, state: State, step: StepRow) -> None:
    """Release what a part holds, and count its completion in the objective."""
    operation, totals = problem.operations[step.operation], state.totals[0]
    completion, objective = state.units[step.part].free, problem.rules.objective
    for need in range(operation.end_part_need - operation.first_part_need):
        unit = state.units[state.part_unit[step.part - problem.rules.first_part, need]]
        unit.free, unit.held_for = completion, NONE
    totals.makespan = latest(problem.maximum, totals.makespan, completion)
    if objective == MAKESPAN:
        totals.value = totals.makespan
    else:
        totals.value = value_with(objective, totals.value, operation, completion)


@inner
def value_with(objective: int, value: int, last: OperationRow, completion: int) -> int:
    """The objective's value once the part with this last operation is complete too."""
    if objective == FLOW_TIME:
        return value + last.weight * (completion - last.release)
    if objective == TARDINESS:
        return value + last.weight * max(completion - last.due, 0)
    if objective == LATE_PARTS:
        return value + (last.weight if completion > last.due else 0)
    return max(value, completion - last.due if objective == MAX_LATENESS else completion)

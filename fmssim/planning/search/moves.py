"""The annealing's mix of random changes. The chances were tuned on cells with transport."""

from fmssim.planning.decoding.problem import MAKESPAN, NONE, OPERATION, RETURN, TOOL_TRIP, Problem
from fmssim.planning.decoding.rules import Floor
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.search.draft import Draft, hold_tools_back
from fmssim.planning.search.reassigning import change_vehicle, meet_vehicle, reassign
from fmssim.planning.search.resequencing import (
    FARTHEST_RIVAL,
    resequence,
    rival_operation,
    swap_parts,
)

REASSIGN = 0.33
REORDER_OPERATIONS = 0.17  # the rest goes to trips, where a vehicle makes one
CHANGE_VEHICLE = 0.08  # of the changes to trips
# What may go with a new option:
MEET_VEHICLE = 0.3
DISPLACE = 0.15
REORDER_TOO = 0.4


@inner
def _new_options(problem: Problem, draft: Draft, operation: int) -> int:
    """Reassign an operation, and perhaps one that it displaces; count what was changed."""
    machine, changes = NONE, 0
    while changes < 2:
        vacated = problem.options[draft.genes.option[operation]].machine
        last = reassign(problem, draft, operation, machine)
        if last == NONE:
            break
        changes += 1
        goes_on = problem.rules.carries and not problem.operations[last].last
        if changes == 1 and goes_on and uniform(draft.random) < MEET_VEHICLE:
            meet_vehicle(problem, draft, last)
            return 2
        if changes == 2 or uniform(draft.random) > DISPLACE:
            break
        end = draft.edit[0].first + FARTHEST_RIVAL
        rival = rival_operation(problem, draft, 4 * operation + OPERATION, end)
        if rival == NONE:
            break
        operation = draft.genes.order[rival] >> 2
        machine = vacated if below(draft.random, 2) else NONE
    return changes


@inner
def propose(problem: Problem, draft: Draft, before: Floor, place: int) -> bool:
    """Make a random change from this place on. False if none came about."""
    edit, rules, anchor = draft.edit[0], problem.rules, draft.genes.order[place]
    edit.first, edit.end, edit.changes, edit.mark = place, place + 1, 0, edit.mark + 1
    operation, vehicle = problem.operations[anchor >> 2], draft.steps[anchor].holder
    drives = anchor & 3 != OPERATION and draft.steps[anchor].needed and vehicle != NONE
    operation_step = anchor & ~3 | OPERATION
    no_vehicles = rules.part_vehicles[0] == rules.tool_vehicles[1]
    draw, passed, changed = uniform(draft.random), NONE, False
    if draw < REASSIGN and anchor & 3 != RETURN:
        changes = _new_options(problem, draft, anchor >> 2)
        changed = changes > 0
        if changes == 1 and uniform(draft.random) < REORDER_TOO:
            passed = anchor if drives and uniform(draft.random) < 0.7 else operation_step
    elif (draw < REASSIGN + REORDER_OPERATIONS or no_vehicles) and anchor & 3 != RETURN:
        # Which part goes first matters most where parts wait for pallets or each one's end counts.
        by_part = rules.objective != MAKESPAN or rules.pallets[0] < rules.pallets[1]
        if operation.first and uniform(draft.random) < (0.4 if by_part else 0.15):
            changed = swap_parts(problem, draft, operation.part)
        else:
            passed = operation_step
    elif drives and uniform(draft.random) < CHANGE_VEHICLE:
        pool = rules.tool_vehicles if anchor & 3 == TOOL_TRIP else rules.part_vehicles
        changed = change_vehicle(draft, anchor, pool)
    elif drives:
        passed = anchor
    if passed != NONE:
        station = before.resources[vehicle].place if drives else NONE
        changed |= resequence(problem, draft, passed, station)
    if changed and rules.fetches:
        hold_tools_back(problem, draft)
    return changed

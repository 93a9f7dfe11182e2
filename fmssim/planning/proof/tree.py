"""A depth-first search of all schedules in which no step could start earlier.

Steps are added in the order of their starts, so each schedule is reached once, and no later step
starts before the last one. The decoder times every step.
"""

from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import perform
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.part_rules import value_with
from fmssim.planning.decoding.problem import (
    MACHINE,
    MAKESPAN,
    OPERATION,
    PART_TRIP,
    RETURN,
    TOOL,
    TOOL_FLEET,
    TOOL_TRIP,
    VEHICLE,
    Problem,
    UnitState,
)
from fmssim.planning.decoding.state import State
from fmssim.planning.decoding.trip_rules import carry
from fmssim.planning.jit.kernels import as_int64, inner, nonallocating_kernel
from fmssim.planning.jit.tables import NONE, Int, Row, Table, Ticks
from fmssim.planning.proof.branches import Branch

# The `held_for` of a part or copy that has made a trip since its last operation, and of a part
# that is back at the load/unload station.
CARRIED, RETURNED = NONE - 1, NONE - 2


class Level(Row):
    """A partial schedule. Its last step has this `start`."""

    branch: Int  # the next to try
    first_tie: Int  # an earlier branch must start later, or its schedules would be reached twice
    start: Ticks
    value: Int


class TreeStatus(Row):
    depth: Int  # NONE once the whole tree is searched
    best: Int  # the value of the best schedule known
    effort: Int


class Tree(NamedTuple):
    """`units` is by level and unit. `first_operation` is by part, and has one more entry.

    By operation, `work` is the least processing time from it to its part's end, and `trip` the
    shortest trip from the load/unload station to it. `back` is by part: the shortest return trip.
    """

    status: TreeStatus
    branches: Table[Branch]
    levels: Table[Level]
    units: Table[UnitState]
    first_operation: Ints
    work: Ints
    trip: Ints
    back: Ints


@inner
def _next_operation(problem: Problem, tree: Tree, unit: UnitState, part: int) -> int:
    first = tree.first_operation[part - problem.rules.first_part]
    return int(max(first, unit.last_operation + 1))


@inner
def _is_possible(problem: Problem, tree: Tree, depth: int, branch: Branch) -> bool:
    """Whether the part or copy is ready for this step. Of two equal vehicles, the first is used."""
    item, rules = tree.units[depth, branch.subject], problem.rules
    is_there = item.station == branch.machine or item.station < 0
    if branch.kind == TOOL_TRIP:
        possible = item.held_for == NONE and not is_there
    elif branch.kind == RETURN:
        possible = item.held_for == NONE and item.last_operation == branch.operation
    elif _next_operation(problem, tree, item, branch.subject) != branch.operation:
        return False
    elif branch.kind == PART_TRIP:
        possible = item.held_for == NONE and not is_there
    else:
        return is_there or problem.operations[branch.operation].part_trip == NONE
    first = rules.first_tool_agv if branch.kind == TOOL_TRIP else rules.first_part_agv
    if possible and branch.vehicle > first:
        own, other = tree.units[depth, branch.vehicle], tree.units[depth, branch.vehicle - 1]
        return own.free != other.free or own.station != other.station
    return possible


@inner
def _extend(problem: Problem, genes: Genes, state: State, branch: Branch) -> int:
    """Carry a step out. Gives its row in the log, or NONE if a constraint forbids it."""
    item, machine = state.units[branch.subject], as_int64(branch.machine)
    if branch.kind == TOOL_TRIP:
        moved, vehicle = as_int64(branch.subject), as_int64(branch.vehicle)
        carry(problem, state, state.log[0], moved, as_int64(TOOL_FLEET), vehicle, machine)
        item.held_for = CARRIED
        return 0
    operation = problem.operations[branch.operation]
    first = last = as_int64(operation.return_trip if branch.kind == RETURN else operation.part_trip)
    if branch.kind != RETURN:
        genes.unit[operation.step, MACHINE] = machine
    if branch.kind == OPERATION:
        genes.option[branch.operation], genes.unit[operation.step, TOOL] = (
            branch.option,
            branch.tool,
        )
        if branch.tool != NONE:
            state.units[branch.tool].held_for = NONE
        last = as_int64(operation.step)
        # A trip that is not needed is still performed: it may be the step that takes a pallet.
        first = last if first == NONE or item.held_for == CARRIED else first
        item.held_for = NONE
    else:
        genes.unit[last, VEHICLE] = branch.vehicle
        item.held_for = RETURNED if branch.kind == RETURN else CARRIED
    while perform(problem, genes, state, first) and not state.totals[0].stuck:
        if first == last:
            return last
        first = last
    return NONE


@inner
def _bound(problem: Problem, tree: Tree, state: State, now: int) -> tuple[int, bool]:
    """The least value of any completion of the schedule, and whether it is complete."""
    rules, value, work, is_complete = problem.rules, state.totals[0].value, 0, True
    for number in range(len(tree.back)):
        part, end = state.units[rules.first_part + number], tree.first_operation[number + 1]
        operation = _next_operation(problem, tree, part, rules.first_part + number)
        last, completion = problem.operations[end - 1], max(part.free, now) + tree.back[number]
        if operation < end:
            work += tree.work[operation]
            completion += tree.work[operation]
            completion += tree.trip[operation] * (part.station == rules.load_unload)
        elif last.return_trip == NONE or part.held_for == RETURNED:
            continue
        value, is_complete = value_with(rules.objective, value, last, completion), False
    if work and rules.objective == MAKESPAN:
        for machine in range(rules.first_part):
            work += max(state.units[machine].free, now)
        value = max(value, -(-work // rules.first_part))
    return value, is_complete


@nonallocating_kernel
def search_tree(problem: Problem, genes: Genes, state: State, tree: Tree, effort: int) -> None:
    """Go on with the search until it ends, or has spent this much effort in all."""
    status, totals = tree.status, state.totals[0]
    while status.depth >= 0 and status.effort < effort:
        depth = status.depth
        level, number = tree.levels[depth], tree.levels[depth].branch
        while number < len(tree.branches) and not _is_possible(
            problem, tree, depth, tree.branches[number]
        ):
            number += 1
        level.branch, status.effort = number + 1, status.effort + 1
        if number >= len(tree.branches):
            status.depth -= 1
            continue
        for unit in range(len(state.units)):
            state.units[unit] = tree.units[depth, unit]
        totals.value = totals.makespan = level.value
        totals.stuck = 0
        step = _extend(problem, genes, state, tree.branches[number])
        entry = state.log[max(step, 0)]
        if step == NONE or entry.start < level.start + (number < level.first_tie):
            continue
        value, is_complete = _bound(problem, tree, state, entry.start)
        if is_complete:
            status.best = min(status.best, value)
        elif value < status.best:
            deeper, status.depth = tree.levels[depth + 1], depth + 1
            deeper.branch, deeper.start, deeper.value = 0, entry.start, totals.value
            deeper.first_tie = number if entry.end > entry.start else 0
            for unit in range(len(state.units)):
                tree.units[depth + 1, unit] = state.units[unit]

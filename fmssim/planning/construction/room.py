"""What a dispatch rule does where places are limited: it spares the store, and never deadlocks.

Without a store, a state is *safe* if the parts that hold places can leave them one after another,
each going on alone until it is complete or at a machine with room for all. This is the banker's
algorithm. A rule makes only moves that keep the state safe, and there always is one. Only
the past of a re-planned shop can leave a state that is not safe.
"""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.construction.copies import ANY_MACHINE
from fmssim.planning.construction.estimates import Contender
from fmssim.planning.decoding.places import free_place, part_to_store
from fmssim.planning.decoding.problem import (
    TOOL,
    OptionRow,
    Problem,
    by_floor,
    earlier_than,
    floor_of,
)
from fmssim.planning.decoding.state import State
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.tables import NONE, Table

# A place's `last_operation` serves the check alone, which sets it to the next operation of the part
# that it takes to be there, or to NONE.


@inner
def _is_allocated(problem: Problem, allocation: Ints, option: OptionRow) -> bool:
    """Whether each of an option's tools has a copy that may be used on its machine."""
    for need in problem.needs[option.first_need + TOOL : option.first_need + option.need_count]:
        found = False
        for machine in allocation[need.first_unit : need.first_unit + need.units]:
            found |= machine == ANY_MACHINE or machine == option.machine
        if not found:
            return False
    return True


@inner
def _can_leave(problem: Problem, state: State, allocation: Ints, own: int) -> bool:
    """Whether the part in the place `own` finds room for each of its operations."""
    machines, next_operation = floor_of(problem).machines, state.units[own].last_operation
    for operation in problem.operations[next_operation:]:
        has_room = False
        for option in problem.options[operation.first_option : operation.end_option]:
            machine = machines[option.machine]
            if problem.rules.tools_stay and not _is_allocated(problem, allocation, option):
                continue
            if machine.first_place == machine.end_place:
                return True
            for place in range(machine.first_place, machine.end_place):
                has_room |= place == own or state.units[place].last_operation == NONE
        if operation.is_last or not has_room:
            return has_room
    return True


@inner
def _is_safe(problem: Problem, state: State, allocation: Ints, contender: Contender) -> bool:
    """Whether the state is safe once the contender has had its operation."""
    floor, operation = floor_of(problem), problem.operations[contender.operation]
    destination = floor.machines[problem.options[contender.option].machine]
    if operation.is_last or problem.rules.parts_stay:
        return True
    first, end, moved = len(state.units), 0, NONE
    for machine in floor.machines:
        for number in range(machine.first_place, machine.end_place):
            place, first, end = state.units[number], min(first, number), number + 1
            place.last_operation = NONE
            if place.held_for != NONE and place.held_for != operation.part:
                last = as_int64(state.units[place.held_for].last_operation)
                place.last_operation = last + 1 if last > NONE else earlier_than(last)
            elif destination.first_place <= number < destination.end_place:
                moved = number
    if moved == NONE:
        return True
    # The state before was safe. So this one is, as soon as the part that moves can leave.
    state.units[moved].last_operation, has_left = contender.operation + 1, True
    while has_left:
        has_left = False
        for turn in range(first - 1, end):
            own = moved if turn < first else turn
            is_held = state.units[own].last_operation != NONE
            if is_held and _can_leave(problem, state, allocation, own):
                if own == moved:
                    return True
                state.units[own].last_operation, has_left = NONE, True
    return False


@inner
def _part_in_the_way(problem: Problem, state: State, contender: Contender) -> int:
    """The part that would have to go to the store for a contender, or NONE."""
    station = as_int64(problem.options[contender.option].machine)
    machine = floor_of(problem).machines[station]
    is_there = state.units[problem.operations[contender.operation].part].station == station
    if is_there or free_place(state, machine, as_int64(0)) != NONE:
        return NONE
    return part_to_store(problem, state, machine)


def _with_room(
    problem: Problem, state: State, allocation: Ints, contenders: Table[Contender], chosen: int
) -> int:
    rules, contender = floor_of(problem).rules, contenders[chosen]
    if rules.has_store:
        # Follow the parts that are in each other's way, to one that can go on.
        position = chosen
        for _ in range(len(floor_of(problem).machines) + 1):
            part = _part_in_the_way(problem, state, contenders[position])
            if part == NONE:
                return position
            for other in range(len(contenders)):
                if problem.operations[contenders[other].operation].part == part:
                    position = other
            if contenders[position].cost == np.inf:
                break
    elif rules.has_places and not _is_safe(problem, state, allocation, contender):
        contender.refused_option, contender.refused_cost = contender.option, contender.cost
        return -1 - chosen
    return chosen


def _as_chosen(
    problem: Problem, state: State, allocation: Ints, contenders: Table[Contender], chosen: int
) -> int:
    """The position of the contender that goes next; or -1 - `chosen`, if its option is refused."""
    return chosen


with_room = by_floor(_with_room, _as_chosen)

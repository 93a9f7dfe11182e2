"""The decoder's rules for limited places, and for the store.

A place is `held_for` a part. A part is `held_for` its operation from its trip there until that is
done, and only one that is not can go to the store.
"""

from fmssim.planning.decoding.floor import FloorMachineRow
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import (
    MACHINE,
    PART_FLEET,
    RETURN,
    Problem,
    earlier_than,
    floor_of,
)
from fmssim.planning.decoding.state import State, store_row
from fmssim.planning.decoding.trip_rules import carry
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import NONE


@inner
def free_place(state: State, machine: FloorMachineRow, ready: int) -> int:
    """The place that lets a part set off first and, of several, was free last; or NONE."""
    chosen, least = NONE, (0, 0)
    for number in range(machine.first_place, machine.end_place):
        place = state.units[unsigned(number)]
        key = (max(place.free, ready), -place.free)
        if place.held_for == NONE and (chosen == NONE or key < least):
            chosen, least = number, key
    return chosen


@inner
def part_to_store(problem: Problem, state: State, machine: FloorMachineRow) -> int:
    """The part that has been finished longest at a full machine, or NONE if none can go."""
    chosen = NONE
    if floor_of(problem).rules.has_store:
        for number in range(machine.first_place, machine.end_place):
            part = as_int64(state.units[unsigned(number)].held_for)
            is_first = chosen == NONE or state.units[part].free < state.units[chosen].free
            if state.units[part].held_for == NONE and is_first:
                chosen = part
    return chosen


@inner
def leave(problem: Problem, state: State, part: int, station: int, time: int) -> None:
    """Free the place that a part has at a station, if it has one."""
    machines = floor_of(problem).machines
    if 0 <= station < len(machines):
        for number in range(machines[station].first_place, machines[station].end_place):
            place = state.units[unsigned(number)]
            if place.held_for == part:
                place.free, place.held_for = time, NONE


@inner
def take_place(problem: Problem, genes: Genes, state: State, trip: int) -> bool:
    """Before a part's trip, take its place at the destination. False if there is no room.

    At a full machine, another part goes to the store first.
    """
    row, floor = problem.steps[trip], floor_of(problem)
    part, station = state.units[row.part], genes.unit[row.operation_step, MACHINE]
    if row.kind == RETURN:
        part.held_for = NONE
        return True
    part.held_for, machine = row.operation, floor.machines[station]
    state.log[row.operation_step].origin = NONE
    if part.station == station or machine.first_place == machine.end_place:
        return True
    place = as_int64(floor.operations[row.operation].place)
    while place == NONE:
        place = free_place(state, machine, part.free)
        if place == NONE:
            stored = part_to_store(problem, state, machine)
            if stored == NONE:
                return False
            last = as_int64(state.units[stored].last_operation)
            entry = state.log[store_row(problem, last if last > NONE else earlier_than(last))]
            carry(
                problem,
                state,
                entry,
                stored,
                as_int64(PART_FLEET),
                as_int64(NONE),
                problem.rules.load_unload,
            )
            leave(problem, state, stored, station, entry.start)
            entry.origin = trip
    if state.units[place].held_for != NONE:
        return False
    part.free = max(part.free, state.units[place].free)
    state.units[place].held_for = row.part
    state.log[row.operation_step].origin = place - machine.first_place
    return True

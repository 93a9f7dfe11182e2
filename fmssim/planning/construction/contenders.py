"""The operations that compete for a dispatch rule's next turn, and the cheapest option of each."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.construction.copies import ANY_MACHINE, choose_copies
from fmssim.planning.construction.estimates import Contender as Contender
from fmssim.planning.construction.estimates import estimate
from fmssim.planning.decoding.calendar import NEVER
from fmssim.planning.decoding.genes import Genes, set_variant
from fmssim.planning.decoding.operation_rules import setup_time
from fmssim.planning.decoding.part_rules import soonest_unit
from fmssim.planning.decoding.problem import (
    MACHINE,
    PART_FLEET,
    TOOL,
    TOOL_FLEET,
    OperationRow,
    OptionRow,
    Problem,
    ToolingProblem,
    UnitState,
    by_tooling,
    vehicles_of,
)
from fmssim.planning.decoding.rounds import find_missing, soonest_round
from fmssim.planning.decoding.state import State, ToolingState
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import NONE

PickUp = tuple[int, int, int]  # a vehicle, when it can pick an item up, and its empty leg


@inner
def cheapest_vehicle(
    problem: Problem, state: State, fleet: int, item: UnitState, work_weight: float
) -> PickUp:
    """The vehicle with the least pick-up time plus weighted empty leg. NONE if none is needed."""
    first, end = vehicles_of(problem.rules, fleet)
    cheapest, least, latest_free = (NONE, item.free, 0), np.inf, 0
    for vehicle in range(first, first if item.station == NONE else end):
        unit = state.units[unsigned(vehicle)]
        leg = problem.travel[unsigned(fleet), unsigned(unit.station), unsigned(item.station)]
        start = max(item.free, unit.free + leg)
        cost = start + work_weight * leg
        if cost < least or (cost == least and unit.free > latest_free):  # it then waits least
            cheapest, least, latest_free = (vehicle, start, leg), cost, unit.free
    return cheapest


@inner
def _arrival(
    problem: Problem, fleet: int, item: UnitState, machine: int, pick_up: PickUp
) -> tuple[int, int]:
    """When an item can be at a machine, and the driving that it takes."""
    rules = problem.rules
    needs_trips = rules.has_tool_transport if fleet == TOOL_FLEET else rules.has_part_transport
    if not needs_trips or item.station == machine or item.station == NONE:
        return item.free, 0
    drive = problem.travel[fleet, item.station, machine] + 2 * rules.handling
    return pick_up[1] + drive, pick_up[2] + drive


def _evaluate_variants(
    problem: Problem,
    genes: Genes,
    state: State,
    allocation: Ints,
    work_weight: float,
    contender: Contender,
) -> None:
    """Find the cheapest option of a contender's operation, whose genes serve as scratch space."""
    operation = problem.operations[contender.operation]
    part, step = state.units[operation.part], as_int64(operation.step)
    contender.cost, contender.start = np.inf, NEVER + 1
    earliest = _earliest_start(problem, state, operation) if operation.is_first else 0
    if earliest >= NEVER:
        return
    pick_up = cheapest_vehicle(problem, state, PART_FLEET, part, work_weight)
    for k in range(operation.first_option, operation.end_option):
        option = problem.options[k]
        machine = as_int64(option.machine)
        leaves = problem.rules.parts_stay and not operation.is_first
        if leaves and option.machine != part.station:
            continue
        if not _may_use(allocation, as_int64(operation.part), option):
            continue
        arrival, part_drive = _arrival(problem, PART_FLEET, part, machine, pick_up)
        arrival = max(arrival, earliest + part_drive, state.units[option.machine].free)
        for variant in range(option.variants):
            set_variant(problem, genes, contender.operation, k, variant)
            ready, driving, allowed = arrival, part_drive, True
            for need in range(MACHINE + 1, option.need_count):
                unit = genes.unit[step, need]
                call = cheapest_vehicle(problem, state, TOOL_FLEET, state.units[unit], work_weight)
                fetched, drive = _arrival(problem, TOOL_FLEET, state.units[unit], machine, call)
                ready, driving = max(ready, fetched), driving + drive
                allowed = allowed and _may_use(allocation, unit, option)
            if allowed:
                setup = setup_time(problem, genes, state, step)
                start, end, cost = estimate(
                    problem, genes, state, contender, ready, setup, driving, work_weight
                )
                if cost < contender.cost:
                    contender.option, contender.variant = k, variant
                    contender.start, contender.end, contender.cost = start, end, cost


def _evaluate_kits(
    problem: ToolingProblem,
    genes: Genes,
    state: ToolingState,
    allocation: Ints,
    work_weight: float,
    contender: Contender,
) -> None:
    """The same, with copies chosen tool by tool. The cheapest is left in the operation's genes."""
    operation = problem.operations[contender.operation]
    part, step = state.units[operation.part], as_int64(operation.step)
    contender.cost, contender.start, contender.variant = np.inf, NEVER + 1, NONE
    earliest = _earliest_start(problem, state, operation) if operation.is_first else 0
    if earliest >= NEVER:
        return
    pick_up = cheapest_vehicle(problem, state, PART_FLEET, part, work_weight)
    for turn in range(operation.first_option, operation.end_option + 1):
        k = turn
        if turn == operation.end_option:  # once more, for the cheapest
            k = contender.option
            if contender.cost == np.inf or k == genes.option[contender.operation]:
                break
        option = problem.options[k]
        machine = as_int64(option.machine)
        leaves = problem.rules.parts_stay and not operation.is_first and machine != part.station
        if leaves or not _may_use(allocation, as_int64(operation.part), option):
            continue
        ready, driving = _arrival(problem, PART_FLEET, part, machine, pick_up)
        ready = max(ready, earliest + driving, state.units[machine].free)
        set_variant(problem, genes, contender.operation, k, 0)
        if choose_copies(problem, genes, state, step, ready, allocation):
            fetched, drive = _kit_arrival(problem, genes, state, operation, option)
            ready, setup = max(ready, fetched), setup_time(problem, genes, state, step)
            start, end, cost = estimate(
                problem, genes, state, contender, ready, setup, driving + drive, work_weight
            )
            if cost < contender.cost:
                contender.option, contender.cost = k, cost
                contender.start, contender.end = start, end


evaluate = by_tooling(_evaluate_kits, _evaluate_variants)


@inner
def _kit_arrival(
    problem: ToolingProblem,
    genes: Genes,
    state: ToolingState,
    operation: OperationRow,
    option: OptionRow,
) -> tuple[int, int]:
    """When all of an operation's copies can be at its machine, and the drive that this takes."""
    step, trip, arrival = as_int64(operation.step), as_int64(operation.tool_trip), 0
    for need in range(TOOL, option.need_count):
        arrival = max(arrival, state.units[genes.unit[step, need]].free)
    room = as_int64(state.units[option.machine].room)
    if trip == NONE or not find_missing(problem, genes, state, trip, room):
        return arrival, 0
    made = soonest_round(problem, genes, state, step, as_int64(NONE))
    return max(arrival, made.end), made.work


@inner
def _may_use(allocation: Ints, unit: int, option: OptionRow) -> bool:
    return bool(allocation[unit] == ANY_MACHINE or allocation[unit] == option.machine)


@inner
def _earliest_start(problem: Problem, state: State, operation: OperationRow) -> int:
    """When a part that has not begun can have all that it needs; NEVER while others hold it."""
    earliest = 0
    if operation.has_begun:
        return earliest
    for need in range(operation.first_part_need, operation.end_part_need):
        unit = soonest_unit(state, problem.needs[need])
        earliest = max(earliest, NEVER if unit == NONE else state.units[unit].free)
    return earliest

"""The rules of the floor for the planner: carrying out one step after those listed before it."""

from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER, fit
from fmssim.planning.decoding.problem import (
    FLOW_TIME,
    MAKESPAN,
    NONE,
    OPERATION,
    PART_TRIP,
    RETURN,
    TOOL_TRIP,
    Problem,
    Table,
    table,
)
from fmssim.planning.jit.kernels import inner


class Genes(NamedTuple):
    """The steps in order of priority, each operation's option, and each step's holder.

    The holder of a trip is its vehicle, and that of a part's first operation is the pallet. NONE
    takes whichever lets the step start first. A trip is listed even where it is not needed.
    """

    order: Ints
    option: Ints
    holder: Ints

    def copy(self) -> "Genes":
        return Genes(self.order.copy(), self.option.copy(), self.holder.copy())


class Floor(NamedTuple):
    """The resources and the one record of totals after some steps, and what each step did."""

    resources: Table
    totals: Table
    log: Table


def empty_floor(problem: Problem) -> Floor:
    """`work` is all time spent working and driving. `stuck` counts operations that fit no gap.

    In the log, `subject` is the part or copy concerned, or NONE for a trip that was not needed. For
    an operation, `origin` and `destination` are where its part and its copy were last known to be.
    """
    totals = table(1, makespan="i8", value="i8", work="i8", stuck="i8")
    log = table(
        4 * len(problem.operations),
        start="i8",
        end="i8",
        work="i8",
        subject="i4",
        holder="i4",
        origin="i4",
        destination="i4",
    )
    log.subject = log.holder = NONE
    return Floor(problem.resources.copy(), totals, log)


@inner
def later(problem: Problem, one: int, other: int) -> int:
    """The later of two times, and in a blurred problem a little more where they are close."""
    apart = min(abs(one - other) >> problem.rules.blur_shift, len(problem.blur) - 1)
    return int(max(one, other) + (problem.blur[apart] << problem.rules.blur_shift))


@inner
def restore(floor: Floor, source: Floor) -> None:
    """Put the floor in the state of another."""
    for resource in range(len(floor.resources)):
        floor.resources[resource] = source.resources[resource]
    floor.totals[0] = source.totals[0]


@inner
def clear(problem: Problem, floor: Floor) -> None:
    """Put the floor back to time 0."""
    for resource in range(len(floor.resources)):
        floor.resources[resource] = problem.resources[resource]
    totals = floor.totals[0]
    totals.makespan = totals.value = totals.work = totals.stuck = 0


@inner
def soonest_vehicle(problem: Problem, floor: Floor, fleet: int, item: Table) -> tuple[int, int]:
    """The vehicle that can pick an item up first, and when; of equals, the least wasteful."""
    first, end = problem.rules.tool_vehicles if fleet == TOOL_TRIP else problem.rules.part_vehicles
    chosen, soonest, least_waste = NONE, item.free, 0
    for vehicle in range(first, end):
        state = floor.resources[vehicle]
        leg = problem.travel[fleet, state.place, item.place]
        start = max(item.free, state.free + leg)
        waste = start - state.free + leg
        if chosen == NONE or start < soonest or (start == soonest and waste < least_waste):
            chosen, soonest, least_waste = vehicle, start, waste
    return chosen, soonest


@inner
def soonest_pallet(problem: Problem, floor: Floor) -> int:
    """The first to come free among the pallets whose parts have finished, or NONE."""
    chosen = NONE
    for pallet in range(problem.rules.pallets[0], problem.rules.pallets[1]):
        state = floor.resources[pallet]
        if state.claim == NONE and (chosen == NONE or state.free < floor.resources[chosen].free):
            chosen = pallet
    return chosen


@inner
def setup_time(problem: Problem, floor: Floor, part: int, option: Table) -> int:
    """The tool change and part load that an option would pay now."""
    previous = floor.resources[option.machine].last
    setup = 0
    if previous == NONE or floor.resources[part].last != previous:
        setup += problem.rules.part_load
    if option.change and (previous == NONE or floor.resources[option.copy_id].last != previous):
        setup += option.change
    return setup


@inner
def _take_pallet(problem: Problem, genes: Genes, floor: Floor, operation: int) -> bool:
    step = 4 * operation + OPERATION
    pallet = genes.holder[step]
    if pallet == NONE:
        pallet = soonest_pallet(problem, floor)
    if pallet == NONE or floor.resources[pallet].claim != NONE:
        return False
    part = floor.resources[problem.operations[operation].part]
    part.free = max(part.free, floor.resources[pallet].free)
    part.claim, floor.resources[pallet].claim = pallet, operation
    floor.log[step].holder = pallet
    return True


@inner
def _finish_part(problem: Problem, floor: Floor, operation: Table) -> None:
    part, totals = floor.resources[operation.part], floor.totals[0]
    if part.claim != NONE:
        floor.resources[part.claim].free, floor.resources[part.claim].claim = part.free, NONE
    totals.makespan = later(problem, totals.makespan, part.free)
    if problem.rules.objective == MAKESPAN:
        totals.value = totals.makespan
    elif problem.rules.objective == FLOW_TIME:
        totals.value += part.free - operation.release
    else:
        totals.value += max(part.free - operation.due, 0)


@inner
def _make_trip(problem: Problem, genes: Genes, floor: Floor, step: int, option: Table) -> bool:
    kind, entry = step & 3, floor.log[step]
    fleet = TOOL_TRIP if kind == TOOL_TRIP else PART_TRIP
    moved = option.copy_id if kind == TOOL_TRIP else problem.operations[step >> 2].part
    destination = problem.rules.load_unload if kind == RETURN else option.machine
    entry.subject = NONE
    if moved == NONE:
        return True
    item = floor.resources[moved]
    if item.place == destination or item.place == NONE:
        return True
    if kind == TOOL_TRIP:
        if item.claim != NONE:
            return False
        item.claim = step >> 2
    vehicle, start = genes.holder[step], item.free
    if vehicle == NONE:
        vehicle = soonest_vehicle(problem, floor, fleet, item)[0]
    drive = problem.travel[fleet, item.place, destination] + 2 * problem.rules.handling
    if vehicle != NONE:
        state = floor.resources[vehicle]
        leg = problem.travel[fleet, state.place, item.place]
        start = later(problem, start, state.free + leg)
        state.free, state.place = start + drive, destination
        floor.totals[0].work += leg
    floor.totals[0].work += drive
    entry.start, entry.end, entry.subject, entry.holder = start, start + drive, moved, vehicle
    entry.work, entry.origin, entry.destination = drive, item.place, destination
    item.free, item.place = start + drive, destination
    return True


@inner
def _has_moved(problem: Problem, genes: Genes, item: Table, machine: int) -> bool:
    return bool(item.last != NONE and problem.options[genes.option[item.last]].machine != machine)


@inner
def _operate(problem: Problem, genes: Genes, floor: Floor, step: int, option: Table) -> bool:
    operation, rules = step >> 2, problem.rules
    part_id = problem.operations[operation].part
    part, machine = floor.resources[part_id], floor.resources[option.machine]
    # With no tool, the part stands in for the copy, which changes nothing.
    copy = floor.resources[part_id if option.copy_id == NONE else option.copy_id]
    if rules.parts_stay and _has_moved(problem, genes, part, option.machine):
        return False
    if option.copy_id != NONE:
        if rules.tools_stay and _has_moved(problem, genes, copy, option.machine):
            return False
        elsewhere = rules.fetches and copy.place != option.machine and copy.place != NONE
        if elsewhere or (copy.claim != NONE and copy.claim != operation):
            return False
        copy.claim = NONE
    work = option.time + setup_time(problem, floor, part_id, option)
    ready = later(problem, part.free, machine.free)
    if option.copy_id != NONE:
        ready = later(problem, ready, copy.free)
    start, end = ready, ready + work
    if len(problem.calendar.windows):
        start, end = fit(problem.calendar, option.machine, ready, work)
        if end >= NEVER:
            start, end = ready, ready + work
            floor.totals[0].stuck += 1
    floor.totals[0].work += work
    entry = floor.log[step]
    entry.start, entry.end, entry.work, entry.subject = start, end, work, part_id
    entry.origin, entry.destination = part.place, copy.place
    part.free = machine.free = copy.free = end
    part.last = machine.last = copy.last = operation
    part.place = copy.place = option.machine
    return True


@inner
def perform(problem: Problem, genes: Genes, floor: Floor, step: int) -> bool:
    """Carry a step out as early as it can be. False if the order or the policy forbids it."""
    rules, kind = problem.rules, step & 3
    operation = problem.operations[step >> 2]
    option = problem.options[genes.option[step >> 2]]
    opens = operation.first and kind == (PART_TRIP if rules.carries else OPERATION)
    limited = rules.pallets[0] < rules.pallets[1]
    if limited and opens and not _take_pallet(problem, genes, floor, step >> 2):
        return False
    if kind == OPERATION:
        allowed = _operate(problem, genes, floor, step, option)
    else:
        allowed = _make_trip(problem, genes, floor, step, option)
    if operation.last and kind == (RETURN if rules.returns else OPERATION):
        _finish_part(problem, floor, operation)
    return allowed

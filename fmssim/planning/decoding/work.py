"""The decoder's rules for when work at a machine is done: a changeover, or setup and processing."""

from fmssim.planning.decoding.calendar import NEVER, fit
from fmssim.planning.decoding.changeovers import changeover_time
from fmssim.planning.decoding.floor import FOR_SETUP, THROUGHOUT, UNATTENDED
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.operators import Task, best_booking, book
from fmssim.planning.decoding.problem import MACHINE, Problem, by_floor, floor_of
from fmssim.planning.decoding.state import NO_GAP, LogRow, State, changeover_row
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import NONE


@inner
def _do_task(problem: Problem, state: State, entry: LogRow, task: Task, named: int) -> None:
    """Log the task's times and its operator. Work that fits nowhere counts as stuck."""
    floor, start, end = floor_of(problem), task.ready, task.ready + task.attended + task.rest
    entry.start, entry.end, entry.vehicle = start, end, NONE
    if task.attended:
        booking = best_booking(problem, state, task, named)
        start, end, entry.vehicle = booking.start, booking.end, booking.operator
        if booking.operator != NONE:
            book(floor, state, booking)
    else:
        if named != NONE:
            operator = state.units[floor.rules.first_operator + named]
            operator.free = max(operator.free, task.ready)
        if len(problem.calendar.windows):
            start, end = fit(problem.calendar, task.machine, task.ready, task.rest)
    if end < NEVER:
        entry.start, entry.end = start, end
    else:
        entry.vehicle = NO_GAP
        state.totals[0].stuck += 1


@inner
def attended_time(problem: Problem, machine: int, setup: int, processing: int) -> int:
    """For how much of an operation its machine needs an operator."""
    attendance = floor_of(problem).machines[unsigned(machine)].attendance
    return setup + processing if attendance == THROUGHOUT else setup * (attendance == FOR_SETUP)


def _run_with_operator(
    problem: Problem, state: State, step: int, machine: int, ready: int, setup: int, time: int
) -> None:
    attended = attended_time(problem, machine, setup, time)
    named = floor_of(problem).operations[problem.steps[step].operation].operator
    task = Task(machine, ready, attended, setup + time - attended)
    _do_task(problem, state, state.log[step], task, as_int64(named))


def _run_alone(
    problem: Problem, state: State, step: int, machine: int, ready: int, setup: int, time: int
) -> None:
    """Log when an operation's setup starts, and when its processing `time` ends."""
    entry, start, end = state.log[step], ready, ready + setup + time
    if len(problem.calendar.windows):
        start, end = fit(problem.calendar, machine, ready, setup + time)
        if end >= NEVER:
            start, end = ready, ready + setup + time
            state.totals[0].stuck += 1
    entry.start, entry.end = start, end


run_operation = by_floor(_run_with_operator, _run_alone)


@inner
def change_over(problem: Problem, genes: Genes, state: State, operation: int) -> None:
    """Do an operation's changeover as early as can be, unless it is done. It holds the machine."""
    floor, station = floor_of(problem), genes.unit[problem.operations[operation].step, MACHINE]
    machine, entry = state.units[station], state.log[changeover_row(problem, operation)]
    if machine.held_for == operation:
        return
    time = changeover_time(problem, genes, as_int64(machine.last_operation), operation)
    named = as_int64(floor.operations[operation].changeover_operator)
    machine.held_for, entry.work = operation, time
    if time:
        attended = time * (floor.machines[station].attendance != UNATTENDED)
        _do_task(
            problem, state, entry, Task(station, machine.free, attended, time - attended), named
        )
        machine.free = entry.end
        state.totals[0].work += time
    elif named != NONE:
        operator = state.units[floor.rules.first_operator + named]
        operator.free = max(operator.free, machine.free)

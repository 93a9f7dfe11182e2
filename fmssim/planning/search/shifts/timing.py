"""When each machine ends, if the operators serve the machines in the order in which they ask."""

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner, nonallocating_kernel, unsigned
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import TASK_EFFORT
from fmssim.planning.search.shifts.cell import ALWAYS_ATTENDED, NEVER_ATTENDED, Cell
from fmssim.planning.search.shifts.hours import FOR_EVER, shift_at, work_end
from fmssim.planning.search.shifts.nights import set_up_by_day
from fmssim.planning.search.shifts.setups import find_setups


@inner
def place_jobs(cell: Cell, number: int, jobs: Ints, count: int, backwards: bool) -> int:
    """Make pieces of `jobs[1:count + 1]`, ready for the nights. Gives their number."""
    pieces = 0
    for index in range(count):
        job = jobs[unsigned(count - index if backwards else index + 1)]
        for member in range(cell.job_start[unsigned(job)], cell.job_start[unsigned(job + 1)]):
            cell.pieces[unsigned(pieces)].part = cell.job_parts[unsigned(member)]
            pieces += 1
    find_setups(cell, number, pieces)
    if cell.machines[number].sets_up_ahead and set_up_by_day(cell, number, pieces):
        find_setups(cell, number, pieces)
    return pieces


@inner
def list_tasks(cell: Cell, number: int, count: int, row: int, lists_all: bool) -> None:
    """Fill a row of `tasks` from the pieces. If it `lists_all`, each operation is a task."""
    attendance = cell.machines[number].attendance
    listed = gap = earliest = 0
    for position in range(count):
        part = unsigned(cell.pieces[unsigned(position)].part)
        earliest = max(earliest, cell.release[part])
        for operation in range(cell.part_start[part], cell.part_start[unsigned(part + 1)]):
            setup = cell.setup[unsigned(operation)]
            length = setup + cell.time[unsigned(number), unsigned(operation)]
            attended = length if attendance == ALWAYS_ATTENDED else setup
            attended *= attendance != NEVER_ATTENDED
            if attended or lists_all:
                task = cell.tasks[unsigned(row), unsigned(listed)]
                task.gap, task.earliest, task.attended = gap, earliest, attended
                task.operation, listed, gap, earliest = operation, listed + 1, 0, 0
            gap, earliest = gap + length - attended, earliest + length - attended
    last = cell.tasks[row, listed]
    last.gap, last.earliest, last.attended, last.operation = gap, earliest, 0, NONE
    cell.counters.effort += 2 * count


@inner
def end_alone(cell: Cell, row: int) -> int:
    """When a row of tasks ends, if any operator who is there is also free."""
    time = shift = index = 0
    while True:
        task = cell.tasks[unsigned(row), unsigned(index)]
        time = max(time + task.gap, task.earliest)
        if task.operation == NONE:
            cell.counters.effort += index
            return time
        if task.attended:
            shift = shift_at(cell.shifts, shift, time)
            time = work_end(cell.shifts, shift, time, task.attended)
        index += 1


@inner
def _serve(cell: Cell, ask: int, work: int) -> int:
    """Give work to the operator who would finish first and is idle least. Gives its end."""
    chosen, soonest, latest_free = 0, FOR_EVER, 0
    for number in range(len(cell.operators)):
        operator = cell.operators[number]
        start = max(ask, operator.free)
        if start + work <= soonest:
            operator.shift = shift_at(cell.shifts, operator.shift, start)
            end = work_end(cell.shifts, operator.shift, start, work)
            if end < soonest or (end == soonest and operator.free > latest_free):
                chosen, soonest, latest_free = number, end, operator.free
    cell.operators[chosen].free = soonest
    return soonest


@inner
def _go_on(cell: Cell, number: int, index: int, time: int) -> None:
    """Have a machine go to one of its tasks, after the one before it ended at `time`."""
    machine = cell.machines[unsigned(number)]
    task = cell.tasks[unsigned(machine.task_row), unsigned(index)]
    task.ask = max(time + task.gap, task.earliest)
    machine.task, machine.ask = index, FOR_EVER if task.operation == NONE else task.ask


@inner
def run_machines(cell: Cell) -> None:
    """Set `ask` for all tasks. Of machines that ask at once, the first is served first."""
    machines, served = cell.machines, 0
    for number in range(len(cell.operators)):
        operator = cell.operators[number]
        operator.shift, operator.free = operator.first_shift, 0
    for number in range(len(machines)):
        _go_on(cell, number, served, served)
    while True:
        first, ask = 0, FOR_EVER
        for number in range(len(machines)):
            first, ask = (
                number if machines[number].ask < ask else first,
                min(ask, machines[number].ask),
            )
        if ask == FOR_EVER:
            break
        machine = machines[unsigned(first)]
        work = cell.tasks[unsigned(machine.task_row), unsigned(machine.task)].attended
        _go_on(cell, first, machine.task + 1, _serve(cell, ask, work) if work else ask)
        served += 1
    cell.counters.effort += served * (TASK_EFFORT + len(machines) // 2 + len(cell.operators))


@inner
def end_of(cell: Cell, number: int) -> int:
    """When a machine ended in the last `run_machines`."""
    machine = cell.machines[number]
    return cell.tasks[machine.task_row, machine.task].ask


@nonallocating_kernel
def time_operations(cell: Cell, jobs: Ints, counts: Ints) -> None:
    """Make each operation a task, and time it. `jobs` has a row for each machine, from index 1."""
    for number in range(len(counts)):
        pieces = place_jobs(cell, number, jobs[number], counts[number], False)
        list_tasks(cell, number, pieces, cell.machines[number].task_row, True)
    run_machines(cell)

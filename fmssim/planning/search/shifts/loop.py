"""The annealing's loop. A move that is good enough by its loads alone is then put into time.

A machine's `load` in the sequences is here its work and setups, plus a share of its waiting.
"""

import math

from fmssim.planning.jit.kernels import inner, nonallocating_kernel
from fmssim.planning.jit.tables import Real, Row
from fmssim.planning.parameters import MOVES_PER_TEMPERATURE
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.magazines.loop import (
    Run,
    Stage,
    carry_out,
    cool,
    cost_of,
    draw_move,
    is_accepted,
    keep_if_best,
    note_growth,
)
from fmssim.planning.search.magazines.sequences import Sequences, ends_of
from fmssim.planning.search.magazines.splicing import list_jobs
from fmssim.planning.search.shifts.cell import Cell
from fmssim.planning.search.shifts.timing import (
    end_alone,
    end_of,
    list_tasks,
    place_jobs,
    run_machines,
)


class Waiting(Row):
    """The weight of waiting grows geometrically over a stage."""

    first_weight: Real
    last_weight: Real
    weight: Real
    cost: Real  # of all machines
    contention: Real  # the part of that cost that comes from waiting for busy operators


@inner
def _weighted(waiting: Waiting, load: int, end: int) -> int:
    return load + int(waiting.weight * (end - load))


@inner
def _weigh(sequences: Sequences, cell: Cell, waiting: Waiting) -> None:
    for number in range(len(cell.machines)):
        machine = cell.machines[number]
        sequences.machines[number].load = _weighted(waiting, machine.load, machine.end)


@inner
def _cost_alone(cell: Cell, run: Run, waiting: Waiting) -> float:
    cost = 0.0
    for number in range(len(cell.machines)):
        machine = cell.machines[number]
        cost += cost_of(run.status, _weighted(waiting, machine.load, machine.alone))
    return cost


@inner
def _price(sequences: Sequences, cell: Cell, run: Run, waiting: Waiting) -> None:
    waiting.cost = 0.0
    for number in range(len(cell.machines)):
        waiting.cost += cost_of(run.status, sequences.machines[number].load)
    waiting.contention = waiting.cost - _cost_alone(cell, run, waiting)


@inner
def _exchange(sequences: Sequences, cell: Cell, sides: int) -> None:
    for side in range(sides):
        machine, other = cell.machines[sequences.splices[side].direction >> 1], cell.sides[side]
        machine.task_row, other.task_row = other.task_row, machine.task_row
        machine.load, other.load = other.load, machine.load
        machine.alone, other.alone = other.alone, machine.alone


@inner
def _fits_in_time(
    sequences: Sequences, cell: Cell, run: Run, waiting: Waiting, sides: int, limit: float
) -> bool:
    """Whether the cost stays within `limit`. If so, the cell has the move's tasks and times."""
    for side in range(sides):
        direction, new = sequences.splices[side].direction, cell.sides[side]
        jobs, number = list_jobs(sequences, side), direction >> 1
        pieces = place_jobs(cell, number, sequences.new_jobs[side], jobs, direction & 1 == 1)
        list_tasks(cell, number, pieces, new.task_row, False)
        new.load, new.alone = run.loads[side], end_alone(cell, new.task_row)
    _exchange(sequences, cell, sides)
    if _cost_alone(cell, run, waiting) <= limit:
        run_machines(cell)
        cost = 0.0
        for number in range(len(cell.machines)):
            load = _weighted(waiting, cell.machines[number].load, end_of(cell, number))
            cost += cost_of(run.status, load)
        if cost <= limit:
            return True
    _exchange(sequences, cell, sides)
    return False


@inner
def _take_ends(sequences: Sequences, cell: Cell, run: Run) -> None:
    for number in range(len(cell.machines)):
        sequences.machines[number].load = cell.machines[number].end = end_of(cell, number)
    keep_if_best(sequences, run)


@inner
def _try_move(sequences: Sequences, cell: Cell, run: Run, stage: Stage, waiting: Waiting) -> None:
    sides, growth, allowed = draw_move(sequences, run, stage)
    if (
        sides
        and is_accepted(sequences, run, sides, allowed + max(waiting.contention, 0.0))
        and _fits_in_time(sequences, cell, run, waiting, sides, waiting.cost + allowed)
    ):
        carry_out(sequences, run, sides)
        note_growth(run.status, growth)
        _take_ends(sequences, cell, run)
        _weigh(sequences, cell, waiting)
        _price(sequences, cell, run, waiting)


@inner
def _begin(sequences: Sequences, cell: Cell, run: Run) -> None:
    """Put the sequences into time. Their loads must be without any waiting."""
    for number in range(len(cell.machines)):
        machine, (first, last) = cell.machines[number], ends_of(sequences, 2 * number)
        for index in range(last - first):
            sequences.new_jobs[0, index] = sequences.positions[first + index].job
        pieces = place_jobs(cell, number, sequences.new_jobs[0], last - first - 1, False)
        list_tasks(cell, number, pieces, machine.task_row, False)
        machine.load = sequences.machines[number].load
        machine.alone = end_alone(cell, machine.task_row)
    run_machines(cell)
    _take_ends(sequences, cell, run)


@nonallocating_kernel
def anneal_in_time(
    sequences: Sequences, cell: Cell, run: Run, stage: Stage, waiting: Waiting, limits: Limits
) -> None:
    """Go through one stage, unless the target is met or the search is stopped."""
    status = run.status
    _begin(sequences, cell, run)
    status.effort = cell.counters.effort = 0
    while status.best_makespan > limits.target:
        budget, effort = stage.iterations * limits.effort, status.effort + cell.counters.effort
        if effort >= budget:
            break
        growth = waiting.last_weight / waiting.first_weight
        waiting.weight = waiting.first_weight * math.pow(growth, effort / budget)
        _weigh(sequences, cell, waiting)
        cool(sequences, status, stage, effort / budget)
        _price(sequences, cell, run, waiting)
        for _ in range(MOVES_PER_TEMPERATURE):
            _try_move(sequences, cell, run, stage, waiting)
    for number in range(len(cell.machines)):
        sequences.machines[number].load = cell.machines[number].load

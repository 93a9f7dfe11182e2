"""The annealing's loop, on a smooth cost over the machines' loads."""

import math
from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner, nonallocating_kernel
from fmssim.planning.jit.randomness import Generator, uniform
from fmssim.planning.jit.tables import Int, Real, Row
from fmssim.planning.parameters import MOVES_PER_TEMPERATURE, PROPOSAL_EFFORT, SPREAD_MEMORY
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.magazines.moves import MoveMix, propose
from fmssim.planning.search.magazines.sequences import Sequences
from fmssim.planning.search.magazines.splicing import (
    NO_LIMIT,
    least_load,
    list_jobs,
    load_of,
    measure_distance,
    measure_work,
    store,
)


class Stage(Row):
    """A part of a run, over which the temperature and the width fall geometrically.

    A machine costs nothing up to a level that lies `width` below the mean load, and the square of
    its excess from there. So a wide cost is the total load, and a narrow one the makespan.
    """

    iterations: Real
    first_temperature: Real
    last_temperature: Real
    first_width: Real
    last_width: Real
    distance_weight: Real  # in temperatures; it breaks ties between equal numbers of changes
    max_spreads: Real  # a move that adds so many spreads to the distance is not evaluated


class Status(Row):
    temperature: Real
    width: Real
    level: Real
    spread: Real  # the mean change in distance among the last moves that were accepted
    effort: Int
    best_makespan: Int
    best_total: Int


class Run(NamedTuple):
    """`best_machine` and `best_index` say where each job stands in the best plan so far."""

    status: Status
    mix: MoveMix
    best_machine: Ints
    best_index: Ints
    loads: Ints  # of the two splices
    random: Generator


@inner
def cost_of(status: Status, load: int) -> float:
    excess = max(load - status.level, 0.0)
    return excess * excess / (2 * status.width)


@inner
def _set_level(sequences: Sequences, status: Status) -> None:
    """Raise the level until the loads exceed it by one width for each machine."""
    machines, status.level = sequences.machines, -math.inf
    for _ in range(len(machines)):
        total, above = 0.0, 0
        for number in range(len(machines)):
            if machines[number].load >= status.level:
                total, above = total + machines[number].load, above + 1
        level = (total - len(machines) * status.width) / max(above, 1)
        if level <= status.level:
            break
        status.level = level


@inner
def is_accepted(sequences: Sequences, run: Run, sides: int, allowed: float) -> bool:
    """Whether the cost of the loads grows by at most `allowed`. If so, `run.loads` has them."""
    status = run.status
    for side in range(sides):
        run.loads[side] = least_load(sequences, side)
        old = sequences.machines[sequences.splices[side].direction >> 1].load
        allowed += cost_of(status, old) - cost_of(status, run.loads[side])
    for side in range(sides):
        if allowed < 0:
            return False
        allowed += cost_of(status, run.loads[side])
        limit = int(min(status.level + math.sqrt(2 * status.width * allowed), NO_LIMIT))
        run.loads[side], effort = load_of(sequences, side, limit)
        status.effort += effort + PROPOSAL_EFFORT
        if run.loads[side] > limit:
            return False
        allowed = max(allowed - cost_of(status, run.loads[side]), 0.0)
    return True


@inner
def carry_out(sequences: Sequences, run: Run, sides: int) -> None:
    for side in range(sides):
        splice = sequences.splices[side]
        machine = sequences.machines[splice.direction >> 1]
        machine.jobs = list_jobs(sequences, side)
        machine.work, machine.load = splice.work, run.loads[side]
    for side in range(sides):
        run.status.effort += store(sequences, side)


@inner
def keep_if_best(sequences: Sequences, run: Run) -> None:
    status, makespan, total = run.status, 0, 0
    for number in range(len(sequences.machines)):
        load = sequences.machines[number].load
        makespan, total = max(makespan, load), total + load
    status.effort += len(sequences.machines)
    if makespan < status.best_makespan or (
        makespan == status.best_makespan and total < status.best_total
    ):
        status.best_makespan, status.best_total = makespan, total
        for job in range(len(run.best_machine)):
            run.best_machine[job] = sequences.machine_of[job]
            run.best_index[job] = sequences.index_of[job]


@inner
def draw_move(sequences: Sequences, run: Run, stage: Stage) -> tuple[int, int, float]:
    """Its splices, or 0 if it is dropped; its growth in distance; and the cost that it may add."""
    status, sides, growth = run.status, propose(sequences, run.mix, run.random), 0
    status.effort += PROPOSAL_EFFORT + len(sequences.union) * run.mix.candidates // 2
    for side in range(sides):
        growth += measure_distance(sequences, side)
    if not sides or growth > stage.max_spreads * (status.spread + 1):
        return 0, 0, 0.0
    allowed = -math.log(1 - uniform(run.random)) - stage.distance_weight * growth
    return sides * measure_work(sequences, sides), growth, allowed * status.temperature


@inner
def note_growth(status: Status, growth: int) -> None:
    if growth:
        status.spread += (abs(growth) - status.spread) / SPREAD_MEMORY


@inner
def cool(sequences: Sequences, status: Status, stage: Stage, spent: float) -> None:
    """Set the temperature and the cost for the time when this share of a stage is spent."""
    cooling = stage.last_temperature / stage.first_temperature
    status.temperature = stage.first_temperature * cooling**spent
    status.width = stage.first_width * (stage.last_width / stage.first_width) ** spent
    _set_level(sequences, status)


@inner
def _try_move(sequences: Sequences, run: Run, stage: Stage) -> None:
    sides, growth, allowed = draw_move(sequences, run, stage)
    if sides and is_accepted(sequences, run, sides, allowed):
        carry_out(sequences, run, sides)
        keep_if_best(sequences, run)
        note_growth(run.status, growth)


@nonallocating_kernel
def anneal_sequences(sequences: Sequences, run: Run, stage: Stage, limits: Limits) -> None:
    """Go through one stage, unless the target is met or the search is stopped."""
    status = run.status
    status.effort = 0
    keep_if_best(sequences, run)
    while status.best_makespan > limits.target:
        budget = stage.iterations * limits.effort
        if status.effort >= budget:
            break
        cool(sequences, status, stage, status.effort / budget)
        for _ in range(MOVES_PER_TEMPERATURE):
            _try_move(sequences, run, stage)

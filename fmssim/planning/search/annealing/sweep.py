"""One sweep of the annealing: go along the list of steps, and try moves at each position.

The steps before the position are decoded once, and those behind a move are known by their tails.
So a move's effort depends on how much of the list it touches, not on the length of the plan.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.planning.decoding.decoder import perform
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import MAKESPAN, Problem
from fmssim.planning.decoding.state import State, new_state, reset, restore
from fmssim.planning.jit.kernels import inner, nonallocating_kernel
from fmssim.planning.jit.randomness import uniform
from fmssim.planning.jit.tables import Flag, Int, Real, Row
from fmssim.planning.parameters import FAILED_MOVE_EFFORT, MOVE_EFFORT
from fmssim.planning.request import STUCK
from fmssim.planning.search.annealing.candidate import Candidate, undo
from fmssim.planning.search.annealing.moves import MoveMix, propose
from fmssim.planning.search.annealing.tails import (
    Steps,
    advance,
    end_of_invalid_tails,
    joined_makespan,
    prepend,
)
from fmssim.planning.search.local_search import Limits

NO_VALUE = np.iinfo(np.int64).max


class AnnealingStatus(Row):
    """A plan's cost is its value, plus its weighted work, plus a penalty for each stuck step."""

    temperature: Real
    work_weight: Real
    stuck_penalty: Real
    moves_per_position: Int
    detour: Real  # for each unit of temperature
    tails_are_exact: Flag
    keeps_best: Flag
    position: Int  # where the sweep begins, and then where it stopped
    end: Int  # no move reaches this position
    effort: Int
    max_effort: Int
    accepted: Int  # moves, the plan that a sweep starts from included
    cost: Real  # of the current plan
    best_value: Int
    best_makespan: Int  # 0 where the value is the makespan
    best_cost: Real


class AnnealingState(NamedTuple):
    """`head` and `upcoming` hold at the sweep's position. The trial ones run on from there."""

    status: AnnealingStatus
    mix: MoveMix
    head: State
    trial: State
    upcoming: Steps
    trial_upcoming: Steps
    best: Genes


def new_annealing_state(
    problem: Problem, genes: Genes, status: AnnealingStatus, mix: MoveMix
) -> AnnealingState:
    head = new_state(problem)
    trial = head._replace(units=head.units.copy(), totals=head.totals.copy())
    upcoming, trial_upcoming = np.zeros((2, len(problem.initial) + 1), dtype=np.uint32)
    status.best_value = NO_VALUE
    return AnnealingState(status, mix, head, trial, upcoming, trial_upcoming, genes.copy())


@inner
def _try(problem: Problem, candidate: Candidate, state: AnnealingState, threshold: float) -> bool:
    """Decode the candidate as far as needed, and accept it if it costs at most `threshold`."""
    genes, tails, status, trial = candidate.genes, candidate.tails, state.status, state.trial
    count, totals, upcoming = len(genes.order), trial.totals[0], state.trial_upcoming
    restore(trial, state.head)
    _copy(state.upcoming, upcoming)
    position = candidate.edit.first
    end = candidate.edit.end if problem.rules.objective == MAKESPAN else count
    while True:
        status.effort += end - position + len(trial.units) // 4
        while position < end:
            if (
                not perform(problem, genes, trial, genes.order[position])
                or totals.value > threshold
            ):
                return False
            advance(problem, tails, upcoming, candidate.current_order[position])
            position += 1
        value, work, saving = totals.value, totals.work, 0
        if position < count:
            value, legs = joined_makespan(problem, genes, trial, tails, upcoming)
            work += legs + tails.steps[genes.order[position]].work_left
            end, saving = end_of_invalid_tails(problem, genes, trial, tails, upcoming)
            end = end if status.tails_are_exact else count
        cost = value + status.work_weight * work + status.stuck_penalty * totals.stuck
        if cost - saving > threshold:
            return False
        if end <= position:
            break
    status.cost = cost
    _accept(problem, candidate, state, position, STUCK + totals.stuck if totals.stuck else value)
    return True


@inner
def _accept(
    problem: Problem, candidate: Candidate, state: AnnealingState, end: int, value: int
) -> None:
    """Make the candidate, which was decoded up to `end`, the current plan."""
    genes, status, first = candidate.genes, state.status, candidate.edit.first
    for position in range(end - 1, first - 1, -1):
        prepend(problem, genes, state.trial.log, candidate.tails, state.trial_upcoming, position)
        if position >= status.end and end - first == len(genes.order):
            step = genes.order[position]  # it gets no slack, since another segment may use that up
            candidate.tails.steps[step].tail = (
                state.trial.totals[0].makespan - state.trial.log[step].start
            )
        candidate.current_order[position] = genes.order[position]
    status.effort += end - first
    status.accepted += 1
    _copy(state.trial_upcoming, state.upcoming)
    makespan = 0 if problem.rules.objective == MAKESPAN else state.trial.totals[0].makespan
    best = (status.best_value, status.best_makespan, status.best_cost)
    if status.keeps_best and (value, makespan, status.cost) < best:
        status.best_value, status.best_makespan, status.best_cost = value, makespan, status.cost
        _copy(genes.order, state.best.order)
        _copy(genes.option, state.best.option)
        for step in range(len(genes.order)):
            for need in range(len(problem.slots)):
                state.best.unit[step, need] = genes.unit[step, need]


@inner
def _copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@nonallocating_kernel
def sweep(problem: Problem, candidate: Candidate, state: AnnealingState, limits: Limits) -> None:
    """Try moves at each of the status's positions. The log then describes the current plan."""
    status, edit, count = state.status, candidate.edit, len(candidate.current_order)
    first, detour = status.position, status.detour * status.temperature
    reset(problem, state.head)
    for step in range(count):
        for index in range(1 + len(problem.slots)):
            candidate.tails.successors[step, index].unit = len(state.upcoming) - 1
    for unit in range(len(state.upcoming)):
        state.upcoming[unit] = count
    # The first move is the whole list, accepted at any cost, which works out every tail.
    edit.first, edit.end, edit.changes = 0, count, 0
    position, tries, threshold, proposed = 0, 0, np.inf, True
    while True:
        if not (proposed and _try(problem, candidate, state, threshold)):
            undo(problem, candidate)
        tries += 1
        if tries > status.moves_per_position or position < first:
            status.position = max(position + 1, first)
            is_spent = status.effort >= min(status.max_effort, limits.effort)
            stops = is_spent or status.position >= status.end or status.best_value <= limits.target
            reached = count if stops else status.position
            for passed in range(position, reached):
                perform(problem, candidate.genes, state.head, candidate.current_order[passed])
                advance(problem, candidate.tails, state.upcoming, candidate.current_order[passed])
            position, tries = reached, 1
            if position == count:
                return
            if status.end < count:  # the cost as the tails have it, by a move that changes nothing
                edit.first, edit.end, edit.changes = position, position + 1, 0
                threshold, proposed = np.inf, True
                continue
        proposed = propose(
            problem, candidate, state.mix, state.head, state.upcoming, position, detour
        )
        status.effort += MOVE_EFFORT if proposed else FAILED_MOVE_EFFORT
        proposed = proposed and edit.end <= status.end
        if proposed:
            threshold = status.cost - status.temperature * math.log(1 - uniform(candidate.random))

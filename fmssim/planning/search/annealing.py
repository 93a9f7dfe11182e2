"""Annealing for every scenario: sweep along the list of steps, and try changes at each place.

The steps before the place are carried out once, and those behind a change are known by their
tails. So a change costs about as much as the stretch that it touches, however long the plan is.
"""

import math
from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import perform_range
from fmssim.planning.decoding.problem import MAKESPAN, Problem, Table, table
from fmssim.planning.decoding.rules import Floor, Genes, clear, empty_floor, perform, restore
from fmssim.planning.jit.kernels import inner, lean_kernel
from fmssim.planning.jit.randomness import uniform
from fmssim.planning.request import STUCK
from fmssim.planning.search.draft import Draft, take_back
from fmssim.planning.search.moves import propose
from fmssim.planning.search.tails import join, pass_over, prepend, upset


class Oven(NamedTuple):
    """`before` and `ahead` hold at the current place; `trial` and `beyond` run on from there.

    `state` is one record: the tries at each place, the effort spent, the best value, the present
    cost, the temperature and the weights in the cost.
    """

    before: Floor
    trial: Floor
    ahead: Ints
    beyond: Ints
    state: Table
    best: Genes


def new_oven(problem: Problem, genes: Genes) -> Oven:
    before = empty_floor(problem)
    trial = Floor(before.resources.copy(), before.totals.copy(), before.log)
    ahead, beyond = np.zeros((2, len(problem.resources)), dtype=np.int64)
    costs = dict.fromkeys(("cost", "best_cost", "heat", "thrift", "stuck_cost"), "f8")
    state = table(1, tries="i8", effort="i8", best="i8", **costs)
    state.best = np.iinfo(np.int64).max
    return Oven(before, trial, ahead, beyond, state, genes.copy())


@inner
def _try(problem: Problem, draft: Draft, oven: Oven, most: float) -> bool:
    """Carry out the changed genes as far as needed, and accept them if they cost at most `most`.

    The cost is the value, a little for all work so that gains off the critical path count too,
    and much for each operation that fits no gap.
    """
    edit, genes, state, rules = draft.edit[0], draft.genes, oven.state[0], problem.rules
    count, totals = len(genes.order), oven.trial.totals[0]
    # Tails know nothing of windows, of which pallet comes free, or of each part's completion.
    timeless = rules.pallets[0] == rules.pallets[1] and len(problem.calendar.windows) == 0
    restore(oven.trial, oven.before)
    _copy(oven.ahead, oven.beyond)
    place, end = edit.first, edit.end if rules.objective == MAKESPAN else count
    while True:
        state.effort += end - place + len(oven.ahead) // 4
        while place < end:
            if not perform(problem, genes, oven.trial, genes.order[place]) or totals.value > most:
                return False
            pass_over(draft.steps, oven.beyond, draft.order[place])
            place += 1
        value, work, gain = totals.value, totals.work, 0
        if place < count:
            value, legs = join(problem, oven.trial, draft.steps, oven.beyond)
            work += legs + draft.steps[genes.order[place]].rest
            end, gain = upset(problem, genes, oven.trial, draft.steps, oven.beyond)
            end = end if timeless else count
        cost = value + state.thrift * work + state.stuck_cost * totals.stuck
        if cost - gain > most:
            return False
        if end <= place:
            break
    state.cost = cost
    _accept(problem, draft, oven, place, STUCK + totals.stuck if totals.stuck else value)
    return True


@inner
def _accept(problem: Problem, draft: Draft, oven: Oven, end: int, value: int) -> None:
    """Make the steps of the trial, which ran up to `end`, the accepted ones."""
    genes, state, first = draft.genes, oven.state[0], draft.edit[0].first
    for place in range(end - 1, first - 1, -1):
        prepend(problem, genes, oven.trial.log, draft.steps, oven.beyond, place)
        draft.order[place] = genes.order[place]
    state.effort += end - first
    _copy(oven.beyond, oven.ahead)
    if value < state.best or (value == state.best and state.cost < state.best_cost):
        state.best, state.best_cost = value, state.cost
        _copy(genes.order, oven.best.order)
        _copy(genes.option, oven.best.option)
        _copy(genes.holder, oven.best.holder)


@inner
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@lean_kernel
def sweep(problem: Problem, draft: Draft, oven: Oven, first: int, limits: Ints) -> None:
    """Try changes at each place from `first` on. The log then holds the genes that are left.

    `limits` holds the effort to spend, which another thread may lower, and a value to stop at.
    """
    state, edit, count = oven.state[0], draft.edit[0], len(draft.order)
    clear(problem, oven.before)
    for step in draft.order:
        draft.steps[step].needed = False
    for resource in range(len(oven.ahead)):
        oven.ahead[resource] = len(draft.steps) - 1
    # The first change is the whole list, accepted at any cost.
    edit.first, edit.end, edit.changes = 0, count, 0
    place, tries, most, proposed = 0, 0, np.inf, True
    while True:
        if not (proposed and _try(problem, draft, oven, most)):
            take_back(draft)
        tries += 1
        if tries > state.tries or place < first:
            over = state.effort >= limits[0] or state.best <= limits[1]
            reached = count if over else max(place + 1, first)
            perform_range(problem, draft.genes, oven.before, place, reached)
            for passed in range(place, reached):
                pass_over(draft.steps, oven.ahead, draft.order[passed])
            place, tries = reached, 1
            if place == count:
                return
        proposed = propose(problem, draft, oven.before, place)
        state.effort += 10 if proposed else 2
        if proposed:
            most = state.cost - state.heat * math.log(1 - uniform(draft.random))

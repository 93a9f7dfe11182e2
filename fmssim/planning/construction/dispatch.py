"""Dispatch rules: plans that are built at once, one operation at a time."""

import math
from typing import NamedTuple

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.ticks import Floats, Ints
from fmssim.planning.construction.contenders import Contender, cheapest_vehicle, evaluate
from fmssim.planning.construction.room import with_room
from fmssim.planning.decoding.decoder import perform
from fmssim.planning.decoding.floor import FloorMachineRow
from fmssim.planning.decoding.genes import Genes, new_genes, set_variant, variant_count
from fmssim.planning.decoding.problem import (
    LATE_PARTS,
    PART_FLEET,
    TOOL,
    TOOL_FLEET,
    VEHICLE,
    NeedRow,
    OperationRow,
    OptionRow,
    Problem,
)
from fmssim.planning.decoding.state import State, new_state
from fmssim.planning.jit.kernels import as_int64, inner, nonallocating_kernel
from fmssim.planning.jit.tables import NONE, Table
from fmssim.planning.parameters import (
    COPIES_PER_EVALUATION,
    MAX_DISPATCH_EVALUATIONS,
    MAX_WAITING_FOR_ROOM,
    MIN_COMPETING_PARTS,
)

GENERAL_RULES = ("earliest-finish", "shortest-time", "most-work-left", "first-come")
DUE_DATE_RULES = ("earliest-due-date", "apparent-tardiness-cost")
RULES = (*GENERAL_RULES, *DUE_DATE_RULES)
EARLIEST_FINISH, SHORTEST_TIME, MOST_WORK_LEFT, FIRST_COME, EDD, ATC, BY_RANK, BY_COST = range(8)
ABBREVIATIONS = {"edd": RULES[EDD], "atc": RULES[ATC]}


class RuleDeadlockError(NoScheduleError):
    """From the state that a re-planned shop starts in, a rule's moves led to a deadlock."""


class Rule(NamedTuple):
    """How to choose among operations, and among the options of each.

    An option costs its end, plus `work_weight` times its setup, processing and driving. Of the
    operations that can start before the cheapest ends, the one with the lowest key goes next.
    `rank` is that key by operation for MOST_WORK_LEFT, EDD and BY_RANK. For ATC it is the latest
    start that meets the due date, and `lookahead` is the slack that lowers priority by a factor of
    e. `allocation` is, by unit, the one machine on which a part or copy may be used, or
    ANY_MACHINE, or NONE. Under BY_COST, the operation with the least cost plus `rank` goes next.
    """

    kind: int
    rank: Floats
    allocation: Ints
    work_weight: float
    lookahead: float = 1.0


def work_left(problem: Problem) -> Floats:
    """For each operation, the least time of it and all that follow it in its part."""
    operations = problem.operations
    quickest = problem.options[OptionRow.time][operations[OperationRow.first_option]].astype(float)
    done, part = np.cumsum(quickest), operations[OperationRow.part] - problem.rules.first_part
    left: Floats = done[operations[OperationRow.is_last]][part] - done + quickest
    return left


def atc_rule(problem: Problem, work: Floats, allocation: Ints, lookahead: float) -> Rule:
    """ATC, given each operation's `work` left. `lookahead` is in mean processing times."""
    operations = problem.operations
    mean_time = problem.options[OptionRow.time][operations[OperationRow.first_option]].mean()
    latest_start = operations[OperationRow.due] - work
    return Rule(ATC, latest_start, allocation, 0.0, max(float(lookahead * mean_time), 1.0))


def _competing_parts(problem: Problem) -> int:
    evaluations = variant_count(problem)
    if problem.tooling:
        copies = int(problem.needs[NeedRow.units].sum())
        evaluations = len(problem.options) + copies // COPIES_PER_EVALUATION
    return max(MIN_COMPETING_PARTS, MAX_DISPATCH_EVALUATIONS // evaluations)


def is_slow_to_dispatch(problem: Problem) -> bool:
    """Whether a rule's plan takes the most work that is allowed, about that of an iteration."""
    return _competing_parts(problem) < int(problem.operations[OperationRow.is_first].sum())


def dispatch(problem: Problem, rule: Rule) -> Genes:
    """The plan that a rule builds. Raises RuleDeadlockError if it cannot complete one."""
    operations, competing = problem.operations, _competing_parts(problem)
    firsts = np.flatnonzero(operations[OperationRow.is_first])
    if (floor := problem.floor) and floor.rules.has_places and not floor.rules.has_store:
        room = (
            floor.machines[FloorMachineRow.end_place] - floor.machines[FloorMachineRow.first_place]
        )
        competing = min(competing, int(room.sum()) + MAX_WAITING_FOR_ROOM)
    if competing < len(firsts):
        rank = (
            firsts
            if rule.kind in (EARLIEST_FINISH, SHORTEST_TIME, FIRST_COME)
            else rule.rank[firsts]
        )
        firsts = firsts[np.lexsort((rank, operations[OperationRow.release][firsts]))]
        has_begun = operations[OperationRow.has_begun][firsts]
        firsts = firsts[np.argsort(~has_begun, kind="stable")]
        if begun := int(has_begun.sum()):
            competing = max(competing, begun + MIN_COMPETING_PARTS)
    return _dispatch_parts(problem, rule, firsts, competing)


def try_dispatch(problem: Problem, rule: Rule) -> Genes | None:
    """The plan that a rule builds, or None if it meets a deadlock."""
    try:
        return dispatch(problem, rule)
    except RuleDeadlockError:
        return None


def compile_dispatch(problem: Problem) -> None:
    """Compile or load the kernel, by dispatching no parts."""
    _dispatch_parts(problem, Rule(0, np.zeros(0), np.zeros(0, np.int64), 0.0), np.zeros(0, int), 0)


def _dispatch_parts(problem: Problem, rule: Rule, firsts: Ints, competing: int) -> Genes:
    option = problem.operations[OperationRow.first_option].astype(np.int64)
    genes = new_genes(problem, np.arange(len(problem.steps)), option, 0 * option)
    queue = Contender.table(len(firsts))
    queue[Contender.operation] = firsts
    if not _build(problem, genes, new_state(problem), rule, queue, competing):
        raise RuleDeadlockError(
            "no schedule was found: the parts in progress block each other's next machines; "
            "add buffer places, or set buffers.store = true"
        )
    return genes


@inner
def _choose(problem: Problem, state: State, rule: Rule, contenders: Table[Contender]) -> int:
    """The position of the contender that goes next."""
    cheapest, least = 0, np.inf
    for position in range(len(contenders)):
        cost = contenders[position].cost
        if rule.kind in (EDD, ATC) and cost < np.inf:
            cost = contenders[position].end  # or an urgent part would keep a machine idle for long
        elif rule.kind == BY_COST:
            cost += rule.rank[contenders[position].operation]
        if cost < least:
            cheapest, least = position, cost
    if rule.kind in (EARLIEST_FINISH, BY_COST):
        return cheapest
    chosen, lowest = cheapest, np.inf
    for position in range(len(contenders)):
        contender = contenders[position]
        if position != cheapest and contender.start >= contenders[cheapest].end:
            continue
        key = rule.rank[contender.operation]
        if rule.kind == SHORTEST_TIME:
            weight = problem.operations[contender.operation].weight
            key = problem.options[contender.option].time / weight if weight else np.inf
        elif rule.kind == FIRST_COME:
            key = state.units[problem.operations[contender.operation].part].free
        elif rule.kind == ATC:
            key = _atc_key(problem, rule, contender, contenders[cheapest].start)
        if key < lowest:
            chosen, lowest = position, key
    return chosen


@inner
def _atc_key(problem: Problem, rule: Rule, contender: Contender, now: int) -> float:
    """The negative logarithm of the priority, weight / time * exp(-slack / lookahead).

    The time includes the setup and any wait from `now`. Where only the late parts are counted, one
    that can no longer be on time has no priority.
    """
    weight, latest_start = (
        problem.operations[contender.operation].weight,
        rule.rank[contender.operation],
    )
    if weight == 0 or (problem.rules.objective == LATE_PARTS and contender.start > latest_start):
        return math.inf
    time = max(contender.end - min(contender.start, now), 1)
    return float(math.log(time / weight) + max(latest_start - now, 0) / rule.lookahead)


@inner
def _choose_vehicles(
    problem: Problem, genes: Genes, state: State, operation: OperationRow, work_weight: float
) -> None:
    """Name the vehicles that an option's cost counted on. That of a kit's round stays open."""
    for fleet in (PART_FLEET, TOOL_FLEET):
        trip, item = operation.part_trip, as_int64(operation.part)
        if fleet == TOOL_FLEET:
            trip, item = operation.tool_trip, genes.unit[operation.step, TOOL]
        is_round = fleet == TOOL_FLEET and problem.tooling is not None
        if trip != NONE and item != NONE and not is_round:
            genes.unit[trip, VEHICLE] = cheapest_vehicle(
                problem, state, fleet, state.units[item], work_weight
            )[0]


@inner
def _evaluate(
    problem: Problem, genes: Genes, state: State, rule: Rule, contender: Contender
) -> None:
    operation = problem.operations[contender.operation]
    if problem.steps[operation.step].is_done:
        contender.option, contender.variant = operation.first_option, NONE
        contender.start = contender.end = state.units[operation.part].free
        contender.cost = contender.end
    else:
        evaluate(problem, genes, state, rule.allocation, rule.work_weight, contender)


@nonallocating_kernel
def _build(
    problem: Problem,
    genes: Genes,
    state: State,
    rule: Rule,
    queue: Table[Contender],
    competing: int,
) -> bool:
    """The first `competing` unfinished parts of the queue compete for each turn.

    Where no move is safe, a part that holds a place makes any. False if none can.
    """
    listed, finished = 0, 0
    while finished < len(queue):
        contenders = queue[finished : finished + competing]
        first, end, position, is_forced = 0, len(contenders), NONE, False
        for index in range(end):
            contenders[index].refused_cost = -np.inf
        while first < end:
            for index in range(first, end):
                _evaluate(problem, genes, state, rule, contenders[index])
            position = _choose(problem, state, rule, contenders)
            if contenders[position].cost == np.inf:
                if is_forced:
                    return False
                first, end, is_forced = 0, len(contenders), True
                for index in range(end):
                    part = state.units[problem.operations[contenders[index].operation].part]
                    if part.station < problem.rules.first_part:
                        contenders[index].refused_cost = -np.inf
                continue
            if not is_forced:
                position = with_room(problem, state, rule.allocation, contenders, position)
            first, end = (0, 0) if position >= 0 else (-position - 1, -position)
        position += finished
        chosen = queue[position]
        operation = problem.operations[chosen.operation]
        if chosen.variant != NONE:
            set_variant(problem, genes, chosen.operation, chosen.option, chosen.variant)
        if rule.work_weight:
            _choose_vehicles(problem, genes, state, operation, rule.work_weight)
        first = listed
        for step in (
            operation.part_trip,
            operation.tool_trip,
            np.int32(operation.step),
            operation.return_trip,
        ):
            if step != NONE:
                genes.order[listed] = step
                listed += 1
        for index in range(first, listed):  # a tool round looks ahead to its operation
            perform(problem, genes, state, genes.order[index])
        chosen.operation += 1
        if operation.is_last:
            for behind in range(position, finished, -1):
                queue[behind].operation = queue[behind - 1].operation
            finished += 1
    return True

"""Dispatch rules: instant plans, built by taking one operation at a time."""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Floats
from fmssim.planning.decoding.calendar import NEVER, fit
from fmssim.planning.decoding.decoder import perform_range
from fmssim.planning.decoding.problem import (
    NONE,
    OPERATION,
    PART_TRIP,
    RETURN,
    TOOL_TRIP,
    Mask,
    Problem,
    Table,
    table,
)
from fmssim.planning.decoding.rules import (
    Floor,
    Genes,
    empty_floor,
    setup_time,
    soonest_pallet,
    soonest_vehicle,
)
from fmssim.planning.jit.kernels import inner, lean_kernel

RULES = ("earliest-finish", "shortest-time", "most-work-left", "first-come")
EARLIEST_FINISH, SHORTEST_TIME, MOST_WORK_LEFT, FIRST_COME, BY_RANK = range(5)
# In a large shop, only so many parts compete at a time that a plan prices about this many options.
MAX_PRICINGS = 3_000_000
MIN_COMPETING = 8


class Rule(NamedTuple):
    """How to choose among operations, and among the `allowed` options of each.

    An option costs its end, plus `thrift` times the time that it uses. Of the operations that can
    start before the cheapest ends, the one with the lowest key goes next. `rank` is that key by
    operation for MOST_WORK_LEFT and BY_RANK.
    """

    kind: int
    rank: Floats
    allowed: Mask
    thrift: float


def work_left(problem: Problem) -> Floats:
    """For each operation, the least time of it and all that follow it in its part."""
    operations = problem.operations
    quickest = problem.options.time[operations.options].astype(np.float64)
    done = np.cumsum(quickest)
    left: Floats = done[operations.last][operations.part - operations.part[0]] - done + quickest
    return left


def dispatch(problem: Problem, rule: Rule) -> Genes:
    """The plan that a rule builds."""
    operations, rules = problem.operations, problem.rules
    firsts = np.flatnonzero(operations.first)
    steps = len(operations) * (1 + rules.carries + rules.fetches) + len(firsts) * rules.returns
    genes = Genes(
        np.zeros(steps, dtype=np.int64),
        np.zeros(len(operations), dtype=np.int64),
        np.full(4 * len(operations), NONE),
    )
    competing = max(MIN_COMPETING, MAX_PRICINGS // len(problem.options))
    queue = table(len(firsts), operation="i8", option="i8", start="i8", end="i8", cost="f8")
    queue.operation = firsts
    if competing < len(firsts):
        rank = rule.rank[firsts] if rule.kind in (MOST_WORK_LEFT, BY_RANK) else firsts
        queue.operation = firsts[np.lexsort((rank, operations.release[firsts]))]
    _build(problem, genes, empty_floor(problem), rule, queue, competing)
    return genes


@inner
def _arrival(
    problem: Problem, floor: Floor, fleet: int, item: Table, machine: int
) -> tuple[int, int]:
    """When an item can be at a machine, and the drive that it takes."""
    moves = problem.rules.fetches if fleet == TOOL_TRIP else problem.rules.carries
    if not moves or item.place == machine or item.place == NONE:
        return item.free, 0
    drive = problem.travel[fleet, item.place, machine] + 2 * problem.rules.handling
    return soonest_vehicle(problem, floor, fleet, item)[1] + drive, drive


@inner
def _price(problem: Problem, floor: Floor, rule: Rule, bid: Table, earliest: int) -> None:
    """Fill in the cheapest option of a bid's operation."""
    operation = problem.operations[bid.operation]
    for k in range(operation.options, operation.options_end):
        option = problem.options[k]
        part, machine = floor.resources[operation.part], option.machine
        leaves = problem.rules.parts_stay and not operation.first and machine != part.place
        if leaves or not rule.allowed[k]:
            continue
        ready, used = _arrival(problem, floor, PART_TRIP, part, machine)
        ready = max(ready, earliest + used, floor.resources[machine].free)
        if option.copy_id != NONE:
            copy = floor.resources[option.copy_id]
            fetched, drive = _arrival(problem, floor, TOOL_TRIP, copy, machine)
            ready, used = max(ready, fetched), used + drive
        work = option.time + setup_time(problem, floor, operation.part, option)
        start, end = fit(problem.calendar, machine, ready, work)
        cost = end + rule.thrift * (work + used)
        if cost < bid.cost:
            bid.option, bid.start, bid.end, bid.cost = k, start, end, cost


@inner
def _choose(problem: Problem, floor: Floor, rule: Rule, bids: Table) -> int:
    """The place among the bids of the operation that goes next."""
    pallet = soonest_pallet(problem, floor)
    limited = problem.rules.pallets[0] < problem.rules.pallets[1]
    cheapest = 0
    for place in range(len(bids)):
        bid = bids[place]
        bid.cost, bid.start = np.inf, NEVER + 1
        opens = limited and problem.operations[bid.operation].first
        if not opens or pallet != NONE:
            _price(problem, floor, rule, bid, floor.resources[pallet].free if opens else 0)
        if bid.cost < bids[cheapest].cost:
            cheapest = place
    if rule.kind == EARLIEST_FINISH:
        return cheapest
    chosen, lowest = cheapest, np.inf
    for place in range(len(bids)):
        bid = bids[place]
        if place != cheapest and bid.start >= bids[cheapest].end:
            continue
        key = rule.rank[bid.operation]
        if rule.kind == SHORTEST_TIME:
            key = problem.options[bid.option].time
        elif rule.kind == FIRST_COME:
            key = floor.resources[problem.operations[bid.operation].part].free
        if key < lowest:
            chosen, lowest = place, key
    return chosen


@lean_kernel
def _build(
    problem: Problem, genes: Genes, floor: Floor, rule: Rule, queue: Table, competing: int
) -> None:
    rules, listed, finished = problem.rules, 0, 0
    while finished < len(queue):
        place = finished + _choose(problem, floor, rule, queue[finished : finished + competing])
        operation, done = queue[place].operation, listed
        genes.option[operation] = queue[place].option
        last = problem.operations[operation].last
        needed = (rules.carries, rules.fetches, True, rules.returns and last)
        for kind in (PART_TRIP, TOOL_TRIP, OPERATION, RETURN):
            if needed[kind]:
                genes.order[listed] = 4 * operation + kind
                listed += 1
        perform_range(problem, genes, floor, done, listed)
        queue[place].operation += 1
        if last:
            for later in range(place, finished, -1):
                queue[later].operation = queue[later - 1].operation
            finished += 1

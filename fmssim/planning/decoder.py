"""The fast decoder: from a plan to its genes and times, and from genes to a full plan."""

from typing import NamedTuple

import numpy as np

from fmssim.model.choices import OPEN
from fmssim.model.errors import NoScheduleError
from fmssim.model.order import Order, order_of
from fmssim.model.plan import Assignment, Plan
from fmssim.model.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.calendar import NEVER, Calendar, fit, work_through
from fmssim.planning.kernel import lean_kernel
from fmssim.planning.problem import (
    NONE,
    OPERATION,
    PART_TRIP,
    RETURN,
    TOOL_TRIP,
    Problem,
    Table,
    owners,
    problem_of,
)
from fmssim.planning.steps import Floor, Genes, empty_floor, perform

# Above every real value, so that fewer stuck operations always count as better.
STUCK = NEVER


class Decoded(NamedTuple):
    """Ticks, by operation."""

    setup_start: Ints
    start: Ints
    end: Ints
    makespan: int
    value: int


@lean_kernel
def perform_range(problem: Problem, genes: Genes, floor: Floor, first: int, end: int) -> bool:
    """Carry out the steps at the places `first:end`. False if one of them is forbidden."""
    while first < end and perform(problem, genes, floor, genes.order[first]):
        first += 1
    return first == end


def play(problem: Problem, genes: Genes) -> Floor | None:
    """The floor after all steps, or None if the genes break a rule."""
    floor = empty_floor(problem)
    return floor if perform_range(problem, genes, floor, 0, len(genes.order)) else None


def outcome(problem: Problem, genes: Genes) -> Floor:
    """The floor after genes that are known to obey the rules."""
    floor = play(problem, genes)
    assert floor is not None, "solvers keep only genes that obey the rules"
    return floor


def value_of(problem: Problem, genes: Genes) -> int:
    return score(outcome(problem, genes).totals[0])


def score(totals: Table) -> int:
    """The objective's value, or a value above STUCK where some operation fits no gap."""
    return STUCK + int(totals.stuck) if totals.stuck else int(totals.value)


def decode(shop: Shop, plan: Plan) -> Decoded:
    """The times of a plan under the default control."""
    order = order_of(shop, plan)
    kept = np.zeros(len(shop.option_time), dtype=bool)
    kept[order.choices.option] = True
    problem = problem_of(shop, kept, max(order.choices.copy) + 1)
    genes = genes_of(problem, order)
    floor = play(problem, genes)
    if floor is None or floor.totals[0].stuck:
        raise NoScheduleError("the plan cannot be carried out to its end")
    log, times = floor.log[OPERATION::4], problem.options[genes.option]
    start = _processing_starts(problem.calendar, times.machine + 0, times.time + 0, log.copy())
    return Decoded(log.start, start, log.end, int(floor.totals[0].makespan), score(floor.totals[0]))


def _processing_starts(calendar: Calendar, machines: Ints, times: Ints, log: np.recarray) -> Ints:
    """Counted back from the ends, over the breaks that lie between."""
    starts: Ints = log.end - times
    for i in np.flatnonzero(np.diff(calendar.first)[machines] * times).tolist():
        low, high = int(log.start[i]), int(starts[i])
        while low < high:  # the latest start that still ends in time
            middle = (low + high + 1) // 2
            in_time = _end_of_work(calendar, int(machines[i]), middle, int(times[i])) <= log.end[i]
            low, high = (middle, high) if in_time else (low, middle - 1)
        starts[i] = low
    return starts


@lean_kernel
def _end_of_work(calendar: Calendar, machine: int, time: int, work: int) -> int:
    return work_through(calendar, machine, time, work)[1]


def genes_of(problem: Problem, order: Order) -> Genes:
    """A checked plan as genes. What it leaves open goes to the first copy or vehicle to be free."""
    choices, rules, operations = order.choices, problem.rules, problem.operations
    owner = owners(problem)
    matching = np.flatnonzero(problem.options.source == np.array(choices.option)[owner])
    first_copy = matching[np.searchsorted(owner[matching], np.arange(len(operations)))]
    holder = np.full((len(operations), 4), NONE)
    for where, given, pool in (
        (np.s_[:, PART_TRIP], choices.part_vehicle, rules.part_vehicles),
        (np.s_[:, TOOL_TRIP], choices.tool_vehicle, rules.tool_vehicles),
        ((operations.last, RETURN), choices.return_vehicle, rules.part_vehicles),
        ((operations.first, OPERATION), choices.pallet, rules.pallets),
    ):
        resource = np.array(given) + pool[0]
        holder[where] = np.where((resource < pool[0]) | (resource >= pool[1]), NONE, resource)
    option = first_copy + np.maximum(choices.copy, 0)
    genes = Genes(
        with_trips(problem, [4 * i + kind for kind, i in order.steps]), option, holder.ravel()
    )
    copies = np.where(np.array(choices.copy) == OPEN, np.bincount(owner[matching]), 1)
    if copies.max() > 1 or rules.part_vehicles[0] < rules.tool_vehicles[1]:
        _settle(problem, genes, copies.tolist())
    return genes


def with_trips(problem: Problem, steps: list[int]) -> Ints:
    """The steps, with each trip that they lack next to its operation."""
    rules, listed = problem.rules, set(steps)
    kinds = [PART_TRIP] * rules.carries + [TOOL_TRIP] * rules.fetches + [OPERATION]
    last = problem.operations.last.tolist()
    order = []
    for step in steps:
        if step & 3 == OPERATION:
            own = [*kinds, RETURN] if rules.returns and last[step >> 2] else kinds
            order += [
                s for s in (step - OPERATION + k for k in own) if s == step or s not in listed
            ]
        else:
            order.append(step)
    return np.array(order, dtype=np.int64)


def _settle(problem: Problem, genes: Genes, copies: list[int]) -> None:
    """Fill in open copies and vehicles, step by step."""
    floor, rules, done = empty_floor(problem), problem.rules, 0
    resources = floor.resources
    for place, step in enumerate(genes.order.tolist()):
        i, kind = divmod(step, 4)
        fleet = TOOL_TRIP if kind == TOOL_TRIP else PART_TRIP
        pool = rules.tool_vehicles if kind == TOOL_TRIP else rules.part_vehicles
        open_copy = copies[i] > 1 and kind in (TOOL_TRIP, OPERATION)
        open_vehicle = kind != OPERATION and genes.holder[step] == NONE and pool[0] < pool[1]
        if not (open_copy or open_vehicle):
            continue
        perform_range(problem, genes, floor, done, place)
        done, option = place, problem.options[genes.option[i]]
        if open_copy:
            free = resources[option.copy_id : option.copy_id + copies[i]]
            drive = np.where(
                free.place < 0, 0, problem.travel[TOOL_TRIP, free.place, option.machine]
            )
            genes.option[i] += np.lexsort((drive, free.free))[0]
            copies[i], option = 1, problem.options[genes.option[i]]
        item = option.copy_id if kind == TOOL_TRIP else problem.operations.part[i]
        if open_vehicle and item != NONE:
            free = resources[slice(*pool)]
            leg = problem.travel[fleet, free.place, resources.place[item]]
            genes.holder[step] = pool[0] + np.lexsort((leg, free.free))[0]


def plan_of(shop: Shop, problem: Problem, genes: Genes) -> Plan:
    """The full plan of these genes, its priorities numbered by start time."""
    floor, rules = outcome(problem, genes), problem.rules
    log = floor.log
    steps = genes.order[log.subject[genes.order] != NONE]
    steps = steps[np.argsort(log.start[steps], kind="stable")]
    if floor.totals[0].stuck:
        _refuse_stuck(shop, problem, genes, floor, steps)
    priority = np.zeros(len(log), dtype=np.int64)
    for kinds in ([OPERATION], [PART_TRIP, RETURN], [TOOL_TRIP]):
        own = steps[np.isin(steps & 3, kinds)]
        priority[own] = np.arange(1, len(own) + 1)
    holders, priorities = log.holder.tolist(), priority.tolist()

    def trip(step: int, pool: tuple[int, int]) -> tuple[int | None, int | None]:
        made = priorities[step] and holders[step] != NONE
        return (holders[step] - pool[0] + 1, priorities[step]) if made else (None, None)

    chosen, rows = problem.options[genes.option], []
    tools, several = (*shop.tools, None), shop.copies.max(initial=0) > 1
    columns = (shop.part_of, chosen.machine, shop.option_tool[chosen.source], chosen.number)
    for i, (part, machine, tool, copy) in enumerate(np.transpose(columns).tolist()):
        pallet = holders[4 * shop.part_start[part] + OPERATION]
        rows.append(
            Assignment(
                shop.parts[part],
                shop.operations[i],
                shop.machines[machine],
                tools[tool],
                priorities[4 * i + OPERATION],
                copy + 1 if several and tools[tool] else None,
                None if pallet == NONE else pallet - rules.pallets[0] + 1,
                *trip(4 * i + PART_TRIP, rules.part_vehicles),
                *trip(4 * i + TOOL_TRIP, rules.tool_vehicles),
                *trip(4 * i + RETURN, rules.part_vehicles),
            )
        )
    return Plan(tuple(rows))


def _refuse_stuck(shop: Shop, problem: Problem, genes: Genes, floor: Floor, steps: Ints) -> None:
    for step in steps[steps & 3 == OPERATION].tolist():
        entry, machine = floor.log[step], int(problem.options.machine[genes.option[step >> 2]])
        start, work = int(entry.start), int(entry.end - entry.start)
        if _fitted_end(problem.calendar, machine, start, work) >= NEVER:
            raise NoScheduleError(
                f"no schedule was found: in the best plan, {shop.describe(step >> 2)} is ready at "
                f"{shop.time(start)} and then waits for ever for a gap of {shop.time(work)} "
                f"between the windows of {shop.machines[machine]}; widen the gaps, or search longer"
            )


@lean_kernel
def _fitted_end(calendar: Calendar, machine: int, ready: int, work: int) -> int:
    return fit(calendar, machine, ready, work)[1]

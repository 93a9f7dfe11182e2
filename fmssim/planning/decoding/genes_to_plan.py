"""Genes as a full plan."""

import numpy as np

from fmssim.model.copies import Copies
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Assignment, Plan
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.shop import NO_FIXTURE, Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER
from fmssim.planning.decoding.decoder import final_state
from fmssim.planning.decoding.genes import Genes, operations_in, places_of, units_of
from fmssim.planning.decoding.openings import earliest_ends
from fmssim.planning.decoding.problem import (
    MACHINE,
    PART_FLEET,
    TOOL,
    TOOL_FLEET,
    NeedRow,
    OperationRow,
    OptionRow,
    Problem,
    StepRow,
    vehicles_of,
)
from fmssim.planning.decoding.state import NO_GAP, LogRow, State, changeover_row, store_row
from fmssim.planning.jit.tables import NONE, Mask

Column = list[int | None]


def plan_of(shop: Shop, problem: Problem, genes: Genes) -> Plan:
    """The full plan of these genes, its priorities numbered by start time."""
    state, operations = final_state(problem, genes), problem.operations
    rows, fleets = _rows_by_start(problem, genes, state)
    if state.totals[0].stuck:
        raise _stuck(shop, problem, genes, state, rows)
    priority = np.zeros(len(state.log), dtype=np.int64)
    for fleet in (NONE, PART_FLEET, TOOL_FLEET):
        own = rows[fleets == fleet]
        priority[own] = np.arange(1, len(own) + 1)
    returns = operations[OperationRow.return_trip]
    if problem.floor:
        added = store_row(problem, 0) + np.arange(len(operations))
        returns = np.where(priority[added] > 0, added, returns)

    def trips(step: Ints, fleet: int) -> tuple[Column, Column]:
        vehicle = state.log[LogRow.vehicle][step]
        made = (step != NONE) & (priority[step] > 0) & (vehicle != NONE)
        number = vehicle - vehicles_of(problem.rules, fleet)[0] + 1
        return _column(number * made), _column(priority[step] * made)

    source, tools = problem.options[OptionRow.source][genes.option], (*shop.kit_names, None)
    copy, copies = _copies(shop, problem, genes)
    pallet, fixture = _part_units(shop, problem, state)
    columns = (
        [shop.parts[part] for part in shop.part_of.tolist()],
        shop.operations,
        [shop.machines[machine] for machine in shop.option_machine[source].tolist()],
        [tools[tool] for tool in shop.option_kit[source].tolist()],
        priority[operations[OperationRow.step]].tolist(),
        copy,
        pallet,
        *trips(operations[OperationRow.part_trip], PART_FLEET),
        *trips(operations[OperationRow.tool_trip], TOOL_FLEET),
        *trips(returns, PART_FLEET),
        copies,
        fixture,
        *_floor_columns(problem, state, priority, returns),
    )
    return Plan(tuple(map(Assignment._make, zip(*columns, strict=True))))


def _rows_by_start(problem: Problem, genes: Genes, state: State) -> tuple[Ints, Ints]:
    """The log's rows of all that a plan gives a priority, and the fleet of each or NONE."""
    log, position = state.log, np.argsort(genes.order)
    rows = genes.order[log[LogRow.subject][genes.order] != NONE]
    fleets, ties = problem.steps[StepRow.fleet][rows], 2 * position[rows]
    if problem.floor:  # what the decoder added goes right before the step that it was for
        changeovers, stores = np.arange(len(problem.steps), len(log)).reshape(2, -1)
        has_turn = (log[LogRow.work][changeovers] > 0) & (log[LogRow.vehicle][changeovers] != NONE)
        stores = stores[log[LogRow.subject][stores] != NONE]
        served = problem.operations[OperationRow.step][has_turn], log[LogRow.origin][stores]
        rows = np.concatenate([rows, changeovers[has_turn], stores])
        fleets = np.concatenate([fleets, np.repeat([NONE, PART_FLEET], list(map(len, served)))])
        ties = np.concatenate([ties, 2 * position[np.concatenate(served)] - 1])
    ranked = np.lexsort((ties, log[LogRow.start][rows]))
    return rows[ranked], fleets[ranked]


def _floor_columns(problem: Problem, state: State, priority: Ints, returns: Ints) -> list[Column]:
    """The columns from `operator` to `store`."""
    steps, log = problem.operations[OperationRow.step], state.log
    if problem.floor is None:
        return [[None] * len(steps)] * 5
    changeovers = changeover_row(problem, 0) + np.arange(len(steps))
    columns = (
        log[LogRow.vehicle][steps] + 1,
        (log[LogRow.vehicle][changeovers] + 1) * (priority[changeovers] > 0),
        priority[changeovers],
        (log[LogRow.origin][steps] + 1) * problem.floor.rules.has_places,
        1 * ((returns != NONE) & ~problem.operations[OperationRow.is_last]),
    )
    return list(map(_column, columns))


def _column(numbers: Ints) -> Column:
    """Numbers that count from 1, with None for each 0."""
    return [number or None for number in numbers.tolist()]


def _copies(shop: Shop, problem: Problem, genes: Genes) -> tuple[Column, list[Copies | None]]:
    """The column `copy` for plain tools, and `copies` for kits in which some tool has a choice."""
    option = genes.option
    copies: list[Copies | None] = [None] * len(option)
    if Feature.TOOL_COPIES not in shop.features:
        return [None] * len(option), copies
    unit = genes.unit[problem.operations[OperationRow.step]]
    place, is_named = places_of(problem, option)
    numbers = np.zeros_like(unit)
    np.put_along_axis(
        numbers, place, (unit - units_of(problem, option, 0 * option) + 1) * is_named, 1
    )
    has_choice = (shop.copies > 1) & ~shop.tooling.unlimited
    is_listed = [not kit.plain and has_choice[list(kit.tools)].any() for kit in shop.kits]
    kits = problem.options[OptionRow.kit][option]
    for i in np.flatnonzero(np.array([*is_listed, False])[kits]).tolist():
        copies[i] = tuple(_column(numbers[i, TOOL : TOOL + len(shop.kits[kits[i]].tools)]))
    is_plain = np.array([*(kit.plain for kit in shop.kits), False])[kits]
    return _column(numbers[:, TOOL] * is_plain), copies


def _part_units(shop: Shop, problem: Problem, state: State) -> tuple[Column, Column]:
    """The columns `pallet` and `fixture`. A part's first need is its pallet, if that is limited."""

    def column(need: int, has_it: Mask) -> Column:
        numbers, parts = np.zeros_like(shop.part_of), shop.part_of[has_it]
        if len(parts):
            rows = problem.operations[OperationRow.first_part_need][has_it] + need
            first = problem.needs[NeedRow.first_unit][rows]
            numbers[has_it] = state.part_unit[parts, need] - first + 1
        return _column(numbers)

    has_pallets = shop.pallets is not None
    pallets = column(0, np.full(len(shop.part_of), has_pallets))
    return pallets, column(int(has_pallets), shop.part_fixture[shop.part_of] != NO_FIXTURE)


def _stuck(shop: Shop, problem: Problem, genes: Genes, state: State, rows: Ints) -> NoScheduleError:
    log, option = state.log, genes.option
    if problem.floor:
        row = rows[np.argmax(log[LogRow.vehicle][rows] == NO_GAP)]
    else:
        rows = problem.operations[OperationRow.step][operations_in(problem, rows)]
        machines = genes.unit[rows, MACHINE]
        ends = earliest_ends(
            problem.calendar, machines, log[LogRow.start][rows], log[LogRow.work][rows]
        )
        row = rows[np.argmax(ends >= NEVER)]
    is_changeover = row >= len(problem.steps)
    operation = row - len(problem.steps) if is_changeover else problem.steps[row].operation
    work = ("the changeover for " if is_changeover else "") + shop.describe(operation)
    machine = problem.options[int(option[operation])].machine
    awaited = f"a gap of {shop.time(log[row].work)} between the windows of {shop.machines[machine]}"
    remedy = "widen the gaps"
    if shop.operators and shop.operators.attendance[machine] != "never":
        awaited = f"an operator, or for {awaited}" if shop.windows[machine] else "an operator"
        remedy = "add operators or hours" + (f", {remedy}" if shop.windows[machine] else "")
    return NoScheduleError(
        f"no schedule was found: in the best plan, {work} is ready at {shop.when(log[row].start)} "
        f"and then waits indefinitely for {awaited}; {remedy}, or search longer"
    )

"""A checked plan as genes."""

import numpy as np

from fmssim.model.plan.choices import OPEN, Choices
from fmssim.model.plan.order import Order
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import perform_range
from fmssim.planning.decoding.floor import FloorMachineRow, FloorOperationRow
from fmssim.planning.decoding.genes import Genes, new_genes, places_of, with_trips
from fmssim.planning.decoding.layout import option_numbers
from fmssim.planning.decoding.problem import (
    CHANGEOVER,
    MACHINE,
    OPERATION,
    PART_FLEET,
    RETURN,
    TOOL,
    TOOL_FLEET,
    TOOL_TRIP,
    VEHICLE,
    OperationRow,
    Problem,
    StepRow,
    UnitState,
    vehicles_of,
)
from fmssim.planning.decoding.state import State, new_state
from fmssim.planning.jit.tables import NONE

STEPS_BY_KIND = (
    OperationRow.part_trip,
    OperationRow.tool_trip,
    OperationRow.step,
    OperationRow.return_trip,
)


def bound_to(shop: Shop, problem: Problem, order: Order) -> Problem:
    """The problem with a plan's operators, places, changeovers and trips to the store.

    Genes have none of these, so in any other problem the decoder chooses them.
    """
    if problem.floor is None:
        return problem
    choices, named = order.choices, problem.floor.operations.copy()
    named[FloorOperationRow.operator] = choices.operator
    named[FloorOperationRow.changeover_operator] = choices.changeover_operator
    first_place = problem.floor.machines[FloorMachineRow.first_place][choices.machine]
    place = np.array(choices.place)
    named[FloorOperationRow.place] = np.where(place == OPEN, NONE, first_place + place)
    operations, is_last = problem.operations.copy(), problem.operations[OperationRow.is_last]
    added = [
        s
        for s in order.steps
        if s.kind == CHANGEOVER or (s.kind == RETURN and not is_last[s.operation])
    ]
    kind, operation = np.array(added, dtype=np.int64).reshape(-1, 2).T
    own = np.concatenate([np.arange(len(problem.steps)), operations[OperationRow.step][operation]])
    steps = problem.steps[own]
    rows = np.arange(len(problem.steps), len(steps))
    steps[StepRow.kind][rows] = kind
    steps[StepRow.fleet][rows] = np.where(kind == RETURN, PART_FLEET, NONE)
    steps[StepRow.starts_part][rows] = steps[StepRow.completes_part][rows] = False
    steps[StepRow.is_done][rows] = False
    operations[OperationRow.return_trip][operation[kind == RETURN]] = rows[kind == RETURN]
    floor = problem.floor._replace(operations=named)
    return problem._replace(steps=steps, operations=operations, floor=floor)


def genes_of(shop: Shop, problem: Problem, order: Order) -> Genes:
    """A checked plan as genes. What it leaves open goes to the first copy or vehicle to be free."""
    choices, operations = order.choices, problem.operations
    option = option_numbers(shop, problem)[choices.option]
    kind, operation = np.transpose(order.steps)
    by_kind = [*(operations[field] for field in STEPS_BY_KIND), np.full(len(operations), NONE)]
    changeovers = np.flatnonzero(problem.steps[StepRow.kind] == CHANGEOVER)
    by_kind[CHANGEOVER][problem.steps[StepRow.operation][changeovers]] = changeovers
    steps = np.stack(by_kind)[kind, operation]
    genes = new_genes(problem, with_trips(problem, steps[steps != NONE]), option, 0 * option)
    open_needs = _take_units(shop, problem, choices, genes)
    _take_vehicles(problem, choices, genes)
    if open_needs or problem.rules.first_part_agv < problem.rules.end_vehicle:
        _fill_open_choices(problem, genes, open_needs)
    return genes


def _take_units(
    shop: Shop, problem: Problem, choices: Choices, genes: Genes
) -> dict[int, list[int]]:
    """Move the genes from each need's first unit to the plan's. Gives open needs by operation."""
    given = map(choices.units, range(len(genes.option)))
    padded = np.array([units + [0] * (len(problem.slots) - len(units)) for units in given])
    place, is_named = places_of(problem, genes.option)
    numbers = np.take_along_axis(padded, place, axis=1) * is_named
    open_needs: dict[int, list[int]] = {}
    for operation, need in np.argwhere(numbers == OPEN).tolist():
        open_needs.setdefault(operation, []).append(need)
    genes.unit[problem.operations[OperationRow.step]] += np.maximum(numbers, 0)
    first_needs = problem.operations[OperationRow.first_part_need][shop.part_start[:-1]].tolist()
    for part, first_need in enumerate(first_needs):
        for need, unit in enumerate(choices.part_units(shop, part)):
            if unit != OPEN:
                genes.part_unit[part, need] = problem.needs[first_need + need].first_unit + unit
    return open_needs


def _take_vehicles(problem: Problem, choices: Choices, genes: Genes) -> None:
    operations = problem.operations
    for steps, given, fleet in (
        (operations[OperationRow.part_trip], choices.part_vehicle, PART_FLEET),
        (operations[OperationRow.tool_trip], choices.tool_vehicle, TOOL_FLEET),
        (operations[OperationRow.return_trip], choices.return_vehicle, PART_FLEET),
    ):
        first, end = vehicles_of(problem.rules, fleet)
        vehicle = first + np.array(given)
        named = (steps != NONE) & (first <= vehicle) & (vehicle < end)
        genes.unit[steps[named], VEHICLE] = vehicle[named]


def _fill_open_choices(problem: Problem, genes: Genes, open_needs: dict[int, list[int]]) -> None:
    """Decode up to each step that has an open copy or vehicle, and choose it there."""
    state, done = new_state(problem), 0
    for position, step in enumerate(genes.order.tolist()):
        row = problem.steps[step]
        needs = open_needs.pop(int(row.operation), []) if row.kind in (TOOL_TRIP, OPERATION) else []
        first, end = (0, 0) if row.fleet == NONE else vehicles_of(problem.rules, row.fleet)
        open_vehicle = first < end and genes.unit[step, VEHICLE] == NONE
        if not (needs or open_vehicle):
            continue
        perform_range(problem, genes, state, done, position)
        done = position
        units = genes.unit[row.operation_step]
        for need in needs:
            option = problem.options[int(genes.option[row.operation])]
            copies = units[need] + np.arange(problem.needs[option.first_need + need].units)
            units[need] = _first_free(problem, state, copies, TOOL_FLEET, units[[MACHINE]])
        items = units[TOOL:][units[TOOL:] != NONE] if row.fleet == TOOL_FLEET else [row.part]
        if open_vehicle and len(items):
            calls = state.units[UnitState.station][items]
            calls = calls[calls != units[MACHINE]] if (calls != units[MACHINE]).any() else calls
            vehicles = np.arange(first, end)
            genes.unit[step, VEHICLE] = _first_free(problem, state, vehicles, row.fleet, calls)


def _first_free(problem: Problem, state: State, units: Ints, fleet: int, stations: Ints) -> int:
    """The first of these units to come free and, of several, the nearest to any of the stations."""
    origin = state.units[UnitState.station][units]
    drive = np.where(
        origin == NONE, 0, problem.travel[fleet, origin[:, None], stations].min(axis=1)
    )
    return int(units[np.lexsort((drive, state.units[UnitState.free][units]))[0]])

"""Lay a problem out as the graph on which parts are inserted."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.floor import FloorMachineRow, FloorOperationRow, FloorOptionRow
from fmssim.planning.decoding.genes import Variants
from fmssim.planning.decoding.problem import (
    DUE_DATE_OBJECTIVES,
    FLOW_TIME,
    LATE_PARTS,
    MACHINE,
    MAKESPAN,
    MAX_LATENESS,
    PART_FLEET,
    TOOL,
    TOOL_FLEET,
    OperationRow,
    OptionRow,
    Problem,
    UnitState,
    floor_of,
)
from fmssim.planning.jit.tables import NONE, Table
from fmssim.planning.parameters import LATE_PART_PENALTY, LATE_PART_TARDINESS
from fmssim.planning.search.blocking.graph import (
    NEVER,
    NO_PATH,
    Graph,
    Mode,
    Node,
    Part,
    Place,
    Totals,
    Unit,
)


def empty_graph(problem: Problem, variants: Variants) -> Graph:
    """The graph with an empty list."""
    rules, floor, units = problem.rules, floor_of(problem), _units(problem)
    lags = problem.travel[PART_FLEET] + 2 * rules.handling
    np.fill_diagonal(lags, 0)
    parts_return = (problem.operations[OperationRow.return_trip] != NONE).any()
    return Graph(
        _nodes(problem, variants, len(units)),
        _modes(problem, variants, no_tool=len(units) - 1),
        units,
        Place.table(int(units[Unit.capacity].sum()) + 1),  # the last is for unlimited machines
        _parts(problem),
        lags,
        _tool_lags(problem),
        lags[: rules.first_part, rules.load_unload] * parts_return,
        floor.changeovers,
        np.zeros(len(problem.operations), dtype=np.int64),
        Totals.new(
            is_sum=rules.objective not in (MAKESPAN, MAX_LATENESS),
            has_changeovers=floor.rules.has_changeovers,
            has_choice_of_place=units[Unit.capacity].max() > 1,
        ),
    )


def _tool_lags(problem: Problem) -> Ints:
    """A copy that needs no first trip starts at a station beyond the last."""
    rules = problem.rules
    lags = (problem.travel[TOOL_FLEET] + 2 * rules.handling) * rules.has_tool_transport
    np.fill_diagonal(lags, 0)
    return np.pad(lags, (0, 1))


def _units(problem: Problem) -> Table[Unit]:
    units, given = Unit.table(problem.rules.first_part_agv + 1), floor_of(problem).machines
    machines, capacity = units[: len(given)], units[Unit.capacity]
    machines[Unit.capacity] = given[FloorMachineRow.end_place] - given[FloorMachineRow.first_place]
    machines[Unit.changeover] = given[FloorMachineRow.changeover]
    machines[Unit.table_number] = given[FloorMachineRow.table_number]
    units[Unit.first_place] = np.where(capacity, np.cumsum(capacity) - capacity, capacity.sum())
    return units


def _modes(problem: Problem, variants: Variants, no_tool: int) -> Table[Mode]:
    modes, times = Mode.table(len(variants.option)), problem.options[OptionRow.time]
    quickest = times[problem.operations[OperationRow.first_option]]
    copy, floor = variants.unit[:, TOOL:].max(axis=1, initial=NONE), floor_of(problem)
    modes[Mode.time] = times[variants.option]
    modes[Mode.excess] = times[variants.option] - quickest[variants.operation]
    modes[Mode.machine] = variants.unit[:, MACHINE]
    modes[Mode.tool] = np.where(copy == NONE, no_tool, copy)
    modes[Mode.setup] = floor.options[FloorOptionRow.setup][variants.option]
    modes[Mode.family] = floor.options[FloorOptionRow.family][variants.option]
    modes[Mode.source] = floor.operations[FloorOperationRow.source][variants.operation]
    return modes


def _nodes(problem: Problem, variants: Variants, units: int) -> Table[Node]:
    operations, rules, count = problem.operations, problem.rules, len(problem.operations)
    nodes, numbers, part = (
        Node.table(count + units),
        np.arange(count),
        operations[OperationRow.part],
    )
    own = nodes[:count]
    own[Node.before] = np.where(operations[OperationRow.is_first], count + part, numbers - 1)
    own[Node.is_last], own[Node.part] = operations[OperationRow.is_last], part - rules.first_part
    own[Node.first_mode] = np.searchsorted(variants.operation, numbers)
    own[Node.end_mode] = np.searchsorted(variants.operation, numbers, side="right")
    initial, nowhere = problem.initial[: units - 1], problem.travel.shape[1]
    homes = np.append(initial[UnitState.station], NONE)
    nodes[Node.machine][count:] = np.where(homes == NONE, nowhere, homes)
    nodes[Node.end][count:-1] = initial[UnitState.free]
    nodes[Node.tail] = nodes[Node.trip_tail] = nodes[Node.left_tail] = NO_PATH
    nodes[Node.frees] = np.arange(len(nodes))
    return nodes


def _parts(problem: Problem) -> Table[Part]:
    """Flow time is tardiness from the release, and the makespan is lateness from 0."""
    operations, objective = problem.operations, problem.rules.objective
    firsts = operations[operations[OperationRow.is_first]]
    parts, weight = Part.table(len(firsts)), firsts[OperationRow.weight]
    parts[Part.first] = np.flatnonzero(operations[OperationRow.is_first])
    parts[Part.end] = np.flatnonzero(operations[OperationRow.is_last]) + 1
    parts[Part.weight], parts[Part.slope] = weight, weight / (weight.mean() or 1)
    if objective == FLOW_TIME:
        parts[Part.due] = firsts[OperationRow.release]
    elif objective in DUE_DATE_OBJECTIVES:
        parts[Part.due] = firsts[OperationRow.due].clip(max=NEVER)
    if objective == MAX_LATENESS and parts[Part.due].min() == NEVER:
        parts[Part.due] = 0  # only the makespan is left to gain
    if objective == LATE_PARTS:
        parts[Part.penalty] = parts[Part.slope] * LATE_PART_PENALTY * mean_time(problem)
        parts[Part.slope] *= LATE_PART_TARDINESS
    return parts


def mean_time(problem: Problem) -> float:
    """Of the quickest options; at least 1."""
    quickest = problem.options[OptionRow.time][problem.operations[OperationRow.first_option]]
    return max(float(quickest.mean()), 1)

"""Lay a problem out as the graph on which parts are inserted."""

import numpy as np

from fmssim.model.scenario.changeovers import NO_TABLE
from fmssim.model.scenario.shop import Shop
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.genes import Variants
from fmssim.planning.decoding.problem import (
    MACHINE,
    TOOL,
    OperationRow,
    OptionRow,
    Problem,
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


def empty_graph(shop: Shop, problem: Problem, variants: Variants, times: Ints) -> Graph:
    """The graph with an empty list. `times` is by the problem's option."""
    units = _units(shop, problem)
    modes = _modes(shop, problem, variants, times, no_tool=len(units) - 1)
    fleet, machines = shop.part_fleet, len(shop.machines)
    lags = fleet.travel + 2 * fleet.handling
    np.fill_diagonal(lags, 0)
    nodes = _nodes(shop, variants, len(units))
    return Graph(
        nodes,
        modes,
        units,
        Place.table(int(units[Unit.capacity].sum()) + 1),  # the last is for unlimited machines
        _parts(shop, float(times[problem.operations[OperationRow.first_option]].mean())),
        lags,
        lags[:machines, fleet.home] * shop.return_parts,
        shop.changeovers.tables if shop.changeovers else np.zeros((0, 0, 0), dtype=np.int64),
        np.zeros(len(shop.operations), dtype=np.int64),
        Totals.new(
            is_sum=shop.objective_kind.uses_weights,
            has_changeovers=shop.changeovers is not None,
            has_choice_of_place=units[Unit.capacity].max() > 1,
        ),
    )


def _units(shop: Shop, problem: Problem) -> Table[Unit]:
    assert shop.places
    units, machines = Unit.table(problem.rules.first_part_agv + 1), len(shop.machines)
    capacity = units[Unit.capacity]
    capacity[list(shop.places.capacity)] = list(shop.places.capacity.values())
    units[Unit.first_place] = np.where(capacity, np.cumsum(capacity) - capacity, capacity.sum())
    units[Unit.matrix] = NO_TABLE
    if shop.changeovers:
        units[Unit.changeover][:machines] = shop.changeovers.single
        units[Unit.matrix][:machines] = shop.changeovers.table
    return units


def _modes(
    shop: Shop, problem: Problem, variants: Variants, times: Ints, no_tool: int
) -> Table[Mode]:
    modes, time = Mode.table(len(variants.option)), times[variants.option]
    quickest = np.minimum.reduceat(times, problem.operations[OperationRow.first_option])
    copy = variants.unit[:, TOOL:].max(axis=1, initial=NONE)
    modes[Mode.time], modes[Mode.excess] = time, time - quickest[variants.operation]
    modes[Mode.machine] = variants.unit[:, MACHINE]
    modes[Mode.tool] = np.where(copy == NONE, no_tool, copy)
    if shop.changeovers:
        option = problem.options[OptionRow.source][variants.option]
        modes[Mode.setup] = shop.changeovers.option_setup[option]
        modes[Mode.family] = shop.changeovers.option_family[option]
        modes[Mode.source] = shop.changeovers.operation_source[variants.operation]
    return modes


def _nodes(shop: Shop, variants: Variants, units: int) -> Table[Node]:
    count, part = len(shop.operations), shop.part_of
    nodes, numbers = Node.table(count + units), np.arange(count)
    part_nodes = count + len(shop.machines) + np.arange(len(shop.parts))
    own = nodes[:count]
    own[Node.before] = np.where(numbers == shop.part_start[part], part_nodes[part], numbers - 1)
    own[Node.is_last], own[Node.part] = numbers == shop.part_start[part + 1] - 1, part
    own[Node.first_mode] = np.searchsorted(variants.operation, numbers)
    own[Node.end_mode] = np.searchsorted(variants.operation, numbers, side="right")
    nodes[Node.end][part_nodes] = [start.time for start in shop.part_starts]
    nodes[Node.machine][part_nodes] = shop.part_fleet.home
    nodes[Node.tail] = nodes[Node.trip_tail] = nodes[Node.left_tail] = NO_PATH
    nodes[Node.frees] = np.arange(len(nodes))
    return nodes


def _parts(shop: Shop, mean_time: float) -> Table[Part]:
    """Flow time is tardiness from the release, and the makespan is lateness from 0."""
    parts = Part.table(len(shop.parts))
    parts[Part.first], parts[Part.end] = shop.part_start[:-1], shop.part_start[1:]
    parts[Part.weight] = shop.weight / (shop.weight.mean() or 1)
    if shop.objective != "makespan":
        parts[Part.due] = shop.release if shop.objective == "flow-time" else shop.due.clip(max=NEVER)
    if shop.objective == "late-parts":
        parts[Part.penalty] = parts[Part.weight] * LATE_PART_PENALTY * max(mean_time, 1)
        parts[Part.weight] *= LATE_PART_TARDINESS
    return parts

"""Lay a shop out as a problem for the kernels."""

import numpy as np

from fmssim.model.scenario.features import (
    FLOOR_FEATURES,
    KEPT_WHEN_IDEAL,
    SIMULATION_ONLY,
    TOOLING_FEATURES,
    Feature,
)
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.shop import NO_DUE, Shop
from fmssim.model.scenario.tooling import UNLIMITED_LIFE
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import calendar_of
from fmssim.planning.decoding.floor_layout import with_floor
from fmssim.planning.decoding.maximum import EXACT
from fmssim.planning.decoding.past_layout import carry_over
from fmssim.planning.decoding.problem import (
    OBJECTIVES,
    OPERATION,
    PART_FLEET,
    PART_TRIP,
    RETURN,
    TOOL,
    TOOL_FLEET,
    TOOL_TRIP,
    NeedRow,
    OperationRow,
    OptionRow,
    Problem,
    Rules,
    StepRow,
    UnitState,
)
from fmssim.planning.decoding.tooling_layout import with_tooling
from fmssim.planning.jit.tables import NONE, Mask, Table

# Under these features alone no operation has a setup, so the decoder need not work one out.
WITHOUT_SETUPS = (
    SIMULATION_ONLY
    | KEPT_WHEN_IDEAL
    | {
        Feature.TOOL_COPIES,
        Feature.PART_TRANSPORT,
        Feature.TOOL_TRANSPORT,
        Feature.RETURN_TRIPS,
        Feature.PART_AGV_LIMIT,
        Feature.TOOL_AGV_LIMIT,
        Feature.PALLET_LIMIT,
    }
    | FLOOR_FEATURES
)


def problem_of(shop: Shop, kept: Mask, min_copies: int = 1) -> Problem:
    """The problem over the kept options, with at least `min_copies` of a tool that has as many."""
    units = _unit_counts(shop, min_copies)
    first_unit = np.cumsum(units) - units
    first_unit[len(shop.machines) :] += len(shop.parts)
    ranked = quickest_first(shop, kept)
    options, needed = _options(shop, ranked, units)
    operations = _operations(shop, shop.operation_of[ranked], len(needed))
    first_options = operations[OperationRow.first_option]
    operations[OperationRow.variants] = np.add.reduceat(options[OptionRow.variants], first_options)
    resources = np.concatenate([needed, shop.part_needs.resource])
    needs = NeedRow.table(len(resources))
    needs[NeedRow.first_unit], needs[NeedRow.units] = first_unit[resources], units[resources]
    needs[NeedRow.change] = np.array([resource.change for resource in shop.resources])[resources]
    part_fleet, tool_fleet = shop.part_fleet, shop.tool_fleet
    rules = Rules.new(
        objective=OBJECTIVES.index(shop.objective),
        initial_value=shop.least_value,
        max_rescaling=NO_DUE // 2 // max(shop.value_ceiling, 1),
        handling=part_fleet.handling,
        part_load=shop.part_load,
        load_unload=part_fleet.home,
        first_part=len(shop.machines),
        first_copy=len(shop.machines) + len(shop.parts),
        first_part_agv=first_unit[part_fleet.resource],
        first_tool_agv=first_unit[tool_fleet.resource],
        end_vehicle=first_unit[tool_fleet.resource] + units[tool_fleet.resource],
        has_part_transport=shop.parts_make_trips,
        has_tool_transport=Feature.TOOL_TRANSPORT in shop.features,
        has_setups=not shop.features <= WITHOUT_SETUPS,
        parts_stay=shop.parts_stay,
        tools_stay=shop.tools_stay,
    )
    problem = Problem(
        _steps(shop, operations),
        operations,
        options,
        needs,
        _initial_units(shop, units, first_unit),
        np.stack([part_fleet.travel, tool_fleet.travel]),
        calendar_of(shop),
        rules,
        EXACT,
        tuple(range(max(options[OptionRow.need_count].max(), TOOL + 1))),
    )
    if shop.features & FLOOR_FEATURES - {Feature.FIXTURES}:  # a fixture is one more need of a part
        problem = with_floor(shop, problem, first_unit)
    return with_tooling(shop, problem, first_unit) if shop.features & TOOLING_FEATURES else problem


def quickest_first(shop: Shop, kept: Mask) -> Ints:
    """The kept options by operation, and within each by time."""
    chosen = np.flatnonzero(kept)
    return chosen[np.lexsort((shop.option_time[chosen], shop.operation_of[chosen]))]


def option_numbers(shop: Shop, problem: Problem) -> Ints:
    """The problem's number for each of the shop's options; NONE for one that was not kept."""
    numbers = np.full(len(shop.option_time), NONE)
    numbers[problem.options[OptionRow.source]] = np.arange(len(problem.options))
    return numbers


def _unit_counts(shop: Shop, min_copies: int) -> Ints:
    """By resource, the units worth planning with. Unlimited resources have none."""
    enough = {
        ResourceKind.TOOL: max(len(shop.machines), min_copies),
        ResourceKind.PART_AGV: 2 * len(shop.operations),
        ResourceKind.TOOL_AGV: 2 * len(shop.operations),
    }
    given = np.array([resource.units or 0 for resource in shop.resources])
    units: Ints = np.minimum(given, [enough.get(r.kind, r.units or 0) for r in shop.resources])
    unlike = [resource for resource, _ in shop.unit_starts]  # any of these units may be the best
    units[unlike] = given[unlike]
    wearing = len(shop.machines) + np.flatnonzero(shop.tooling.life != UNLIMITED_LIFE)
    units[wearing] = np.maximum(units[wearing], given[wearing].clip(max=len(shop.operations)))
    units[[fleet.resource for fleet in (shop.part_fleet, shop.tool_fleet) if fleet.instant]] = 0
    return units


def _options(shop: Shop, ranked: Ints, units: Ints) -> tuple[Table[OptionRow], Ints]:
    """The options, and the resource of each of their needs."""
    needs = shop.option_needs
    counts = np.diff(needs.start)[ranked]
    first = np.cumsum(counts) - counts
    needed = needs.resource[
        np.arange(counts.sum()) + np.repeat(needs.start[ranked] - first, counts)
    ]
    options = OptionRow.table(len(ranked))
    options[OptionRow.time] = shop.option_time[ranked]
    options[OptionRow.machine] = shop.option_machine[ranked]
    options[OptionRow.first_need], options[OptionRow.need_count] = first, counts
    choices = units.copy()
    choices[len(shop.machines) + np.flatnonzero(shop.tooling.unlimited)] = 1
    options[OptionRow.variants] = np.maximum.reduceat(choices[needed], first)
    options[OptionRow.source], options[OptionRow.kit] = ranked, shop.option_kit[ranked]
    return options, needed


def _operations(shop: Shop, owner: Ints, option_needs: int) -> Table[OperationRow]:
    numbers, part = np.arange(len(shop.operations)), shop.part_of
    operations = OperationRow.table(len(numbers))
    operations[OperationRow.part] = len(shop.machines) + part
    operations[OperationRow.is_first] = numbers == shop.part_start[part]
    operations[OperationRow.is_last] = numbers == shop.part_start[part + 1] - 1
    operations[OperationRow.has_begun] = np.isin(part, list(shop.past.held))
    operations[OperationRow.first_option] = np.searchsorted(owner, numbers)
    operations[OperationRow.end_option] = np.searchsorted(owner, numbers, side="right")
    operations[OperationRow.first_part_need] = option_needs + shop.part_needs.start[part]
    operations[OperationRow.end_part_need] = option_needs + shop.part_needs.start[part + 1]
    operations[OperationRow.release] = shop.release[part]
    operations[OperationRow.due] = shop.due[part]
    operations[OperationRow.weight] = shop.weight[part]
    return operations


def _steps(shop: Shop, operations: Table[OperationRow]) -> Table[StepRow]:
    """The steps, operation by operation. Each operation is also told which are its own."""
    fields = {
        PART_TRIP: OperationRow.part_trip,
        TOOL_TRIP: OperationRow.tool_trip,
        OPERATION: OperationRow.step,
        RETURN: OperationRow.return_trip,
    }
    exists = np.ones((len(operations), len(fields)), dtype=bool)
    exists[:, PART_TRIP] = shop.parts_make_trips
    exists[:, TOOL_TRIP] = Feature.TOOL_TRANSPORT in shop.features
    exists[:, RETURN] = operations[OperationRow.is_last] & (Feature.RETURN_TRIPS in shop.features)
    numbers = np.where(exists, np.cumsum(exists).reshape(exists.shape) - 1, NONE)
    for column, field in fields.items():
        operations[field] = numbers[:, column]
    operation, kind = np.nonzero(exists)
    steps = StepRow.table(len(kind))
    steps[StepRow.kind], steps[StepRow.operation] = kind, operation
    steps[StepRow.operation_step] = operations[OperationRow.step][operation]
    steps[StepRow.part] = operations[OperationRow.part][operation]
    steps[StepRow.fleet] = np.select(
        [kind == OPERATION, kind == TOOL_TRIP], [NONE, TOOL_FLEET], PART_FLEET
    )
    steps[StepRow.is_done][operations[OperationRow.step][list(shop.past.done)]] = True
    with_part = np.flatnonzero(kind != TOOL_TRIP)
    starts = np.diff(shop.part_of[operation[with_part]], prepend=NONE) != 0
    steps[StepRow.predecessor] = NONE
    steps[StepRow.predecessor][with_part] = np.where(starts, NONE, np.roll(with_part, 1))
    steps[StepRow.starts_part][with_part] = starts
    steps[StepRow.completes_part][with_part] = np.roll(starts, -1)
    return steps


def _initial_units(shop: Shop, units: Ints, first_unit: Ints) -> Table[UnitState]:
    initial = UnitState.table(int(units.sum()) + len(shop.parts))
    parts = slice(len(shop.machines), len(shop.machines) + len(shop.parts))
    homes = np.repeat([resource.home for resource in shop.resources], units)
    times, stations = np.transpose(shop.part_starts)
    initial[UnitState.station] = np.insert(homes, parts.start, stations)
    initial[UnitState.free][parts] = times
    initial[UnitState.last_operation] = initial[UnitState.held_for] = NONE
    for (resource, number), start in shop.unit_starts.items():
        if number < units[resource]:
            unit = initial[int(first_unit[resource]) + number]
            unit.free, unit.station = start
    carry_over(shop, initial, first_unit)
    return initial

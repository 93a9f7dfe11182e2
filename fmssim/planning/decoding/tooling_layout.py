"""What a problem has in addition where a shop has kits, magazines or other tooling rules."""

from typing import Any

import numpy as np

from fmssim.model.scenario.resources import repeat_spans
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.past_layout import carry_over_tooling
from fmssim.planning.decoding.problem import (
    NO_MAGAZINE,
    UNLIMITED,
    MagazineRow,
    NeedRow,
    OptionRow,
    Problem,
    Tooling,
    ToolingProblem,
    ToolingUnitState,
    ToolNeedRow,
    UnitState,
)
from fmssim.planning.jit.tables import NONE, Table


def with_tooling(shop: Shop, problem: Problem, first_unit: Ints) -> ToolingProblem:
    """The problem with the shop's tooling rules. `first_unit` is by resource."""
    needs, tool_needs = _needs(shop, problem)
    slots = _slots(shop, problem, needs, tool_needs)
    # A group has at least one slot, and each operation adds at most one group.
    turns = np.bincount(problem.options[OptionRow.machine], minlength=len(slots))
    groups = np.where((slots == NO_MAGAZINE) | (slots == UNLIMITED), 0, slots.clip(1, turns + 1))
    magazines = MagazineRow.table(len(slots))
    magazines[MagazineRow.slots] = slots
    magazines[MagazineRow.first_group] = len(problem.initial) + np.cumsum(groups) - groups
    initial = _initial_units(problem, magazines, groups)
    carry_over_tooling(shop, initial, first_unit)
    if shop.preloaded:
        _allow_preloading(shop, problem, first_unit, initial)
    changed: dict[str, Any] = {
        "needs": needs,
        "initial": initial,
        "slots": np.arange(len(problem.slots), dtype=np.int64),
        "tooling": Tooling(tool_needs, magazines),
    }
    return ToolingProblem(**problem._asdict() | changed)


def _needs(shop: Shop, problem: Problem) -> tuple[Table[NeedRow], Table[ToolNeedRow]]:
    """The needs at each option's machine, with its tools in the order in which it keeps them."""
    options, tooling = problem.options, shop.tooling
    start, entry = repeat_spans(shop.option_needs.start, options[OptionRow.source])
    option = np.repeat(np.arange(len(options)), np.diff(start))
    place = np.arange(len(entry)) - start[option]
    rows = np.flatnonzero(place)
    machine = options[OptionRow.machine][option[rows]].astype(np.int64)
    tool = shop.option_needs.resource[entry[rows]] - len(shop.machines)
    ranked = np.lexsort((tool, -tooling.change[machine, tool], option[rows]))
    source, tool = rows[ranked], tool[ranked]
    is_own, needs = tooling.unlimited[tool], problem.needs.copy()
    needs[NeedRow.first_unit][rows] = problem.needs[NeedRow.first_unit][source] + machine * is_own
    needs[NeedRow.units][rows] = np.where(is_own, 1, problem.needs[NeedRow.units][source])
    needs[NeedRow.change][rows] = tooling.change[machine, tool]
    tool_needs = ToolNeedRow.table(len(needs))
    tool_needs[ToolNeedRow.tool] = NONE
    columns: dict[Any, Any] = {
        ToolNeedRow.usage: shop.need_usage[entry[source]],
        ToolNeedRow.life: tooling.life[tool],
        ToolNeedRow.renew: tooling.renew[machine, tool],
        ToolNeedRow.tool: tool,
        ToolNeedRow.place: place[source],
        ToolNeedRow.is_own: is_own,
    }
    for field, values in columns.items():
        tool_needs[field][rows] = values
    return needs, tool_needs


def _slots(
    shop: Shop, problem: Problem, needs: Table[NeedRow], tool_needs: Table[ToolNeedRow]
) -> Ints:
    options, given = problem.options, shop.tooling.slots
    machine = np.repeat(options[OptionRow.machine], options[OptionRow.need_count]).astype(np.int64)
    rows = np.flatnonzero(tool_needs[ToolNeedRow.tool] != NONE)
    pairs = machine[rows] * len(shop.tools) + tool_needs[ToolNeedRow.tool][rows]
    once = rows[np.unique(pairs, return_index=True)[1]]
    copies = np.bincount(machine[once], needs[NeedRow.units][once], len(given))
    return np.select([given == SLOTS_UNSET, given >= copies], [NO_MAGAZINE, UNLIMITED], given)


def _initial_units(
    problem: Problem, magazines: Table[MagazineRow], groups: Ints
) -> Table[ToolingUnitState]:
    """No copy has been used, and each magazine has one group with all its slots."""
    initial = ToolingUnitState.table(len(problem.initial) + int(groups.sum()))
    for field in UnitState.fields:
        initial[field][: len(problem.initial)] = problem.initial[field]
    initial[ToolingUnitState.machine] = initial[ToolingUnitState.mark] = NONE
    members, limited = initial[ToolingUnitState.members], magazines[groups > 0]
    members[: len(groups)] = groups > 0
    members[limited[MagazineRow.first_group]] = limited[MagazineRow.slots]
    return initial


def _allow_preloading(
    shop: Shop, problem: Problem, first_unit: Ints, initial: Table[ToolingUnitState]
) -> None:
    slots, rules = shop.tooling.slots, problem.rules
    initial[ToolingUnitState.room][: len(slots)] = np.where(slots == SLOTS_UNSET, UNLIMITED, slots)
    initial[ToolingUnitState.is_preloadable][rules.first_copy : rules.first_part_agv] = True
    named = [first_unit[resource] + number for resource, number in shop.unit_starts]
    initial[ToolingUnitState.is_preloadable][[u for u in named if u < rules.first_part_agv]] = False

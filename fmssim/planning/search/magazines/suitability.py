"""Which shops the search on sequences models exactly, and which nearly."""

from enum import Enum, auto

import numpy as np

from fmssim.model.scenario.features import SIMULATION_ONLY, TOOLING_FEATURES, Feature, Features
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET
from fmssim.planning.decoding.problem import OperationRow, OptionRow, Problem
from fmssim.planning.jit.tables import NONE, Mask
from fmssim.planning.parameters import (
    MAX_RELEASE_SHARE,
    MAX_SHARED_TOOLS,
    MAX_TOGETHER_LOSS,
    MIN_PARTS_PER_MACHINE,
    SOLE_PARTS_PER_MACHINE,
)
from fmssim.planning.search.magazines.jobs import Parts

MODELLED: Features = (TOOLING_FEATURES - {Feature.TOOL_LIFE}) | {
    Feature.TOOL_COPIES,
    Feature.TOOL_CHANGES,
    Feature.PART_LOADING,
    Feature.OPERATORS,
    Feature.OPERATOR_HOURS,
    Feature.WEIGHTS,  # the makespan has no use for them
}
# The search leaves these out, and the decoder then shows what they cost.
LEFT_OUT: Features = frozenset(
    {
        Feature.TOOL_LIFE,
        Feature.PARTS_STAY,
        Feature.PART_TRANSPORT,
        Feature.TOOL_TRANSPORT,
        Feature.RETURN_TRIPS,
        Feature.PART_AGV_LIMIT,
        Feature.TOOL_AGV_LIMIT,
        Feature.PALLET_LIMIT,
        Feature.RELEASE_DATES,
        Feature.MAINTENANCE,
        Feature.BREAKS,
    }
)


class Fit(Enum):
    """`EXACT`: no other search is needed. `NEAR`: the search can supply plans to another."""

    EXACT = auto()
    NEAR = auto()
    NONE = auto()


def has_suitable_features(shop: Shop) -> bool:
    """With a pallet for each machine, no sequence can lack one."""
    features = shop.features - SIMULATION_ONLY
    has_pallets = shop.pallets is None or shop.pallets >= len(shop.machines)
    is_needed = bool(features & TOOLING_FEATURES or shop.operators)
    return is_needed and features <= MODELLED | LEFT_OUT and has_pallets


def fit_of(shop: Shop, problem: Problem, parts: Parts) -> Fit:
    """How well a shop with suitable features fits, by its shape."""
    shared = _shared_tools(shop, parts)
    uses = np.array([tool for tools in parts.tools for tool in tools], dtype=np.int64)
    if (
        not _has_one_kit_for_each_operation(shop, problem)
        or not _can_stay_together(shop, problem, parts)
        or shared[uses].sum() > MAX_SHARED_TOOLS * len(uses)
        or shop.release.max()
        > MAX_RELEASE_SHARE * parts.times.max(axis=0).sum() / len(shop.machines)
    ):
        return Fit.NONE
    is_exact = (
        not shop.features & LEFT_OUT
        and not shared.any()
        and not _changes_kit(shop, parts).any()
        and _has_parts(shop, SOLE_PARTS_PER_MACHINE)
        # Among few parts, it may pay to keep an operator waiting for the machine that asks next.
        and (not shop.operators or len(shop.parts) >= SOLE_PARTS_PER_MACHINE * len(shop.machines))
        and all(len(np.unique(times)) <= 1 for times in shop.tooling.change)
    )
    if is_exact:
        return Fit.EXACT
    # With no tool changes or waits to save, the searches on the graph are the better guide.
    return Fit.NEAR if Feature.TOOL_CHANGES in shop.features or shop.operators else Fit.NONE


def _shared_tools(shop: Shop, parts: Parts) -> Mask:
    """By tool, whether machines may have to wait for a copy."""
    is_used = np.zeros((len(shop.tools), len(shop.machines)), dtype=bool)
    for tools, times in zip(parts.tools, parts.times.T, strict=True):
        is_used[list(tools)] |= times != NONE
    shared: Mask = (is_used.sum(axis=1) > 1) & (shop.copies < len(shop.machines))
    return shared


def _has_one_kit_for_each_operation(shop: Shop, problem: Problem) -> bool:
    kit = shop.option_kit[problem.options[OptionRow.source]]
    first = problem.operations[OperationRow.first_option]
    return bool((np.minimum.reduceat(kit, first) == np.maximum.reduceat(kit, first)).all())


def _changes_kit(shop: Shop, parts: Parts) -> Mask:
    """By part, whether its operations have different kits."""
    first = shop.part_start[:-1]
    changes: Mask = np.minimum.reduceat(parts.kit, first) != np.maximum.reduceat(parts.kit, first)
    return changes


def _has_parts(shop: Shop, per_machine: int) -> bool:
    """Whether there are so many parts that the loads can be balanced without splitting one."""
    cannot_split = len(shop.parts) == len(shop.operations)
    return cannot_split or len(shop.parts) >= per_machine * len(shop.machines)


def _can_stay_together(shop: Shop, problem: Problem, parts: Parts) -> bool:
    """Whether little is lost if each part stays on one machine, and its tools in the magazine."""
    can_do = parts.times != NONE
    if not (can_do[:, shop.part_of] == (parts.option != NONE)).all():
        return False
    slots, tools = shop.tooling.slots[:, None], np.array(list(map(len, parts.tools)))
    has_room = np.where(slots == SLOTS_UNSET, ~_changes_kit(shop, parts), tools <= slots)
    together = np.where(can_do, parts.times, parts.times.max()).min(axis=0) - shop.part_load
    apart = problem.options[OptionRow.time][problem.operations[OperationRow.first_option]]
    return (
        bool(has_room[can_do].all())
        and _has_parts(shop, MIN_PARTS_PER_MACHINE)
        and int(together.sum()) <= (1 + MAX_TOGETHER_LOSS) * int(apart.sum())
    )

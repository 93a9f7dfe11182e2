"""A summary of a scenario as it was read, without planning."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fmssim.experiments.floor_overview import floor_overview
from fmssim.experiments.plant_overview import plant_overview
from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import OBJECTIVE_FEATURES, Feature
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_SLOTS


class Statement(NamedTuple):
    """An assumption in words. It holds with none of the `features` on, if `condition` is met."""

    text: str
    features: set[Feature]
    condition: Callable[[Shop], object] = lambda shop: True

    def holds_for(self, scenario: Scenario) -> bool:
        return not self.features & scenario.features and bool(self.condition(scenario.shop))


# Every feature is in `STATEMENTS` or in `NOT_STATED`; a test checks that.
STATEMENTS = (
    Statement("parts travel in no time", {Feature.PART_TRANSPORT}),
    Statement(
        "tools travel in no time",
        {Feature.TOOL_TRANSPORT},
        lambda shop: shop.tools and shop.tool_fleet.instant,
    ),
    Statement(
        "part AGVs are unlimited",
        {Feature.PART_AGV_LIMIT},
        lambda shop: shop.part_fleet.size is None,
    ),
    Statement(
        "tool AGVs are unlimited",
        {Feature.TOOL_AGV_LIMIT},
        lambda shop: shop.tools and shop.tool_fleet.size is None,
    ),
    Statement(
        "there is one copy of each tool",
        {Feature.TOOL_COPIES, Feature.UNLIMITED_COPIES},
        lambda shop: shop.tools and shop.copies.all(),
    ),
    Statement("an operation needs at most one tool", {Feature.KITS}, lambda shop: shop.tools),
    Statement(
        "a machine keeps only its last operation's tools",
        {Feature.MAGAZINES},
        lambda shop: shop.tools,
    ),
    Statement("tools never wear out", {Feature.TOOL_LIFE}, lambda shop: shop.tools),
    Statement("changing a tool takes no time", {Feature.TOOL_CHANGES}, lambda shop: shop.tools),
    Statement("loading a part takes no time", {Feature.PART_LOADING}),
    Statement("machines need no changeovers", {Feature.CHANGEOVERS}),
    Statement("no work waits for an operator", {Feature.OPERATORS}),
    Statement(
        "operators are always on shift", {Feature.OPERATOR_HOURS}, lambda shop: shop.operators
    ),
    Statement("there is a pallet for every part", {Feature.PALLET_LIMIT}),
    Statement("no part waits for a fixture", {Feature.FIXTURES}),
    Statement(
        "every part is available from the start", {Feature.RELEASE_DATES, Feature.INITIAL_STATE}
    ),
    Statement(
        "machines need no maintenance and take no breaks", {Feature.MAINTENANCE, Feature.BREAKS}
    ),
    Statement("times never vary and machines never fail", {Feature.VARIATION, Feature.BREAKDOWNS}),
    Statement("buffers have no limit", {Feature.PLACES}),
)

NOT_STATED = {
    Feature.PARTS_STAY: "shown as the policy",
    Feature.TOOLS_STAY: "shown as the policy",
    **dict.fromkeys(OBJECTIVE_FEATURES, "shown as the objective"),
    Feature.WEIGHTS: "a detail of the objective, shown among the settings",
    Feature.RETURN_TRIPS: "a detail of part transport, shown among the settings",
    Feature.PRELOADING: "a detail of magazines, shown among the settings",
    Feature.MACHINE_TOOL_CHANGES: "a detail of tool changes, shown among the settings",
    Feature.STORE: "shown with the places",
    Feature.CONTROL: "says how a plan is executed, and is shown among the settings",
}


def check(scenario: Scenario) -> dict[str, Any]:
    """Describe how a scenario was read, without planning it.

    Args:
        scenario: The cell and the work to be done.

    Returns:
        The keys of `fmssim check --json`. They include the counts, the time unit, the active
        `assumptions`, the `settings` that lift the others, and `warnings`. `columns` shows how each
        column of each table was read. `obstacle` says why no schedule exists, if that is evident
        without a search. Keys for kits, operators, orders and so on are present only if the
        scenario has them.
    """
    shop, settings = scenario.shop, scenario.settings
    return {
        "name": scenario.name,
        "parts": len(shop.parts),
        "operations": len(shop.operations),
        "options": len(shop.option_time),
        "machines": list(shop.machines),
        "tools": list(shop.tools),
        **_tooling(scenario),
        **floor_overview(scenario),
        **plant_overview(scenario),
        "time_unit": settings.time_unit,
        "shortest_time": shop.time(shop.option_time.min()),
        "longest_time": shop.time(shop.option_time.max()),
        "policy": settings.policy,
        "objective": settings.objective,
        "assumptions": [each.text for each in STATEMENTS if each.holds_for(scenario)],
        "settings": scenario.lifted(),
        "columns": [use._asdict() for use in scenario.columns],
        "warnings": list(scenario.warnings),
        "obstacle": _obstacle(scenario),
    }


def _tooling(scenario: Scenario) -> dict[str, Any]:
    shop = scenario.shop
    found: dict[str, Any] = {}
    if Feature.KITS in shop.features:
        kits = (kit for kit in shop.kits if not kit.plain)
        found["kits"] = {kit.name: [shop.tools[tool] for tool in kit.tools] for kit in kits}
    if Feature.MAGAZINES in shop.features:
        sizes = shop.tooling.slots.tolist()
        found["slots"] = {
            shop.machines[m]: "unlimited" if sizes[m] == UNLIMITED_SLOTS else sizes[m]
            for m in np.unique(shop.option_machine[shop.option_kit != NO_TOOL]).tolist()
            if sizes[m] != SLOTS_UNSET
        }
    return found


def _obstacle(scenario: Scenario) -> str | None:
    from fmssim.planning.feasibility import usable_options

    try:
        usable_options(scenario.shop)
    except NoScheduleError as error:
        return str(error)
    return None

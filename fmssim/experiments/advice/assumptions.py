"""The steps from the paper's ideal to a scenario, each of which lifts one assumption.

Every `Feature` is in `STEPS` or in `NOT_A_STEP`; a test checks that.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from fmssim.experiments.advice.slots import same_slots
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import OBJECTIVE_FEATURES, Feature
from fmssim.model.scenario.keys import join_key
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import UNLIMITED_SLOTS


class Assumption(NamedTuple):
    """An assumption, lifted by a scenario that has one of the `features` and meets `condition`.

    `restore` gives the values under which the assumption holds again.
    """

    name: str
    features: set[Feature]
    restore: Callable[[Scenario], Mapping[str, Any]]
    condition: Callable[[Shop], object] = lambda shop: True

    def is_lifted_by(self, scenario: Scenario) -> bool:
        return bool(self.features & scenario.features and self.condition(scenario.shop))


def _one_tool_for_a_kit(scenario: Scenario) -> dict[str, Any]:
    shop = scenario.shop
    lacking = [kit.name for kit in shop.kits if not shop.copies[list(kit.tools)].all()]
    tools = {name: {"copies": 0} for name in lacking}
    # A general change time that every tool overrides must not become active for the kit.
    machines = (join_key(["machines", name, "tool_change"]) for name in scenario.settings.machines)
    no_changes = dict.fromkeys(machines) | {"setup.tool_change": 0}
    return no_changes | {"tooling.kits": {}, "tooling.copies": 1, "tools": tools}


def _single_copies(scenario: Scenario) -> dict[str, Any]:
    tools = scenario.settings.tools
    several = [name for name in tools if tools[name].copies not in (None, 0, 1)]
    general = {"tooling.copies": 1} if scenario.settings.tooling.copies else {}
    return {join_key(["tools", name, "copies"]): 1 for name in several} | general


def _instant_changes(scenario: Scenario) -> dict[str, Any]:
    settings = scenario.settings
    keys = [["tools", name, "change"] for name in settings.tools]
    keys += [["machines", name, "tool_change"] for name in settings.machines]
    return (
        dict.fromkeys(map(join_key, keys)) | same_slots(scenario, None) | {"setup.tool_change": 0}
    )


def _unlimited_slots(scenario: Scenario) -> dict[str, Any]:
    """Tool changes are first added with unlimited slots, so the slot limit has its own cost."""
    return same_slots(scenario, "unlimited" if Feature.TOOL_CHANGES in scenario.features else None)


def _unlimited_life(scenario: Scenario) -> dict[str, Any]:
    tools = scenario.settings.tools
    return {join_key(["tools", name, key]): None for name in tools for key in ("life", "renew")}


def _unlimited_buffers(scenario: Scenario) -> dict[str, Any]:
    keys = (join_key(["machines", name, "places"]) for name in scenario.settings.machines)
    return dict.fromkeys(keys) | {"buffers": {}}


def _unlimited_fixtures(scenario: Scenario) -> dict[str, Any]:
    return {"fixtures": dict.fromkeys(scenario.settings.fixtures, "unlimited")}


def _always_on_shift(scenario: Scenario) -> dict[str, Any]:
    """The groups stay, so that a plan's operators keep their numbers."""
    return {"operators": [{"count": group.count} for group in scenario.settings.operators]}


def _setting(key: str, value: Any) -> Callable[[Scenario], dict[str, Any]]:
    return lambda scenario: {key: value}


def _whole(feature: Feature, restore: Callable[[Scenario], Mapping[str, Any]]) -> Assumption:
    """The assumption that a scenario does not have this feature."""
    return Assumption(feature.label, {feature}, restore)


# In the order in which they are lifted. Transport takes three steps, to show what each part costs.
STEPS = (
    _whole(Feature.KITS, _one_tool_for_a_kit),
    Assumption("tool copies", {Feature.TOOL_COPIES, Feature.UNLIMITED_COPIES}, _single_copies),
    Assumption(
        "the {policy} policy",
        {Feature.PARTS_STAY, Feature.TOOLS_STAY},
        _setting("policy", "dynamic"),
        lambda shop: shop.policy != "dynamic",  # tools also stay where no vehicle can move them
    ),
    Assumption(
        "tool changes", {Feature.TOOL_CHANGES, Feature.MACHINE_TOOL_CHANGES}, _instant_changes
    ),
    Assumption(
        "the limit on slots",
        {Feature.MAGAZINES},
        _unlimited_slots,
        lambda shop: shop.tooling.slots.min() < UNLIMITED_SLOTS or not shop.tooling.change.any(),
    ),
    _whole(Feature.PRELOADING, _setting("tooling.preloaded", False)),
    _whole(Feature.TOOL_LIFE, _unlimited_life),
    _whole(Feature.PART_LOADING, _setting("setup.part_load", 0)),
    _whole(Feature.CHANGEOVERS, _setting("setup.changeover_scale", 0)),
    Assumption(
        "part travel",
        {Feature.PART_TRANSPORT},
        lambda scenario: {"transport.travel": 0, "transport.layout": None},
        lambda shop: shop.part_fleet.travel.any(),
    ),
    Assumption(
        "tool travel",
        {Feature.TOOL_TRANSPORT, Feature.TOOL_AGV_LIMIT},  # with a limit of 0, only the latter
        _setting("transport.tool_travel", 0),
        lambda shop: shop.tool_fleet.travel.any(),
    ),
    Assumption(
        "handling",
        {Feature.PART_TRANSPORT, Feature.TOOL_TRANSPORT},
        _setting("transport.handling", 0),
        lambda shop: shop.part_fleet.handling,
    ),
    _whole(Feature.RETURN_TRIPS, _setting("transport.return_parts", False)),
    _whole(Feature.PART_AGV_LIMIT, _setting("transport.part_agvs", "unlimited")),
    _whole(Feature.TOOL_AGV_LIMIT, _setting("transport.tool_agvs", "unlimited")),
    _whole(Feature.PALLET_LIMIT, _setting("pallets", "unlimited")),
    _whole(Feature.FIXTURES, _unlimited_fixtures),
    Assumption(Feature.PLACES.label, {Feature.PLACES, Feature.STORE}, _unlimited_buffers),
    _whole(Feature.OPERATORS, _setting("operators", [])),
    _whole(Feature.OPERATOR_HOURS, _always_on_shift),
    _whole(Feature.CONTROL, _setting("control", {})),
)

NOT_A_STEP = {
    Feature.RELEASE_DATES: "part of the work to be done",
    Feature.INITIAL_STATE: "part of the work to be done",
    **dict.fromkeys(OBJECTIVE_FEATURES, "all steps are compared by one objective"),
    Feature.WEIGHTS: "part of the objective",
    Feature.MAINTENANCE: "the paper has it too",
    Feature.BREAKS: "windows are kept together, whether or not work can pause in them",
    Feature.VARIATION: "measured by replications, in a row after the last step",
    Feature.BREAKDOWNS: "measured by replications, in a row after the last step",
}


def steps_from_ideal(real: Scenario) -> list[tuple[str, Scenario]]:
    """The scenarios from the ideal to `real`, each named for what it adds to the one before."""
    steps, scenario = [], real
    for assumption in reversed(STEPS):
        if assumption.is_lifted_by(real):
            steps.append((assumption.name.format(policy=real.shop.policy), scenario))
            # A price may name a tool or a fixture that the next step no longer has.
            scenario = scenario.changed({**assumption.restore(real), "prices": {}})
    return [("the paper's ideal", scenario), *reversed(steps)]

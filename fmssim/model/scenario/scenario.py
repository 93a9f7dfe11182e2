"""A scenario: a routing, and the settings that describe the rest of the cell."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

from fmssim.model.scenario.checks import setting_warnings
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.expansion import expand
from fmssim.model.scenario.features import BASIC_KEYS, KEPT_WHEN_IDEAL, Feature, Features, matches
from fmssim.model.scenario.floor_checks import floor_warnings
from fmssim.model.scenario.initial_state import InitialState
from fmssim.model.scenario.keys import build_settings, join_key, split_key, with_values
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.settings import Settings
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling_checks import unusable_option_warnings
from fmssim.model.summary import Summarized

_WHOLE_KEYS = (
    ("orders",),
    ("calendar", "open"),
    ("calendar", "closed"),
    ("tooling", "kits"),
    ("transport", "layout"),
)


@dataclass(frozen=True, repr=False)
class Scenario(Summarized):
    """A cell and the work to be done in it. It is validated when created, and is immutable.

    Use `load` or `generate` to create a scenario, and `changed` to vary it.

    Attributes:
        routing: All options of all operations. `routing.to_frame()` returns them as a DataFrame.
        settings: The values of the scenario keys, such as `settings.transport.part_agvs`.
        source: The name of the scenario's file, for messages.
        shop: The scenario in numeric form, with orders and lots expanded into `shop.parts`.
    """

    routing: Routing
    settings: Settings = field(default_factory=Settings)
    source: str = field(default="", compare=False)
    remarks: tuple[str, ...] = field(default=(), compare=False)
    initial_state: InitialState = field(default_factory=InitialState, kw_only=True)
    columns: tuple[ColumnUse, ...] = field(default=(), compare=False, kw_only=True)
    # The options of `[read]`, for the tables that a sweep names.
    reading: Mapping[str, Any] = field(default_factory=dict, compare=False, kw_only=True)
    shop: Shop = field(init=False, compare=False)

    def __post_init__(self) -> None:
        shop = expand(self.routing, self.settings, self.initial_state, self.source)
        object.__setattr__(self, "shop", shop)

    @property
    def name(self) -> str:
        """The name shown in reports."""
        return self.settings.name

    @property
    def warnings(self) -> tuple[str, ...]:
        """Warnings about how the input was read, and about its settings and options."""
        of_settings = setting_warnings(self.routing, self.settings)
        of_floor = floor_warnings(self.routing, self.settings, self.shop)
        return (*self.remarks, *of_settings, *of_floor, *unusable_option_warnings(self.shop))

    @property
    def is_stochastic(self) -> bool:
        """Whether the scenario has random times or breakdowns."""
        return bool(self.features & {Feature.VARIATION, Feature.BREAKDOWNS})

    has_chance = is_stochastic  # the name in release 0.1.0

    @property
    def features(self) -> Features:
        """The features that this scenario uses."""
        return self.shop.features

    @property
    def objective_label(self) -> str:
        """The objective in words, such as "total weighted tardiness"."""
        return self.shop.objective_kind.label_for(Feature.WEIGHTS in self.features)

    @property
    def value_unit(self) -> str:
        """The unit of the objective's value: that of time, or none for `late-parts`."""
        return self.shop.objective_kind.unit(self.settings.time_unit)

    def keys_of(self, features: Features) -> list[str]:
        """The dotted keys of these features that this scenario sets."""
        return [key for key in self.lifted() if any(f.has_key(split_key(key)) for f in features)]

    def changed(self, values: Mapping[str, Any]) -> "Scenario":
        """Return a copy with other values for some scenario keys.

        Args:
            values: The new values, such as `{"transport.part_agvs": 2}`.

        Returns:
            The changed scenario.

        Raises:
            InputError: If a key or a value is invalid.
        """
        data = with_values(self.settings.given(), values)
        return replace(self, settings=build_settings(data, self.source))

    def for_shop(self, shop: Shop) -> "Scenario":
        """These settings with a shop that was derived from their own. It cannot be `changed`."""
        scenario = copy(self)
        object.__setattr__(scenario, "shop", shop)
        return scenario

    def ideal(self) -> "Scenario":
        """Return the same work under the paper's assumptions, such as zero travel and setup times.

        Maintenance, quantities, machine counts, dates, weights, policy and objective are kept.
        Copies of tools that may not move are kept too, because there may be no schedule without
        them. A kit becomes one tool, with as many copies as its scarcest tool.
        """
        shop, given = self.shop, self.settings.model_dump(exclude_defaults=True)
        kept = [*BASIC_KEYS, *(key for feature in KEPT_WHEN_IDEAL for key in feature.keys)]
        data = _only(given, kept, ())
        data["tools"] = {}
        if self.routing.option_setup is not None:
            data["setup"] = {"changeover_scale": 0}
        for kit in shop.kits:
            copies = int(min(shop.copies[tool] for tool in kit.tools))
            if copies == 0 or (copies > 1 and shop.tools_stay):
                data["tools"][kit.name] = {"copies": copies}
        if shop.tools_stay and shop.parts_stay:
            # No policy keeps both in place. No trip is ever made, so the travel time costs nothing.
            data["transport"] = {"tool_agvs": 0, "tools_preloaded": True, "tool_travel": 1}
        elif shop.tools_stay:
            data["policy"] = "part-movement"
        ideal = Scenario(self.routing, build_settings(data, self.source), self.source, self.remarks)
        initial = self.initial_state.limited_to(ideal.shop.resources)
        return replace(ideal, initial_state=initial) if initial.times else ideal

    def lifted(self) -> dict[str, Any]:
        """Return the scenario keys that differ from the paper's assumptions, with their values.

        All kits count as one key, as do the orders, a layout, and a travel or changeover table.
        """
        data = self.settings.model_dump(
            exclude_defaults=True, exclude={"name", "time_unit", "prices"}
        )
        for tool in data.get("tools", {}).values():
            if tool.get("copies") == 1 == self.settings.tooling.copies:
                del tool["copies"]
        return _flatten(data, ())

    def facts(self) -> dict[str, object]:
        shop = self.shop
        sections = dict.fromkeys(key.split(".")[0] for key in self.lifted())
        return {
            "name": self.name or "unnamed",
            "parts": len(shop.parts),
            "operations": len(shop.operations),
            "options": len(shop.option_time),
            "machines": len(shop.machines),
            "tools": len(shop.tools),
            "beyond the paper": ", ".join(sections) or "nothing",
        }


def _only(data: dict[str, Any], patterns: list[str], path: tuple[str, ...]) -> dict[str, Any]:
    """Nested settings without the keys that match no pattern."""
    kept = {}
    for name, value in data.items():
        if any(matches(pattern, (*path, name)) for pattern in patterns):
            kept[name] = value
        elif isinstance(value, dict) and (inner := _only(value, patterns, (*path, name))):
            kept[name] = inner
    return kept


def _flatten(node: Any, path: tuple[str, ...]) -> dict[str, Any]:
    if path in _WHOLE_KEYS or (path[:1], path[2:]) == (("machines",), ("open",)):
        return {join_key(path): node}
    if isinstance(node, tuple):
        node = dict(enumerate(node))
    if not isinstance(node, dict):
        return {join_key(path): node}
    is_travel = path[:1] == ("transport",) and "stations" in node
    is_changeover = path[-1:] == ("changeover",) and "families" in node
    if is_travel or is_changeover:
        return {join_key(path): node}
    flat: dict[str, Any] = {}
    for name, value in node.items():
        flat |= _flatten(value, (*path, str(name)))
    return flat

"""A scenario: a routing, and the settings that lift the paper's assumptions."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fmssim.model.expansion import doubts, expand
from fmssim.model.keys import build_settings, with_values
from fmssim.model.routing import Routing
from fmssim.model.settings import Settings
from fmssim.model.shop import Shop
from fmssim.model.summary import Summarized


@dataclass(frozen=True, repr=False)
class Scenario(Summarized):
    """Valid once built. `source` names it in messages; `remarks` are its reader's warnings."""

    routing: Routing
    settings: Settings = field(default_factory=Settings)
    source: str = field(default="", compare=False)
    remarks: tuple[str, ...] = field(default=(), compare=False)
    shop: Shop = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "shop", expand(self.routing, self.settings, self.source))

    @property
    def name(self) -> str:
        return self.settings.name

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.remarks, *doubts(self.routing, self.settings))

    @property
    def has_chance(self) -> bool:
        """Whether two runs of one plan can differ."""
        variation, breakdowns = self.settings.variation, self.settings.breakdowns
        varies = any(spread and spread.cv for spread in (variation.processing, variation.travel))
        failing = map(breakdowns.of, self.routing.machines)
        return varies or any(machine.mtbf and machine.mttr for machine in failing)

    def changed(self, values: Mapping[str, Any]) -> "Scenario":
        """A copy with other values for dotted keys, such as `{"transport.part_agvs": 2}`."""
        data = with_values(self.settings.model_dump(exclude_defaults=True), values)
        return replace(self, settings=build_settings(data, self.source))

    def ideal(self) -> "Scenario":
        """The same work under the paper's assumptions, which keep maintenance.

        Quantities, dates, policy and objective stay. So do the copies of tools that may not move,
        since there may be no schedule without them.
        """
        stay = self.shop.tools_stay
        tools = self.settings.tools.items()
        lifted = ("transport", "setup", "variation", "breakdowns", "control")
        return self.changed(
            {section: {} for section in lifted}
            | {
                "pallets": "unlimited",
                "policy": "part-movement"
                if stay and not self.shop.parts_stay
                else self.shop.policy,
                "tools": {n: {"copies": t.copies if stay else min(t.copies, 1)} for n, t in tools},
            }
        )

    def lifted(self) -> dict[str, Any]:
        """The dotted keys that differ from the paper's assumptions, with their values."""
        data = self.settings.model_dump(exclude_defaults=True, exclude={"name", "time_unit"})
        return _flatten(data, "")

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


def _flatten(node: Any, key: str) -> dict[str, Any]:
    if isinstance(node, tuple):
        node = dict(enumerate(node))
    if not isinstance(node, dict) or (key.startswith("transport.") and "stations" in node):
        return {key: node}
    flat: dict[str, Any] = {}
    for name, value in node.items():
        piece = f'"{name}"' if "." in str(name) or "[" in str(name) else str(name)
        flat |= _flatten(value, f"{key}.{piece}" if key else piece)
    return flat

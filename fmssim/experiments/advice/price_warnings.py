"""Warnings about prices that `advise` cannot use."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from fmssim.experiments.advice.purchases import Purchase, price_key
from fmssim.experiments.advice.supplies import active_fleets
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import join_key
from fmssim.model.scenario.settings import Tool
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_SLOTS

MAX_KEYS_NAMED = 5
ENOUGH = "the cell already has as many as any plan can use"


def price_warnings(
    scenario: Scenario, purchases: Sequence[Purchase], rejections: Mapping[str, str]
) -> Iterator[str]:
    """One warning for each reason why a price is ignored."""
    used = {price_key(purchase.supply) for purchase in purchases}
    by_reason = defaultdict(list)
    for section, price in scenario.settings.prices.model_dump(exclude_defaults=True).items():
        for name in price if isinstance(price, dict) else [None]:
            key = join_key(["prices", section, *([] if name is None else [name])])
            if key in rejections:
                by_reason[f"one more is not allowed: {rejections[key]}"].append(key)
            elif key not in used:
                by_reason[_reason(scenario, section, name or "")].append(key)
    for reason, keys in by_reason.items():
        yield f"{named_keys(keys)}: ignored, because {reason}"


def named_keys(keys: Sequence[str]) -> str:
    more = f" and {len(keys) - MAX_KEYS_NAMED:,} more" if keys[MAX_KEYS_NAMED:] else ""
    return ", ".join(keys[:MAX_KEYS_NAMED]) + more


def _reason(scenario: Scenario, section: str, name: str) -> str:
    shop, settings = scenario.shop, scenario.settings
    slots = set(shop.tooling.slots.tolist())
    places = {settings.buffers.places, *(own.places for own in settings.machines.values())}
    match section:
        case "tool_agv" | "slot" if not shop.tools:
            return "no operation needs a tool"
        case "part_agv" | "tool_agv":
            fleet = section.removesuffix("_agv")
            if fleet not in active_fleets(shop):
                return f"{fleet} transport takes no time; set transport.travel"
            if active_fleets(shop)[fleet].size is None:
                return _unlimited(f"{fleet} AGVs", f"transport.{section}s")
        case "pallet" if settings.pallets == "unlimited":
            return _unlimited("pallets", "pallets")
        case "operator" if not settings.operators:
            return "operators are not limited; add [[operators]] with the number that you have"
        case "operator" if not shop.operators:
            return "the operators have no work"
        case "slot" if slots == {SLOTS_UNSET}:
            return "no machine has a magazine; set tooling.slots to the slots per machine"
        case "slot" if slots <= {SLOTS_UNSET, UNLIMITED_SLOTS}:
            return _unlimited("magazine slots", "tooling.slots")
        case "place" if places <= {None, "unlimited"}:
            return _unlimited("buffer places", "buffers.places")
        case "place" if shop.part_fleet.instant and settings.buffers.store:
            return "parts reach the central buffer in no time, so they never wait for a place"
        case "tools" if name not in shop.tools:
            return "no order needs that tool"
        case "tools" if settings.copies_of(name) == "unlimited":
            return _unlimited("tool copies", "tools.NAME.copies")
        case "tools" if settings.tools.get(name, Tool()).life is None:
            return "there is already a copy for every operation or machine that needs that tool"
        case "machines" if name in shop.machines and name not in shop.machine_groups:
            group = shop.machine_groups[shop.machines.index(name)]
            return f"prices apply to machine types; give {join_key(['prices', section, group])}"
        case "machines" if name not in shop.machine_groups:
            return "no order needs that machine"
        case "fixtures" if settings.fixtures[name] == "unlimited":
            return _unlimited("fixtures of that type", "fixtures.NAME")
    return ENOUGH


def _unlimited(things: str, key: str) -> str:
    return f"{things} are unlimited; set {key} to the number that you have"

"""Warnings about prices that advice cannot use."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from fmssim.experiments.advice.purchases import Purchase, price_key
from fmssim.experiments.advice.supplies import active_fleets
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import join_key
from fmssim.model.scenario.settings import Tool
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_SLOTS

MAX_KEYS_NAMED = 5
ENOUGH = "there are already as many as any plan can use"


def price_warnings(
    scenario: Scenario, purchases: Sequence[Purchase], refusals: Mapping[str, str]
) -> Iterator[str]:
    """A warning for each reason why a price has no purchase."""
    used = {price_key(purchase.supply) for purchase in purchases}
    by_reason = defaultdict(list)
    for section, price in scenario.settings.prices.model_dump(exclude_defaults=True).items():
        for name in price if isinstance(price, dict) else [None]:
            key = join_key(["prices", section, *([] if name is None else [name])])
            if key in refusals:
                by_reason[f"one more is not allowed: {refusals[key]}"].append(key)
            elif key not in used:
                by_reason[_reason(scenario, section, name or "")].append(key)
    for reason, keys in by_reason.items():
        yield f"{named_keys(keys)}: not used, since {reason}"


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
                return f"moving a {fleet} takes no time; set transport.travel"
            if active_fleets(shop)[fleet].size is None:
                return _unlimited(f"{fleet} AGVs", f"transport.{section}s")
        case "pallet" if settings.pallets == "unlimited":
            return _unlimited("pallets", "pallets")
        case "operator" if not settings.operators:
            return "nothing waits for an operator; add [[operators]] with the count that you have"
        case "operator" if not shop.operators:
            return "the operators have no work"
        case "slot" if slots == {SLOTS_UNSET}:
            return "no machine has a magazine; set tooling.slots to the number that each has"
        case "slot" if slots <= {SLOTS_UNSET, UNLIMITED_SLOTS}:
            return _unlimited("slots", "tooling.slots")
        case "place" if places <= {None, "unlimited"}:
            return _unlimited("places", "buffers.places")
        case "place" if shop.part_fleet.instant and settings.buffers.store:
            return "a part reaches the store in no time, so it never waits for a place"
        case "tools" if name not in shop.tools:
            return "no order needs that tool"
        case "tools" if settings.copies_of(name) == "unlimited":
            return _unlimited("copies", "tools.NAME.copies")
        case "tools" if settings.tools.get(name, Tool()).life is None:
            return "each operation or each machine that needs that tool can have a copy already"
        case "machines" if name in shop.machines and name not in shop.machine_groups:
            group = shop.machine_groups[shop.machines.index(name)]
            return f"a price is for a kind of machine; give {join_key(['prices', section, group])}"
        case "machines" if name not in shop.machine_groups:
            return "no order needs that machine"
        case "fixtures" if settings.fixtures[name] == "unlimited":
            return _unlimited("fixtures of that kind", "fixtures.NAME")
    return ENOUGH


def _unlimited(things: str, key: str) -> str:
    return f"{things} are unlimited; set {key} to the number that you have"

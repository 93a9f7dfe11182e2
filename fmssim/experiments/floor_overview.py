"""The changeovers, operators, fixtures and places of a scenario as it was read."""

from collections import Counter
from typing import Any

from fmssim.model.scenario import Scenario
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.scenario.settings import OperatorGroup


def floor_overview(scenario: Scenario) -> dict[str, Any]:
    """The keys of `check` for the constraints that are active."""
    shop = scenario.shop
    found: dict[str, Any] = {}
    if changeovers := shop.changeovers:
        by_family = changeovers.single.any() or changeovers.tables.any()
        used = sorted(set(changeovers.option_family.tolist())) if by_family else []
        found["changeovers"] = {
            "families": [changeovers.families[number] for number in used],
            "setup_column": bool(changeovers.option_setup.any()),
            "at_most": shop.time(changeovers.longest),
        }
    if shop.operators:
        found["operators"] = [_group(group) for group in scenario.settings.operators]
        found["attendance"] = dict(zip(shop.machines, shop.operators.attendance, strict=True))
    if kinds := shop.resources_of(ResourceKind.FIXTURE):
        parts = Counter(shop.part_fixture.tolist())
        found["fixtures"] = {
            shop.resources[kind].name: {"count": shop.resources[kind].units, "parts": parts[kind]}
            for kind in kinds
        }
    if shop.places:
        found["places"] = {shop.machines[m]: n - 1 for m, n in shop.places.capacity.items()}
        found["store"] = shop.places.store
    return found


def _group(group: OperatorGroup) -> dict[str, Any]:
    """The count, and the keys that give the hours."""
    return {"count": group.count} | group.model_dump(mode="json", exclude_defaults=True)

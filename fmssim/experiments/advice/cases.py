"""The variants of a scenario that advice compares."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.settings import Control
from fmssim.model.scenario.shop import Fleet, Shop


class Rung(NamedTuple):
    """A scenario on the way from the paper's ideal, named for what it adds to the one before."""

    name: str
    scenario: Scenario


class Supply(NamedTuple):
    """Something that can be bought. `kind` and `name` are as on the critical path."""

    kind: str
    name: str
    noun: str
    key: str
    stock: int

    def change(self, step: int) -> str:
        return f"one {'more' if step > 0 else 'fewer'} {self.noun}"


def ladder(real: Scenario) -> list[Rung]:
    """From the paper's ideal to `real`, lifting one assumption at a time."""
    rungs, scenario = [], real
    for name, lifted, restore in reversed(list(_assumptions(real))):
        if lifted:
            rungs.append(Rung(name, scenario))
            scenario = scenario.changed(restore)
    return [Rung("the paper's ideal", scenario), *reversed(rungs)]


def _assumptions(real: Scenario) -> Iterator[tuple[str, object, dict[str, Any]]]:
    """Each in the ladder's order: whether the scenario lifts it, and the values that restore it."""
    shop, tools, fleets = real.shop, real.settings.tools, busy_fleets(real.shop)
    single = {_tool_key(t, "copies"): 1 for t, tool in tools.items() if tool.copies > 1}
    at_once = {_tool_key(tool, "change"): None for tool in tools} | {"setup.tool_change": 0}
    yield "tool copies", single, single
    yield f"the {shop.policy} policy", shop.policy != "dynamic", {"policy": "dynamic"}
    yield "tool changes", shop.tool_change.any(), at_once
    yield "part loading", shop.part_load, {"setup.part_load": 0}
    yield "part travel", shop.part_fleet.travel.any(), {"transport.travel": 0}
    yield "tool travel", shop.tools and shop.tool_fleet.travel.any(), {"transport.tool_travel": 0}
    yield "handling", shop.part_fleet.handling, {"transport.handling": 0}
    yield "return trips", shop.return_parts and "part" in fleets, {"transport.return_parts": False}
    for name, fleet in fleets.items():
        yield f"the limit on {name} AGVs", fleet.size is not None, {fleet_key(name): "unlimited"}
    yield "the limit on pallets", shop.pallets is not None, {"pallets": "unlimited"}
    yield "the control rules", real.settings.control != Control(), {"control": {}}


def busy_fleets(shop: Shop) -> dict[str, Fleet]:
    """The fleets that have something to carry, and take time for it."""
    fleets = {"part": shop.part_fleet} | ({"tool": shop.tool_fleet} if shop.tools else {})
    return {name: fleet for name, fleet in fleets.items() if not fleet.instant}


def fleet_key(fleet: str) -> str:
    return f"transport.{fleet}_agvs"


def _tool_key(tool: str, setting: str) -> str:
    plain = not set(tool) & set('.["')
    return f"tools.{tool}.{setting}" if plain else f'tools."{tool}".{setting}'


def to_add(scenario: Scenario, critical_tools: Iterable[str]) -> list[Supply]:
    """The limited fleets, the pallets if they are limited, and the critical tools."""
    critical = set(critical_tools)
    return [s for s in _supplies(scenario) if s.kind != "tool" or s.name in critical]


def to_remove(scenario: Scenario, plan: Plan) -> list[Supply]:
    """All that there is more than one of, and the tools that a good plan does without."""
    used = {row.tool for row in plan.assignments}
    return [
        supply
        for supply in _supplies(scenario)
        if supply.stock > 1 or (supply.kind == "tool" and supply.stock and supply.name not in used)
    ]


def _supplies(scenario: Scenario) -> Iterator[Supply]:
    shop, pallets = scenario.shop, scenario.settings.pallets
    for name, fleet in busy_fleets(shop).items():
        if fleet.size is not None:
            yield Supply(f"{name}-agv", f"{name} AGVs", f"{name} AGV", fleet_key(name), fleet.size)
    if isinstance(pallets, int):
        yield Supply("pallets", "pallets", "pallet", "pallets", pallets)
    for tool, copies in zip(shop.tools, shop.copies.tolist(), strict=True):
        yield Supply("tool", tool, f"copy of tool {tool}", _tool_key(tool, "copies"), copies)

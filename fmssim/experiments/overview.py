"""What was understood of a scenario, without planning."""

from typing import Any

from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario import Scenario


def check(scenario: Scenario) -> dict[str, Any]:
    """Counts, the unit, the assumptions in force, the keys that lift others, and warnings.

    `obstacle` says why no schedule exists, where that is plain without a search.
    """
    shop, settings = scenario.shop, scenario.settings
    return {
        "name": scenario.name,
        "parts": len(shop.parts),
        "operations": len(shop.operations),
        "options": len(shop.option_time),
        "machines": list(shop.machines),
        "tools": list(shop.tools),
        "time_unit": settings.time_unit,
        "shortest_time": shop.time(shop.option_time.min()),
        "longest_time": shop.time(shop.option_time.max()),
        "policy": settings.policy,
        "objective": settings.objective,
        "assumptions": [text for text, holds in _assumptions(scenario).items() if holds],
        "settings": scenario.lifted(),
        "warnings": list(scenario.warnings),
        "obstacle": _obstacle(scenario),
    }


def _assumptions(scenario: Scenario) -> dict[str, bool]:
    shop, tools = scenario.shop, bool(scenario.shop.tools)
    parts_fleet, tools_fleet = shop.part_fleet, shop.tool_fleet
    return {
        "parts travel in no time": parts_fleet.instant,
        "tools travel in no time": tools and tools_fleet.instant,
        "part AGVs are unlimited": parts_fleet.size is None,
        "tool AGVs are unlimited": tools and tools_fleet.size is None,
        "there is one copy of each tool": tools and bool((shop.copies == 1).all()),
        "changing a tool takes no time": tools and not shop.tool_change.any(),
        "loading a part takes no time": not shop.part_load,
        "there is a pallet for every part": shop.pallets is None,
        "every part is there from the start": not shop.release.any(),
        "machines need no maintenance and take no breaks": not any(shop.windows),
        "times never vary and machines never fail": not scenario.is_stochastic,
        "buffers and tool magazines have no limit": True,
    }


def _obstacle(scenario: Scenario) -> str | None:
    from fmssim.planning.feasibility import usable_options

    try:
        usable_options(scenario.shop)
    except NoScheduleError as error:
        return str(error)
    return None

"""Check settings against their routing, and the shop that the two describe."""

from collections.abc import Iterator

import numpy as np

from fmssim.model import limits
from fmssim.model.errors import refuse, suggest
from fmssim.model.scenario.routing import NO_TOOL, Routing
from fmssim.model.scenario.settings import Part, Settings, Tool, TravelTable
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD, NO_DUE, Shop


def check_settings(routing: Routing, settings: Settings, source: str) -> None:
    """Refuse names that the routing lacks, missing stations, and sizes past the limits."""
    refuse(source, [*_unknown_names(routing, settings), *_missing_stations(routing, settings)])
    _check_sizes(routing, settings, source)


def setting_warnings(routing: Routing, settings: Settings) -> Iterator[str]:
    """Warnings about settings that are allowed, but probably not meant."""
    known = {*routing.machines, LOAD_UNLOAD, CRIB}
    for key in ("travel", "tool_travel"):
        table = getattr(settings.transport, key)
        unused = [s for s in getattr(table, "stations", ()) if s not in known]
        if unused:
            yield f"transport.{key}: no operation uses {', '.join(unused)}; ignored"
    if settings.objective == "tardiness" and all(p.due is None for p in settings.parts.values()):
        yield "objective: no part has a due date, so every schedule has tardiness 0"


def _unknown_names(routing: Routing, settings: Settings) -> Iterator[str]:
    windows = [(f"maintenance.{i}.machine", w.machine) for i, w in enumerate(settings.maintenance)]
    failing = [(f"breakdowns.machines.{name}", name) for name in settings.breakdowns.machines]
    for kind, known, uses in (
        ("part", routing.parts, [(f"parts.{name}", name) for name in settings.parts]),
        ("tool", routing.tools, [(f"tools.{name}", name) for name in settings.tools]),
        ("machine", routing.machines, [*windows, *failing]),
    ):
        lookup = set(known)
        for key, name in uses:
            if name is not None and name not in lookup:
                yield f"{key}: the routing has no {kind} '{name}'; {suggest(name, known)}"


def _missing_stations(routing: Routing, settings: Settings) -> Iterator[str]:
    tooled = np.unique(routing.option_machine[routing.option_tool != NO_TOOL])
    for key in ("travel", "tool_travel"):
        table = getattr(settings.transport, key)
        if not isinstance(table, TravelTable):
            continue
        needed = [LOAD_UNLOAD, *routing.machines]
        if key == "tool_travel":
            needed = [routing.machines[machine] for machine in tooled]
            needed += [] if CRIB in table.stations else [LOAD_UNLOAD]
        missing = [name for name in needed if name not in table.stations]
        unknown = [s for s in table.stations if s not in (*routing.machines, LOAD_UNLOAD, CRIB)]
        if missing:
            stray = f" and has the unknown station {', '.join(unknown[:5])}" if unknown else ""
            yield (
                f"transport.{key}: the table lacks the station {', '.join(missing[:5])}{stray}; "
                f"give each machine and {LOAD_UNLOAD} a row and a column, spelt as in the routing"
            )


def _check_sizes(routing: Routing, settings: Settings, source: str) -> None:
    quantity = [settings.parts.get(name, Part()).quantity for name in routing.parts]
    for start, limit, what in (
        (routing.part_start, limits.OPERATIONS, "operations"),
        (routing.option_start[routing.part_start], limits.OPTIONS, "options"),
    ):
        count = sum(q * size for q, size in zip(quantity, np.diff(start).tolist(), strict=True))
        limits.check_limit(count, limit, f"{what} (quantities included)", source)
    limits.check_limit(len(routing.machines), limits.MACHINES, "machines", source)
    copies = sum(settings.tools.get(name, Tool()).copies for name in routing.tools)
    limits.check_limit(copies, limits.TOOL_COPIES, "tool copies", source)
    for key in ("part_agvs", "tool_agvs"):
        size = getattr(settings.transport, key)
        if size != "unlimited":
            limits.check_limit(size, limits.VEHICLES, f"vehicles in transport.{key}", source)


def check_shop(shop: Shop, longest_setting: float, source: str) -> None:
    """Refuse a machine named as a station, and times whose sum could overflow."""
    problems = []
    if not (shop.part_fleet.instant and shop.tool_fleet.instant):
        problems += [
            f"the machine '{name}' has the name of a station of the vehicles; rename it"
            for name in shop.machines
            if name in (LOAD_UNLOAD, CRIB)
        ]
    drives = int(max(shop.part_fleet.travel.max(), shop.tool_fleet.travel.max()))
    step = int(shop.option_time.max()) + 4 * drives + 8 * longest_setting * shop.resolution
    summed = 1 if shop.objective == "makespan" else len(shop.parts)
    if step * len(shop.operations) * summed >= NO_DUE / 2:
        problems.append(
            f"the {shop.objective} could pass the range of exact time; "
            "use a larger time unit or fewer decimals"
        )
    refuse(source, problems)

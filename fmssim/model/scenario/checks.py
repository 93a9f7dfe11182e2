"""Check settings against their routing, and the shop that the two describe."""

from collections.abc import Iterator

import numpy as np

from fmssim.model import limits
from fmssim.model.errors import refuse, suggest
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS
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
    objective, parts = settings.objective, settings.parts.values()
    kind = OBJECTIVE_KINDS[objective]
    if kind.uses_due_dates and all(part.due is None for part in parts):
        yield f"objective: no part has a due date, so every schedule has {objective} 0"
    if not kind.uses_weights and any(part.weight != 1 for part in parts):
        weighted = ", ".join(name for name, other in OBJECTIVE_KINDS.items() if other.uses_weights)
        yield f"objective: {objective} ignores the parts' weights; these use them: {weighted}"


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


def check_shop(shop: Shop, source: str) -> None:
    """Refuse a machine named as a station, and times whose sum could overflow."""
    problems = []
    if not (shop.part_fleet.instant and shop.tool_fleet.instant):
        problems += [
            f"the machine '{name}' has the name of a station of the vehicles; rename it"
            for name in shop.machines
            if name in (LOAD_UNLOAD, CRIB)
        ]
    if shop.value_ceiling >= NO_DUE // 2:
        weights = ", or smaller weights" if shop.weight.max() > 1 else ""
        problems.append(
            f"the {shop.objective} could pass the range of exact time; "
            f"use a larger time unit or fewer decimals{weights}"
        )
    refuse(source, problems)

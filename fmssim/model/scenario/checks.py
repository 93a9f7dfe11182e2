"""Check settings against their routing, and the shop that the two describe."""

from collections.abc import Iterator

import numpy as np

from fmssim.model import limits
from fmssim.model.errors import refuse, suggest
from fmssim.model.scenario.floor_checks import (
    check_floor_sizes,
    floor_problems,
    initial_place_problems,
)
from fmssim.model.scenario.machines import machine_counts, machine_groups
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS
from fmssim.model.scenario.routing import NO_TOOL, Routing
from fmssim.model.scenario.settings import Part, Settings, TravelTable
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD, NO_DUE, Shop
from fmssim.model.scenario.tooling_checks import (
    check_tooling_sizes,
    tooling_problems,
    tooling_warnings,
)


def check_settings(routing: Routing, settings: Settings, source: str) -> None:
    """Refuse names that the routing lacks, missing stations, and sizes past the limits."""
    machines = sum(machine_counts(routing, settings))
    limits.check_limit(machines, limits.MACHINES, "machines", source)
    checks = (_unknown_names, tooling_problems, floor_problems, _count_problems, _missing_stations)
    refuse(source, [problem for check in checks for problem in check(routing, settings)])
    _check_sizes(routing, settings, source)


def setting_warnings(routing: Routing, settings: Settings) -> Iterator[str]:
    """Warnings about settings that are allowed, but probably not meant."""
    yield from tooling_warnings(routing, settings)
    known = {*_machine_names(routing, settings), LOAD_UNLOAD, CRIB}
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


def _machine_names(routing: Routing, settings: Settings) -> list[str]:
    """The names that a key may give: the routing's, and those that `count` makes."""
    return list(dict.fromkeys([*routing.machines, *machine_groups(routing, settings)]))


def _count_problems(routing: Routing, settings: Settings) -> Iterator[str]:
    in_routing = set(routing.machines)
    for group, count in zip(routing.machines, machine_counts(routing, settings), strict=True):
        for name in (f"{group}#{number}" for number in range(1, count + 1) if count > 1):
            if name in in_routing:
                yield (
                    f"machines.{group}.count: it makes a machine '{name}', "
                    "which the routing also has; rename that one"
                )
            elif name in settings.machines and settings.machines[name].count > 1:
                yield f"machines.{name}.count: this is one machine; set machines.{group}.count"


def _unknown_names(routing: Routing, settings: Settings) -> Iterator[str]:
    own = [(f"machines.{name}", name) for name in settings.machines]
    windows = [(f"maintenance.{i}.machine", w.machine) for i, w in enumerate(settings.maintenance)]
    failing = [(f"breakdowns.machines.{name}", name) for name in settings.breakdowns.machines]
    for kind, known, uses in (
        ("part", routing.parts, [(f"parts.{name}", name) for name in settings.parts]),
        ("machine", _machine_names(routing, settings), [*own, *windows, *failing]),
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
        groups, listed = machine_groups(routing, settings), set(table.stations)
        unlisted = {LOAD_UNLOAD, *(group for name, group in groups.items() if name not in listed)}
        missing = [name for name in needed if name in unlisted and name not in listed]
        known = {*groups, *routing.machines, LOAD_UNLOAD, CRIB}
        unknown = [station for station in table.stations if station not in known]
        if missing:
            stray = f" and has the unknown station {', '.join(unknown[:5])}" if unknown else ""
            yield (
                f"transport.{key}: the table lacks the station {', '.join(missing[:5])}{stray}; "
                f"give each machine and {LOAD_UNLOAD} a row and a column, spelt as in the routing"
            )


def _check_sizes(routing: Routing, settings: Settings, source: str) -> None:
    quantity = [settings.parts.get(name, Part()).quantity for name in routing.parts]
    machines = np.array(machine_counts(routing, settings))[routing.option_machine]
    kit_sizes = np.array([*(len(settings.tooling.kit(name)) for name in routing.tools), 0])
    first = routing.option_start[routing.part_start]
    options = np.append(0, np.cumsum(machines))[first]
    tools = np.append(0, np.cumsum(machines * kit_sizes[routing.option_tool]))[first]
    for start, limit, what in (
        (routing.part_start, limits.OPERATIONS, "operations"),
        (options, limits.OPTIONS, "options"),
        (tools, limits.OPTION_TOOLS, "tools of all options"),
    ):
        count = sum(q * size for q, size in zip(quantity, np.diff(start).tolist(), strict=True))
        limits.check_limit(count, limit, f"{what} (quantities included)", source)
    check_tooling_sizes(routing, settings, source)
    check_floor_sizes(settings, source)
    for key in ("part_agvs", "tool_agvs"):
        size = getattr(settings.transport, key)
        if size != "unlimited":
            limits.check_limit(size, limits.VEHICLES, f"vehicles in transport.{key}", source)


def check_shop(shop: Shop, source: str) -> None:
    """Refuse a machine named as a station, and times whose sum could overflow."""
    if shop.places:
        limits.check_limit(sum(shop.places.capacity.values()), limits.PLACES, "places", source)
    problems = list(initial_place_problems(shop))
    if shop.parts_make_trips or not shop.tool_fleet.instant:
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

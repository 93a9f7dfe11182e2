"""Check settings against their routing, and the shop that the two describe."""

from collections.abc import Iterator

import numpy as np

from fmssim.model import limits
from fmssim.model.errors import refuse, suggest
from fmssim.model.scenario.calendar import date_problems
from fmssim.model.scenario.floor_checks import (
    check_floor_sizes,
    floor_problems,
    initial_place_problems,
)
from fmssim.model.scenario.machines import machine_counts, machine_groups
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS
from fmssim.model.scenario.orders import demands_of, order_problems, ordered_routing
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.settings import Amount, Settings
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD, NO_DUE, Shop
from fmssim.model.scenario.tooling import tool_names
from fmssim.model.scenario.tooling_checks import (
    check_tooling_sizes,
    tooling_problems,
    tooling_warnings,
)
from fmssim.model.scenario.travel import travel_problems, travel_warnings


def check_settings(routing: Routing, settings: Settings, source: str) -> Routing:
    """Reject names that the routing lacks, missing stations, and sizes above the limits.

    Returns the routing of what is to be made.
    """
    machines = sum(machine_counts(routing, settings))
    limits.check_limit(machines, limits.MACHINES, "machines", source)
    checks = (_unknown_names, order_problems, tooling_problems, floor_problems, _count_problems)
    problems = [problem for check in checks for problem in check(routing, settings)]
    problems += date_problems(settings)
    if not any(order_problems(routing, settings)):
        routing = ordered_routing(routing, settings)
    refuse(source, [*problems, *travel_problems(routing, settings)])
    _check_sizes(routing, settings, source)
    return routing


def setting_warnings(routing: Routing, settings: Settings) -> Iterator[str]:
    """Warnings about settings that are allowed, but probably not meant."""
    yield from tooling_warnings(routing, settings)
    yield from travel_warnings(routing, settings)
    ordered = {name for line in settings.orders for name in (line.order, line.part)}
    amounts = set(Amount.model_fields)
    if ordered and (
        idle := [
            name
            for name, part in settings.parts.items()
            if name not in ordered and part.model_dump(include=amounts, exclude_defaults=True)
        ]
    ):
        yield f"parts: there is no order for {', '.join(idle[:5])}, so none will be made"
    objective, parts = settings.objective, settings.amounts
    kind = OBJECTIVE_KINDS[objective]
    if kind.uses_due_dates and all(part.due is None for part in parts):
        yield f"objective: no part has a due date, so every schedule has {objective} 0"
    if not kind.uses_weights and any(part.weight != 1 for part in parts):
        weighted = ", ".join(name for name, other in OBJECTIVE_KINDS.items() if other.uses_weights)
        yield (
            f"objective: {objective} ignores the parts' weights; "
            f"the objectives that use them are {weighted}"
        )


def _machine_names(routing: Routing, settings: Settings) -> list[str]:
    """The names that a key may give: the routing's, and those that `count` makes."""
    return list(dict.fromkeys([*routing.machines, *machine_groups(routing, settings)]))


def _count_problems(routing: Routing, settings: Settings) -> Iterator[str]:
    in_routing = set(routing.machines)
    for group, count in zip(routing.machines, machine_counts(routing, settings), strict=True):
        for name in (f"{group}#{number}" for number in range(1, count + 1) if count > 1):
            if name in in_routing:
                yield (
                    f"machines.{group}.count: this creates a machine '{name}', but the routing "
                    "already has one of that name; rename it in the routing"
                )
            elif name in settings.machines and settings.machines[name].count > 1:
                yield (
                    f"machines.{name}.count: {name} is a single machine; "
                    f"set machines.{group}.count instead"
                )


def _unknown_names(routing: Routing, settings: Settings) -> Iterator[str]:
    own = [(f"machines.{name}", name) for name in settings.machines]
    windows = [(f"maintenance.{i}.machine", w.machine) for i, w in enumerate(settings.maintenance)]
    failing = [(f"breakdowns.machines.{name}", name) for name in settings.breakdowns.machines]
    priced = [(f"prices.machines.{name}", name) for name in settings.prices.machines]
    orders = [line.order for line in settings.orders]
    for kind, known, uses in (
        ("part", [*routing.parts, *orders], [(f"parts.{name}", name) for name in settings.parts]),
        ("machine", _machine_names(routing, settings), [*own, *windows, *failing, *priced]),
    ):
        lookup = set(known)
        for key, name in uses:
            if name is not None and name not in lookup:
                yield f"{key}: the routing has no {kind} '{name}'; {suggest(name, known)}"
    for kind, names, priced_names in (
        ("tool", tool_names(routing, settings), settings.prices.tools),
        ("fixture", tuple(settings.fixtures), settings.prices.fixtures),
    ):
        for name in (name for name in priced_names if name not in names):
            yield f"prices.{kind}s.{name}: there is no {kind} '{name}'; {suggest(name, names)}"


def _check_sizes(routing: Routing, settings: Settings, source: str) -> None:
    quantity = [0] * len(routing.parts)
    for demand in demands_of(routing, settings):
        quantity[demand.product] += demand.parts
    machines = np.array(machine_counts(routing, settings))[routing.option_machine]
    kit_sizes = np.array([*(len(settings.tooling.kit(name)) for name in routing.tools), 0])
    first = routing.option_start[routing.part_start]
    options = np.append(0, np.cumsum(machines))[first]
    tools = np.append(0, np.cumsum(machines * kit_sizes[routing.option_tool]))[first]
    remedy = "use fewer" + (", or group pieces into lots with `lot`" if max(quantity) > 1 else "")
    for start, limit, what in (
        (routing.part_start, limits.OPERATIONS, "operations"),
        (options, limits.OPTIONS, "options"),
        (tools, limits.OPTION_TOOLS, "tools over all options"),
    ):
        count = sum(q * size for q, size in zip(quantity, np.diff(start).tolist(), strict=True))
        limits.check_limit(count, limit, f"{what} (quantities included)", source, remedy)
    check_tooling_sizes(routing, settings, source)
    check_floor_sizes(settings, source)
    for key in ("part_agvs", "tool_agvs"):
        size = getattr(settings.transport, key)
        if size != "unlimited":
            limits.check_limit(size, limits.VEHICLES, f"vehicles in transport.{key}", source)


def check_shop(shop: Shop, source: str) -> None:
    """Reject a machine named as a station, and times whose sum could overflow."""
    if shop.places:
        limits.check_limit(sum(shop.places.capacity.values()), limits.PLACES, "places", source)
    problems = list(initial_place_problems(shop))
    if shop.parts_make_trips or not shop.tool_fleet.instant:
        problems += [
            f"the machine '{name}' has a name that is reserved for the load/unload station or the "
            "tool crib; rename it"
            for name in shop.machines
            if name in (LOAD_UNLOAD, CRIB)
        ]
    if shop.value_ceiling >= NO_DUE // 2:
        weights = ", or smaller weights" if shop.weight.max() > 1 else ""
        problems.append(
            f"the {shop.objective} could become too large to compute exactly; "
            f"use a larger time unit or fewer decimals{weights}"
        )
    refuse(source, problems)

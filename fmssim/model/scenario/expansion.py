"""Expand a routing and its settings into a shop."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from fmssim.model.scenario.calendar import build_windows, calendar_times, closed_windows
from fmssim.model.scenario.changeovers import build_changeovers, changeover_times
from fmssim.model.scenario.checks import check_settings, check_shop
from fmssim.model.scenario.detection import features_of
from fmssim.model.scenario.initial_state import Availability, InitialState, Start
from fmssim.model.scenario.machines import (
    machine_breakdowns,
    machine_groups,
    machine_settings,
    with_each_machine,
)
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS
from fmssim.model.scenario.operators import build_operators, operator_times
from fmssim.model.scenario.orders import Demand, demands_of, part_names, part_pieces
from fmssim.model.scenario.places import build_places
from fmssim.model.scenario.resources import ANYWHERE, Resource, ResourceKind, repeat_spans
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.settings import Settings
from fmssim.model.scenario.shop import LOAD_UNLOAD, NO_DUE, NO_FIXTURE, Fleet, Shop
from fmssim.model.scenario.tooling import build_kits, build_tooling, tool_names, tooling_times
from fmssim.model.scenario.travel import fleet_drives
from fmssim.model.ticks import Floats, Ints, resolution_of, to_ticks


def expand(routing: Routing, settings: Settings, initial: InitialState, source: str) -> Shop:
    """The shop that a routing and its settings describe."""
    routing = check_settings(routing, settings, source)
    demands = demands_of(routing, settings)
    groups, tools = machine_groups(routing, settings), tool_names(routing, settings)
    part_drives, tool_drives = fleet_drives(routing, settings, source)
    part_travel, tool_travel = part_drives.times, tool_drives.times
    routing, machines = with_each_machine(routing, settings), machine_settings(groups, settings)
    transport, setup = settings.transport, settings.setup
    demand = np.repeat(np.arange(len(demands)), [own.parts for own in demands])
    product, pieces = np.array([own.product for own in demands])[demand], part_pieces(demands)
    part_start, operation = repeat_spans(routing.part_start, product)
    option_start, option = repeat_spans(routing.option_start, operation)
    option_pieces = np.repeat(pieces, np.diff(option_start[part_start]))
    times = [transport.handling, setup.part_load, *initial.times, 1 / initial.resolution]
    times += [math.ceil((routing.option_time[option] * option_pieces).max())]  # for its limit
    times += tooling_times(routing, settings, tools, machines)
    times += [time or 0 for own in demands for time in (own.release, own.due)]
    times += calendar_times(settings, machines)
    times += operator_times(settings)
    tables = (
        part_travel.ravel(),
        tool_travel.ravel(),
        changeover_times(routing, settings, machines),
    )
    resolution = resolution_of(np.concatenate([routing.option_time, *tables, times]), source)

    def ticks(time: float) -> int:
        return round(time * resolution)

    def fleet(kind: ResourceKind, travel: Floats) -> Fleet:
        row = [resource.kind for resource in resources].index(kind)
        return Fleet(row, resources[row], to_ticks(travel, resolution), ticks(transport.handling))

    names = part_names(demands, source)
    tooling = build_tooling(settings, tools, machines, ticks)
    changes = dict(zip(tools, tooling.change.min(axis=0).tolist(), strict=True))
    resources = _resources(routing, settings, changes, len(names), tool_drives.has_crib)
    part_fixture = _add_fixtures(resources, demands, settings)[demand]
    in_ticks = partial(to_ticks, resolution=resolution)
    changeovers = build_changeovers(
        routing, settings, machines, (operation, option), in_ticks, source
    )
    has_setups = bool(changeovers or setup.part_load or tooling.takes_time)
    if operators := build_operators(settings, machines, has_setups, len(resources), ticks):
        resources.append(Resource(ResourceKind.OPERATOR, "operators", len(operators.hours)))
    part_fleet = fleet(ResourceKind.PART_AGV, part_travel)
    if places := build_places(settings, machines, len(names), part_fleet.instant, len(resources)):
        resources += [
            Resource(ResourceKind.PLACE, routing.machines[machine], capacity)
            for machine, capacity in places.capacity.items()
        ]
    release = to_ticks([own.release for own in demands], resolution)[demand]
    weight, weight_resolution = _weights(demands, settings)
    initial.check(names, resources, (*routing.machines, LOAD_UNLOAD), source)
    part_starts, unit_starts = _starts(
        initial, dict(zip(names, release.tolist(), strict=True)), resources, resolution
    )
    closed = closed_windows(settings, machines, ticks)
    shop = Shop(
        resolution=resolution,
        policy=settings.policy,
        objective=settings.objective,
        parts=names,
        operations=tuple(routing.operations[i] for i in operation.tolist()),
        resources=tuple(resources),
        part_start=part_start,
        option_start=option_start,
        option_machine=routing.option_machine[option],
        option_kit=routing.option_tool[option],
        option_time=to_ticks(routing.option_time, resolution)[option] * option_pieces,
        release=release,
        due=np.array([NO_DUE if p.due is None else ticks(p.due) for p in demands])[demand],
        weight=weight[demand],
        weight_resolution=weight_resolution,
        part_load=ticks(setup.part_load),
        windows=build_windows(settings, groups, closed, ticks),
        closed_hours=closed,
        part_fleet=part_fleet,
        tool_fleet=fleet(ResourceKind.TOOL_AGV, tool_travel),
        return_parts=transport.return_parts,
        tools_preloaded=transport.tools_preloaded,
        kits=build_kits(routing, settings, tools, ticks),
        tooling=tooling,
        preloaded=settings.tooling.preloaded,
        machine_groups=tuple(groups.values()),
        breakdowns=machine_breakdowns(groups, settings),
        part_starts=part_starts,
        unit_starts=unit_starts,
        part_fixture=part_fixture,
        changeovers=changeovers,
        operators=operators,
        places=places,
        part_orders=tuple(demands[i].order for i in demand.tolist()),
        part_products=tuple(routing.parts[i] for i in product.tolist()),
        part_pieces=pieces,
        dates=settings.dates,
    )
    check_shop(shop, source)
    return replace(shop, features=features_of(shop, settings))


def _weights(parts: list[Demand], settings: Settings) -> tuple[Ints, int]:
    """The weights in whole units, and the fewest units in a weight of 1 that make them whole."""
    used = OBJECTIVE_KINDS[settings.objective].uses_weights
    given = [part.weight if used else 1 for part in parts]
    exact = {weight: Fraction(repr(weight)) for weight in set(given)}
    resolution = math.lcm(*(weight.denominator for weight in exact.values()))
    units = {weight: int(fraction * resolution) for weight, fraction in exact.items()}
    return np.array([units[weight] for weight in given], dtype=np.int64), resolution


def _resources(
    routing: Routing, settings: Settings, changes: dict[str, int], parts: int, has_crib: bool
) -> list[Resource]:
    transport, load_unload = settings.transport, len(routing.machines)
    crib = load_unload + has_crib
    tool_home = ANYWHERE if transport.tools_preloaded else crib
    pallets = _units(settings.pallets)
    copies = [_units(settings.copies_of(name)) for name in changes]
    return [
        *(Resource(ResourceKind.MACHINE, name, 1, m) for m, name in enumerate(routing.machines)),
        *(
            Resource(ResourceKind.TOOL, name, load_unload if n is None else n, tool_home, change)
            for (name, change), n in zip(changes.items(), copies, strict=True)
        ),
        Resource(ResourceKind.PART_AGV, "part AGVs", _units(transport.part_agvs), load_unload),
        Resource(ResourceKind.TOOL_AGV, "tool AGVs", _units(transport.tool_agvs), crib),
        Resource(ResourceKind.PALLET, "pallets", pallets if (pallets or 0) < parts else None),
    ]


def _add_fixtures(resources: list[Resource], parts: list[Demand], settings: Settings) -> Ints:
    """Add the limited fixtures that some part uses. Returns each part's row, or NO_FIXTURE."""
    used, rows = {part.fixture for part in parts}, {}
    for name, count in settings.fixtures.items():
        if name in used and count != "unlimited":
            rows[name] = len(resources)
            resources.append(Resource(ResourceKind.FIXTURE, name, count))
    return np.array([rows.get(part.fixture or "", NO_FIXTURE) for part in parts], dtype=np.int64)


def _units(count: int | str) -> int | None:
    return count if isinstance(count, int) else None


def _starts(
    initial: InitialState,
    releases: dict[str, int],
    resources: list[Resource],
    resolution: int,
) -> tuple[tuple[Start, ...], dict[tuple[int, int], Start]]:
    """Every part's start, which is never before its release, and those of the units named."""
    machines = [resource.name for resource in resources if resource.kind is ResourceKind.MACHINE]
    rows = {(resource.kind, resource.name): row for row, resource in enumerate(resources)}

    def start(entry: Availability | None, earliest: int, home: int) -> Start:
        if entry is None:
            return Start(earliest, home)
        station = [*machines, LOAD_UNLOAD].index(entry.station) if entry.station else home
        return Start(max(round(entry.time * resolution), earliest), station)

    parts = [start(initial.parts.get(name), time, len(machines)) for name, time in releases.items()]
    return tuple(parts), {
        (rows[kind, name], number - 1): start(entry, 0, resources[rows[kind, name]].home)
        for (kind, name, number), entry in initial.units.items()
    }

"""Expand a routing and its settings into a shop."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from fmssim.model.errors import refuse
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
from fmssim.model.scenario.places import build_places
from fmssim.model.scenario.resources import ANYWHERE, Resource, ResourceKind, repeat_spans
from fmssim.model.scenario.routing import Routing
from fmssim.model.scenario.settings import Part, Settings, Transport, TravelTable
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD, NO_DUE, NO_FIXTURE, Fleet, Shop, Window
from fmssim.model.scenario.tooling import build_kits, build_tooling, tool_names, tooling_times
from fmssim.model.ticks import Floats, Ints, resolution_of, to_ticks


def expand(routing: Routing, settings: Settings, initial: InitialState, source: str) -> Shop:
    """The shop that a routing and its settings describe."""
    check_settings(routing, settings, source)
    parts = [settings.parts.get(name, Part()) for name in routing.parts]
    groups, tools = machine_groups(routing, settings), tool_names(routing, settings)
    routing, machines = with_each_machine(routing, settings), machine_settings(groups, settings)
    transport, setup = settings.transport, settings.setup
    tool_table = _tool_travel(transport)
    part_travel = _matrix(transport.travel, groups) * transport.scale
    tool_travel = _matrix(tool_table, groups) * transport.scale
    times = [transport.handling, setup.part_load, *initial.times]
    times += tooling_times(routing, settings, tools, machines)
    times += [time or 0 for part in settings.parts.values() for time in (part.release, part.due)]
    times += [time or 0 for w in settings.maintenance for time in (w.start, w.duration, w.every)]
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

    original = np.repeat(np.arange(len(parts)), [part.quantity for part in parts])
    part_start, operation = repeat_spans(routing.part_start, original)
    option_start, option = repeat_spans(routing.option_start, operation)
    names = _part_names(routing, parts, source)
    tooling = build_tooling(settings, tools, machines, ticks)
    changes = dict(zip(tools, tooling.change.min(axis=0).tolist(), strict=True))
    resources = _resources(routing, settings, changes, len(names))
    part_fixture = _add_fixtures(resources, parts, settings)[original]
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
    release = to_ticks([part.release for part in parts], resolution)[original]
    weight, weight_resolution = _weights(parts, settings)
    initial.check(names, resources, (*routing.machines, LOAD_UNLOAD), source)
    part_starts, unit_starts = _starts(
        initial, dict(zip(names, release.tolist(), strict=True)), resources, resolution
    )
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
        option_time=to_ticks(routing.option_time, resolution)[option],
        release=release,
        due=np.array([NO_DUE if p.due is None else ticks(p.due) for p in parts])[original],
        weight=weight[original],
        weight_resolution=weight_resolution,
        part_load=ticks(setup.part_load),
        windows=tuple(
            tuple(
                Window(ticks(w.start), ticks(w.duration), ticks(w.every or 0), w.pauses)
                for w in settings.maintenance
                if w.machine in (None, machine, group)
            )
            for machine, group in groups.items()
        ),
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
    )
    check_shop(shop, source)
    return replace(shop, features=features_of(shop, settings))


def _weights(parts: list[Part], settings: Settings) -> tuple[Ints, int]:
    """The weights in whole units, and the fewest units in a weight of 1 that make them whole."""
    used = OBJECTIVE_KINDS[settings.objective].uses_weights
    given = [part.weight if used else 1 for part in parts]
    exact = {weight: Fraction(repr(weight)) for weight in set(given)}
    resolution = math.lcm(*(weight.denominator for weight in exact.values()))
    units = {weight: int(fraction * resolution) for weight, fraction in exact.items()}
    return np.array([units[weight] for weight in given], dtype=np.int64), resolution


def _resources(
    routing: Routing, settings: Settings, changes: dict[str, int], parts: int
) -> list[Resource]:
    transport, load_unload = settings.transport, len(routing.machines)
    tool_table = _tool_travel(transport)
    has_crib = not isinstance(tool_table, TravelTable) or CRIB in tool_table.stations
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


def _add_fixtures(resources: list[Resource], parts: list[Part], settings: Settings) -> Ints:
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


def _tool_travel(transport: Transport) -> float | TravelTable:
    return transport.travel if transport.tool_travel is None else transport.tool_travel


def _part_names(routing: Routing, parts: list[Part], source: str) -> tuple[str, ...]:
    names = tuple(
        name if part.quantity == 1 else f"{name}#{number}"
        for name, part in zip(routing.parts, parts, strict=True)
        for number in range(1, part.quantity + 1)
    )
    twice = [name for name, count in Counter(names).items() if count > 1]
    refuse(source, [f"parts: '{n}' is both a part and a copy of one; rename it" for n in twice])
    return names


def _matrix(travel: float | TravelTable, groups: dict[str, str]) -> Floats:
    """Identical machines share a row and a column, unless the table lists one by its own name."""
    listed = set(travel.stations) if isinstance(travel, TravelTable) else set()
    places = [name if name in listed else group for name, group in groups.items()]
    stations = (*places, LOAD_UNLOAD, CRIB)
    if isinstance(travel, TravelTable):
        index = {name: i for i, name in enumerate(travel.stations)}
        padded = np.pad(np.array(travel.times, dtype=np.float64), (0, 1))
        rows = [index.get(name, -1) for name in stations]
        matrix = padded[np.ix_(rows, rows)]
    else:
        matrix = np.full((len(stations), len(stations)), float(travel))
    np.fill_diagonal(matrix, 0)
    place = np.unique(places, return_inverse=True)[1]
    matrix[:-2, :-2][place[:, None] == place] = 0
    return matrix

"""Travel times between stations: from a single time, a table of times or distances, or a layout."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from fmssim.model.errors import refuse
from fmssim.model.scenario.layout import Network, unreachable
from fmssim.model.scenario.machines import machine_groups
from fmssim.model.scenario.routing import NO_TOOL, Routing
from fmssim.model.scenario.settings import Settings
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD
from fmssim.model.scenario.transport_settings import Transport, TravelTable
from fmssim.model.ticks import Floats
from fmssim.model.time_units import unit_seconds


class Drives(NamedTuple):
    """The times between the machines, LU and the crib, and whether there is a crib."""

    times: Floats
    has_crib: bool


def fleet_drives(routing: Routing, settings: Settings, source: str) -> tuple[Drives, Drives]:
    """The drives of the part AGVs and of the tool AGVs, scaled."""
    transport, groups = settings.transport, machine_groups(routing, settings)

    def of(travel: float | TravelTable | None) -> Drives:
        if travel is None:
            stations, times = _layout_times(routing, settings, source)
        elif isinstance(travel, TravelTable):
            stations, times = travel.stations, np.array(travel.times, dtype=np.float64)
            times = driving_times(times, settings) if transport.has_distances(travel) else times
        else:
            stations = (*dict.fromkeys(groups.values()), LOAD_UNLOAD, CRIB)
            times = np.full((len(stations), len(stations)), float(travel))
        return Drives(_matrix(stations, times, groups) * transport.scale, CRIB in stations)

    parts = of(None if transport.layout else transport.travel)
    return parts, parts if transport.tool_travel is None else of(transport.tool_travel)


def driving_times(distances: Floats, settings: Settings) -> Floats:
    """Distance over speed, to three decimals; in hours and days, to the second."""
    assert settings.transport.speed
    seconds = unit_seconds(settings.time_unit) or 0
    steps = float(seconds) if seconds > 1000 else 1000.0
    return np.rint(distances / settings.transport.speed * steps) / steps


def _layout_times(
    routing: Routing, settings: Settings, source: str
) -> tuple[tuple[str, ...], Floats]:
    assert settings.transport.layout
    network = Network(settings.transport.layout)
    groups = machine_groups(routing, settings)
    places = [name if network.has(name) else group for name, group in groups.items()]
    fetches = routing.tools and settings.transport.tool_travel is None and network.has(CRIB)
    stations = tuple(dict.fromkeys([LOAD_UNLOAD, *places, *([CRIB] if fetches else [])]))
    distances = network.distances(stations)
    refuse(source, [f"transport.layout: {cause}" for cause in unreachable(stations, distances)])
    return stations, driving_times(distances, settings)


def _matrix(stations: tuple[str, ...], times: Floats, groups: dict[str, str]) -> Floats:
    """Identical machines share a row and a column, unless one is listed by its own name."""
    index = {name: i for i, name in enumerate(stations)}
    places = [name if name in index else group for name, group in groups.items()]
    rows = [index.get(name, -1) for name in (*places, LOAD_UNLOAD, CRIB)]
    matrix = np.pad(times, (0, 1))[np.ix_(rows, rows)]
    np.fill_diagonal(matrix, 0)
    place = np.unique(places, return_inverse=True)[1]
    matrix[:-2, :-2][place[:, None] == place] = 0
    return matrix


def travel_problems(routing: Routing, settings: Settings) -> Iterator[str]:
    """A speed that is missing, and stations that a table or the layout lacks."""
    transport = settings.transport
    if transport.layout and transport.travel != 0:
        yield "transport: both travel and layout are given; keep one"
    for key in _keys_with_distances(transport):
        if transport.speed is None:
            yield (
                f"transport.{key}: it gives distances, not times; "
                "set transport.speed to the distance that a vehicle travels per time unit"
            )
    groups = machine_groups(routing, settings)
    known = {*groups, *routing.machines, LOAD_UNLOAD, CRIB}

    def lacks(needed: list[str], has: Callable[[str], bool]) -> list[str]:
        unlisted = {LOAD_UNLOAD, *(group for name, group in groups.items() if not has(name))}
        return [name for name in needed if name in unlisted and not has(name)]

    everywhere = [LOAD_UNLOAD, *routing.machines]
    if transport.layout:
        network = Network(transport.layout)
        yield from (f"transport.layout.stations: {cause}" for cause in network.unknown_nodes())
        if missing := lacks(everywhere, network.has):
            yield f"transport.layout: {network.missing(missing, known)}"
    tooled = np.unique(routing.option_machine[routing.option_tool != NO_TOOL])
    for key in ("travel", "tool_travel"):
        table = getattr(transport, key)
        if not isinstance(table, TravelTable):
            continue
        needed = everywhere
        if key == "tool_travel":
            needed = [routing.machines[machine] for machine in tooled]
            needed += [] if CRIB in table.stations else [LOAD_UNLOAD]
        if missing := lacks(needed, set(table.stations).__contains__):
            unknown = [station for station in table.stations if station not in known]
            stray = f" and has the unknown station {', '.join(unknown[:5])}" if unknown else ""
            yield (
                f"transport.{key}: the table is missing the station "
                f"{', '.join(missing[:5])}{stray}; "
                f"give each machine and {LOAD_UNLOAD} a row and a column, named as in the routing"
            )


def travel_warnings(routing: Routing, settings: Settings) -> Iterator[str]:
    """Stations that no operation uses, and a speed that has no effect."""
    transport = settings.transport
    known = {*routing.machines, *machine_groups(routing, settings), LOAD_UNLOAD, CRIB}
    for key in ("travel", "tool_travel", "layout"):
        stations = getattr(getattr(transport, key), "stations", ())
        if unused := [station for station in stations if station not in known]:
            more = f" and {len(unused) - 20:,} more" if unused[20:] else ""
            yield f"transport.{key}: no operation uses {', '.join(unused[:20])}{more}; ignored"
    if transport.layout and transport.layout.positions:
        nodes = Network(transport.layout).nodes
        if unused := [node for node in transport.layout.positions if node not in nodes]:
            yield (
                f"transport.layout.positions: no path starts or ends at {', '.join(unused[:20])}; "
                "ignored"
            )
    if transport.speed and not _keys_with_distances(transport):
        yield "transport.speed: it has no effect without a layout or a table of distances"


def _keys_with_distances(transport: Transport) -> list[str]:
    tables = ("travel", "tool_travel")
    keys = [key for key in tables if transport.has_distances(getattr(transport, key))]
    return ["layout", *keys] if transport.layout else keys

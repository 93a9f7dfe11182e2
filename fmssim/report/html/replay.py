"""The replay: the recorded run on a drawing of the layout, or on a schematic layout."""

from typing import Any, NamedTuple

from fmssim.experiments.result import Result
from fmssim.model.scenario.tooling import SLOTS_UNSET
from fmssim.report.html.hall_drawing import HallDrawing, hall_drawing
from fmssim.report.html.page import PageSection, render
from fmssim.report.html.places import places_of
from fmssim.report.html.station_layout import grid_size, station_positions
from fmssim.report.resources import driven_trips

MAX_ROUTES = 150  # more lines would cover the layout


class Replay(NamedTuple):
    """The section, and what its scripts read beside the run."""

    section: PageSection
    data: dict[str, Any]


def replay(result: Result, states: set[str]) -> Replay:
    """`states` are those of the machines, for the legend."""
    shop, settings = result.scenario.shop, result.scenario.settings
    places = places_of(result.scenario)
    with_magazine = {i for i, slots in enumerate(shop.tooling.slots) if slots != SLOTS_UNSET}
    extra_lines = sum(map(bool, (with_magazine, places, shop.operators)))
    drawing = hall_drawing(result.scenario, extra_lines)
    positions = drawing.cards if drawing else station_positions(shop)
    at = {shop.stations[station]: position for station, position in positions.items()}
    trips = driven_trips(shop, result.schedule).values()
    routes = {tuple(sorted((at[trip.origin], at[trip.destination]))) for trip in trips}
    columns, rows = drawing.size if drawing else grid_size(len(positions))
    fleets = sorted({f"{trip.fleet}-agv" for trip in trips if trip.vehicle})
    layout = render(
        "replay.html",
        makespan=result.makespan,
        has_dates=shop.dates is not None,
        names=shop.stations,
        positions=positions,
        with_magazine=with_magazine,
        with_places=places,
        store=shop.part_fleet.home if places and settings.buffers.store else None,
        extra_lines=extra_lines,
        columns=columns,
        rows=rows,
        drawing=drawing,
        routes=sorted(routes) if len(routes) <= MAX_ROUTES else [],
        states=states | {"idle"},
        kinds=["part", *["tool"] * bool(shop.tools), *fleets, *["operator"] * bool(shop.operators)],
    )
    on_paths = ["part", "tool"] if settings.transport.tool_travel is None else ["part"]
    sentences = (
        _of_drawing(drawing)
        if drawing
        else _of_schematic(bool(trips), bool(settings.transport.layout))
    )
    sentences.append(
        "The symbols count what is at each station"
        + ", including tools outside the magazine" * bool(with_magazine)
        + "."
    )
    if drawing and any(trip.fleet not in on_paths for trip in trips):
        sentences.append("Tools have their own travel times, so their trips are drawn straight.")
    if any(trip.part for trip in trips):
        sentences.append("A tool round shows its kit, and how many tools are on board.")
    if places:
        sentences.append("A filled dot is a buffer place in which a part is waiting.")
    data = {
        "positions": {station: position._asdict() for station, position in positions.items()},
        "hall": drawing.data() | {"fleets": on_paths} if drawing else None,
    }
    return Replay(PageSection("Replay", [" ".join(sentences), layout]), data)


def _of_drawing(drawing: HallDrawing) -> list[str]:
    width, height = (f"{round(side, 2):,.12g}" for side in drawing.extent)
    changes = ["rotated 90° clockwise"] * drawing.is_turned
    changes += [f"stretched vertically by a factor of {drawing.stretch}"] * (drawing.stretch > 1)
    return [
        f"The replay shows the simulated run on the layout, which measures {width} by {height}.",
        f"The drawing is {' and '.join(changes) or 'to scale'}.",
        "An arrow marks a one-way path, and a dotted line joins each station to its node.",
        "Only the start and end of a trip are recorded, so it is drawn along the shortest path "
        "at constant speed.",
    ]


def _of_schematic(has_trips: bool, has_layout: bool) -> list[str]:
    how = (
        "Distances between stations reflect their travel times. Only the start and end "
        "of a trip are recorded, so it is drawn as a straight line at constant speed."
        if has_trips
        else "Travel takes no time here, so parts and tools appear where they are needed."
    )
    hint = ["To see the real paths, give the position of every station."] * has_layout
    return ["The replay shows the simulated run on a schematic layout.", how, *hint]

"""report.html: the answer, the Gantt chart and the replay, around the statistics."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fmssim import analysis
from fmssim.experiments.result import Result
from fmssim.report import answer, sections
from fmssim.report.floor import Place, floor_of, grid_size
from fmssim.report.lanes import Group, drawable, lane_groups, states_in
from fmssim.report.page import Section, render, write_page
from fmssim.report.recording import Recording
from fmssim.report.wording import percent, text_width, title_of, with_unit

MAX_LANES = 200  # of one kind: a phone's canvas has a limit
MAX_ROUTES = 150  # more lines would cover the floor
ASSETS = (
    *("controls.css", "gantt.css", "replay.css", "resources.css"),
    *("run.js", "window.js", "bars.js", "details.js", "gantt.js", "whereabouts.js", "replay.js"),
)
ACTIVITIES = {
    "loaded": "loaded trips",
    "empty": "empty legs",
    "maintenance": "waiting for maintenance or a break to end",
    "release": "waiting for a release",
    "slack": "waiting for a turn",
}


def write_run_page(result: Result, path: Path) -> None:
    """Write one file that works offline."""
    schedule = drawable(result.scenario.shop, result.schedule)
    if schedule != result.schedule:
        result = replace(result, schedule=schedule)
    spans = analysis.state_spans(result.scenario, result.schedule)
    groups = lane_groups(result.scenario.shop, result.schedule, spans, MAX_LANES)
    places = floor_of(result.scenario.shop)
    body = [
        _gantt(result, groups),
        sections.chance(result),
        sections.states(result),
        sections.over_time(result, spans),
        sections.parts(result),
        sections.trips(result),
        _replay(result, places, set(spans[spans["kind"] == "machine"]["state"])),
        sections.search(result),
    ]
    write_page(
        path,
        title_of(result.scenario),
        [result.bottleneck.sentence, *answer.warnings_of(result)],
        [section for section in body if section],
        answer.origin_of(result),
        subtitle=f"Utilization report for {answer.size_of(result)}",
        headlines=answer.headlines(result),
        assets=ASSETS,
        data=Recording(result, spans, groups).data()
        | {"places": {station: place._asdict() for station, place in places.items()}},
    )


def _gantt(result: Result, groups: Sequence[Group]) -> Section:
    names = [lane.name for group in groups for lane in group.lanes]
    shares = result.utilization.set_index(["kind", "name"])["utilization"]
    makeup = [
        f"{percent(share, 0)} {ACTIVITIES.get(kind, kind)}"
        for kind, share in result.bottleneck.activities.items()
    ]
    chart = render(
        "gantt.html",
        groups=groups,
        states=states_in(groups),
        shares={resource: percent(share, 0) for resource, share in shares.items()},
        lane_height=int(np.clip(600 / len(names), 13, 34)),
        name_length=max(map(text_width, names)),
        time_label=with_unit("Time", result.scenario.settings.time_unit),
        makeup=makeup,
    )
    return Section("Schedule", [chart])


def _replay(result: Result, places: dict[int, Place], states: set[str]) -> Section:
    shop = result.scenario.shop
    at = {shop.stations[station]: place for station, place in places.items()}
    trips = result.schedule.trip_records or ()
    routes = {tuple(sorted((at[trip.origin], at[trip.destination]))) for trip in trips}
    columns, rows = grid_size(len(places))
    fleets = sorted({f"{trip.fleet}-agv" for trip in trips if trip.vehicle})
    floor = render(
        "replay.html",
        makespan=result.makespan,
        names=shop.stations,
        places=places,
        columns=columns,
        rows=rows,
        routes=sorted(routes) if len(routes) <= MAX_ROUTES else [],
        states=states | {"idle"},
        kinds=["part", *["tool"] * bool(shop.tools), *fleets],
    )
    how = (
        "Stations stand as near each other as their travel times allow. Only the start and end "
        "of a trip are recorded, so it is drawn straight and at an even pace."
        if trips
        else "Moving takes no time here, so parts and tools appear where they are needed."
    )
    return Section("Replay", [f"The recorded run on a plan of the floor. {how}", floor])

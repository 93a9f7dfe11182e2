"""report.html: the key results, the Gantt chart, the statistics and the replay."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fmssim import analysis
from fmssim.analysis.statistics.open_hours import OPEN_UTILIZATION
from fmssim.experiments.result import Result
from fmssim.report.changes import operation_changes
from fmssim.report.charts.drawable import drawable
from fmssim.report.charts.lanes import LaneGroup, lane_groups, states_in
from fmssim.report.charts.magazines import magazines, tool_marks
from fmssim.report.gantt_colours import Colouring, colourings, single_colour, stripe_legend
from fmssim.report.html import order_sections
from fmssim.report.html import result_sections as sections
from fmssim.report.html.gantt_data import gantt_data
from fmssim.report.html.page import PageSection, render, write_page
from fmssim.report.html.replay import replay
from fmssim.report.html.script_data import ScriptData
from fmssim.report.html.tooling_section import tooling
from fmssim.report.html.trips_section import trips
from fmssim.report.resources import shown_utilization
from fmssim.report.text import result_facts
from fmssim.report.text.order_facts import replan_sentence
from fmssim.report.text.wording import AGV_NOTE, percent, text_width, title_of, with_unit

DISPATCH_PAGE = "dispatch.html"
MAX_LANES = 200  # of one kind: phones limit the size of a canvas
NOT_VALID = "This schedule violates constraints, so it cannot be run as shown."
ASSETS = (
    *("controls.css", "gantt.css", "replay.css", "resources.css"),
    *("run.js", "date-ticks.js", "time-window.js", "lanes.js", "bars.js", "details.js"),
    *("chart.js", "gantt.js"),
    *("positions.js", "ways.js", "replay.js"),
)
TOOLING_ASSETS = ("tooling.css", "magazines.js")
ACTIVITIES = {
    "loaded": "loaded trips",
    "empty": "empty trips",
    "maintenance": "waiting for maintenance or a break to end",
    "away": "waiting for an operator who is off shift",
    "release": "waiting for a release",
    "slack": "waiting to keep the planned sequence",
}


def write_result_page(result: Result, path: Path) -> None:
    """Write one file that works offline."""
    scenario, shop = result.scenario, result.scenario.shop
    schedule = drawable(shop, result.schedule)
    if schedule is not result.schedule:
        result = replace(result, schedule=schedule)
    spans = analysis.state_spans(scenario, schedule)
    groups = lane_groups(scenario, schedule, MAX_LANES)
    marks, stays = tool_marks(shop, schedule), analysis.magazine_stays(scenario, schedule)
    marked = {action for actions in marks.values() for action in actions}
    contents = magazines(shop, stays, groups[0].lanes, MAX_LANES)
    played = replay(result, set(spans[spans["kind"] == "machine"]["state"]))
    size = result_facts.size_of(result)
    colours = colourings(shop, schedule)
    if colours[0].repeats:
        colours.append(single_colour(shop))
    body = [
        _gantt(result, groups, marked, colours),
        order_sections.replan(result),
        order_sections.orders(result),
        sections.replications(result),
        sections.states(result),
        sections.over_time(result, spans),
        sections.parts(result),
        tooling(result, contents, marked, colours),
        trips(result),
        played.section,
        sections.search(result),
    ]
    write_page(
        path,
        title_of(result.scenario),
        summary_of(result),
        [section for section in body if section],
        result_facts.provenance(result),
        subtitle=size + AGV_NOTE * ("AGV" in size),
        headlines=result_facts.headlines(result),
        assets=(*ASSETS, *TOOLING_ASSETS) if contents else ASSETS,
        links={"Dispatch lists": DISPATCH_PAGE},
        data=gantt_data(result, colours)
        | ScriptData(result, spans, marks).data(groups, stays, contents)
        | played.data,
    )


def summary_of(result: Result) -> list[str]:
    """The first sentence is the most prominent, so violations come before any finding."""
    findings = [*replan_sentence(result), result.bottleneck.sentence]
    warnings = list(result_facts.warnings_of(result))
    return [*findings, *warnings] if result.verified else [NOT_VALID, *warnings, *findings]


def _gantt(
    result: Result,
    groups: Sequence[LaneGroup],
    marks: Collection[str],
    colours: Sequence[Colouring],
) -> PageSection:
    names = [lane.name for group in groups for lane in group.lanes]
    shares = shown_utilization(result.utilization.set_index(["kind", "name"]))
    unit = result.scenario.settings.time_unit
    activities = [
        f"{percent(share, 0)} {ACTIVITIES.get(kind, kind)}"
        for kind, share in result.bottleneck.activities.items()
    ]
    chart = render(
        "gantt.html",
        groups=groups,
        states=states_in(groups),
        marks=marks,
        colourings=colours,
        shares={resource: percent(share, 0) for resource, share in shares.items()},
        lane_height=int(np.clip(600 / len(names), 13, 34)),
        machine_height=int(np.clip(600 / max(len(groups[0].lanes), 1), 13, 26)),
        name_length=max(map(text_width, names)),
        time_label="Date" if result.scenario.shop.dates else with_unit("Time", unit),
        in_open_hours=OPEN_UTILIZATION in result.utilization,
        has_past=bool(result.schedule.now),
        stripes=stripe_legend(set(operation_changes(result).values())),
        activities=activities,
        numbered=any("#" in part for part in result.scenario.shop.parts),
    )
    return PageSection("Schedule", [chart])

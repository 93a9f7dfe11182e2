"""The section Tooling of report.html: the magazines over time, and the tool change lists."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from markupsafe import Markup

from fmssim.experiments.result import Result
from fmssim.report.charts.lanes import states_in
from fmssim.report.charts.magazines import Magazine
from fmssim.report.gantt_colours import Colouring
from fmssim.report.html.page import PageSection, render, render_block
from fmssim.report.text.wording import CaptionedTable, text_width, with_dates_only, with_unit
from fmssim.report.tool_room import ACTIONS, magazine_counts, tool_room_list

# Beyond either, the page shows one machine at a time.
MAX_LANES_TOGETHER = 80
MAX_MACHINES_TOGETHER = 6
LISTS = {ACTIONS["out"]: "Unload", ACTIONS["in"]: "Load", ACTIONS["renewed"]: "Renew"}


def tooling(
    result: Result,
    magazines: Sequence[Magazine],
    marks: Collection[str],
    colourings: Sequence[Colouring],
) -> PageSection | None:
    """`marks` are the actions that the chart marks. None where no tool is recorded."""
    if not magazines:
        return None
    shop, unit = result.scenario.shop, result.scenario.settings.time_unit
    groups = [magazine.group for magazine in magazines]
    sizes = [len(group.lanes) for group in groups]
    together = sum(sizes) <= MAX_LANES_TOGETHER and len(sizes) <= MAX_MACHINES_TOGETHER
    listed = with_dates_only(tool_room_list(shop, result.schedule))
    listed = listed.rename(columns={"time": "date" if shop.dates else with_unit("time", unit)})
    lists = {machine: _list(str(machine), rows) for machine, rows in listed.groupby("machine")}
    chart = render(
        "magazines.html",
        machines=[shop.machines[magazine.machine] for magazine in magazines],
        groups=groups,
        together=together,
        lists=lists,
        states=states_in(groups),
        marks=marks,
        colourings=colourings,
        shares={},
        lane_height=int(np.clip(600 / (sum(sizes) if together else max(sizes)), 20, 26)),
        name_length=max(text_width(lane.name) for group in groups for lane in group.lanes),
        time_label="Date" if shop.dates else with_unit("Time", unit),
    )
    counts = _table(magazine_counts(shop, result.schedule), "Tools in each magazine")
    return PageSection("Tooling", [counts, chart, _tools(result)])


def _list(machine: str, rows: pd.DataFrame) -> Markup:
    """The preloaded tools get a line of their own, which leaves the table's width to the rest."""
    column = ACTIONS["preloaded"]
    preloaded = rows[column].dropna() if column in rows else pd.Series([])
    setups = rows.drop(index=preloaded.index, columns=["machine", column], errors="ignore")
    setups = setups.drop(
        columns=[name for name in LISTS if name in rows and not rows[name].count()]
    )
    table = replace(_table(setups.rename(columns=LISTS), ""), lists=LISTS.values())
    return render(
        "tool_list.html",
        machine=machine,
        preloaded=", ".join(preloaded),
        table=render_block(table) if len(setups) else "",
    )


def _tools(result: Result) -> CaptionedTable:
    table = result.tool_statistics.sort_values(
        ["waited_for", "changes"], ascending=False, kind="stable"
    )
    unit = result.scenario.settings.time_unit
    times = {name: with_unit(name.replace("_", " "), unit) for name in ("usage", "waited_for")}
    return _table(
        table.rename(columns=times),
        "Tool statistics, sorted by the time that machines waited for each tool",
    )


def _table(frame: pd.DataFrame, caption: str) -> CaptionedTable:
    return CaptionedTable(frame.rename(columns=lambda name: name[0].upper() + name[1:]), caption)

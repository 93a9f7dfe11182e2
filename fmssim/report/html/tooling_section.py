"""The section Tooling of report.html: the magazines over time, and the tool room's list."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from markupsafe import Markup

from fmssim.experiments.result import Result
from fmssim.report.charts.lanes import states_in
from fmssim.report.charts.magazines import Magazine
from fmssim.report.html.page import Block, PageSection, render, render_block
from fmssim.report.text.wording import CaptionedTable, text_width, with_dates_only, with_unit
from fmssim.report.tool_room import ACTIONS, magazine_counts, tool_room_list

# Beyond either, the page shows one machine at a time.
MAX_LANES_TOGETHER = 80
MAX_MACHINES_TOGETHER = 6


def tooling(
    result: Result, magazines: Sequence[Magazine], marks: Collection[str]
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
        shares={},
        lane_height=int(np.clip(600 / (sum(sizes) if together else max(sizes)), 20, 26)),
        name_length=max(text_width(lane.name) for group in groups for lane in group.lanes),
        time_label="Date" if shop.dates else with_unit("Time", unit),
    )
    counts = _table(magazine_counts(shop, result.schedule), "Copies in each magazine")
    return PageSection("Tooling", [counts, chart, _tools(result)])


def _list(machine: str, rows: pd.DataFrame) -> Markup:
    """The preloaded tools get a line of their own, which leaves the table's width to the rest."""
    blocks: list[Block] = []
    column = ACTIONS["preloaded"]
    if column in rows and len(preloaded := rows[column].dropna()):
        blocks.append(f"Preload on {machine}: {', '.join(preloaded)}.")
        rows = rows.drop(index=preloaded.index)
    if len(rows):
        setups = rows.drop(columns=["machine", column], errors="ignore")
        blocks.append(_table(setups, f"The tool room's list for {machine}"))
    return Markup().join(map(render_block, blocks))


def _tools(result: Result) -> CaptionedTable:
    table = result.tool_statistics.sort_values(
        ["waited_for", "changes"], ascending=False, kind="stable"
    )
    unit = result.scenario.settings.time_unit
    times = {name: with_unit(name.replace("_", " "), unit) for name in ("usage", "waited_for")}
    return _table(table.rename(columns=times), "Each tool, the longest waited for first")


def _table(frame: pd.DataFrame, caption: str) -> CaptionedTable:
    return CaptionedTable(frame.rename(columns=lambda name: name[0].upper() + name[1:]), caption)

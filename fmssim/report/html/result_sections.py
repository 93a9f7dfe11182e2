"""The sections of report.html that hold tables and charts. One that does not apply is None."""

import pandas as pd
from matplotlib.axes import Axes

from fmssim.analysis.statistics.date_columns import with_dates
from fmssim.experiments.result import Result
from fmssim.report import palette
from fmssim.report.charts.date_axis import show_dates
from fmssim.report.charts.figures import new_figure
from fmssim.report.charts.gantt_marks import draw_present
from fmssim.report.charts.over_time import (
    plot_flow,
    plot_lateness,
    plot_states,
    plot_work_in_progress,
)
from fmssim.report.charts.result import plot_convergence, plot_makespans
from fmssim.report.html.order_sections import due_remark
from fmssim.report.html.page import MAX_ROWS, Block, CaptionedChart, PageSection, render
from fmssim.report.resources import SHARES, by_kind
from fmssim.report.text import result_facts
from fmssim.report.text.floor_facts import PART_WAITS, floor_facts
from fmssim.report.text.wording import (
    CaptionedTable,
    counted,
    duration,
    heading,
    number,
    text_rows,
    with_dates_only,
    with_unit,
)

MAX_PARTS = 24  # in a chart
CHART_INCHES = (5.2, 3.0)  # two stand side by side on a laptop, and one fits a phone
PART_DATES = (
    *("part", "order", "product", "pieces", "weight"),
    *("release", "due", "start", "completion", "lateness"),
)
PART_FACTS = ("Throughput", "Mean flow time", "Due dates", PART_WAITS)
UTILIZATION_OF = {
    "operator": "For an operator, it is the time spent working. ",
    "fixture": "For a fixture, it is the time spent holding a part. ",
}


def states(result: Result) -> PageSection:
    """Every resource's time by state, in a table for each kind."""
    kinds = set(result.utilization["kind"])
    others = "".join(text for kind, text in UTILIZATION_OF.items() if kind in kinds)
    figures = len(result.utilization.filter(SHARES).columns)
    if figures > 1:
        others += (
            "The next column counts only open hours: a machine's own, or for other resources the "
            "hours in which any machine is open. "
        )
    blocks: list[Block] = [
        "Utilization is the percentage of the makespan that a machine or tool spends processing, "
        f"or that a vehicle spends on trips. {others}{_times_in(result)}"
        "Click a column heading to sort."
    ]
    facts = floor_facts(result)
    if lines := {name: text for name, text in facts.items() if name != PART_WAITS}:
        blocks.append(render("facts.html", facts=lines))
    for kind, title, shown, table in by_kind(result.utilization, MAX_ROWS):
        shares = table[shown].to_numpy() / (result.makespan or 1)
        rows = zip(text_rows(table, SHARES), shares.tolist(), strict=True)
        blocks.append(
            render(
                "states.html",
                kind=kind,
                caption=title,
                states=shown,
                rows=rows,
                count=len(table),
                figures=figures,
            )
        )
    if len(result.unmanned):
        caption = "Unmanned work: processing while no operator is on shift"
        table = result.unmanned.rename(columns=str.capitalize)
        blocks.append(CaptionedTable(table, caption, ["Share"]))
    return PageSection("Time by state", blocks)


def over_time(result: Result, spans: pd.DataFrame) -> PageSection | None:
    """The share of machines and vehicles in each state, and the work in progress."""
    if not result.makespan:
        return None
    unit = result.scenario.settings.time_unit
    blocks: list[Block] = []
    for kind, rows in spans[spans["kind"] != "tool"].groupby("kind", sort=False):
        if set(rows["state"]) != {"idle"}:
            axes = _add_chart(blocks, f"{palette.KINDS[str(kind)].label} by state")
            plot_states(rows, result.makespan, unit, axes)
            _date_and_present(axes, result)
        if kind == "machine":
            axes = _add_chart(blocks, "Work in progress")
            plot_work_in_progress(result.parts, result.makespan, unit, axes)
            _date_and_present(axes, result)
    return PageSection("Over time", blocks)


def parts(result: Result) -> PageSection:
    """Each part's flow time and lateness."""
    table, unit = result.parts, result.scenario.settings.time_unit
    has_due_dates = table["due"].notna().any()
    facts = result_facts.flow_facts(result) | floor_facts(result)
    shown = {name: facts[name] for name in PART_FACTS if name in facts}
    blocks: list[Block] = [render("facts.html", facts=shown)]
    text = "Flow time runs from a part's release to its completion"
    text += ", and includes closed hours. " if "closed" in result.utilization else ". "
    if waits := PART_WAITS in facts:
        text += "The Waiting column includes all kinds of waiting. "
    blocks.append(f"{text}{_times_in(result)}".strip() + due_remark(table))
    height = (1.5 if waits else 1.1) + 0.18 * min(max(len(table), 5), MAX_PARTS)
    chosen = f", the {MAX_PARTS} {{}} of {len(table):,}" if len(table) > MAX_PARTS else ""
    longest = table.nlargest(MAX_PARTS, "flow").sort_index()
    axes = _add_chart(blocks, "Flow time by activity" + chosen.format("longest"), height)
    plot_flow(longest, unit, axes)
    latest = table.nlargest(
        MAX_PARTS, ["lateness", "completion"] if has_due_dates else "completion"
    )
    axes = _add_chart(blocks, "From release to completion" + chosen.format("latest"), height)
    plot_lateness(latest.sort_index(), unit, axes)
    _date_and_present(axes, result)
    return PageSection("Parts", [*blocks, *_part_tables(result)])


def _part_tables(result: Result) -> list[CaptionedTable]:
    """With dates or orders, one table would be too wide for the page."""
    table = with_dates_only(result.parts)
    if result.parts["due"].isna().all():
        table = table.drop(columns=["due", "lateness", "tardiness"])
    if not (result.scenario.shop.dates or "product" in table):
        return [CaptionedTable(table.rename(columns=heading))]
    when = table.filter(PART_DATES)
    flow = table.drop(columns=when.columns[1:])
    return [
        CaptionedTable(when.rename(columns=heading), "Start and completion of each part"),
        CaptionedTable(
            flow.drop(columns="tardiness", errors="ignore").rename(columns=heading),
            "Flow time of each part",
        ),
    ]


def replications(result: Result) -> PageSection | None:
    """The confidence intervals over all replications, and the makespan's distribution."""
    if (runs := result.replications) is None:
        return None
    unit, dates = result.scenario.settings.time_unit, result.scenario.shop.dates
    half, most = (f" ({dates.text(time)})" if dates else "" for time in (runs.p50, runs.p90))
    blocks: list[Block] = [
        f"Over {counted(runs.count, 'replication')} of this plan, the mean makespan is "
        f"{duration(runs.makespan.mean, unit)} ("
        f"{result_facts.interval_text(runs.makespan)}). The median is "
        f"{duration(runs.p50, unit)}{half}, and the 90th percentile is {number(runs.p90)}{most}. "
        "The other sections show the first replication."
    ]
    plot_makespans(runs, unit, _add_chart(blocks, "Distribution of the makespan"))
    for caption, frame in (
        ("Mean utilization", runs.utilization.drop(columns="kind")),
        ("Probability of being on time", with_dates_only(with_dates(runs.on_time, dates))),
    ):
        if len(frame):
            shares = [heading(key) for key in ("mean", "chance", "low", "high")]
            blocks.append(CaptionedTable(frame.rename(columns=heading), caption, shares))
    if len(runs.times):
        names = runs.times["name"].mask(runs.times["kind"] == "total", "all " + runs.times["name"])
        figures = runs.times["figure"].map(heading)
        table = runs.times.drop(columns="kind").assign(name=names, figure=figures)
        caption = with_unit("Mean times", unit)
        blocks.append(CaptionedTable(table.rename(columns=heading), caption))
    return PageSection("Replications", blocks)


def search(result: Result) -> PageSection | None:
    """The convergence of the search, if it took more than one step."""
    if not (found := result.plan.search) or len(found.history) < 2:
        return None
    blocks: list[Block] = []
    axes = _add_chart(blocks, f"Convergence: {result_facts.search_facts(result)['Search']}")
    plot_convergence(found, result.scenario.settings.time_unit, axes, result.objective)
    return PageSection("Search", blocks)


def _add_chart(blocks: list[Block], caption: str, height: float = CHART_INCHES[1]) -> Axes:
    figure, (axes,) = new_figure(CHART_INCHES[0], height)
    blocks.append(CaptionedChart(figure, caption))
    return axes


def _date_and_present(axes: Axes, result: Result) -> None:
    show_dates(axes, result.scenario.shop.dates)
    if (now := result.schedule.now) is not None:
        draw_present(axes, result.schedule.time(now))


def _times_in(result: Result) -> str:
    unit = result.scenario.settings.time_unit
    return f"Times are in {unit}. " if unit else ""

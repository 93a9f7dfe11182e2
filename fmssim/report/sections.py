"""The sections of report.html that are made of tables and charts. None leaves one out."""

import pandas as pd
from matplotlib.axes import Axes

from fmssim.experiments.result import Result
from fmssim.report import answer, charts, palette, progress
from fmssim.report.figures import new_figure
from fmssim.report.page import MAX_ROWS, Block, Chart, Section, Table, render
from fmssim.report.resources import by_kind
from fmssim.report.wording import counted, duration, number, text_rows, text_width

MAX_PARTS = 24  # in a chart
MAX_STATIONS = 50  # in a table of trips
CHART_INCHES = (5.2, 3.0)  # two stand side by side on a laptop, and one fits a phone
FROM_TO = ["fleet", "from", "to"]


def states(result: Result) -> Section:
    """Every resource's time by state, in a table for each kind."""
    blocks: list[Block] = [
        "Utilization is the share of the makespan that a machine or tool spends processing, or a "
        f"vehicle driving. {_times_in(result)}Press a heading to sort."
    ]
    for kind, title, shown, table in by_kind(result.utilization, MAX_ROWS):
        shares = table[shown].to_numpy() / (result.makespan or 1)
        rows = zip(text_rows(table, ["utilization"]), shares.tolist(), strict=True)
        blocks.append(render("states.html", kind=kind, caption=title, states=shown, rows=rows))
    return Section("Time by state", blocks)


def over_time(result: Result, spans: pd.DataFrame) -> Section | None:
    """The share of machines and vehicles in each state, and the work in progress."""
    if not result.makespan:
        return None
    unit = result.scenario.settings.time_unit
    blocks: list[Block] = []
    for kind, own in spans[spans["kind"] != "tool"].groupby("kind", sort=False):
        if set(own["state"]) != {"idle"}:
            axes = _add_chart(blocks, f"{palette.KINDS[str(kind)].label} by state")
            progress.plot_states(own, result.makespan, unit, axes)
        if kind == "machine":
            axes = _add_chart(blocks, "Work in progress")
            progress.plot_work_in_progress(result.parts, result.makespan, unit, axes)
    return Section("Over time", blocks)


def parts(result: Result) -> Section:
    """Where each part's time went, and how late it was."""
    table, unit = result.parts, result.scenario.settings.time_unit
    dated = table["due"].notna().any()
    facts = answer.flow_facts(result)
    lines = [facts[name] for name in ("Flow", "Due dates") if name in facts]
    blocks: list[Block] = [f"Throughput {'; '.join(lines)}. {_times_in(result)}"]
    height = 1.1 + 0.18 * min(max(len(table), 5), MAX_PARTS)
    chosen = f", the {MAX_PARTS} {{}} of {len(table):,}" if len(table) > MAX_PARTS else ""
    longest = table.nlargest(MAX_PARTS, "flow").sort_index()
    axes = _add_chart(blocks, "Where the flow time went" + chosen.format("longest"), height)
    progress.plot_flow(longest, unit, axes)
    latest = table.nlargest(MAX_PARTS, ["lateness", "completion"] if dated else "completion")
    axes = _add_chart(blocks, "From release to completion" + chosen.format("latest"), height)
    progress.plot_lateness(latest.sort_index(), unit, axes)
    shown = table if dated else table.drop(columns=["due", "lateness", "tardiness"])
    return Section("Parts", [*blocks, Table(shown.rename(columns=str.capitalize))])


def trips(result: Result) -> Section:
    """The loaded trips between each two stations."""
    facts = answer.flow_facts(result)
    fleets = [f"{name} are {facts[name]}." for name in ("Part AGVs", "Tool AGVs") if name in facts]
    blocks: list[Block] = [" ".join([f"{facts['Moves']}.", *fleets])]
    records = [trip for trip in result.schedule.trip_records or () if trip.item is not None]
    loaded = pd.DataFrame([(t.fleet, t.origin, t.destination) for t in records], columns=FROM_TO)
    for fleet, own in loaded.groupby("fleet"):
        visits = pd.concat([own["from"], own["to"]]).value_counts()
        busiest = set(visits.index[:MAX_STATIONS])
        stations = [name for name in result.scenario.shop.stations if name in busiest]
        counts = own.groupby(["from", "to"]).size().unstack(fill_value=0)
        counts = counts.reindex(index=stations, columns=stations, fill_value=0)
        left_out = f", the {MAX_STATIONS} busiest stations" * (len(visits) > MAX_STATIONS)
        table = render(
            "matrix.html",
            caption=f"Loaded trips of {fleet}s{left_out}",
            counts=counts,
            most=counts.max().max(),
            upright=max(map(text_width, stations)) > 5,
        )
        blocks.append(table)
    if not records:
        blocks.append("No vehicle makes a trip in this run.")
    return Section("Trips", blocks)


def chance(result: Result) -> Section | None:
    """The intervals over all replications, and the makespan's distribution."""
    if (replications := result.replications) is None:
        return None
    unit = result.scenario.settings.time_unit
    blocks: list[Block] = [
        f"Over {counted(replications.count, 'replication')} of this plan, the mean makespan is "
        f"{duration(replications.makespan.mean, unit)} (95% interval "
        f"{answer.between(replications.makespan)}). Half of them end by "
        f"{duration(replications.p50, unit)}, and nine in ten by {number(replications.p90)}. "
        "The other sections show the first replication."
    ]
    charts.plot_makespans(replications, unit, _add_chart(blocks, "Distribution of the makespan"))
    for caption, frame in (
        ("Utilization", replications.utilization.drop(columns="kind")),
        ("Chance of being on time", replications.on_time),
    ):
        if len(frame):
            table = frame.rename(columns=str.capitalize)
            shares = ("Mean", "Chance", "Low", "High")
            blocks.append(Table(table, f"{caption}, with 95% intervals", shares))
    return Section("Replications", blocks)


def search(result: Result) -> Section | None:
    """How the planner came to its plan."""
    if not (found := result.plan.search):
        return None
    if len(found.history) < 2:
        return Section("Search", [charts.ONE_STEP])
    blocks: list[Block] = []
    axes = _add_chart(blocks, f"Convergence: {answer.search_facts(result)['Search']}")
    charts.plot_convergence(found, result.scenario.settings.time_unit, axes, result.objective)
    return Section("Search", blocks)


def _add_chart(blocks: list[Block], caption: str, height: float = CHART_INCHES[1]) -> Axes:
    figure, (axes,) = new_figure(CHART_INCHES[0], height)
    blocks.append(Chart(figure, caption))
    return axes


def _times_in(result: Result) -> str:
    unit = result.scenario.settings.time_unit
    return f"Times are in {unit}. " if unit else ""

"""A result in the terminal: a short summary, then the utilization table."""

from collections.abc import Iterator
from itertools import chain

import pandas as pd
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fmssim.analysis.statistics.open_hours import OPEN_UTILIZATION
from fmssim.experiments.result import Replications, Result
from fmssim.model.dates import DateScale
from fmssim.report.changes import in_words, late_table, moved_table
from fmssim.report.resources import by_kind, kind_title
from fmssim.report.text import result_facts
from fmssim.report.text.floor_facts import floor_facts
from fmssim.report.text.order_facts import replan_facts
from fmssim.report.text.terminal import facts_table, frame_table
from fmssim.report.text.wording import (
    Headline,
    number,
    percent,
    printable,
    text_rows,
    title_of,
    with_dates_only,
)
from fmssim.report.tool_room import magazine_counts

MAX_ROWS = 12  # of one kind; the files have them all
IN_OPEN_HOURS = "in open hours"
SHARES = ("utilization", IN_OPEN_HOURS, "share")
STATE_HEADINGS = {"away": "off shift", "broken": "breakdown", "held": "in use"}
TONES = {"good": "bold green", "bad": "bold red", "date": "bold", "": "bold"}


def print_result(result: Result, console: Console) -> None:
    """Print the summary, anything that went wrong, and each resource's time by state."""
    title = Text(title_of(result.scenario), style="bold")
    console.print(Text.assemble(title, f": {result_facts.size_of(result)}\n"))
    facts: dict[str, object] = {
        line.label: _styled(line) for line in result_facts.headlines(result)
    }
    if result.replications:
        facts |= _replication_facts(result.replications, result.scenario.shop.dates)
    facts |= result_facts.flow_facts(result) | floor_facts(result)
    console.print(facts_table(facts | result_facts.search_facts(result)))
    if changes := replan_facts(result):
        console.print()
        console.print(facts_table(changes))
    console.print(Text(f"\n{printable(result.bottleneck.sentence)}"))
    for warning in result_facts.warnings_of(result):
        console.print(Text(printable(warning), style="yellow" if result.verified else "red"))
    makers = (_replan_tables, _utilization_tables, _unmanned_table, _magazine_table)
    for table in chain.from_iterable(make(result) for make in makers):
        for piece in _fitted(table, console):
            console.print()
            console.print(piece)


def _fitted(frame: pd.DataFrame, console: Console) -> Iterator[Table]:
    """Columns that do not fit without breaking a word continue in another table."""
    while (width := len(frame.columns)) > 1:
        counts = (count for count in range(width, 1, -1) if _fits(frame.iloc[:, :count], console))
        count = next(counts, None)
        yield frame_table(frame.iloc[:, : count or 2], shares=SHARES)
        frame = frame.iloc[:, [0, *range(count or width, width)]]


def _fits(frame: pd.DataFrame, console: Console) -> bool:
    """rich may break a word even where the narrowest layout would fit, so the table is laid out."""
    lines = console.render_lines(frame_table(frame, shares=SHARES))
    shown = {word for line in lines for piece in line for word in piece.text.split()}
    texts = chain(frame.columns, *text_rows(frame, SHARES))
    return shown.issuperset(word for text in texts for word in text.split())


def _styled(line: Headline) -> Text:
    remark = f" ({printable(line.remark)})" if line.remark else ""
    return Text.assemble((f"{line.value} {line.suffix}".rstrip(), TONES[line.tone]), remark)


def _replication_facts(replications: Replications, dates: DateScale | None) -> dict[str, str]:
    median, late = replications.p50, replications.p90
    facts = {"Makespan percentiles": f"50th: {number(median)}, 90th: {number(late)}"}
    if dates:
        facts["Finished"] = f"50% by {dates.text(median)}, 90% by {dates.text(late)}"
    if len(on_time := replications.on_time):
        worst = on_time.nsmallest(1, "chance").iloc[0]
        lowest = f"lowest for {worst['part']}: {percent(worst['chance'])}"
        facts["On-time probability"] = lowest if worst["chance"] < 1 else "no part was ever late"
    return facts


def _replan_tables(result: Result) -> Iterator[pd.DataFrame]:
    """The late orders or parts, and the changes other than a shift in time."""
    if result.replanning is None:
        return
    late, moved = late_table(result), moved_table(result)
    moved = moved[moved["change"].isin(["machine", "tool", "order"])].drop(
        columns=["later_by", "old_start", "old_start_date"], errors="ignore"
    )
    for title, table in ((f"Late {late.columns[0]}s", late), ("Moved", in_words(moved))):
        if len(table):
            title += f", first {MAX_ROWS} of {len(table):,}" * (len(table) > MAX_ROWS)
            shown = with_dates_only(table.head(MAX_ROWS)).rename(columns={table.columns[0]: title})
            yield shown.rename(columns=lambda name: name.replace("_", " "))


def _utilization_tables(result: Result) -> Iterator[pd.DataFrame]:
    for kind, title, states, table in by_kind(result.utilization, MAX_ROWS):
        if result.replications:
            means = result.replications.utilization
            chosen = means[means["kind"] == kind].set_index("name").loc[table["name"]]
            spread = zip(chosen["mean"], chosen["high"] - chosen["low"], strict=True)
            table.insert(2, "all replications", [f"{percent(m)} ±{50 * w:.1f}" for m, w in spread])
        headings = {state: STATE_HEADINGS.get(state, state.replace("-", " ")) for state in states}
        yield table.rename(columns=headings | {"name": title, OPEN_UTILIZATION: IN_OPEN_HOURS})


def _unmanned_table(result: Result) -> Iterator[pd.DataFrame]:
    if len(table := result.unmanned):
        title = kind_title("machine", MAX_ROWS, len(table)).replace("Machines", "Unmanned work")
        yield table.nlargest(MAX_ROWS, "unmanned").sort_index().rename(columns={"machine": title})


def _magazine_table(result: Result) -> Iterator[pd.DataFrame]:
    if len(table := magazine_counts(result.scenario.shop, result.schedule)):
        title = kind_title("machine", MAX_ROWS, len(table)).replace("Machines", "Magazines")
        busiest = table.nlargest(MAX_ROWS, "loaded").sort_index()
        yield busiest.rename(columns={"machine": title})

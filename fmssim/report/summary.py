"""A result in the terminal: a short summary, then the utilization table."""

from collections.abc import Iterator

import pandas as pd
from rich.console import Console
from rich.text import Text

from fmssim.analysis import STATES
from fmssim.experiments.result import Replications, Result
from fmssim.report import answer, palette
from fmssim.report.terminal import facts_table, frame_table
from fmssim.report.wording import Headline, counted, number, percent, printable

MOST_ROWS = 12  # of one kind; the files have them all
TONES = {"good": "bold green", "bad": "bold red", "": "bold"}


def print_result(result: Result, console: Console) -> None:
    """Print the summary, anything that went wrong, and each resource's time by state."""
    title = Text(printable(answer.title_of(result)), style="bold")
    console.print(Text.assemble(title, f": {answer.size_of(result)}\n"))
    facts: dict[str, object] = {line.label: _styled(line) for line in answer.headlines(result)}
    if result.replications:
        facts |= _chance_facts(result.replications)
    console.print(facts_table(facts | answer.flow_facts(result) | answer.search_facts(result)))
    console.print(Text(f"\n{printable(result.bottleneck.sentence)}"))
    for warning in answer.warnings_of(result):
        console.print(Text(printable(warning), style="yellow" if result.verified else "red"))
    for table in _utilization_tables(result):
        console.print()
        console.print(frame_table(table, shares=["utilization"]))


def _styled(line: Headline) -> Text:
    remark = f" ({printable(line.remark)})" if line.remark else ""
    return Text.assemble((line.value, TONES[line.tone]), remark)


def _chance_facts(replications: Replications) -> dict[str, str]:
    facts = {"Percentiles": f"50th {number(replications.p50)}, 90th {number(replications.p90)}"}
    if len(on_time := replications.on_time):
        worst = on_time.nsmallest(1, "chance").iloc[0]
        facts["On time"] = (
            f"{percent(on_time['chance'].mean(), 0)} of the time over {counted(len(on_time), 'part')}; "
            f"least often {worst['part']}, {percent(worst['chance'], 0)}"
        )
    return facts


def _utilization_tables(result: Result) -> Iterator[pd.DataFrame]:
    """One for each kind, without the states that none of its resources was ever in."""
    for kind, rows in result.utilization.groupby("kind", sort=False):
        states = [s for s in palette.STATES if s in STATES[str(kind)] and rows[s].any()]
        table = rows.nlargest(MOST_ROWS, "utilization").sort_index()
        table = table[["name", "utilization", *states]]
        if result.replications:
            means = result.replications.utilization.query("kind == @kind").set_index("name")
            chosen = means.loc[table["name"]]
            spread = zip(chosen["mean"], chosen["high"] - chosen["low"], strict=True)
            table.insert(2, "mean of all", [f"{percent(m)} ±{50 * w:.1f}" for m, w in spread])
        headings = {state: state.replace("-", " ") for state in states}
        title = palette.kind_title(str(kind), MOST_ROWS, len(rows))
        yield table.rename(columns=headings | {"name": title})

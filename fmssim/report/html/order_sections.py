"""The sections Re-plan and Orders of report.html. One that does not apply is None."""

import pandas as pd

from fmssim.experiments.result import Result
from fmssim.report.changes import in_words, late_table, moved_table
from fmssim.report.html.page import Block, PageSection, render
from fmssim.report.text.order_facts import replan_facts
from fmssim.report.text.wording import CaptionedTable, counted, heading, with_dates_only


def replan(result: Result) -> PageSection | None:
    """The re-planning time, the objective values, what is late and what moved."""
    if result.replanning is None:
        return None
    blocks: list[Block] = [render("facts.html", facts=replan_facts(result))]
    if len(late := late_table(result)):
        blocks.append(_table(result, late, f"Late {late.columns[0]}s"))
    if len(moved := in_words(moved_table(result))):
        blocks.append(_table(result, moved.dropna(axis="columns", how="all"), "What changed"))
    return PageSection("Re-plan", blocks)


def orders(result: Result) -> PageSection | None:
    """Each order's completion and lateness, the latest first."""
    if (table := result.orders).empty:
        return None
    pieces = counted(table["quantity"].sum(), "piece")
    size = f"{counted(table['order'].nunique(), 'order')} for {pieces}."
    if table["due"].isna().all():
        return PageSection("Orders", [size, _table(result, table.dropna(axis="columns"))])
    latest = table.sort_values("lateness", ascending=False, kind="stable")
    text = f"{size} They are sorted by lateness, which is negative for an order that is early."
    text += due_remark(table)
    return PageSection("Orders", [text, _table(result, latest)])


def due_remark(table: pd.DataFrame) -> str:
    """A sentence to append where a table has due dates."""
    has_dates = "due_date" in table and table["due_date"].notna().any()
    return " A due date with no time of day means the end of that day." if has_dates else ""


def _table(result: Result, table: pd.DataFrame, caption: str = "") -> CaptionedTable:
    shown = with_dates_only(table, result.scenario.settings.time_unit)
    return CaptionedTable(shown.rename(columns=heading), caption)

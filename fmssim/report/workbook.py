"""report.xlsx: the tables, with real numbers and dates, and a work list for each machine."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
import xlsxwriter

from fmssim.analysis.statistics.date_columns import with_dates
from fmssim.experiments.result import Result
from fmssim.report.changes import moved_table
from fmssim.report.dispatch import dispatch_table
from fmssim.report.sheet_rows import write_with_rows
from fmssim.report.sheets import SheetWriter
from fmssim.report.text import result_facts
from fmssim.report.text.order_facts import late_orders, replan_facts
from fmssim.report.text.wording import cell, title_of
from fmssim.report.tool_room import tool_room_list

MAX_ROWS = 1_048_575  # under the header; a longer table continues on another sheet
WORK_LIST = ["part", "operation", "tool", "copy", "copies", "setup_start", "start", "end"]
FLOOR_COLUMNS = ["changeover_start", "changeover_end", "changeover_operator", "operator", "fixture"]


def write_workbook(result: Result, path: Path) -> None:
    """Write the summary, utilization, operations, trips, parts, orders, tooling and work lists."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheets = SheetWriter(book)
        sheets.add_summary(list(_summary(result)))
        for name, frame in _tables(result):
            for first in range(0, max(len(frame), 1), MAX_ROWS):
                sheets.add_table(name, frame.iloc[first : first + MAX_ROWS])
    write_with_rows(stream.getvalue(), sheets.rows, path)


def _summary(result: Result) -> Iterator[tuple[str, object]]:
    totals = result.totals
    yield "Scenario", title_of(result.scenario)
    yield "Size", result_facts.size_of(result)
    yield "Time unit", result.scenario.settings.time_unit
    yield "Makespan", result.makespan
    if dates := result.scenario.shop.dates:
        yield from (("Start", dates.start), ("End", result.end_date))
    yield "Planned makespan", result.planned_makespan
    yield "Objective", result.objective
    yield "Value", result.value
    yield "Lower bound", result.lower_bound
    yield "Gap", result.gap
    yield "Status", result.status
    yield "Verified", cell(result.verified)
    yield "Bottleneck", result.bottleneck.sentence
    yield from ((line.label, f"{line.value}: {line.remark}") for line in late_orders(result))
    yield from replan_facts(result).items()
    yield from (("Note", warning) for warning in result_facts.warnings_of(result))
    for key in (key for key in totals if key not in ("makespan", "value")):
        yield key.replace("_", " ").capitalize(), totals[key]
    if replications := result.replications:
        yield "Replications", replications.count
        names = ("Mean makespan", "95% interval from", "95% interval to")
        yield from zip(names, replications.makespan, strict=True)
        yield "50th percentile", replications.p50
        yield "90th percentile", replications.p90
    for name, text in result_facts.provenance(result).items():
        yield from ((name, line) for line in text.splitlines())


def _tables(result: Result) -> Iterator[tuple[str, pd.DataFrame]]:
    dated = partial(with_dates, dates=result.scenario.shop.dates)
    operations = result.schedule.operations.sort_values(["start", "end"], kind="stable")
    yield "Utilization", result.utilization.dropna(axis="columns", how="all")
    if len(result.unmanned):
        yield "Unmanned", result.unmanned
    yield "Operations", dated(_without_blank(operations, "pallet", "drawn"))
    yield "Trips", dated(_without_blank(result.schedule.trips, "copy", "waiting_since", "drawn"))
    yield "Parts", result.parts
    if any(result.scenario.shop.part_orders):
        yield "Orders", result.orders
    if result.replanning:
        yield "Moved", moved_table(result)
    yield "Dispatch", dispatch_table(result)
    if result.schedule.tool_records is not None:
        yield "Tool room", tool_room_list(result.scenario.shop, result.schedule)
        yield "Tools", dated(result.schedule.tools)
        yield "Tool statistics", result.tool_statistics
    if replications := result.replications:
        yield "Mean utilization", replications.utilization
        if len(replications.times):
            yield "Mean times", replications.times
        if len(replications.on_time):
            yield "On time", dated(replications.on_time)
    work = dict(list(operations.groupby("machine")))
    for machine in result.scenario.shop.machines:
        rows = work.get(machine, operations.head(0))
        yield machine, dated(rows.filter(["machine", *WORK_LIST, *FLOOR_COLUMNS]))


def _without_blank(frame: pd.DataFrame, *optional: str) -> pd.DataFrame:
    return frame.drop(columns=[name for name in optional if frame[name].isna().all()])

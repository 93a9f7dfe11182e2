"""The CSV tables in the folder of a run."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from fmssim import formats
from fmssim.analysis.statistics.date_columns import with_dates, with_dates_as_text
from fmssim.experiments.result import Result
from fmssim.report.changes import moved_table
from fmssim.report.dispatch import dispatch_table


def _records(name: str) -> Callable[[Result], pd.DataFrame]:
    return lambda result: with_dates(getattr(result.schedule, name), result.scenario.shop.dates)


TABLES: dict[str, Callable[[Result], pd.DataFrame]] = {
    "operations.csv": _records("operations"),
    "trips.csv": _records("trips"),
    "downtime.csv": _records("downtime"),
    "utilization.csv": lambda result: result.utilization,
    "parts.csv": lambda result: result.parts,
    "dispatch.csv": dispatch_table,
    "tools.csv": _records("tools"),
    "tool_statistics.csv": lambda result: result.tool_statistics,
    "unmanned.csv": lambda result: result.unmanned,
    "orders.csv": lambda result: result.orders,
    "moved.csv": moved_table,
}


def table_names(tooling: bool, hours: bool, orders: bool, replanned: bool) -> list[str]:
    """The tables of a result that has tool records, operators' hours, orders or a re-plan."""
    needs = {"tools.csv": tooling, "tool_statistics.csv": tooling, "unmanned.csv": hours}
    needs |= {"orders.csv": orders, "moved.csv": replanned}
    return [name for name in TABLES if needs.get(name, True)]


def write_result_table(result: Result, path: Path) -> None:
    """Write the table that has this file's name."""
    formats.write_table(path, with_dates_as_text(TABLES[path.name](result)))

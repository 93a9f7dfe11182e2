"""The folder of a run: its data, its charts and its reports."""

import filecmp
from collections.abc import Collection
from operator import itemgetter
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.result import Result
from fmssim.experiments.saving import RESULT_FILE, result_to_data
from fmssim.formats.output import Output, write_output
from fmssim.model.errors import InputError
from fmssim.report.saving.earlier import EarlierFiles, Rows
from fmssim.report.saving.reports import (
    CHARTS,
    PAGE,
    WORKBOOK,
    report_names,
    write_documents,
    write_reports,
)

PLAN_FILE = "plan.csv"
TABLES = ("operations", "trips", "downtime", "utilization", "parts")
TOOLING_TABLES = ("tools", "tool_statistics")
UNMANNED = "unmanned"


def _utilization_rows(data: dict[str, Any]) -> Rows:
    return [row | row["states"] for row in data["utilization"]]


_EARLIER = EarlierFiles(
    RESULT_FILE,
    keys=("scenario", "plan", "operations"),
    tables={f"{name}.csv": itemgetter(name) for name in (*TABLES, *TOOLING_TABLES, UNMANNED)}
    | {"utilization.csv": _utilization_rows, PLAN_FILE: lambda data: data["plan"]["assignments"]},
    page=PAGE,
    charts=CHARTS,
    workbook=WORKBOOK,
)


def result_output(
    folder: Path,
    chart_format: str,
    searched: bool,
    inputs: Collection[Path] = (),
    tooling: bool = False,
    hours: bool = False,
) -> Output:
    """The files of a result. Only a plan that was `searched` for has a convergence chart.

    `tooling` says whether the schedule has tool records, and `hours` whether operators have any.
    """
    tables = [*TABLES, *TOOLING_TABLES * tooling, *[UNMANNED] * hours]
    data = [RESULT_FILE, PLAN_FILE, *(f"{name}.csv" for name in tables)]
    names = [*data, *report_names(chart_format, searched)]
    return Output(folder, "result", names, inputs, _EARLIER)


def save_result(result: Result, folder: Path, chart_format: str) -> None:
    """Write every file or none."""
    schedule = result.schedule
    records = (schedule.operations, schedule.trips, schedule.downtime)
    tables = dict(zip(TABLES, (*records, result.utilization, result.parts), strict=True))
    if tooling := schedule.tool_records is not None:
        tables.update(zip(TOOLING_TABLES, (schedule.tools, result.tool_statistics), strict=True))
    if hours := not result.unmanned.empty:
        tables[UNMANNED] = result.unmanned
    searched = result.plan.search is not None
    output = result_output(folder, chart_format, searched, tooling=tooling, hours=hours)
    with write_output(output) as staging:
        formats.write_document(staging / RESULT_FILE, result_to_data(result))
        formats.save_plan(result.plan, staging / PLAN_FILE)
        for name, table in tables.items():
            formats.write_table(staging / f"{name}.csv", table)
        write_reports(result, staging, image_format=chart_format)


def save_reports(
    result: Result, saved: Path, folder: Path | None, chart_format: str | None
) -> list[Path]:
    """The reports on the result that was read from `saved`; with a format, its charts too.

    Earlier files stay if they are of the same result: if result.json or the page is the same.
    """
    target = folder or saved.parent
    has_result = (target / RESULT_FILE).is_file()
    if has_result and not _is_same(target / RESULT_FILE, saved):
        raise InputError(f"{target}: this folder holds another result; choose a new one with --out")
    names = report_names(chart_format, result.plan.search is not None)
    with write_output(
        Output(target, "result", names, [saved], _EARLIER),
        adds_to_earlier=lambda staging: has_result or _is_same(target / PAGE, staging / PAGE),
    ) as staging:
        if chart_format:
            write_reports(result, staging, image_format=chart_format)
        else:
            write_documents(result, staging)
    return [target / name for name in names]


def _is_same(file: Path, other: Path) -> bool:
    return file.is_file() and filecmp.cmp(file, other, shallow=False)

"""The folder of a run: its data, its charts and its reports."""

import filecmp
from collections.abc import Collection, Iterator
from functools import cache, partial
from operator import itemgetter
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.result import Result
from fmssim.experiments.saving import RESULT_FILE, load_result, result_to_data
from fmssim.formats.output import Output, recognition, write_output
from fmssim.model.collector import collector_paused
from fmssim.model.errors import InputError
from fmssim.report.html.result import DISPATCH_PAGE
from fmssim.report.saving.earlier import EarlierFiles, Rows
from fmssim.report.saving.reports import (
    CHARTS,
    PAGE,
    WORKBOOK,
    report_names,
    write_documents,
    write_reports,
)
from fmssim.report.saving.tables import TABLES, table_names, write_result_table

PLAN_FILE = "plan.csv"


def _utilization_rows(data: dict[str, Any]) -> Rows:
    return [row | row["states"] for row in data["utilization"]]


_EARLIER = EarlierFiles(
    RESULT_FILE,
    keys=("scenario", "plan", "operations"),
    tables={name: itemgetter(Path(name).stem) for name in TABLES}
    | {"utilization.csv": _utilization_rows, PLAN_FILE: lambda data: data["plan"]["assignments"]},
    page=PAGE,
    charts=CHARTS,
    workbook=WORKBOOK,
)


def _earlier_files(folder: Path) -> Iterator[str]:
    """A table that result.json does not hold cell for cell is written again from it, to compare."""
    found = list(_EARLIER(folder))
    yield from found
    if recognition.is_page(folder / DISPATCH_PAGE):
        yield DISPATCH_PAGE
    result = cache(partial(load_result, folder))
    for name in TABLES if RESULT_FILE in found else ():
        if name not in found and recognition.is_written_by(
            folder / name, lambda path: write_result_table(result(), path)
        ):
            yield name


def result_output(
    folder: Path,
    chart_format: str,
    searched: bool,
    inputs: Collection[Path] = (),
    tooling: bool = False,
    hours: bool = False,
    orders: bool = False,
    replanned: bool = False,
) -> Output:
    """The files of a result. Only a plan that was `searched` for has a convergence chart.

    `tooling` says whether the schedule has tool records, and `hours` whether operators have any.
    """
    data = [RESULT_FILE, PLAN_FILE, *table_names(tooling, hours, orders, replanned)]
    names = [*data, *report_names(chart_format, searched)]
    return Output(folder, "result", names, inputs, _earlier_files)


def save_result(result: Result, folder: Path, chart_format: str) -> None:
    """Write every file or none."""
    output = result_output(
        folder,
        chart_format,
        searched=result.plan.search is not None,
        tooling=result.schedule.tool_records is not None,
        hours=not result.unmanned.empty,
        orders=any(result.scenario.shop.part_orders),
        replanned=result.replanning is not None,
    )
    with collector_paused(), write_output(output) as staging:
        formats.write_document(staging / RESULT_FILE, result_to_data(result))
        formats.save_plan(result.plan, staging / PLAN_FILE)
        for name in filter(TABLES.__contains__, output.names):
            write_result_table(result, staging / name)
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
        Output(target, "result", names, [saved], _earlier_files),
        adds_to_earlier=lambda staging: has_result or _is_same(target / PAGE, staging / PAGE),
    ) as staging:
        if chart_format:
            write_reports(result, staging, image_format=chart_format)
        else:
            write_documents(result, staging)
    return [target / name for name in names]


def _is_same(file: Path, other: Path) -> bool:
    return file.is_file() and filecmp.cmp(file, other, shallow=False)

"""The folder of a run: its data, its charts and its reports."""

import filecmp
from collections.abc import Iterable
from pathlib import Path

from fmssim import formats
from fmssim.experiments.result import Result
from fmssim.experiments.saving import RESULT_FILE, result_to_data
from fmssim.model.errors import InputError
from fmssim.report.files import report_names, write_documents, write_reports

CHART_FORMATS = ("png", "svg", "pdf")
PLAN_FILE = "plan.csv"
TABLES = ("operations.csv", "trips.csv", "downtime.csv", "utilization.csv", "parts.csv")


def check_folder(folder: Path, chart_format: str, inputs: Iterable[Path] = ()) -> None:
    """Refuse a folder of results that cannot be written, or in which an input would be lost."""
    formats.check_writable(folder, _names([chart_format]), inputs)


def save_result(result: Result, folder: Path, chart_format: str) -> None:
    """Write every file or none, and then remove what is left of an earlier result."""
    check_folder(folder, chart_format)
    earlier = _names(CHART_FORMATS) if (folder / RESULT_FILE).is_file() else []
    schedule = result.schedule
    tables = (schedule.operations, schedule.trips, schedule.downtime)
    with formats.atomic_folder(folder) as staging:
        formats.write_document(staging / RESULT_FILE, result_to_data(result))
        formats.save_plan(result.plan, staging / PLAN_FILE)
        for name, table in zip(TABLES, (*tables, result.utilization, result.parts), strict=True):
            formats.write_table(staging / name, table)
        write_reports(result, staging, image_format=chart_format)
        written = {file.name for file in staging.iterdir()}
    for name in set(earlier) - written:
        (folder / name).unlink(missing_ok=True)


def save_reports(
    result: Result, saved: Path, folder: Path | None, chart_format: str | None
) -> list[Path]:
    """The reports on the result that was read from `saved`; with a format, its charts too."""
    folder = folder or saved.parent
    neighbour = folder / RESULT_FILE
    if neighbour.is_file() and not filecmp.cmp(neighbour, saved, shallow=False):
        raise InputError(f"{folder}: this folder holds another result; choose a new one with --out")
    with formats.atomic_folder(folder) as staging:
        if chart_format:
            drafts = write_reports(result, staging, image_format=chart_format)
        else:
            drafts = write_documents(result, staging)
    return [folder / draft.name for draft in drafts]


def _names(chart_formats: Iterable[str]) -> list[str]:
    reports = [name for kind in chart_formats for name in report_names(kind)]
    return [RESULT_FILE, PLAN_FILE, *TABLES, *dict.fromkeys(reports)]

"""The folder of the study, which joins data files and reports."""

from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.study.result import Study
from fmssim.report.study import CHARTS, write_study
from fmssim.report.study_findings import findings

TABLES = ("table4", "policies", "savings", "travel")


def check_study_folder(folder: Path, chart_format: str) -> None:
    """Refuse a folder that cannot be written."""
    names = ["study.csv", "study.json", "study.html", "table4.csv"]
    formats.check_writable(folder, [*names, *(f"{chart}.{chart_format}" for chart in CHARTS)])


def study_to_data(study: Study) -> dict[str, Any]:
    """The object of `--json` and of study.json."""
    scalars = ("version", "command", "seed", "method", "verified")
    data = {"format": formats.FORMAT} | {name: getattr(study, name) for name in scalars}
    for name in TABLES:
        table = getattr(study, name)
        data[name] = table.astype(object).where(table.notna(), None).to_dict("records")
    point = study.break_even
    return data | {
        "break_even": point and point._asdict(),
        "sentences": findings(study),
        "rows": study.rows,
    }


def save_study(study: Study, folder: Path, chart_format: str) -> None:
    """Write the tables, the charts and the page: all of them or none."""
    with formats.atomic_folder(folder) as staging:
        formats.write_table(staging / "study.csv", study.runs.convert_dtypes())
        formats.write_table(staging / "table4.csv", study.table4.convert_dtypes())
        formats.write_document(staging / "study.json", study_to_data(study))
        write_study(study, staging, chart_format)

"""The folder of the study."""

from operator import itemgetter
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.study.result import Study
from fmssim.formats.output import Output, write_output
from fmssim.report.charts.figures import save_figure
from fmssim.report.charts.study import CHARTS, study_figures
from fmssim.report.html.study import write_study_page
from fmssim.report.saving.earlier import EarlierFiles
from fmssim.report.text.study_findings import findings

DOCUMENT, PAGE = "study.json", "study.html"
TABLES = ("table4", "policies", "savings", "travel")
_EARLIER = EarlierFiles(
    DOCUMENT,
    keys=("table4", "rows"),
    tables={"study.csv": itemgetter("rows"), "table4.csv": itemgetter("table4")},
    page=PAGE,
    charts=list(CHARTS),
)


def study_output(folder: Path, chart_format: str) -> Output:
    """The files of the study. Its journal is not among them, since it outlasts the study."""
    charts = [f"{chart}.{chart_format}" for chart in CHARTS]
    names = [DOCUMENT, "study.csv", "table4.csv", PAGE, *charts]
    return Output(folder, "study", names, recognise=_EARLIER)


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
    with write_output(study_output(folder, chart_format)) as staging:
        formats.write_table(staging / "study.csv", study.runs.convert_dtypes())
        formats.write_table(staging / "table4.csv", study.table4.convert_dtypes())
        formats.write_document(staging / DOCUMENT, study_to_data(study))
        figures = study_figures(study)
        for name, figure in figures.items():
            save_figure(figure, staging / f"{name}.{chart_format}")
        write_study_page(study, figures, staging / PAGE)

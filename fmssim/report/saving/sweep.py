"""The folder of a sweep."""

from collections.abc import Collection
from operator import itemgetter
from pathlib import Path

import pandas as pd

from fmssim import formats
from fmssim.experiments.sweep.table import sweep_to_data
from fmssim.formats.output import Output, write_output
from fmssim.model.errors import InputError
from fmssim.report.saving.earlier import EarlierFiles

DOCUMENT, TABLE, PAGE = "sweep.json", "sweep.csv", "sweep.html"
_EARLIER = EarlierFiles(DOCUMENT, ("vary", "rows"), {TABLE: itemgetter("rows")}, PAGE, ["sweep"])


def sweep_output(folder: Path, chart_format: str, inputs: Collection[Path] = ()) -> Output:
    """The files of a sweep. Its journal is not among them, since it outlasts the sweep."""
    names = [DOCUMENT, TABLE, PAGE, f"sweep.{chart_format}"]
    return Output(folder, "sweep", names, inputs, _EARLIER)


def save_sweep(table: pd.DataFrame, folder: Path, chart_format: str) -> None:
    """Write the table as CSV and JSON, its chart and its page: all of them or none."""
    from fmssim.report.charts.figures import save_figure
    from fmssim.report.charts.sweep import sweep_figure
    from fmssim.report.html.sweep import write_sweep_page

    if "vary" not in table.attrs:
        raise InputError("this table is not a sweep's; give the one that `sweep` returned")
    data = sweep_to_data(table)
    with write_output(sweep_output(folder, chart_format)) as staging:
        formats.write_table(staging / TABLE, pd.DataFrame(data["rows"], dtype=object))
        formats.write_document(staging / DOCUMENT, data)
        save_figure(chart := sweep_figure(table), staging / f"sweep.{chart_format}")
        write_sweep_page(table, chart, staging / PAGE)

"""The folders of a sweep and of advice, which join data files and reports."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from fmssim import formats
from fmssim.experiments.advice.result import Advice
from fmssim.experiments.sweep.table import sweep_to_data
from fmssim.model.errors import InputError


def check_experiment_folder(
    folder: Path, stem: str, chart_format: str, inputs: Iterable[Path]
) -> None:
    """Refuse a folder that cannot be written, or in which an input would be lost."""
    suffixes = ("csv", "json", "html", chart_format)
    formats.check_writable(folder, [f"{stem}.{suffix}" for suffix in suffixes], inputs)


def save_sweep(table: pd.DataFrame, folder: Path, chart_format: str) -> None:
    """Write the table as CSV and JSON, its chart and its page: all of them or none."""
    from fmssim.report.sweep import write_sweep

    if "vary" not in table.attrs:
        raise InputError("this table is not a sweep's; give the one that `sweep` returned")
    data = sweep_to_data(table)
    with formats.atomic_folder(folder) as staging:
        formats.write_table(staging / "sweep.csv", pd.DataFrame(data["rows"], dtype=object))
        formats.write_document(staging / "sweep.json", data)
        write_sweep(table, staging / "sweep.html", staging / f"sweep.{chart_format}")


def advice_to_data(advice: Advice) -> dict[str, Any]:
    """The object of `--json` and of advice.json."""
    scalars = ("version", "command", "seed", "method", "objective", "makespan", "value", "noise")
    data = {"format": formats.FORMAT} | {name: getattr(advice, name) for name in scalars}
    for name, table in advice.tables.items():
        data[name] = table.astype(object).where(table.notna(), None).to_dict("records")
    return data | {"smallest_fleets": advice.smallest_fleets, "sentences": advice.sentences}


def save_advice(advice: Advice, folder: Path, chart_format: str) -> None:
    """Write the additions as CSV, all tables as JSON, the chart and the page: all or none."""
    from fmssim.report.advice import write_advice

    with formats.atomic_folder(folder) as staging:
        formats.write_table(staging / "advice.csv", advice.additions)
        formats.write_document(staging / "advice.json", advice_to_data(advice))
        write_advice(advice, staging / "advice.html", staging / f"advice.{chart_format}")

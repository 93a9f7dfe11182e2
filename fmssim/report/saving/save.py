"""One function that saves whatever fmssim makes."""

from pathlib import Path

import pandas as pd

from fmssim.experiments.advice.result import Advice
from fmssim.experiments.result import Result
from fmssim.experiments.study.result import Study
from fmssim.formats.files import PathName
from fmssim.model.errors import InputError, suggest
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.report.saving.advice import save_advice
from fmssim.report.saving.earlier import CHART_FORMATS
from fmssim.report.saving.result import save_result
from fmssim.report.saving.single_files import save_plan_file, save_scenario_file
from fmssim.report.saving.study import save_study
from fmssim.report.saving.sweep import save_sweep


def save(
    item: Scenario | Plan | Result | Advice | Study | pd.DataFrame,
    path: PathName,
    *,
    chart_format: str = "png",
) -> None:
    """Save a scenario or a plan as a file, or a result, sweep, advice or study as a folder.

    Only files that fmssim wrote are replaced.

    Args:
        item: What to save. A DataFrame must be the table of a sweep.
        path: The file or folder. A scenario is saved whole as .toml or .json, or its routing alone
            as .csv or .xlsx. A plan is saved as .csv, .xlsx or .json. A folder gets the same files
            as with `--out`.
        chart_format: `"png"`, `"svg"` or `"pdf"`.

    Raises:
        InputError: If an argument is invalid, a file cannot be written, or a file that fmssim did
            not write would be replaced.
    """
    if chart_format not in CHART_FORMATS:
        remedy = suggest(chart_format, CHART_FORMATS)
        raise InputError(f"chart_format: '{chart_format}' is not a format for charts; {remedy}")
    match item:
        case Scenario():
            save_scenario_file(item, path)
        case Plan():
            save_plan_file(item, path)
        case Result():
            save_result(item, Path(path), chart_format)
        case Advice():
            save_advice(item, Path(path), chart_format)
        case Study():
            save_study(item, Path(path), chart_format)
        case pd.DataFrame():
            save_sweep(item, Path(path), chart_format)
        case _:
            raise InputError(
                f"a {type(item).__name__} cannot be saved; "
                "give a scenario, a plan, a result, a sweep's table, advice or the study"
            )

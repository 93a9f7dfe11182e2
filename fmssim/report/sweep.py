"""A sweep in the terminal and as a page."""

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import pandas as pd
from rich.console import Console

from fmssim.report.colophon import experiment_footer
from fmssim.report.figures import new_figure, save_figure
from fmssim.report.page import Section, Table, write_page
from fmssim.report.sweep_charts import measure_of, moving_keys, plot_sweep, setting
from fmssim.report.terminal import frame_table
from fmssim.report.wording import counted, duration, number, printable

MAX_PRINTED = 200
MAX_REASONS = 10
SHARES = {
    "machine_utilization": "machines",
    "tool_utilization": "tools",
    "part_agv_utilization": "part AGVs",
    "tool_agv_utilization": "tool AGVs",
}


def print_sweep(table: pd.DataFrame, console: Console) -> None:
    """The rows, the reason of each that has one, and the answer."""
    head = table.head(MAX_PRINTED)
    console.print(frame_table(_results(head)))
    if len(table) > len(head):
        console.print(f"... and {counted(len(table) - len(head), 'more row')}.")
    for line in ("", *_reasons(table), *_answer(table)):
        console.print(printable(line), soft_wrap=True)


def write_sweep(table: pd.DataFrame, page: Path, image: Path) -> None:
    """Write the page, and its chart as an image."""
    about = table.attrs
    figure, (axes,) = new_figure(7.0, 4.4)
    plot_sweep(table, axes)
    save_figure(figure, image)
    shares = table[list(SHARES)].dropna(axis=1, how="all").rename(columns=SHARES)
    sections = [
        Section(
            "Results",
            [figure, _method(table), _results(table), *_reasons(table)],
        ),
        Section(
            "Utilization",
            [Table(_names(table).join(shares), "The mean of each kind.", list(shares.columns))],
        ),
    ]
    footer = experiment_footer(about["settings"], _seeds(table), about["version"], about["command"])
    subtitle = f"A sweep of {', '.join(about['vary'])}: {counted(len(table), 'run')}"
    write_page(page, about["name"] or "Sweep", _answer(table), sections, footer, subtitle=subtitle)


def _seeds(table: pd.DataFrame) -> str:
    first, last = table["seed"].min(), table["seed"].max()
    return f"{first} to {last}" if last > first else str(first)


def _naming(table: pd.DataFrame) -> list[str]:
    return [*table.attrs["vary"], *(["seed"] if table["seed"].nunique() > 1 else [])]


def _names(table: pd.DataFrame) -> pd.DataFrame:
    return table[_naming(table)].map(setting)


def _results(table: pd.DataFrame) -> pd.DataFrame:
    column, name = measure_of(table)
    shown = _names(table).assign(makespan=table["makespan"])
    shown[name] = table[column]
    if table.attrs["replications"]:
        shown["95% interval"] = _ranges(table, column)
        shown["p90 makespan"] = table["p90"]
        shown["difference"] = table["difference"]
        shown["its interval"] = _ranges(table, "difference")
    elif column == "value" or table.attrs["objective"] == "makespan":
        shown["lower bound"] = table["lower_bound"]
    return shown.assign(status=table["status"])


def _ranges(table: pd.DataFrame, column: str) -> list[str]:
    ends = zip(table[f"{column}_low"], table[f"{column}_high"], strict=True)
    return [f"{number(low, 1)} to {number(high, 1)}" if low < high else "" for low, high in ends]


def _method(table: pd.DataFrame) -> str:
    plans = "Each point is planned anew." if table.attrs["replanned"] else "One plan is held."
    if count := table.attrs["replications"]:
        return (
            f"{plans} Figures are means of {count:,} replications. A difference is from the first "
            "point with a schedule, under the same luck; it is real if its interval leaves out 0."
        )
    return plans


def _where(keys: list[str], values: Iterable[object], others: int, noun: str) -> str:
    first = ", ".join(f"{key} = {setting(value)}" for key, value in zip(keys, values, strict=True))
    return first + (f" and {counted(others, f'other {noun}')}" if others else "")


def _reasons(table: pd.DataFrame) -> list[str]:
    """Each different reason once, with the first row that has it."""
    keys, groups = _naming(table), table.groupby("reason", sort=False)
    return [
        f"At {_where(keys, rows[keys].astype(object).iloc[0], len(rows) - 1, 'run')}: {reason}"
        for reason, rows in islice(groups, MAX_REASONS)
    ]


def _answer(table: pd.DataFrame) -> list[str]:
    """The range of the results. Which differences are real is for the table to show."""
    keys, (column, name) = moving_keys(table), measure_of(table)
    means = table.groupby(keys, sort=False)[[column]].mean().dropna().reset_index()
    if means.empty:
        return ["No point has a schedule."]
    ends = []
    for place in (int(means[column].argmin()), int(means[column].argmax())):
        value = means[column][place]
        ties = int((means[column] == value).sum()) - 1
        where = _where(keys, (means[key][place] for key in keys), ties, "point")
        ends.append((duration(value, table.attrs["time_unit"]), where))
    (least, best), (most, worst) = ends
    if least == most:
        return [f"The {name} is {least} at every point that has a schedule."]
    return [f"The {name} runs from {least} (at {best}) to {most} (at {worst})."]

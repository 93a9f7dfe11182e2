"""A sweep in the terminal, and the tables and sentences that its page shares."""

from collections.abc import Iterable
from itertools import islice

import pandas as pd
from rich.console import Console

from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.keys import split_key
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS
from fmssim.report.text.terminal import frame_table
from fmssim.report.text.wording import counted, duration, number, printable, setting_text, with_unit

MAX_PRINTED = 200
MAX_REASONS = 10


def print_sweep(table: pd.DataFrame, console: Console) -> None:
    """The rows, the reasons for missing schedules, and the range of the results."""
    head = table.head(MAX_PRINTED)
    console.print(frame_table(results_table(head)))
    if len(table) > len(head):
        console.print(f"... and {counted(len(table) - len(head), 'more row')}.")
    for line in ("", *reasons(table), *conclusion(table)):
        console.print(printable(line), soft_wrap=True)


def measure_of(table: pd.DataFrame) -> tuple[str, str]:
    """The column that a sweep is judged by, and its name."""
    objective = table.attrs["objective"]
    if objective == "makespan" or "objective" in table.attrs["vary"]:
        return "makespan", "makespan"
    return "value", OBJECTIVE_KINDS[objective].label_for(has_feature(table, Feature.WEIGHTS))


def unit_of(table: pd.DataFrame) -> str:
    """The unit of the column that a sweep is judged by."""
    objective = table.attrs["objective"] if measure_of(table)[0] == "value" else "makespan"
    return OBJECTIVE_KINDS[objective].unit(table.attrs["time_unit"])


def key_title(table: pd.DataFrame, key: str) -> str:
    """The title of a key's axis: words for some keys, and otherwise the key itself."""
    match split_key(key):
        case ["transport", "part_agvs"]:
            return "Part AGVs"
        case ["transport", "tool_agvs"]:
            return "Tool AGVs"
        case ["operators", _, "count"]:
            keys = map(split_key, [*table.attrs["settings"], *table.attrs["vary"]])
            has_groups = any(path[0] == "operators" and path[1:2] != ["0"] for path in keys)
            return f"Operators in {key.removesuffix('.count')}" if has_groups else "Operators"
        case ["fixtures", name]:
            return f"Fixtures of type {name}"
        case ["buffers", "places"]:
            return "Buffer places per machine"
        case ["machines", name, "places"]:
            return f"Buffer places at {name}"
        case ["buffers", "store"]:
            return "Central buffer"
        case ["setup", "changeover"] if pd.api.types.is_numeric_dtype(table[key]):
            return with_unit("Changeover time", table.attrs["time_unit"])
        case ["setup", "changeover_scale"]:
            return "Changeover time factor"
    return key


def has_feature(table: pd.DataFrame, feature: Feature) -> bool:
    """Whether the scenario sets a key of this feature, or the sweep varies one."""
    keys = [*table.attrs["settings"], *table.attrs["vary"]]
    return any(feature.has_key(split_key(key)) for key in keys)


def varying_keys(table: pd.DataFrame) -> list[str]:
    """The keys that take more than one value, or else the first."""
    keys = table.attrs["vary"]
    return [key for key in keys if table[key].nunique() > 1] or keys[:1]


def _label_columns(table: pd.DataFrame) -> list[str]:
    return [*table.attrs["vary"], *(["seed"] if table["seed"].nunique() > 1 else [])]


def row_labels(table: pd.DataFrame) -> pd.DataFrame:
    """The columns that tell the rows apart, as text."""
    return table[_label_columns(table)].map(setting_text)


def results_table(table: pd.DataFrame) -> pd.DataFrame:
    """The columns that a reader needs, under readable headings."""
    column, name = measure_of(table)
    shown = row_labels(table).assign(makespan=table["makespan"])
    shown[name] = table[column]
    if table.attrs["replications"]:
        shown["95% CI"] = _intervals(table, column)
        shown["p90 makespan"] = table["p90"]
        shown["difference"] = table["difference"]
        shown["CI of difference"] = _intervals(table, "difference")
    else:
        if "objective" in table.attrs["vary"]:  # the bound and the status refer to this value
            shown["objective value"] = table["value"]
        shown["lower bound"] = table["lower_bound"]
    return shown.assign(status=table["status"])


def _intervals(table: pd.DataFrame, column: str) -> list[str]:
    ends = zip(table[f"{column}_low"], table[f"{column}_high"], strict=True)
    return [f"{number(low, 1)} to {number(high, 1)}" if low < high else "" for low, high in ends]


def _where(keys: list[str], values: Iterable[object], others: int, noun: str) -> str:
    first = ", ".join(
        f"{key} = {setting_text(value)}" for key, value in zip(keys, values, strict=True)
    )
    return first + (f" and {counted(others, f'other {noun}')}" if others else "")


def reasons(table: pd.DataFrame) -> list[str]:
    """Each different reason once, with the first row that has it."""
    keys, groups = _label_columns(table), table.groupby("reason", sort=False)
    return [
        f"At {_where(keys, rows[keys].astype(object).iloc[0], len(rows) - 1, 'run')}: {reason}"
        for reason, rows in islice(groups, MAX_REASONS)
    ]


def conclusion(table: pd.DataFrame) -> list[str]:
    """The range of the results. It does not say which differences are significant."""
    keys, (column, name) = varying_keys(table), measure_of(table)
    means = table.groupby(keys, sort=False)[[column]].mean().dropna().reset_index()
    if means.empty:
        return ["No schedule was found for any combination of values."]
    ends = []
    for row in (int(means[column].argmin()), int(means[column].argmax())):
        value = means[column][row]
        ties = int((means[column] == value).sum()) - 1
        where = _where(keys, (means[key][row] for key in keys), ties, "combination")
        ends.append((duration(value, unit_of(table)), where))
    (lowest, best), (highest, worst) = ends
    if lowest == highest:
        return [f"The {name} is {lowest} for every combination that has a schedule."]
    return [f"The {name} ranges from {lowest} (at {best}) to {highest} (at {worst})."]

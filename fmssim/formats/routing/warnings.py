"""Warnings about a routing table that can be read, but perhaps not as it was meant."""

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import OptionColumns
from fmssim.formats.tables.grid import map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import heading_of, mentioned_fields
from fmssim.model.ticks import Floats

_DAY_SECONDS = 86_400


def unknown_headings(headings: list[str]) -> list[str]:
    return [cell for cell in headings if cell and not heading_of(cell).fields]


def warn_of_unknown_columns(table: Table) -> None:
    """Warn of columns of the long form that are not understood, and may matter."""
    header = table.header
    taken = header.columns.values()
    unknown = unknown_headings([cell for at, cell in enumerate(header.cells) if at not in taken])
    for cell in unknown:
        stem = cell.rstrip("0123456789 _")
        if {"machine", "tool"} & {*mentioned_fields(stem), *heading_of(stem).fields}:
            table.warnings.append(f"the column '{cell}' is not read; give each option its own row")
    if unknown and "tool" not in header.columns and "tool" not in header.named:
        table.warnings.append(
            "there is no tool column, so no operation needs a tool; "
            f"if one of {', '.join(unknown[:8])} is it, name it with --column tool=HEADING"
        )


def warn_of_possible_misreading(table: Table, options: OptionColumns) -> None:
    """Warn of columns that are not read, and of labels or times that may be misread."""
    _warn_of_repeated_label(table, options)
    header = table.header
    for column, heading in enumerate(table.headings):
        unread = "setting" in heading.fields and column not in header.columns.values()
        left_out = header.named.get("setup") == "" and heading.rank("setup") is not None
        if (
            unread
            and not left_out
            and map_distinct(table.cells[:, column], lambda text: text.strip("0.,"), bool).any()
        ):
            table.warnings.append(
                f"the column '{header.cells[column]}' is not read; "
                "setups, quantities and dates are set in a TOML scenario"
            )
    if "time" in header.columns and options.unit:
        heading = table.headings[header.columns["time"]]
        if heading.name.endswith((")", "]")) and not heading.unit:
            table.warnings.append(f"the column '{heading.name}' is taken to be in {options.unit}")
    if options.unit not in ("d", "h") and _in_days(options.time):
        table.warnings.append(
            "the times look like fractions of a day; "
            "if they are, format the cells as durations or add (days) to the heading"
        )


def _warn_of_repeated_label(table: Table, options: OptionColumns) -> None:
    """A word such as "wash" that comes back later in a part may be meant as a second operation."""
    part, operation = options.names[:2]
    worded = map_distinct(operation, lambda label: not any(map(str.isdecimal, label)), bool)
    steps = pd.DataFrame({"part": part[worded], "operation": operation[worded]})
    runs = steps[steps["operation"] != steps.groupby("part")["operation"].shift()]
    for name, label in runs[runs.duplicated()].head(1).itertuples(index=False):
        table.warnings.append(
            f"{name} operation {label} comes again further down, and counts as one operation; "
            "if it is done twice, give the two different labels"
        )


def _in_days(times: Floats) -> bool:
    """Whether the times look like durations that lost their format: small fractions of a day."""
    times = pd.unique(times[times > 0])
    seconds = times * _DAY_SECONDS
    whole = np.allclose(seconds, seconds.round(), rtol=0, atol=1e-3)
    return bool(whole and (times < 0.25).all() and (times != times.round(6)).any())

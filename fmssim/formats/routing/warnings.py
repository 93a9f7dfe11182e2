"""Warnings about a routing table that can be read, but perhaps not as it was meant."""

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import OptionColumns, group_numbers
from fmssim.formats.tables.column_uses import column_uses
from fmssim.formats.tables.grid import map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import (
    EXACT_NAME,
    SYNONYM,
    heading_of,
    is_unrelated,
    mentioned_fields,
)
from fmssim.formats.text.numerals import is_number
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.ticks import Floats, Ints

_DAY_SECONDS = 86_400


def unknown_headings(headings: list[str]) -> list[str]:
    return [cell for cell in headings if cell and not heading_of(cell).fields]


def routing_column_uses(table: Table) -> tuple[ColumnUse, ...]:
    """How each column was read. Warns of those that were not, with what may be done about them."""
    header = table.header
    taken = {*header.columns.values(), *table.others, *filter(table.remarks.get, table.remarks)}
    unread = [c for c in range(len(header.cells)) if c not in taken and table.cells[:, c].any()]
    unknown, given = False, {*header.columns, *header.named}
    for column in unread:
        heading, stem = table.headings[column], header.cells[column].rstrip("0123456789 _")
        if heading.rank("order") in (EXACT_NAME, SYNONYM) and "order" not in given:
            table.remarks[column] = (
                "the parts have unique names without it; "
                "to name them after their orders, give --column order=HEADING"
            )
        if heading.fields or heading.special or not stem:
            continue
        if {"machine", "tool"} & {*mentioned_fields(stem), *heading_of(stem).fields}:
            table.remarks[column] = "each option needs a row of its own"
        has_names = not all(map(is_number, filter(None, pd.unique(table.cells[:, column])[:20])))
        unknown |= has_names and not is_unrelated(stem)
    remedy = "to read a column, give --column FIELD=HEADING"
    if unknown and table.others:
        remedy = f"if a column names the machines, give --column machine=HEADING; {remedy}"
    elif unknown and "tool" not in given:
        remedy = f"without a tool column no operation needs a tool; {remedy}"
    return column_uses(table, remedy)


def warn_of_repeated_rows(table: Table, options: OptionColumns, job: Ints) -> None:
    """Someone may have written a row for each piece."""
    option = group_numbers(job, *options.names[1:3])
    if option.max() + 1 == len(option):
        return
    repeated = pd.Series(group_numbers(option, options.names[3], options.time)).duplicated()
    rows = options.rows[repeated.to_numpy()]
    rows = np.unique(rows[~np.isin(rows, options.rows[~repeated.to_numpy()])])
    if rows.size:
        rest = f"row {rows[0]} repeats an earlier one and is"
        if rows.size > 1:
            rest = f"{rows.size:,} rows, from row {rows[0]} on, repeat earlier ones and are"
        table.warnings.append(
            f"{rest} dropped; for several pieces, add a quantity column or set parts.NAME.quantity"
        )


def warn_of_merged_operations(table: Table, options: OptionColumns, job: Ints) -> None:
    """Where a sequence names the operations, two different ones may have the same number."""
    columns = table.header.columns
    if "operation" not in columns or table.headings[columns["operation"]].rank("sequence") is None:
        return
    step = group_numbers(job, options.names[1])
    for column, heading in enumerate(table.headings):
        if heading.rank("operation") is None or column in columns.values():
            continue
        cells = table.cells[options.at, column]
        rows = pd.DataFrame({"step": step, "name": cells})[cells.astype(bool)].drop_duplicates()
        for at in rows.index[rows["step"].duplicated()][:1]:
            table.warnings.append(
                f"row {options.rows[at]}: '{cells[at]:.40}' has the same "
                f"'{table.heading('operation')}' as another row, and is read as an alternative "
                "for that operation; if they are separate operations, give them different numbers"
            )


def warn_of_possible_misreading(table: Table, options: OptionColumns) -> None:
    """Warn of times that may be misread."""
    header = table.header
    if header.columns.get("time") in table.remarks:
        return  # they are computed
    if "time" in header.columns and options.unit:
        heading = table.headings[header.columns["time"]]
        if heading.name.endswith((")", "]")) and not heading.unit and "unit" not in header.columns:
            table.warnings.append(f"the column '{heading.name}' is assumed to be in {options.unit}")
    if options.unit not in ("d", "h") and _in_days(options.time):
        table.warnings.append(
            "the times look like fractions of a day; "
            "if they are, format the cells as durations or add (days) to the heading"
        )


def warn_of_repeated_label(table: Table, options: OptionColumns, job: Ints) -> None:
    """A word such as "wash" that comes back later in a part may be meant as a second operation."""
    part, operation = options.names[:2]
    worded = map_distinct(operation, lambda label: not any(map(str.isdecimal, label)), bool)
    steps = pd.DataFrame({"part": part[worded], "operation": operation[worded], "job": job[worded]})
    runs = steps[steps["operation"] != steps.groupby("job")["operation"].shift()]
    for name, label, _ in runs[runs.duplicated()].head(1).itertuples(index=False):
        table.warnings.append(
            f"{name} operation {label} appears again further down, and is read as one operation; "
            "if it is done twice, use two different labels"
        )


def _in_days(times: Floats) -> bool:
    """Whether the times look like durations that lost their format: small fractions of a day."""
    times = pd.unique(times[times > 0])
    seconds = times * _DAY_SECONDS
    whole = np.allclose(seconds, seconds.round(), rtol=0, atol=1e-3)
    return bool(whole and (times < 0.25).all() and (times != times.round(6)).any())

"""Lengths in cells, such as 30, 12,5 or 1.2 km, and the unit of length that a table states."""

import re
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from fmssim.formats.layout.words import layout_heading, length_unit, metres_in, stated_length_unit
from fmssim.formats.tables.grid import NO_VALUE, Texts, any_in_row, map_distinct
from fmssim.formats.tables.table import NO_VALUE_CAUSE, Table
from fmssim.formats.text.durations import is_duration
from fmssim.formats.text.headings import folded
from fmssim.formats.text.numerals import CellError, NumberStyle, has_thousands, number, style_of
from fmssim.model.ticks import Floats

MAX_LENGTH = 10**9

_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_]{1,12})\.?")


def split_length(cell: str) -> tuple[str, str]:
    """The number in a cell, and its unit of length or a blank."""
    match = _WITH_UNIT.fullmatch(cell)
    return (match[1], unit) if match and (unit := length_unit(match[2])) else (cell, "")


def title_length_unit(table: Table) -> str:
    """The unit that a title above the header states, as "All lengths in mm" does."""
    titles = table.grid.cells[: table.header.at].ravel()
    units = {stated_length_unit(title) for title in titles if title} - {""}
    return units.pop() if len(units) == 1 else ""


def common_unit(units: Iterable[str]) -> str:
    """The one unit among these. Of several, it is the metre."""
    stated = set(units) - {""}
    return "m" if len(stated) > 1 else next(iter(stated), "")


def cell_units(cells: Texts) -> set[str]:
    return {split_length(cell)[1] for cell in pd.unique(cells.ravel())} - {""}


def length_units_by_row(table: Table) -> Texts:
    """What the column `unit` states, or blanks."""
    cells = table.column("unit")
    units: Texts = map_distinct(cells, length_unit)
    table.add_problem(
        cells.astype(bool) & ~units.astype(bool),
        lambda at: f"the unit '{cells[at]:.20}' is not a unit of length; write m, mm, km or ft",
    )
    return units


def take_row_of_units(table: Table) -> None:
    """Move the units in a row below the header into the headings."""
    first = table.cells[0].tolist() if len(table.cells) else []
    units = [length_unit(cell) for cell in first]
    if any(units) and all(
        unit or not folded(cell) for unit, cell in zip(units, first, strict=True)
    ):
        table.headings = [h._replace(unit=u) for h, u in zip(table.headings, units, strict=True)]
        table.keep(table.rows != table.rows[0])


def column_unit(table: Table, fields: Iterable[str]) -> str:
    """The unit of length that these fields' headings state, or else the title or the cells."""
    columns = [table.header.columns[field] for field in fields if field in table.header.columns]
    headed = (
        layout_heading(table.header.cells[column]).unit or length_unit(table.headings[column].unit)
        for column in columns
    )
    stated = next(filter(None, headed), "") or title_length_unit(table)
    return stated or common_unit(cell_units(table.cells[:, columns]))


def read_lengths(
    table: Table, cells: Texts, what: Sequence[str], stated: Texts | str, unit: str
) -> Floats:
    """Columns of lengths or coordinates in `unit`, NaN where blank or unreadable.

    `what` names each column in messages. `stated` has the cells' own units, by cell or column.
    """
    numerals = [split_length(cell)[0] for cell in pd.unique(cells.ravel())]
    style = style_of(numerals, table.grid.delimiter)
    for text in filter(partial(has_thousands, style=style), numerals):
        table.warnings.append(f"numbers such as {text} are read as {number(text, style):g}")
        break
    causes: dict[str, str] = {}
    values: Floats = map_distinct(cells, partial(_value, style=style, causes=causes), np.float64)
    bad = np.isnan(values) & cells.astype(bool)

    def describe(at: int) -> str:
        column = int(bad[at].argmax())
        cell = cells[at, column]
        shown = NO_VALUE_CAUSE if cell == NO_VALUE else f"'{cell:.40}' {causes[cell]}"
        return f"the {what[column]} {shown}"

    table.add_problem(any_in_row(bad), describe)
    own = map_distinct(cells, lambda cell: split_length(cell)[1])
    units = np.where(own.astype(bool), own, np.asarray(stated, dtype=object))
    for other in set(pd.unique(units.ravel())) - {"", unit} if unit else ():
        chosen = units == other
        values[chosen] = (values[chosen] * metres_in(other) / metres_in(unit)).round(9)
    table.add_problem(
        any_in_row(np.abs(values) > MAX_LENGTH),
        lambda _: f"a number exceeds the limit of {MAX_LENGTH:,}; use a larger unit of length",
    )
    return values


def check_not_negative(table: Table, lengths: Floats, what: str) -> None:
    """Record a problem for each row of `lengths` that has a negative one."""
    negative = lengths < 0
    table.add_problem(
        any_in_row(negative),
        lambda at: f"the {what} {lengths[at][negative[at]][0]:g} is negative; give 0 or more",
    )


def warn_of_unit(table: Table, unit: str) -> None:
    """A speed is usually thought of in metres."""
    if unit not in ("", "m"):
        table.warnings.append(
            f"the lengths are in {unit}, so transport.speed is read as {unit} per time unit"
        )


def _value(cell: str, style: NumberStyle, causes: dict[str, str]) -> float:
    try:
        return number(split_length(cell)[0], style) if cell else np.nan
    except CellError as cause:
        causes.setdefault(cell, "is a time; give a length" if is_duration(cell) else str(cause))
        return np.nan

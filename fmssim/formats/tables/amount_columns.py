"""The columns that say how much is wanted and when: quantity, release, due, weight and lot."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fmssim.formats.tables.date_columns import points_in_time
from fmssim.formats.tables.grid import NO_VALUE, Texts, map_distinct
from fmssim.formats.tables.table import NO_VALUE_CAUSE, Table
from fmssim.formats.text.headings import folded, seconds_in, words_of
from fmssim.formats.text.names import DASHES, DITTO_MARKS
from fmssim.formats.text.numerals import CellError, NumberStyle, is_number, number, style_of
from fmssim.model import limits

AMOUNT_FIELDS = ("quantity", "release", "due", "weight", "lot")
POINT_FIELDS = ("release", "due")

_MAX_QUANTITY = 10**9
_BLANKS = DASHES | {*DITTO_MARKS, "n/a", "na", "none", "null", "nan", "nat", "\\n"}
_WITH_WORD = re.compile(r"(.*\d) ?([^\W\d_]+)\.?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


def read_amounts(
    table: Table,
    unit: str,
    start: datetime.date | None,
    order: str | None = None,
    stated: str = "",
) -> dict[str, list[Any]]:
    """For each of `AMOUNT_FIELDS` that the table has, a value for each row, or None for a blank.

    A quantity is a whole number from 0, and a lot one from 1 or "all". A release or due date is a
    time in `unit` or a date, for which `start` and `order` are as in `points_in_time`. `stated` is
    the unit of such times where their heading has none. Errors become the table's problems.
    """
    columns = table.header.columns
    blank_out(table, [columns[field] for field in AMOUNT_FIELDS if field in columns])
    timed = [field for field in POINT_FIELDS if field in columns]
    units = [table.headings[columns[field]].unit or stated for field in timed]
    for field, own in zip(timed, units, strict=True):
        if own and seconds_in(unit) is None:
            table.warnings.append(
                f"the column '{table.heading(field)}' is in {own}; "
                "set time_unit if the processing times have another unit"
            )
    values: dict[str, list[Any]] = dict(
        points_in_time(table, timed, unit, start, order, np.array(units, dtype=object))
    )
    for field in timed:
        _check_points(table, field, values[field])
    for field, read in (("quantity", whole_number), ("weight", _weight), ("lot", _lot)):
        if field in columns:
            values[field] = read_cells(table, field, read).tolist()
    return {field: values[field] for field in AMOUNT_FIELDS if field in values}


def offer_leaving_out(table: Table, known: int, fields: Sequence[str]) -> None:
    """Add a remedy to the problems with these fields' cells, but not to the first `known` ones."""
    for at, (row, problem) in enumerate(table.problems[known:], known):
        for field in fields:
            if problem.startswith(f"the {field} "):
                remedy = f", or ignore the column with --column {field}="
                table.problems[at] = row, problem + remedy


def leave_out_unusable(table: Table, known: int, fields: Sequence[str]) -> None:
    """A column in which most cells have a problem means something else, unless the user named it.

    A few bad cells are mistakes, and stay problems. The first `known` problems are not looked at.
    """
    for field in fields:
        if field in table.header.named or field not in table.header.columns:
            continue
        own, problems = [], table.problems[known:]
        is_own = False
        for at, (_, problem) in enumerate(problems):
            # Only the first few problems of a kind have a text.
            is_own = problem.startswith(f"the {field} ") if problem else is_own
            own += [at] if is_own else []
        cells = table.column(field)
        if len(own) > np.count_nonzero(cells) / 2 and NO_VALUE not in cells:
            row, problem = problems[own[0]]
            table.leave_out(field, f"in row {row} {problem.rpartition('; ')[0] or problem}")
            table.problems[known:] = [problems[at] for at in np.delete(range(len(problems)), own)]


def is_blank(text: str) -> bool:
    """Whether a cell is empty, or says so with a dash or a word such as NULL."""
    return not text or text.casefold() in _BLANKS


def blank_out(table: Table, columns: list[int]) -> None:
    """Empty the cells of these columns that only say that they are empty."""
    marks = [t for t in pd.unique(table.cells[:, columns].ravel()) if t and is_blank(t)]
    if marks:
        table.cells, cells = table.cells.copy(), table.cells[:, columns]
        table.cells[:, columns] = np.where(map_distinct(cells, is_blank, bool), "", cells)


def is_amount(text: str) -> bool:
    """Whether the cell is a number, perhaps of pieces, as `12 pcs` is."""
    return is_number(_bare(text))


def read_cells(table: Table, field: str, read: Callable[[str, NumberStyle], Any]) -> Texts:
    """A column of numbers, with None where it is blank or `read` raises `CellError`."""
    cells = table.column(field)
    shown = [*map(_bare, pd.unique(cells)), *pd.unique(table.column("time"))]
    style = style_of(shown, table.grid.delimiter)
    causes = {}

    def value_of(text: str) -> Any:
        try:
            return None if is_blank(text) else read(_bare(text), style)
        except CellError as cause:
            shown = NO_VALUE_CAUSE if text == NO_VALUE else f"'{text:.40}' {cause}"
            causes[text] = f"the {field.replace('_', ' ')} {shown}"
            return None

    values = map_distinct(cells, value_of)
    if causes:
        bad = map_distinct(cells, causes.__contains__, bool)
        table.add_problem(bad, lambda at: causes[cells[at]])
    if read is not _weight:
        for text in [t for t in pd.unique(cells) if _GROUPED.fullmatch(t) and t not in causes][:1]:
            table.warnings.append(
                f"numbers such as {text} in the column '{table.heading(field)}' are read as "
                f"{value_of(text):g}"
            )
    return values


def whole_number(text: str, style: NumberStyle) -> int:
    """A count from 0. It has no decimals, so 1,200 is more than a thousand."""
    grouped = _GROUPED.fullmatch(text)
    if grouped and style.decimal and grouped[1] not in style.decimal:
        text = text.replace(grouped[1], "")
    value = number(text, style)
    if not 0 <= value <= _MAX_QUANTITY or value % 1:
        raise CellError(f"is not a whole number from 0 to {_MAX_QUANTITY:,}; correct it")
    return int(value)


def _lot(text: str, style: NumberStyle) -> int | str | None:
    """Exports have a 0 where no lot size is set."""
    return "all" if text.casefold() == "all" else whole_number(text, style) or None


def _weight(text: str, style: NumberStyle) -> float:
    value = number(text, style)
    if not 0 <= value <= limits.WEIGHT:
        raise CellError(f"is not between 0 and {limits.WEIGHT:,}; correct it")
    return round(value, limits.WEIGHT_DECIMALS)


def _bare(text: str) -> str:
    worded = _WITH_WORD.fullmatch(text)
    return worded[1] if worded and folded(worded[2]) in words_of("pieces") else text


def _check_points(table: Table, field: str, points: list[Any]) -> None:
    times = np.array([point if type(point) is float else math.nan for point in points])
    table.add_problem(
        np.abs(times) > limits.TIME,
        lambda _: f"the {field} exceeds the limit of {limits.TIME:,}; use a larger time unit",
    )
    if field == "release":
        table.add_problem(
            times < 0, lambda at: f"the release {times[at]:g} is negative; give 0 or more"
        )

"""Columns of points in time, whose cells may be numbers, durations or dates."""

import datetime
import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from fmssim.formats.tables.date_cells import date_texts, is_stored_date
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.dates import (
    TypedDate,
    UnknownOrder,
    assumptions,
    date_of,
    order_shown,
    typed_date,
)
from fmssim.formats.text.headings import seconds_in
from fmssim.formats.text.numerals import CellError

Point = float | datetime.date | None

_NO_DATE = "is not a date or a number; write it as 2027-03-05 or 2027-03-05 14:30"
_CELL_NOISE = datetime.timedelta(milliseconds=20)  # what a spreadsheet's sums of times gather


def points_in_time(
    table: Table,
    fields: Sequence[str],
    unit: str,
    start: datetime.date | None,
    order: str | None = None,
    stated: Texts | None = None,
) -> dict[str, list[Point]]:
    """For each field that the table has: a time in `unit`, a date, or None where it is blank.

    A date with no time of day is a `date`, any other a `datetime`. `start` is the scenario's, and
    `order` that of --dates. `stated` has the numbers' own units, if not those of the headings.
    Problems and warnings are added to the table.
    """
    fields = [field for field in fields if field in table.header.columns]
    if not fields:
        return {}
    columns = [table.header.columns[field] for field in fields]
    if stated is None:
        stated = np.array([table.headings[column].unit for column in columns], dtype=object)
    cells, dated = date_texts(table, fields, start)
    times = table.times(np.where(dated, "", cells), fields, stated, unit)
    typed = {text: typed_date(text) for text in pd.unique(cells[dated])}
    dates = {text: date for text, date in typed.items() if date}
    if dates and (start is None or seconds_in(unit) is None):
        _ask_for_start(table, fields, np.where(dated, cells, ""), start is None, unit)
        dates = {}
        dated[:] = False
    order = order or _order_of(table, dates)
    points: dict[str, list[Point]] = {}
    told: dict[str, str] = {}
    for at, field in enumerate(fields):
        numbers = [None if math.isnan(time) else time for time in times[:, at].tolist()]
        texts = np.where(dated[:, at], cells[:, at], "")
        read = _read_dates(table, field, texts, dates, order, start, told)
        points[field] = [read.get(text, time) for text, time in zip(texts, numbers, strict=True)]
    table.warnings += filter(None, told.values())
    return points


def _ask_for_start(
    table: Table, fields: Sequence[str], cells: Texts, no_start: bool, unit: str
) -> None:
    """One problem stands for all the dates."""
    row, column = np.argwhere(cells.astype(bool))[0]
    needed = {"start": _example_start(fields, cells)} if no_start else {}
    if seconds_in(unit) is None:
        needed["time_unit"] = "min"
    options = " ".join(f"--set {key}={value}" for key, value in needed.items())
    meaning = " (the date of time 0)" if no_start else ""
    problem = (
        f"the {fields[column]} '{cells[row, column]:.40}' is a date, which needs "
        f"{' and '.join(needed).replace('start', 'start' + meaning)}; "
        f"set {'them' if len(needed) > 1 else 'it'} in the scenario, or give for example {options}"
    )
    table.problems.append((int(table.rows[row]), problem))


def _example_start(fields: Sequence[str], cells: Texts) -> str:
    """A schedule may not begin before the start, so there it is the earliest date."""
    dates = []
    for text in pd.unique(cells.ravel()) if "start" in fields else ():
        with suppress(CellError):
            if typed := typed_date(text):
                dates.append(date_of(typed, None, None).isoformat()[:16])
    return min(dates, default="2027-03-01T06:00")


def _order_of(table: Table, dates: dict[str, TypedDate]) -> str | None:
    """The order that the dates show. Dates that show both orders are a problem."""
    shown = order_shown(date.day for date in dates.values())
    if len(shown) > 1:
        texts = {date.day: text for text, date in dates.items()}
        examples = {o: text for day, text in texts.items() for o in order_shown([day])}
        first, second = (f"'{text}' is {order}" for order, text in sorted(examples.items()))
        rows = np.flatnonzero((table.cells == max(examples.items())[1]).any(axis=1))
        problem = f"{first}, but {second}; use one format for all dates"
        table.problems.append((int(table.rows[rows[0] if rows.size else 0]), problem))
    stored = [date.day for text, date in dates.items() if is_stored_date(table, text)]
    if shown and all(day.day <= 12 for day in stored) and any(d.day != d.month for d in stored):
        table.warnings.append(
            "some dates are text and others are date cells, so the spreadsheet may have swapped "
            "the day and the month of the date cells; check them"
        )
    return shown.pop() if len(shown) == 1 else None


def _read_dates(
    table: Table,
    field: str,
    texts: Texts,
    dates: dict[str, TypedDate],
    order: str | None,
    start: datetime.date | None,
    told: dict[str, str],
) -> dict[str, datetime.date]:
    """The date of each text in one column. `told` gathers one warning of each kind."""
    distinct = [text for text in pd.unique(texts) if text]
    own = {text: dates[text] for text in distinct if text in dates}
    own |= _stored_clocks(table, field, own)
    causes = {text: _NO_DATE for text in distinct if text not in own}
    read, seen = {}, set()
    for text, typed in own.items():
        try:
            read[text] = date_of(typed, order, start)
        except CellError as cause:
            # One answer resolves all dates that could be read in two ways, so it is asked once.
            if not isinstance(cause, UnknownOrder):
                causes[text] = str(cause)
            elif "question" not in told:
                told["question"], row = "", table.rows[np.argmax(texts == text)]
                table.problems.append((int(row), f"the {field} '{text:.40}' {cause}"))
            continue
        if (typed.day, typed.zone) not in seen:
            seen.add((typed.day, typed.zone))
            for kind, warning in assumptions(text, typed, order, read[text]).items():
                told.setdefault(kind, warning)
    table.add_problem(
        map_distinct(texts, causes.__contains__, bool),
        lambda at: f"the {field} '{texts[at]:.40}' {causes[texts[at]]}",
    )
    return read


def _stored_clocks(table: Table, field: str, dates: dict[str, TypedDate]) -> dict[str, TypedDate]:
    """A date cell cannot tell midnight from no time of day, so its column decides."""
    stored = {text: date for text, date in dates.items() if is_stored_date(table, text)}
    timed = any(date.clock for date in stored.values())
    clocks = {
        text: date._replace(clock=_rounded(date.clock or datetime.timedelta()) if timed else None)
        for text, date in stored.items()
    }
    midnights = [t for t, date in (dates | clocks).items() if date.clock == datetime.timedelta()]
    if field == "due" and midnights and (stored or len(midnights) == len(dates)):
        table.warnings.append(
            f"due dates such as '{midnights[0]}' are read as 00:00, the beginning of that day; "
            "for the end of the day, write 23:59, or remove the time of day from the whole column"
        )
    return clocks


def _rounded(clock: datetime.timedelta) -> datetime.timedelta:
    whole = datetime.timedelta(seconds=round(clock.total_seconds()))
    return whole if abs(whole - clock) <= _CELL_NOISE else clock

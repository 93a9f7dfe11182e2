"""An order list with a column for each day, week or month, and quantities below them."""

import calendar
import datetime
import re
from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from fmssim.formats.read_options import ReadOptions
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.date_words import month_named, plain_letters, weekdays_named
from fmssim.formats.text.dates import date_in, is_date, order_of
from fmssim.formats.text.headings import seconds_in
from fmssim.formats.text.names import DASHES, quoted_list
from fmssim.formats.text.numerals import CellError, is_number
from fmssim.model.errors import InputError

_WEEK_WORD = r"(?:week|wk|cw|kw|w|woche|semaine|semana|settimana|sem|s|неделя)\.? ?"
_WEEK = re.compile(
    rf"(?:(20\d\d)[-/ ]?)?{_WEEK_WORD}(\d\d?)(?:[-/., ]+((?:20)?\d\d))?", re.IGNORECASE
)
_WEEK_HEADING = re.compile(r"(?<![a-z])(week|kw)$", re.IGNORECASE)
_MONTH = re.compile(r"([^\W\d_]{3,12})\.?(?:[-/ ']*(20\d\d)|[-/ ']+([3-9]\d|2\d))?")
_NUMBERED_MONTH = re.compile(r"(20\d\d)[-/.](\d\d?)|(\d\d?)[-/.](20\d\d)")
_COUNTED = re.compile(r"(?:period|periode|day|tag|jour|month|monat|mois|p|t|d|m)?[ _]?\d{1,3}")
_LOOK_BACK = datetime.timedelta(days=90)


def period_columns(table: Table) -> list[int]:
    """Where no column is the quantity, those whose headings are periods."""
    header = table.header
    if {"quantity", "open"} & {*header.columns, *header.named}:
        return []
    free = {
        column: plain_letters(cell)
        for column, cell in enumerate(header.cells)
        if column not in header.columns.values() and _holds_numbers(table.cells[:, column])
    }
    weekdays = [column for column, text in free.items() if weekdays_named(text)]
    periods = [column for column, text in free.items() if _is_period(text)]
    return periods or (weekdays if weekdays[1:] else [])


def weeks_as_days(table: Table, options: ReadOptions) -> None:
    """Put the last day of the week in place of a due date such as `KW 12`."""
    cells = table.column("due")
    if cells.any() and _WEEK_HEADING.search(table.heading("due")):
        cells = map_distinct(cells, lambda text: f"week {text}" if text.isdecimal() else text)
    weeks = [text for text in pd.unique(cells) if _WEEK.fullmatch(plain_letters(text))]
    if not weeks:
        return
    start = options.start
    if start is None or any(_is_counted(plain_letters(text), start) for text in weeks):
        cause = (
            "may be a calendar week or count from the start; give a date"
            if start
            else "needs a start date; set start to the date of time 0"
        )
        problem = f"the due date '{weeks[0]}' {cause}"
        raise InputError(f"{table.grid.source}: row {table.rows[cells == weeks[0]][0]}: {problem}")
    days = {}
    for text in weeks:
        with suppress(CellError):
            days[text] = str(_end_of(plain_letters(text), start.date()))
    table.cells = table.cells.copy()
    table.cells[:, table.header.columns["due"]] = [days.get(text, text) for text in cells]
    for text, day in list(days.items())[:1]:
        table.warnings.append(f"an order for '{text}' is due at the end of that week, on {day}")


def period_ends(
    table: Table, columns: Sequence[int], unit: str, options: ReadOptions
) -> list[datetime.date]:
    """The day on which each column's quantities are due."""
    headings = [table.header.cells[column] for column in columns]
    where = f"{table.grid.source}: row {table.grid.rows[table.header.at]}"
    if any(_is_counted(plain_letters(text), options.start) for text in headings):
        raise InputError(
            f"{where}: the periods {quoted_list(headings[:3])} have no dates; "
            "use a due date, week or month as each column's heading, or give one row for each "
            "quantity and a due column"
        )
    if options.start is None or seconds_in(unit) is None:
        raise InputError(
            f"{where}: the period '{headings[0]}' needs start (the date of time 0) and time_unit; "
            "set them in the scenario, or give for example --set start=2027-03-01T06:00 --set "
            "time_unit=min"
        )
    order, start = options.dates or order_of(headings), options.start.date()
    ends, notes = [], list[str]()
    for text in headings:
        try:
            end = _end_of(plain_letters(text), start)
            ends.append(end or date_in(text.removesuffix(" 00:00:00"), order, notes.append, start))
        except CellError as cause:
            raise InputError(f"{where}: the period '{text:.40}' {cause}") from None
    table.warnings += notes[:1]
    table.warnings.append(
        f"each quantity is read as due at the end of its column's period, so '{headings[0]}' "
        f"means {ends[0]:%Y-%m-%d}; for other due dates, use them as the headings"
    )
    return ends


def _is_period(text: str) -> bool:
    if _COUNTED.fullmatch(text) or _WEEK.fullmatch(text) or _NUMBERED_MONTH.fullmatch(text):
        return True
    month = _MONTH.fullmatch(text)
    return bool(month and month_named(month[1])) or is_date(text)


def _is_counted(text: str, start: datetime.date | None) -> bool:
    """Whether a period has no date. `Week 1` has one only around the turn of the year."""
    week = _WEEK.fullmatch(text)
    if week and start and not (week[1] or week[3]):
        return int(week[2]) <= 1 and start.month not in (11, 12, 1)
    return bool(_COUNTED.fullmatch(text) or not _is_period(text))


def _holds_numbers(cells: Texts) -> bool:
    filled = [cell for cell in pd.unique(cells) if cell and cell not in DASHES]
    return not filled or any(map(is_number, filled))


def _end_of(text: str, start: datetime.date) -> datetime.date | None:
    """The last day of an ISO week or a month. With no year, it is the next from about `start`."""
    week, named, numbered = (form.fullmatch(text) for form in (_WEEK, _MONTH, _NUMBERED_MONTH))
    if week:
        year, number = week[1] or week[3], int(week[2])
    elif named and (month := month_named(named[1])):
        if named[3] and abs(2000 + int(named[3]) - start.year) > 1:
            return None  # "Mar 22" is a day
        year, number = named[2] or named[3], month
    elif numbered:
        year, number = numbered[1] or numbered[4], int(numbered[2] or numbered[3])
    else:
        return None
    for own in [2000 + int(year) % 100] if year else range(start.year - 1, start.year + 2):
        with suppress(ValueError):
            if week:
                end = datetime.date.fromisocalendar(own, number, 7)
            else:
                end = datetime.date(own, number, calendar.monthrange(own, number)[1])
            if year or end >= start - _LOOK_BACK:
                return end
    raise CellError("is not a valid week or month; correct it")

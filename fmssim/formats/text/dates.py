"""Dates as people type them: 2027-03-05, 5.3.2027, 03/04/27, 5 Mar 2027 2:30 pm or 2027年3月5日."""

import datetime
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import NamedTuple

from fmssim.formats.text.date_words import plain_letters
from fmssim.formats.text.numerals import CellError
from fmssim.formats.text.times_of_day import since_midnight, times_within
from fmssim.formats.text.typed_days import TypedDay, typed_day

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"

_YEARS = range(1900, 2200)
_MAX_CHARACTERS = 80
_LOOK_BACK = datetime.timedelta(days=90)  # how long before the start a date with no year may be


class UnknownOrder(CellError):
    """A date that could be read with the day or with the month first."""


class TypedDate(NamedTuple):
    """A text taken apart. `clock` is the time since midnight."""

    day: TypedDay
    clock: datetime.timedelta | None = None
    zone: str = ""


def is_date(text: str) -> bool:
    """Whether the text has the form of a date. 20270305 has, though it is also a number."""
    return typed_date(text) is not None


def date_in(
    text: str,
    order: str | None = None,
    warn: Callable[[str], object] | None = None,
    start: datetime.date | None = None,
) -> datetime.date:
    """A `datetime`, or a `date` if the text has no time of day. Raises `CellError`.

    `order` is that of --dates. A date with no year is the next one from about `start`.
    """
    typed = typed_date(text)
    if typed is None:
        raise CellError("is not a date; write it as 2027-03-05 or 2027-03-05 14:30")
    date = date_of(typed, order, start)
    if warn:
        for warning in assumptions(text, typed, order, date).values():
            warn(warning)
    return date


def order_of(texts: Iterable[str]) -> str | None:
    """The one order that some of the texts show, with which `date_in` can read the others."""
    shown = order_shown(typed.day for typed in map(typed_date, texts) if typed)
    return shown.pop() if len(shown) == 1 else None


@lru_cache(maxsize=2**17)  # a cell is first told from a number, and then read
def typed_date(text: str) -> TypedDate | None:
    """The parts of a date, which need not exist, or None if the text has another form."""
    if len(text) > _MAX_CHARACTERS:
        return None
    plain = plain_letters(text.strip())
    if len(plain) in (12, 14) and plain.isdecimal():
        plain = f"{plain[:8]} {plain[8:]}"
    if ":" not in plain and (day := typed_day(plain)):
        return TypedDate(day)
    for found in times_within(plain):
        before = plain[: found.start()].removesuffix(":")
        before = before.removesuffix("t") if before[-2:-1].isdecimal() else before
        day = typed_day(f"{before} {plain[found.end() :]}")
        if day and (clock := since_midnight(found)) is not None:
            return TypedDate(day, clock, (found["zone"] or "").strip().upper())
    return None


def date_of(typed: TypedDate, order: str | None, start: datetime.date | None) -> datetime.date:
    """The one date that the parts can mean, or `CellError`."""
    day = _day_of(typed.day, order, start and datetime.date(start.year, start.month, start.day))
    if typed.clock is None:
        return day
    return datetime.datetime(day.year, day.month, day.day) + typed.clock


def order_shown(days: Iterable[TypedDay]) -> set[str]:
    """The orders that dates such as 13/04/2027 show, which can be read in only one way."""
    readings = (_readings(day, None) for day in set(days) if day.either_way)
    return {order for found in readings if len(found) == 1 for order in found}


def assumptions(
    text: str, typed: TypedDate, order: str | None, date: datetime.date
) -> dict[str, str]:
    """What the user should know about how a date was read, by its kind."""
    found = {}
    if typed.zone:
        found["zone"] = "are read as local times, and their time zone is ignored"
    if typed.day.year is None:
        found["year"] = f"have no year; this one is read as {date:%Y-%m-%d}"
    if not order and len(set(_readings(typed.day, None).values())) > 1:
        found["order"] = (
            f"are read with the day first; if the month is first, give --dates {MONTH_FIRST}"
        )
    return {kind: f"dates such as '{text}' {said}" for kind, said in found.items()}


@lru_cache(maxsize=4096)
def _day_of(day: TypedDay, order: str | None, start: datetime.date | None) -> datetime.date:
    if day.year is None and not (start and start.year in _YEARS):
        raise CellError("has no year; add it")
    if day.year is not None and day.year not in _YEARS:
        raise CellError(f"is not in the years {_YEARS[0]} to {_YEARS[-1]}; give a Gregorian date")
    if day.short_year and start and _may_begin_with_year(day, start):
        raise CellError("may begin or end with the year; write the year with four digits")
    readings = _readings(day, start)
    if not readings:
        if _readings(day._replace(weekdays=frozenset()), start):
            raise CellError("does not fall on that weekday; correct one of them")
        raise CellError("is not a valid date; correct it")
    if order and day.either_way:
        if order not in readings:
            raise CellError(f"is not a {order} date; correct it, or change --dates")
        return readings[order]
    if len(set(readings.values())) > 1 and not day.dotted:
        first, second = (f"{date.day} {date:%B}" for date in readings.values())
        raise UnknownOrder(
            f"could be {first} or {second}; give --dates {DAY_FIRST} or --dates {MONTH_FIRST}"
        )
    return next(iter(readings.values()))


def _may_begin_with_year(day: TypedDay, start: datetime.date) -> bool:
    """27/03/05 is more likely a day in 2027 than one in 2005, if the start is in 2027."""
    first, last = 2000 + day.day, day.year or 0
    return day.either_way and abs(first - start.year) <= 1 < abs(last - start.year)


def _readings(day: TypedDay, start: datetime.date | None) -> dict[str, datetime.date]:
    """The days of the calendar that the parts can mean, by the order that gives each."""
    pairs = {DAY_FIRST: (day.month, day.day)}
    if day.either_way:
        pairs[MONTH_FIRST] = day.day, day.month
    earliest = start - _LOOK_BACK if start and day.year is None else datetime.date.min
    years = [day.year] if day.year else [earliest.year, earliest.year + 1] if start else [2000]
    readings: dict[str, datetime.date] = {}
    for order, (month, number) in pairs.items():
        dates = (_calendar_day(year, month, number) for year in years)
        date = next((date for date in dates if date and date >= earliest), None)
        checked = day.weekdays and (day.year or start)
        if date and (not checked or date.weekday() in day.weekdays):
            readings[order] = date
    return readings


def _calendar_day(year: int, month: int, day: int) -> datetime.date | None:
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None

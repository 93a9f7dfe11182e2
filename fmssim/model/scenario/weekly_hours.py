"""Weekly hours such as "Mon-Fri 06:00-14:00"."""

import datetime
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

DAY = 86_400  # in seconds, as all times here are until `closed_times`
WEEK = 7 * DAY

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DASH = re.compile("[-\u2013\u2014]")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])")
_EXAMPLE = '"Mon-Fri 06:00-14:00"'


def open_spans(text: str) -> list[tuple[int, int]]:
    """The start and end of each span, from Monday 00:00. The last may run into the next week."""
    first_digit = next((at for at, sign in enumerate(text) if sign.isdecimal()), len(text))
    try:
        if not text.strip():
            raise ValueError("it is blank")
        days, hours = set(_days(text[:first_digit])), set(_hours(text[first_digit:]))
    except ValueError as cause:
        raise ValueError(f"in {text!r:.60}, {cause}; write it like {_EXAMPLE}") from None
    return sorted((day * DAY + start, day * DAY + end) for day in days for start, end in hours)


def closed_times(
    entries: Iterable[str], start: datetime.datetime, unit: Fraction
) -> list[tuple[float, float, float]]:
    """The time outside these hours, as windows of start, duration and period that never touch.

    They count from `start`, in a unit of so many seconds. Only one at time 0 has the period 0.
    """
    zero = start.weekday() * DAY + start.hour * 3600 + start.minute * 60 + start.second
    spans = []
    for begin, end in (span for text in entries for span in open_spans(text)):
        shifted = (begin - zero) % WEEK
        spans += [(shifted + week, shifted + week + end - begin) for week in (-WEEK, 0, WEEK)]
    windows, covered = [], 0
    for begin, end in sorted(spans):
        if begin > covered and covered <= WEEK:
            windows.append((covered, begin - covered, WEEK if covered else 0))
        covered = max(covered, end)
    return [(float(at / unit), float(span / unit), float(w / unit)) for at, span, w in windows]


def _days(text: str) -> Iterator[int]:
    if text.strip().casefold() in ("", "daily"):
        yield from range(7)
        return
    for piece in "-".join(part.strip() for part in _DASH.split(text)).replace(",", " ").split():
        ends = [_day(word) for word in piece.split("-")]
        if len(ends) > 2:
            raise ValueError(f"'{piece:.30}' is not a range of days")
        yield from ((ends[0] + n) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1))


def _day(word: str) -> int:
    short = word.casefold().rstrip(".:")
    for number, name in enumerate(_DAYS):
        if len(short) > 1 and name.startswith(short):
            return number
    raise ValueError(f"'{word:.30}' is not one of Mon, Tue, Wed, Thu, Fri, Sat and Sun")


def _hours(text: str) -> Iterator[tuple[int, int]]:
    """An end that is not after its start is on the next day."""
    for piece in (text or "00:00-24:00").split(","):
        clocks = [_CLOCK.fullmatch(end.strip()) for end in _DASH.split(piece)]
        times = [int(clock[1]) * 3600 + int(clock[2]) * 60 for clock in clocks if clock]
        if len(clocks) != 2 or len(times) != 2 or times[0] >= DAY or times[1] > DAY:
            raise ValueError(f"'{piece.strip():.30}' is not a time range between 00:00 and 24:00")
        yield times[0], times[1] if times[1] > times[0] else times[1] + DAY


def _entries(given: Any) -> Any:
    entries = [given] if isinstance(given, str) else given
    if not (isinstance(entries, list | tuple) and entries):
        raise ValueError(f"{given!r:.60} is not allowed; list the hours, like [{_EXAMPLE}]")
    return entries


def _checked(text: str) -> str:
    if not open_spans(text):
        raise ValueError(f"{text!r:.60} names no day; write it like {_EXAMPLE}")
    return text


WeeklyHours = Annotated[
    tuple[Annotated[str, AfterValidator(_checked)], ...], BeforeValidator(_entries)
]

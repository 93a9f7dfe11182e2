"""Take the text of a day apart, without deciding what it leaves open."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from fmssim.formats.text.date_words import is_filler, month_named, weekdays_named

_PACKED = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)")
_WEEK = re.compile(r"(\d{4})-?w(\d\d)-?([1-7])")
_EAST_ASIAN = re.compile(r"(?:(\d{2}|\d{4}) ?[年년] ?)?(\d\d?) ?[月월] ?(\d\d?) ?[日일号]?")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_PUNCTUATION = re.compile(r"[\w\s.,/()'@\u2010-\u2015-]*")
_SEPARATOR = re.compile(r"\d ?([./-]) ?\d")


class TypedDay(NamedTuple):
    """With `either_way`, the text does not tell whether `day` and `month` are to be swapped."""

    year: int | None
    month: int
    day: int
    either_way: bool = False
    dotted: bool = False
    short_year: bool = False
    weekdays: frozenset[int] = frozenset()


@lru_cache(maxsize=4096)
def typed_day(text: str) -> TypedDay | None:
    """The parts of a text in plain letters with no time of day, if it has the form of a day."""
    if not _PUNCTUATION.fullmatch(text):
        return None
    if week := _WEEK.fullmatch(text.strip()):
        try:
            return TypedDay(
                *datetime.date.fromisocalendar(*map(int, week.groups())).timetuple()[:3]
            )
        except ValueError:
            return None
    fixed = _EAST_ASIAN.search(text) or _PACKED.search(text)
    tokens = _TOKEN.findall(f"{text[: fixed.start()]} {text[fixed.end() :]}" if fixed else text)
    numbers = [token for token in tokens if token.isdecimal()]
    words = [token for token in tokens if not token.isdecimal()]
    # Of two such words the last is the month: "mar" is also a Tuesday.
    months = [word for word in words if month_named(word)]
    if fixed:
        year, month, number = fixed.groups()
        day = None if numbers else TypedDay(_year(year) if year else None, int(month), int(number))
    elif months and len(numbers) < 3:
        words.remove(months[-1])
        day = _with_named_month(numbers, month_named(months[-1]) or 0)
    else:
        day = _in_numbers(numbers, text)
    names = [word for word in words if not is_filler(word)]
    if day is None or len(names) > 1 or not all(map(weekdays_named, names)):
        return None
    return day._replace(weekdays=weekdays_named(names[0])) if names else day


def _with_named_month(numbers: list[str], month: int) -> TypedDay | None:
    match [len(number) for number in numbers]:
        case [1 | 2]:
            return TypedDay(None, month, int(numbers[0]))
        case [1 | 2, 2 | 4]:
            return TypedDay(_year(numbers[1]), month, int(numbers[0]))
        case [4, 1 | 2]:
            return TypedDay(int(numbers[0]), month, int(numbers[1]))
    return None


def _in_numbers(numbers: list[str], text: str) -> TypedDay | None:
    separator = _SEPARATOR.search(text)
    dotted = separator is not None and separator[1] == "."
    values = [int(number) for number in numbers]
    match [len(number) for number in numbers]:
        case [4, 1 | 2, 1 | 2]:
            return TypedDay(values[0], values[1], values[2])
        case [1 | 2, 1 | 2, 4]:
            return TypedDay(values[2], values[1], values[0], True, dotted)
        case [1 | 2, 1 | 2, 2] if separator and text.count(separator[1]) > 1:
            return TypedDay(_year(numbers[2]), values[1], values[0], True, dotted, True)
        case [1 | 2, 1 | 2] if re.search(r"\d/\d|\d\. ?\d\d?\.", text):
            return TypedDay(None, values[1], values[0], True, dotted)
    return None


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 70 else 1900)

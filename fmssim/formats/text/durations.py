"""Times as people write them: 90, 1.5 min, 1h 30m or 0:01:30."""

import re

from fmssim.formats.text.headings import seconds_in
from fmssim.formats.text.numerals import CellError, NumberStyle, ascii_digits, is_number, number

_CLOCK = re.compile(
    r"(?:(\d{1,6})(?: days?,? |\.))?(\d{1,9}):([0-5]?\d)(?::([0-5]?\d))?(?:[.,\u066b](\d{1,9}))?"
)
_AMOUNT = re.compile(r"(\d[\d.,\u066b]{0,30}) ?([^\W\d_]{1,12})\.? ?")
_AMOUNTS = re.compile(f"(?:PT)?(?:{_AMOUNT.pattern}){{1,4}}")


def is_duration(text: str) -> bool:
    """Whether the cell is a time that is more than a bare number."""
    plain = ascii_digits(text)
    if _CLOCK.fullmatch(plain):
        return True
    if not _AMOUNTS.fullmatch(plain):
        return False
    words = [word for _, word in _AMOUNT.findall(plain)]
    return words != ["m"] and all(map(_word_seconds, words))  # 5 m may be a distance


def is_time(text: str) -> bool:
    return is_number(text) or is_duration(text)


def time_in(text: str, style: NumberStyle, stated: str, unit: str) -> float:
    """A cell in `unit`. `stated` is the unit of its column, if that is known."""
    target, source = seconds_in(unit), seconds_in(stated)
    if not is_duration(text):
        value = number(text, style)
        return value * source / target if source and target and source != target else value
    seconds = _seconds(ascii_digits(text), style, stated)
    if target is None:
        raise CellError(
            "is a duration, but the unit of the other times is not known; "
            "set time_unit to s, min or h"
        )
    return seconds / target


def _seconds(text: str, style: NumberStyle, stated: str) -> float:
    clock = _CLOCK.fullmatch(text)
    if not clock:
        amounts = _AMOUNT.findall(text)
        return sum(number(amount, style) * _word_seconds(word) for amount, word in amounts)
    days, first, second, third, fraction = clock.groups("")
    last = float(f"{third or second}.{fraction}")
    if third:
        return ((int(days or 0) * 24 + int(first)) * 60 + int(second)) * 60 + last
    if days or not (fraction or stated in ("h", "min") or int(first) + last == 0):
        raise CellError(
            "could be hours:minutes or minutes:seconds; "
            "add (h:mm) or (m:ss) to the heading, or write it as h:mm:ss"
        )
    return (int(first) * 60 + last) * (60 if stated == "h" and not fraction else 1)


def _word_seconds(word: str) -> float:
    return seconds_in("min" if word.lower() == "m" else word) or 0

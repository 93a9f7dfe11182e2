"""The values of a sweep as they are typed: `1,2,unlimited`, `0..2:0.5` or a range of days."""

import datetime
import re
from collections.abc import Iterator
from decimal import Decimal

from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.keys import split_key

_NUMBER = r"\s*([+-]?\d{1,12}(?:\.\d{1,12})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?")
_DAY = r"(\d{4}-\d\d-\d\d)"
_DAYS = re.compile(rf"{_DAY}\s*\.\.\s*{_DAY}(?::(\d{{1,4}}))?")
_LIKE_A_RANGE = re.compile(r"[\d\s.+-]+\.\.(?![/\\])|\.\.\s*\d")
_TOML_TOKEN = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'|.""", re.DOTALL)
_TOML_START = re.compile(r"""\s*["'\[{]""")


def listed_values(key: str, text: str) -> Iterator[str]:
    """Each value as text, with every range written out."""
    for item in filter(None, map(str.strip, _split(text))):
        if bounds := _RANGE.fullmatch(item):
            yield from _steps(key, *map(Decimal, bounds.groups(default="1")))
        elif bounds := _DAYS.fullmatch(item):
            yield from (
                [item] if split_key(key)[0] == "calendar" else _days(key, *bounds.groups("1"))
            )
        elif _LIKE_A_RANGE.match(item):
            raise InputError(f"{key}: '{item}' is not a range; write it like 1..6 or 0..2:0.5")
        else:
            yield item


def _split(text: str) -> Iterator[str]:
    """Split at commas. An item that begins with a quote or a bracket is TOML, and may hold some.

    In any other item, such as `6" drill`, quotes and brackets are ordinary characters.
    """
    start = 0
    while start <= len(text):
        end = _toml_end(text, start) if _TOML_START.match(text, start) else text.find(",", start)
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end + 1


def _toml_end(text: str, start: int) -> int:
    """The position of the next comma outside quotes and brackets, or -1."""
    depth = 0
    for token in _TOML_TOKEN.finditer(text, start):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "," and depth <= 0:
            return token.start()
    return -1


def _days(key: str, first: str, last: str, step: str) -> Iterator[str]:
    try:
        ends = [Decimal(datetime.date.fromisoformat(day).toordinal()) for day in (first, last)]
    except ValueError:
        raise InputError(f"{key}: {first}..{last} is not a range of days; correct it") from None
    for day in _steps(key, ends[0], ends[1], Decimal(step)):
        yield datetime.date.fromordinal(int(day)).isoformat()


def _steps(key: str, first: Decimal, last: Decimal, step: Decimal) -> Iterator[str]:
    if step <= 0:
        raise InputError(f"{key}: a range's step must be positive; write it like 0..2:0.5")
    count = int(abs(last - first) / step) + 1
    limits.check_limit(count, limits.SWEEP_POINTS, "sweep points", key)
    for i in range(count):
        yield f"{(first + i * step.copy_sign(last - first)).normalize():f}"

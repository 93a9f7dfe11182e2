"""The values that a sweep gives to one key."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from os import PathLike, fspath
from typing import Any

import numpy as np

from fmssim import formats
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import split_key

_NUMBER = r"\s*([+-]?\d{1,12}(?:\.\d{1,12})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}\.\.{_NUMBER}(?::{_NUMBER})?")
_LIKE_A_RANGE = re.compile(r"[\d\s.+-]+\.\.(?![/\\])|\.\.\s*\d")
_TOKEN = re.compile(r""""[^"]*"|'[^']*'|.""", re.DOTALL)
# Settings of which more makes the work easier. Of every other number it is less.
_SUPPLIES = ("part_agvs", "tool_agvs", "pallets", "copies", "due", "every")


@dataclass(frozen=True)
class Axis:
    """A key as it was typed, its values as listed, and the label of each in the table."""

    key: str
    values: tuple[Any, ...]
    labels: tuple[Any, ...]

    @property
    def ordered(self) -> bool:
        return all(type(v) in (int, float) or v == "unlimited" for v in self.labels)

    def tight_to_loose(self) -> list[int]:
        """The values' indices, in the order in which a plan for one also suits the next."""
        indices = range(len(self.labels))
        if not self.ordered:
            return sorted(indices, key=lambda i: self.labels[i] == "dynamic")
        sign = 1 if split_key(self.key)[-1] in _SUPPLIES else -1
        sizes = [math.inf if label == "unlimited" else label for label in self.labels]
        return sorted(indices, key=lambda i: sign * sizes[i])


def read_axis(key: str, given: str | Iterable[Any], base: Scenario) -> Axis:
    """From a list of values, or from text such as `1,2,unlimited`, `1..6` or `0..2:0.5`."""
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{key}: {given!r:.40} is one value; give a list of values")
    found: dict[str, tuple[Any, Any]] = {}
    for count, item in enumerate(_listed(key, given) if isinstance(given, str) else given, 1):
        if count > limits.SWEEP_POINTS:
            raise InputError(
                f"{key}: its values are past the limit of {limits.SWEEP_POINTS:,} sweep points; "
                "use fewer"
            )
        value, label = _read_value(key, item, base)
        found.setdefault(repr(label), (value, label))
    if not found:
        raise InputError(f"{key}: there are no values; list some, as in 1,2,4 or 1..6")
    return Axis(key, *zip(*found.values(), strict=True))


def _read_value(key: str, item: Any, base: Scenario) -> tuple[Any, Any]:
    """Files are read here, so that no worker needs them."""
    if isinstance(item, str | PathLike):
        text, time_unit = fspath(item), base.settings.time_unit
        if key == "routing":
            return formats.load(text, {"time_unit": time_unit}).routing, text
        value = formats.parse_value(key, text, time_unit, base.routing.machines)
    else:
        value = item.item() if isinstance(item, np.generic) else item
        text = json.dumps(value, default=str, ensure_ascii=False)
    if key == "routing" or (isinstance(value, float) and not math.isfinite(value)):
        wanted = "a file's name" if key == "routing" else "a finite number"
        raise InputError(f"{key}: {text:.40} is not allowed; give {wanted}")
    return value, value if isinstance(value, str | int | float) else text


def _listed(key: str, text: str) -> Iterator[str]:
    for item in filter(None, map(str.strip, _split(text))):
        if bounds := _RANGE.fullmatch(item):
            yield from _steps(key, *map(Decimal, bounds.groups(default="1")))
        elif _LIKE_A_RANGE.match(item):
            raise InputError(f"{key}: '{item}' is not a range; write it like 1..6 or 0..2:0.5")
        else:
            yield item


def _split(text: str) -> Iterator[str]:
    """At the commas outside of quotes, lists and tables."""
    depth, item = 0, ""
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and depth <= 0:
            yield item
            item = ""
        else:
            item += token
    yield item


def _steps(key: str, first: Decimal, last: Decimal, step: Decimal) -> Iterator[str]:
    if step <= 0:
        raise InputError(f"{key}: a range's step must be above 0; write it like 0..2:0.5")
    count = int(abs(last - first) / step) + 1
    limits.check_limit(count, limits.SWEEP_POINTS, "sweep points", key)
    for i in range(count):
        yield f"{(first + i * step.copy_sign(last - first)).normalize():f}"

"""The values that a sweep gives to one key."""

import datetime
import json
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from os import PathLike, fspath
from typing import Any, NamedTuple

import numpy as np

from fmssim import formats
from fmssim.experiments.sweep.value_lists import listed_values
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.scenario.order_keys import ORDERS_KEY, inline_orders, overridden_lines
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.changeovers import family_names
from fmssim.model.scenario.keys import split_key

# For these keys a larger value is looser. For every other number a smaller one is.
_LOOSER_IF_LARGER = (
    *("part_agvs", "tool_agvs", "pallets", "copies", "slots", "places", "count"),
    *("due", "every", "life", "speed"),
)
# Words from tight to loose. Any others keep the order in which they are listed, before these.
_LOOSER_WORDS: dict[str, list[Any]] = {
    "policy": ["dynamic"],
    "store": [True],
    "operator": ["setup", "never"],
}


@dataclass(frozen=True)
class Axis:
    """A key as it was typed, its values as listed, and the label of each in the table.

    `warnings` are those of the files that the values name.
    """

    key: str
    values: tuple[Any, ...]
    labels: tuple[Any, ...]
    warnings: tuple[str, ...] = ()

    @property
    def ordered(self) -> bool:
        return all(type(v) in (int, float) or v == "unlimited" for v in self.labels)

    def tight_to_loose(self) -> list[int]:
        """The values' indices, in the order in which a plan for one also suits the next."""
        indices, path = range(len(self.labels)), split_key(self.key)
        if not self.ordered:
            ranks = {word: rank for rank, word in enumerate(_LOOSER_WORDS.get(path[-1], ()))}
            return sorted(indices, key=lambda i: ranks.get(self.labels[i], -1))
        sign = 1 if _is_looser_if_larger(path) else -1
        sizes = [math.inf if label == "unlimited" else label for label in self.labels]
        return sorted(indices, key=lambda i: sign * sizes[i])


def _is_looser_if_larger(path: list[str]) -> bool:
    if path[0] == "operators":  # their hours are the opposite of a window of maintenance
        return path[-1] in ("count", "duration")
    return path[0] == "fixtures" or path[-1] in _LOOSER_IF_LARGER


class _Value(NamedTuple):
    value: Any
    label: Any
    warnings: tuple[str, ...] = ()


def read_axis(key: str, given: str | Iterable[Any], base: Scenario) -> Axis:
    """From a list of values, or from text such as `1,2,unlimited`, `1..6` or `0..2:0.5`."""
    if isinstance(given, Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{key}: {given!r:.40} is one value; give a list of values")
    found: dict[tuple[bool, Any], _Value] = {}
    for count, item in enumerate(listed_values(key, given) if isinstance(given, str) else given, 1):
        if count > limits.SWEEP_POINTS:
            raise InputError(
                f"{key}: its values exceed the limit of {limits.SWEEP_POINTS:,} sweep points; "
                "use fewer"
            )
        value = _read_value(key, item, base)
        # 1 and 1.0 are one value, but true is another, although Python finds all three equal.
        found.setdefault((isinstance(value.label, bool), value.label), value)
    if not found:
        raise InputError(f"{key}: there are no values; list some, as in 1,2,4 or 1..6")
    values, labels, warnings = zip(*found.values(), strict=True)
    return Axis(key, values, _distinct_in_pandas(labels), tuple(chain.from_iterable(warnings)))


def _distinct_in_pandas(labels: tuple[Any, ...]) -> tuple[Any, ...]:
    """Beside numbers, true and false become text, or grouping would merge them with 1 and 0."""
    if not any(type(label) in (int, float) for label in labels):
        return labels
    return tuple(json.dumps(label) if isinstance(label, bool) else label for label in labels)


def _read_value(key: str, item: Any, base: Scenario) -> _Value:
    """Files are read here, so that no worker needs them."""
    warnings: list[str] = []
    if isinstance(item, str | PathLike):
        text = fspath(item)
        if key == "routing":
            unquoted = formats.parse_value(key, text) if text.startswith(('"', "'")) else text
            return _routing_value(unquoted, base)
        value = _parsed(key, text, base, warnings)
    elif key == ORDERS_KEY:
        unit, options = base.settings.time_unit, _read_options(base)
        value, found, _ = inline_orders(item, "", base.routing.parts, unit, options)
        text = json.dumps(value, default=str, ensure_ascii=False)
        warnings += found
    elif isinstance(item, datetime.date):
        value = text = item.isoformat()
    else:
        value = item.item() if isinstance(item, np.generic) else item
        text = json.dumps(value, default=str, ensure_ascii=False)
    if key == "routing" or (isinstance(value, float) and not math.isfinite(value)):
        wanted = "a file name" if key == "routing" else "a finite number"
        raise InputError(f"{key}: {text:.40} is not allowed; give {wanted}")
    return _Value(value, value if isinstance(value, str | int | float) else text, tuple(warnings))


def _routing_value(file: str, base: Scenario) -> _Value:
    keys = {"time_unit": base.settings.time_unit}
    loaded = formats.load(
        file, keys | ({"start": base.settings.start} if base.settings.dates else {})
    )
    own, kept = loaded.lifted(), base.lifted()
    warnings = loaded.warnings
    if other := [key for key in own if key != "start" and own[key] != kept.get(key)]:
        listed = ", ".join(other[:5]) + (", ..." if other[5:] else "")
        warnings += (
            f"{file}: a sweep reads only the routing from this file, and ignores its {listed}",
        )
    return _Value(loaded.routing, file, warnings)


def _parsed(key: str, text: str, base: Scenario, warnings: list[str]) -> Any:
    routing, settings = base.routing, base.settings
    value = formats.parse_value(
        key,
        text,
        settings.time_unit,
        routing.machines,
        warnings.append,
        routing.tools,
        family_names(routing, settings) if "changeover" in key else [],
        products=routing.parts,
        options=_read_options(base),
    )
    if key == ORDERS_KEY:
        with suppress(InputError):  # the point itself is rejected later
            warnings += overridden_lines(value, base.changed({key: value}).settings)
    return value


def _read_options(base: Scenario) -> ReadOptions:
    return ReadOptions(**base.reading, start=base.settings.start)

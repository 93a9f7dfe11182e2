"""Dates in keys, typed as people type them. They become the ISO texts that the settings take."""

import datetime
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from fmssim.formats.text.dates import date_in, is_date, order_of
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.numerals import CellError
from fmssim.model.errors import InputError
from fmssim.model.scenario.keys import join_key

KeyPath = Sequence[str]

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ][\d:.]+(Z|[+-][\d:]+)?)?")
_RANGE = re.compile(r"\s*\.\.\s*|\s+(?:to|bis|[-\u2013])\s+")
_DATE_KEYS = {
    "parts": ("release", "due"),
    "orders": ("release", "due"),
    "maintenance": ("start",),
    "operators": ("start",),
}
_CLOSED = ("calendar", "closed")


def is_date_key(path: KeyPath) -> bool:
    """Whether the key may hold a date."""
    if len(path) == 3 and path[2] in _DATE_KEYS.get(path[0], ()):
        return True
    return tuple(path) == ("start",) or (tuple(path[:2]) == _CLOSED and len(path) <= 3)


def with_iso_dates(
    data: Any,
    order: str | None,
    warn: Callable[[str], object],
    path: KeyPath = (),
    start: datetime.date | None = None,
) -> Any:
    """The value of the key `path`, or all keys. An unambiguous date gives the `order` of all."""
    typed = [day for _, text in _texts(data, tuple(path)) for day in _RANGE.split(text)]
    if not typed:
        return data
    order = order or order_of(typed)

    def date_of(key: KeyPath, text: str) -> datetime.date:
        try:
            return date_in(text, order, lambda note: warn(f"{join_key(key)}: {note}"), start)
        except CellError as cause:
            raise InputError(f"{join_key(key)}: '{text:.60}' {cause}") from None

    def as_iso(key: KeyPath, text: str) -> str:
        return "..".join(date_of(key, day).isoformat() for day in _RANGE.split(text))

    if not path and isinstance(given := data.get("start"), str | datetime.date):
        start = date_of(["start"], str(given)) if is_date(str(given)) else None
    return _replaced(data, tuple(path), as_iso)


def _is_typed_date(path: KeyPath, node: Any) -> bool:
    if not isinstance(node, str) or not is_date_key(path) or is_time(node):
        return False
    days = _RANGE.split(node.strip())
    return all(map(is_date, days)) and not all(map(_ISO.fullmatch, days))


def _children(node: Any, path: tuple[str, ...]) -> list[tuple[Any, Any]] | None:
    """None unless there may be a date below this key."""
    if len(path) > 2 or (path and path[0] not in (*_DATE_KEYS, _CLOSED[0])):
        return None
    if isinstance(node, Mapping):
        return list(node.items())
    return list(enumerate(node)) if isinstance(node, list | tuple) else None


def _texts(node: Any, path: tuple[str, ...]) -> Iterator[tuple[KeyPath, str]]:
    if _is_typed_date(path, node):
        yield path, node
    for name, child in _children(node, path) or ():
        yield from _texts(child, (*path, str(name)))


def _replaced(node: Any, path: tuple[str, ...], convert: Callable[[KeyPath, str], str]) -> Any:
    children = _children(node, path)
    if children is None:
        return convert(path, node) if _is_typed_date(path, node) else node
    new = {name: _replaced(child, (*path, str(name)), convert) for name, child in children}
    return new if isinstance(node, Mapping) else list(new.values())

"""Dotted keys, and settings built from plain data with an error message for each bad key."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, get_args

import numpy as np
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from fmssim.model.errors import InputError, refuse, suggest
from fmssim.model.scenario.features import matches
from fmssim.model.scenario.settings import UNION_TAGS, Settings
from fmssim.model.scenario.values import Section

SHORTCUTS = {
    "travel": "transport.travel",
    "part_agvs": "transport.part_agvs",
    "tool_agvs": "transport.tool_agvs",
}

# As in TOML, a name may stand in double quotes, with \" and \\ as escapes, or in single quotes.
# Quotes count only around a whole name, so that `6" drill` needs none.
QUOTED_NAME = r"""(?:"(?:\\[\s\S]|[^"\\])*"|'[^']*')(?=\s*(?:[.\[=]|\Z))"""

_PIECE = re.compile(rf"({QUOTED_NAME})|\[(\d+)\]|([^.\[]+)")
_NEEDS_QUOTES = re.compile(r"""[.\[=]|\A["'\s]|\s\Z|\A\Z""")
_TABLE_LISTS = ("maintenance", "operators", "orders")

# Remedies for unknown keys that are likely mistakes. `*` stands for any name.
_MEANT = {
    "machines.*.capacity": "for several identical machines, give 'count'",
    "machines.*.quantity": "for several identical machines, give 'count'",
    "machines.*.number": "for several identical machines, give 'count'",
    "machines.*.closed": "did you mean 'calendar.closed'? For one machine, give [[maintenance]]",
    "calendar.holidays": "did you mean 'closed'?",
    "calendar.shifts": "did you mean 'open'?",
    "parts.*.batch": "did you mean 'lot'?",
    "family": "did you mean 'parts.NAME.family'?",
    "machines.*.fixture": "did you mean 'parts.NAME.fixture'?",
    "machines.*.operators": "did you mean 'operator'? Their number is given in [[operators]]",
    "machines.*.changeover.start": "did you mean 'first'?",
    "setup.changeover.start": "did you mean 'first'?",
    "parts.*.setup": "give setup times in the routing's setup column",
    "operators.*.name": "operators have numbers, not names, so remove it",
}


def split_key(key: str) -> list[str]:
    """The names in a key such as `parts."a.b".due` or `maintenance.0.start`. Expands shortcuts."""
    found = _PIECE.findall(full_key(key))
    pieces = [_unquoted(quoted) if quoted else index or bare for quoted, index, bare in found]
    if not pieces:
        raise InputError(f"'{key}' is not a key; write one such as transport.travel")
    return pieces


def join_key(pieces: Iterable[str | int]) -> str:
    """The key that `split_key` splits into these names, with quotes only where they are needed."""
    names = map(str, pieces)
    key = ".".join(_quoted(name) if _NEEDS_QUOTES.search(name) else name for name in names)
    return key if full_key(key) == key else _quoted(key)


def _quoted(name: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'


def _unquoted(quoted: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", quoted[1:-1]) if quoted[0] == '"' else quoted[1:-1]


def full_key(key: str) -> str:
    """The dotted key that a shortcut such as `part-agvs` stands for."""
    return SHORTCUTS.get(key.replace("-", "_"), key)


def with_values(data: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of nested `data` in which each dotted key has its new value.

    A new `transport.travel` takes the place of a layout and its speed, and the other way round.
    """
    changed = _without_replaced_travel(data, {tuple(split_key(key)) for key in values})
    for key, value in values.items():
        plain = value.item() if isinstance(value, np.generic) else value
        changed = _put(changed, split_key(key), plain, key)
    return changed


def _without_replaced_travel(data: Mapping[str, Any], keys: set[tuple[str, ...]]) -> dict[str, Any]:
    transport = data.get("transport")
    if not isinstance(transport, Mapping):
        return dict(data)
    replaced = ["travel"] if ("transport", "layout") in keys else []
    if ("transport", "travel") in keys and transport.get("layout") and not replaced:
        tools = transport.get("tool_travel")
        needs_speed = isinstance(tools, Mapping) and tools.get("holds") == "distances"
        replaced = ["layout"] if needs_speed else ["layout", "speed"]
    return {**data, "transport": {k: v for k, v in transport.items() if k not in replaced}}


def _put(node: Any, path: Sequence[str], value: Any, key: str) -> Any:
    if not path:
        return value
    head, rest = path[0], path[1:]
    if isinstance(node, list | tuple):
        if not head.isdecimal() or len(head) > 9 or int(head) > len(node):
            like = "" if head.isdecimal() else f", as in {key.replace(head, f'0.{head}', 1):.80}"
            raise InputError(
                f"{key}: '{head}' is not an entry of this list; "
                f"give a number from 0 to {len(node)}{like}"
            )
        at = int(head)
        return [*node[:at], _put(node[at] if node[at:] else {}, rest, value, key), *node[at + 1 :]]
    if node is not None and not isinstance(node, Mapping):
        raise InputError(
            f"{key}: the key before '{head}' holds a single value, not a table; "
            f"remove '{head}' and what follows it"
        )
    table = dict(node or {})
    is_list = head in _TABLE_LISTS and len(path) == len(split_key(key))
    empty: Any = [] if is_list else None
    return table | {head: _put(table.get(head, empty), rest, value, key)}


def build_settings(data: Mapping[str, Any], source: str = "") -> Settings:
    """Validate nested data, and report all of its problems at once."""
    try:
        return Settings.model_validate(data)
    except ValidationError as error:
        details = error.errors()
    problems: dict[str, str] = {}
    for detail in details:
        key, problem = _explain(detail)
        if problem:
            problems.setdefault(key, f"{key}: {problem}")
    refuse(source, list(problems.values()))
    raise AssertionError(details)


def _explain(detail: ErrorDetails) -> tuple[str, str]:
    """The key and its problem. Errors from the unused member of a union type are left out."""
    raw = [str(piece) for piece in detail["loc"] if piece not in UNION_TAGS]
    branches = [p for p in raw[2:3] if raw[0] == "transport" and raw[1] != "layout"]
    path = [*raw[:2], *raw[3:]] if branches else raw
    key, given = join_key(path) if len(path) > 1 else "".join(path), detail["input"]
    if branches and len(raw) == 3 and ("TravelTable" in branches[0]) != isinstance(given, Mapping):
        return key, ""
    if detail["type"] == "extra_forbidden":
        return key, "unknown key; " + _remedy(path)
    if detail["type"] == "missing":
        return key, "this key is required; add it"
    if detail["type"] == "value_error":
        return key, detail["msg"].removeprefix("Value error, ")
    if detail["type"] == "too_long":
        limit = detail["ctx"]["max_length"]
        return key, f"{len(given):,} entries exceed the limit of {limit:,}; use fewer"
    shown = (
        f"{given!s:.60}" if isinstance(given, datetime.date | datetime.time) else f"{given!r:.60}"
    )
    negative = isinstance(given, int | float) and given < 0
    cause = "negative" if negative else "not allowed"
    return key, f"{shown} is {cause}; it must be {_wanted(detail, path)}"


def _wanted(detail: ErrorDetails, path: Sequence[str]) -> str:
    kind = detail["type"]
    if kind == "tuple_type" and len(path) == 1:
        return f"a list: a table [[{path[0]}]] for each entry, or keys such as {path[0]}.0.KEY"
    if kind == "float_type" and path[-1] == "changeover":
        return 'a number, a file name, or { families = ["A", "B"], times = [[0, 4], [3, 0]] }'
    if kind == "float_type" and path[-1] in ("release", "due", "start") and path[0] != "operators":
        return "a number, or a date such as 2027-03-01T06:00:00"
    if kind == "float_type" and path[0] == "operators":
        return 'a number; for times of day, give open = ["Mon-Fri 06:00-14:00"] instead'
    if kind == "dict_type" and list(path) == ["fixtures"]:
        return "a count for each kind, such as fixtures.F1 = 2"
    return {
        "model_type": "a table of keys",
        "dict_type": "a table of keys",
        "tuple_type": "a list in square brackets",
        "bool_type": "true or false",
        "string_type": "text in quotes",
        "string_too_short": "a name, or be left out",
        "int_type": "a whole number",
        "float_type": "a number",
    }.get(kind, detail["msg"].removeprefix("Input should be "))


def _remedy(path: Sequence[str]) -> str:
    for pattern, remedy in _MEANT.items():
        if matches(pattern, path):
            return remedy
    section: type[Section] = Settings
    for piece in path[:-1]:
        if piece in section.model_fields:
            section = _section_in(section.model_fields[piece].annotation) or section
    if f"{path[-1]}s" in section.model_fields:
        return f"did you mean '{path[-1]}s'?"
    for name, field in Settings.model_fields.items():
        inner = _section_in(field.annotation)
        if field.annotation is inner and inner and path[-1] in inner.model_fields:
            return f"did you mean '{name}.{path[-1]}'?"
    if path[-1] in Settings.model_fields:
        return "it belongs at the top of the file, above the first [table]"
    return suggest(path[-1], [*section.model_fields, *(["routing"] if len(path) == 1 else [])])


def _section_in(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)

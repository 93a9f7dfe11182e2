"""Keys from several sources. Later sources override earlier ones."""

from collections.abc import Mapping
from typing import Any

from fmssim.formats.scenario.overrides import is_none
from fmssim.model.scenario.keys import split_key

_WHOLE_TABLES = ("travel", "tool_travel", "changeover")


def value_of(data: Any, key: str) -> Any:
    """What a dotted key holds, or None."""
    for name in split_key(key):
        data = data.get(name) if isinstance(data, Mapping) else None
    return data


def has_key(data: Any, key: str) -> bool:
    *path, last = split_key(key)
    for name in path:
        data = data.get(name) if isinstance(data, Mapping) else None
    return isinstance(data, Mapping) and last in data


def is_within(key: str, other: str) -> bool:
    """Whether the key is the other one, or lies inside it."""
    path = split_key(other)
    return split_key(key)[: len(path)] == path


def merged(lower: Mapping[str, Any], upper: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of both. A list, and a table of travel or changeovers, is replaced as a whole."""
    data = dict(lower)
    for key, value in upper.items():
        below = data.get(key)
        is_section = isinstance(value, Mapping) and key not in _WHOLE_TABLES
        if key == "layout" and isinstance(below, str) and is_section and "paths" not in value:
            below = {"paths": below}
        data[key] = merged(below, value) if is_section and isinstance(below, Mapping) else value
    return data


def without_other_travel(lower: Mapping[str, Any], travel: Any, layout: Any) -> dict[str, Any]:
    """A later `travel` takes the place of a layout and its speed, and a later layout of `travel`.

    None stands for a key that is not given.
    """
    transport = lower.get("transport")
    if not isinstance(transport, Mapping):
        return dict(lower)
    replaced: tuple[str, ...] = ()
    if not is_none(layout):
        replaced = ("travel",)
    elif (travel is not None or layout is not None) and transport.get("layout"):
        replaced = ("layout", "speed")
    return {**lower, "transport": {k: v for k, v in transport.items() if k not in replaced}}

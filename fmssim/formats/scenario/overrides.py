"""Settings typed on a command line, as `--set KEY=VALUE` has them."""

import re
import tomllib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from fmssim.formats.scenario.changeovers import names_a_file, read_changeovers
from fmssim.formats.scenario.kits import KITS_KEY, read_kits
from fmssim.formats.scenario.travel import TRAVEL_KEYS, read_travel
from fmssim.model.errors import InputError
from fmssim.model.scenario.keys import QUOTED_NAME, full_key, split_key

_TEXT_KEYS = ("name", "time_unit", "routing")
_NAME_KEYS = (("maintenance", "machine"), ("parts", "family"), ("parts", "fixture"))
_WHOLE = re.compile(r"[+-]?\d{1,30}")
_COMMA_DECIMAL = re.compile(r"\d+,\d+")
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# A key is a run of quoted names, bare names and dots. A bare name cannot begin with `"`.
_ASSIGNMENT = re.compile(rf'((?:{QUOTED_NAME}|[^."=][^.=]*|\.)++)=(.*)', re.DOTALL)


def split_assignment(text: str) -> tuple[str, str]:
    """Split `KEY=VALUE` at the first `=` outside quotes. Both parts keep their quotes."""
    found = _ASSIGNMENT.fullmatch(text.strip())
    if not found:
        cause = ", since it has no = outside quotes" if "=" in text.strip()[1:] else ""
        raise InputError(f"'{text}' is not KEY=VALUE{cause}; write it like transport.part_agvs=2")
    return found[1].strip(), found[2].strip()


def parse_setting(text: str) -> tuple[str, Any]:
    """The full key and the typed value of `KEY=VALUE`. Files are left for `load` to read."""
    key, value = split_assignment(text)
    key = full_key(key)
    return key, _typed(key, value)


def parse_value(
    key: str,
    text: str,
    time_unit: str = "",
    machines: Sequence[str] = (),
    warn: Callable[[str], object] | None = None,
    tools: Sequence[str] = (),
    families: Sequence[str] = (),
) -> Any:
    """A value as `Scenario.changed` takes it.

    A travel, kit or changeover table is read from its file, in `time_unit` and with the spelling
    of the scenario's `machines`, `tools` and `families`. `warn` is called with each warning.
    """
    value = _typed(key, text.strip())
    path = split_key(key)
    if isinstance(value, str) and path[:-1] == ["transport"] and path[-1] in TRAVEL_KEYS:
        table, warnings = read_travel(Path(value), path[-1], machines, time_unit)
    elif isinstance(value, str) and path == split_key(KITS_KEY):
        table, warnings = read_kits(Path(value), tools, time_unit)
    elif isinstance(value, str) and _is_changeover(path) and names_a_file(value):
        table, warnings = read_changeovers(Path(value), "".join(path[1:-1]), families, time_unit)
    else:
        return value
    if warn:
        for warning in warnings:
            warn(warning)
    return table


def _is_changeover(path: list[str]) -> bool:
    return path[-1] == "changeover" and (path[0], len(path)) in (("setup", 2), ("machines", 3))


def _typed(key: str, text: str) -> Any:
    path = split_key(key)
    if text.startswith(("[", "{", '"', "'")):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            if path[0] not in _TEXT_KEYS:
                raise InputError(
                    f"{key}: {text:.60} is not a TOML value; write it like {{cv = 0.1}} or [1, 2]"
                ) from None
    if path[0] in _TEXT_KEYS or (path[0], path[-1]) in _NAME_KEYS:
        return text
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if _COMMA_DECIMAL.fullmatch(text):
        raise InputError(f"{key}: write {text} with a decimal point, as {text.replace(',', '.')}")
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) else text

"""Settings typed on a command line, as `--set KEY=VALUE` has them."""

import re
import tomllib
from typing import Any

from fmssim.formats.text.dates import is_date
from fmssim.model.errors import InputError
from fmssim.model.scenario.keys import QUOTED_NAME, full_key, split_key

_TEXT_KEYS = ("name", "time_unit", "routing")
_NAME_KEYS = (
    *(("maintenance", "machine"), ("parts", "family"), ("parts", "fixture")),
    *(("orders", "order"), ("orders", "part"), ("start", "start")),
)
_LIST_KEYS = (
    *(("calendar", "open", 2), ("calendar", "closed", 2), ("read", "skip", 2)),
    *(("machines", "open", 3), ("operators", "open", 3)),
)
_WHOLE = re.compile(r"[+-]?\d{1,30}")
_COMMA_DECIMAL = re.compile(r"\d+,\d+")
_DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# A key is a run of quoted names, bare names and dots. A bare name cannot begin with `"`.
_ASSIGNMENT = re.compile(rf'((?:{QUOTED_NAME}|[^."=][^.=]*|\.)++)=(.*)', re.DOTALL)


def split_assignment(text: str) -> tuple[str, str]:
    """Split `KEY=VALUE` at the first `=` outside quotes. Both parts keep their quotes."""
    found = _ASSIGNMENT.fullmatch(text.strip())
    if not found:
        cause = ", because it has no = outside quotes" if "=" in text.strip()[1:] else ""
        raise InputError(f"'{text}' is not KEY=VALUE{cause}; write it like transport.part_agvs=2")
    return found[1].strip(), found[2].strip()


def parse_setting(text: str) -> tuple[str, Any]:
    """The full key and the typed value of `KEY=VALUE`. Files and dates are left for `load`."""
    key, value = split_assignment(text)
    key = full_key(key)
    return key, typed_value(key, value)


def is_list_key(key: str) -> bool:
    """Whether the key holds a list of texts, which may be typed with `;` between them."""
    path = split_key(key)
    return (path[0], path[-1], len(path)) in _LIST_KEYS


def is_none(value: Any) -> bool:
    """Whether the value says that a table or a list is to be left out."""
    if isinstance(value, str):
        return value.strip().casefold() in ("", "none", "false")
    return value is None or value is False


def typed_value(key: str, text: str) -> Any:
    """A number, a flag, a list or a table where the text is one, and else the text."""
    path = split_key(key)
    if text.startswith(("[", "{", '"', "'")):
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            if path[0] not in _TEXT_KEYS:
                raise InputError(
                    f"{key}: {text:.60} is not a TOML value; write it like {{cv = 0.1}} or [1, 2]"
                ) from None
    if is_list_key(key) and not is_none(text):
        return _entries(text, path[-1])
    if path[0] in (*_TEXT_KEYS, "read") or (path[0], path[-1]) in _NAME_KEYS:
        return text
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if _COMMA_DECIMAL.fullmatch(text):
        raise InputError(f"{key}: write {text} with a decimal point, as {text.replace(',', '.')}")
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _DECIMAL.fullmatch(text) else text


def _entries(text: str, name: str) -> list[str]:
    """A comma separates days too, unless it is in one, as in `March 26, 2027`."""
    entries = [entry.strip() for entry in text.split(";")]
    if name == "closed":
        days = ([entry] if is_date(entry) else entry.split(",") for entry in entries)
        entries = [day.strip() for own in days for day in own]
    return list(filter(None, entries))

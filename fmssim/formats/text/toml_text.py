"""A scenario's TOML: read as editors save it, and written with a line for each row."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.size import check_value_count, whole_lines
from fmssim.model.errors import InputError

_BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
_LINE = re.compile(r"at line (\d+)")
_WINDOWS_PATH = re.compile(
    r'^([ \t]*(?:routing|travel|tool_travel|kits|changeover)\s*=\s*)"([^"\'\n]*\\[^"\'\n]*)"', re.M
)
_ESCAPE = re.compile(r"\\(\\|u[0-9a-fA-F]{4})")
_HINTS = (
    (
        re.compile("[\u201c\u201d\u201e\u2018\u2019]"),
        'use straight quotes (") instead of curly ones',
    ),
    (re.compile("[\xa0\u200b]"), "retype its spaces, because one of them is a special character"),
    (re.compile(r"=\s*\d+,\d"), "use a decimal point instead of the comma"),
    (re.compile(r"=\s*(True|False|TRUE|FALSE)\b"), "write true and false in lower case"),
    (re.compile(r"=\s*[^\W\d]"), 'put text in quotes, like "unlimited"'),
    (re.compile(r"^\s*\[.*[^\w.\[\]\"-]|^\s*\[.*[^\0-\x7f]"), 'quote the name, like [parts."a b"]'),
    (re.compile(r"\\"), "write / instead of each \\, or use single quotes"),
)


def parse_toml(file: TextFile) -> dict[str, Any]:
    """The document, or a message with the faulty line and the likely remedy."""
    source = file.source
    check_value_count(whole_lines(file.chunks(), source), source)
    text = _WINDOWS_PATH.sub(_literal_path, file.text())
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = str(error)
    place = _LINE.search(cause)
    line = text.rstrip().split("\n")[: int(place[1]) if place else None][-1].strip()[:100]
    remedy = next((hint for pattern, hint in _HINTS if pattern.search(line)), "correct it")
    if cause.startswith("Cannot"):
        remedy = "give each key and each [table] only once"
    raise InputError(f"{source}: not valid TOML: {cause:.150}, near `{line}`; {remedy}")


def _literal_path(setting: re.Match[str]) -> str:
    r"""In "data\travel.csv" the \t is never meant as a tab."""
    escaped = "\\" not in _ESCAPE.sub("", setting[2])
    return setting[0] if escaped else f"{setting[1]}'{setting[2]}'"


def toml_of(data: Mapping[str, Any]) -> str:
    """Nested tables, lists and plain values as TOML."""
    return "\n".join(_table(data, "")) + "\n"


def _table(data: Mapping[str, Any], path: str, opening: str = "") -> Iterator[str]:
    plain = {key: value for key, value in data.items() if not _is_table(value)}
    if opening and (plain or not data):
        yield f"\n{opening}"
    for key, value in plain.items():
        yield f"{_key(key)} = {_value(value)}"
    for key, value in data.items():
        inner = f"{path}.{_key(key)}" if path else _key(key)
        if isinstance(value, Mapping):
            yield from _table(value, inner, f"[{inner}]")
        elif key not in plain:
            for entry in value:
                yield from _table(entry, inner, f"[[{inner}]]")


def _is_table(value: Any) -> bool:
    first = value[0] if isinstance(value, list) and value else value
    return isinstance(first, Mapping)


def _key(key: str) -> str:
    return key if _BARE_KEY.fullmatch(key) else _value(key)


def _value(value: Any) -> str:
    if isinstance(value, list) and value and isinstance(value[0], list):
        return "[\n" + "".join(f"  {_value(row)},\n" for row in value) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")

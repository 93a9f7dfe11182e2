"""JSON documents, and the format number that every saved file has."""

import json
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import TypeAdapter, ValidationError

from fmssim.formats.files import PathName, read_bytes, write_text
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.size import check_value_count
from fmssim.model.errors import MAX_PROBLEMS, InputError, refuse

FORMAT = 1

Parsed = TypeVar("Parsed")


class Document(NamedTuple):
    """A JSON object, and a warning if its encoding was guessed."""

    data: dict[str, Any]
    warnings: tuple[str, ...]


def check_format(data: Mapping[str, Any], source: str) -> None:
    """Reject a file that a later version wrote."""
    number = data.get("format", FORMAT)
    if type(number) is not int or number < 1:
        raise InputError(
            f"{source}: format: {number!r:.40} is not a format number; write format = {FORMAT}"
        )
    if number > FORMAT:
        raise InputError(
            f"{source}: the file has format {number}, which is newer than the format {FORMAT} "
            "that this version reads; upgrade fmssim"
        )


def is_document(content: bytes) -> bool:
    """Whether a file begins as a JSON object does, in any Unicode encoding."""
    return content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def read_document(path: PathName) -> dict[str, Any]:
    """A JSON object of a format that this version reads."""
    return parse_document(read_bytes(path), str(path)).data


def parse_document(content: bytes, source: str) -> Document:
    """As `read_document`, for a file that has been read."""
    data, warnings = parse_json(content, source)
    if not isinstance(data, dict):
        raise InputError(f"{source}: this file was not saved by fmssim; give a result.json")
    check_format(data, source)
    return Document(data, warnings)


def parse_json(content: bytes, source: str) -> tuple[Any, tuple[str, ...]]:
    """Any JSON value, and a warning if its encoding was guessed."""
    file = TextFile(content, source)
    check_value_count(file.chunks(), source)
    text = file.text()
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: not valid JSON ({error}); save the file again") from None
    return data, file.warnings


def write_document(path: PathName, data: Mapping[str, Any]) -> None:
    """Write a JSON object atomically, with a line for each key and each entry of a long list."""
    write_text(path, _layout({"format": FORMAT, **data}, "") + "\n")


def _layout(node: Any, indent: str) -> str:
    inner = indent + " "
    if isinstance(node, Mapping) and node:
        lines = (f"{inner}{_compact(str(key))}: {_layout(v, inner)}" for key, v in node.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(node, list | tuple) and node and isinstance(node[0], Mapping | list | tuple):
        return f"[\n{inner}" + _entries(node, f",\n{inner}") + f"\n{indent}]"
    return _compact(node)


def _entries(entries: Sequence[Any], separator: str) -> str:
    """Flat rows are encoded in one call, which halves the time. No JSON string has a raw tab."""
    text = _with_tabs(entries)[1:-1]
    opening, closing = text[0], text[-1]
    rows = text.split(f"{closing}\t{opening}")
    if len(rows) != len(entries) or text.count(opening) != len(entries):
        return separator.join(map(_compact, entries))
    return (closing + separator + opening).join(rows).replace("\t", ", ")


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"a {type(value).__name__} cannot be saved as JSON")


_encoder = partial(json.JSONEncoder, ensure_ascii=False, allow_nan=False, default=_plain)
_compact, _with_tabs = _encoder().encode, _encoder(separators=("\t", ": ")).encode


def validated(adapter: TypeAdapter[Parsed], data: Any, source: str, key: str) -> Parsed:
    """The part of a document under `key`, validated against a type."""
    try:
        return adapter.validate_python(data)
    except ValidationError as error:
        details = error.errors()
    problems = [
        f"{'.'.join(map(str, (key, *detail['loc'][:2])))}: {detail['msg'].lower()}; correct it"
        for detail in details[:MAX_PROBLEMS]
    ]
    refuse(source, problems, len(details))
    raise AssertionError(details)


def validated_rows(adapter: TypeAdapter[Parsed], rows: Any, source: str, key: str) -> Parsed:
    """As `validated`, for rows of names and numbers. pydantic alone would read true as 1."""
    result = validated(adapter, rows, source, key)
    problems = [
        f"{key}.{at}.{name}: {_compact(value)} is not a number; correct it"
        for at, row in enumerate(rows)
        for name, value in (row.items() if isinstance(row, Mapping) else enumerate(row))
        if isinstance(value, bool)
    ]
    refuse(source, problems)
    return result

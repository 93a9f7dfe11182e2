"""Recognise fmssim's files by their content, where there is no manifest.

Version 0.1.0 wrote none, and a copy of a folder's visible files has none. A file that is not
recognised counts as the user's.
"""

import csv
import io
import json
import math
import re
import struct
import tempfile
import zipfile
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from fmssim.formats.files import read_bytes
from fmssim.model import limits

P = ParamSpec("P")
T = TypeVar("T")

_PAGE_FOOTER = re.compile(rb"<dd><span>fmssim \d[^<]*</span></dd>")
_PNG_RESOLUTION = b"pHYs" + struct.pack(">II", 5118, 5118)  # 130 dots per inch, in dots per metre
_XLSXWRITER = b"<AppVersion>12.0000</AppVersion>"  # a spreadsheet program puts its own on saving
_CREATION_DATE = "docProps/core.xml"


def _none_if_unreadable(test: Callable[P, T]) -> Callable[P, T | None]:
    @wraps(test)
    def guarded(*arguments: P.args, **keywords: P.kwargs) -> T | None:
        file = arguments[0]
        if not (isinstance(file, Path) and file.is_file()):
            return None
        try:
            return test(*arguments, **keywords)
        except Exception:  # the file may hold anything, and each parser fails in its own way
            return None

    return guarded


@_none_if_unreadable
def saved_document(file: Path, keys: Sequence[str]) -> dict[str, Any] | None:
    """The content of a JSON file that has fmssim's layout and these keys."""
    content = read_bytes(file)
    data: dict[str, Any] = json.loads(content)
    return data if content.startswith(b'{\n "format": 1,\n') and set(keys) <= set(data) else None


@_none_if_unreadable
def is_table_of(file: Path, read_rows: Callable[[], Sequence[Mapping[str, Any]]]) -> bool:
    """Whether a CSV file holds these rows and nothing else. A row's missing key is a blank cell."""
    header, *lines = _csv_lines(file)
    return len(header) > 1 and all(
        _is_cell_of(cell, row.get(heading))
        for line, row in zip(lines, read_rows(), strict=True)
        for heading, cell in zip(header, line, strict=True)
    )


@_none_if_unreadable
def has_header(file: Path, headings: Sequence[str]) -> bool:
    """Whether a CSV file has exactly these columns, and in every row."""
    header, *lines = _csv_lines(file)
    return header == list(headings) and all(len(line) == len(header) for line in lines)


def _csv_lines(file: Path) -> list[list[str]]:
    return list(csv.reader(io.StringIO(read_bytes(file).decode("utf-8-sig"), newline="")))


def _is_cell_of(cell: str, value: Any) -> bool:
    if value is None:
        return not cell
    if isinstance(value, str | bool):
        return cell in (str(value), f"'{value}")  # the apostrophe keeps a name from being a formula
    return math.isclose(float(cell), value, rel_tol=1e-12)


@_none_if_unreadable
def is_page(file: Path) -> bool:
    """Whether an HTML file has fmssim's first and last lines, and its version in the footer."""
    content = read_bytes(file).strip()
    return bool(
        content.startswith(b"<!doctype html>")
        and content.endswith(b"</html>")
        and _PAGE_FOOTER.search(content)
    )


@_none_if_unreadable
def is_chart(file: Path) -> bool:
    """Whether matplotlib saved a picture with fmssim's settings, which are not its defaults."""
    content = read_bytes(file)
    match file.suffix:
        case ".png":
            return b"Matplotlib version" in content[:200] and _PNG_RESOLUTION in content[:200]
        case ".svg":
            return b'<g id="figure_1">' in content[:1000] and b"<metadata" not in content
        case _:
            return b"/Creator (Matplotlib" in content and b"/CreationDate" not in content


@_none_if_unreadable
def is_workbook(file: Path) -> bool:
    """Whether a workbook names fmssim's version, and no other program has saved it since."""
    with zipfile.ZipFile(file) as archive:
        version = re.search(rb"<t>fmssim \d", _part(archive, "xl/sharedStrings.xml"))
        return bool(version) and _XLSXWRITER in _part(archive, "docProps/app.xml")


@_none_if_unreadable
def is_written_by(file: Path, write: Callable[[Path], object]) -> bool:
    """Whether `write` gives exactly this file, apart from a workbook's creation date."""
    with tempfile.TemporaryDirectory() as scratch:
        write(again := Path(scratch, file.name))
        if zipfile.is_zipfile(again):
            return _is_same_workbook(again, file)
        return again.read_bytes() == read_bytes(file)


def _is_same_workbook(first: Path, second: Path) -> bool:
    with zipfile.ZipFile(first) as one, zipfile.ZipFile(second) as other:
        names = set(one.namelist()) - {_CREATION_DATE}
        return one.namelist() == other.namelist() and all(
            _part(one, name) == _part(other, name) for name in names
        )


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as part:
        return part.read(limits.FILE_BYTES)

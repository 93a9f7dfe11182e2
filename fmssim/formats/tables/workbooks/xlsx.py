"""The true size and the special cells of an xlsx workbook, from its XML.

The size that a sheet states is not used: it may be wrong, and it counts cells that are only
formatted. Regular expressions do the work, since an XML parser would take several times as long.
"""

import posixpath
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np

from fmssim.formats.tables.workbooks.size import WorkbookSize
from fmssim.formats.tables.workbooks.special_cells import Position, SpecialCells
from fmssim.model.ticks import Ints

WORKBOOK = "xl/workbook.xml"

_BLOCK_BYTES = 2**20
_SHORT_TEXT = 50  # characters; too short for any number of cells to pass the limit on text
_STRING_MARKUP = len("<si><t></t></si>")
_STRING = re.compile(rb"<(?:\w+:)?si[\s>/]")
_CELL_START = re.compile(rb"<(?:\w+:)?c[\s>/]")
# Spreadsheets begin every cell with its address, as in <c r="B7". The format does not require it.
_IRREGULAR_CELL = re.compile(rb'<(?:\w+:c[\s>/]|c(?! r="[A-Z]{1,3}[0-9]{1,7}")[\s>/])')
_ROW_OR_CELL = re.compile(rb"<(/?)(?:\w+:)?(row|c)((?:\s[^<>]*)?/?)>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")
# These three expect regular cells.
_FILLED = re.compile(rb'<c r="([A-Z]+)([0-9]+)"[^>]*+(?<!/)>\s*<(?!/)')
_SHARED = re.compile(rb"""t=["']s["'][^<]*<(?:\w+:)?v>(\d{1,9})<""")
_CELL = re.compile(rb'<c r="([A-Z]+)([0-9]+)"([^>]*+)(?<!/)>(.{0,9000}?)</c>', re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")


def scan_xlsx(archive: ZipFile, size: WorkbookSize) -> dict[str, SpecialCells]:
    """Check the size of all sheets, and then find the special cells of each."""
    paths = dict(_sheet_paths(archive))
    lengths = _string_lengths(_read(archive, "xl/sharedStrings.xml"))
    has_long_text = lengths.max(initial=0) > _SHORT_TEXT
    for path in paths.values():
        size.start_sheet()
        for block in _blocks(_read(archive, path)):
            if filled := _FILLED.findall(block):
                columns, rows = {cell[0] for cell in filled}, {cell[1] for cell in filled}
                size.extend_to(max(map(int, rows)), max(map(_column_number, columns)))
            if has_long_text:
                used = np.fromiter(map(int, _SHARED.findall(block)), dtype=np.int64)
                size.add_text(int(lengths.take(used, mode="clip").sum()))
    never_opened = b'fullCalcOnLoad="1"' in _read(archive, WORKBOOK)
    return {
        name: SpecialCells(list(_without_value(_read(archive, path), never_opened)))
        for name, path in paths.items()
    }


def _read(archive: ZipFile, path: str) -> bytes:
    """A file in the archive, or nothing. As in calamine, case and slashes may differ."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    return archive.read(names[path.lower()]) if path.lower() in names else b""


def _sheet_paths(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(_read(archive, "xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    for sheet in ElementTree.fromstring(_read(archive, WORKBOOK)).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        yield sheet.get("name", ""), paths.get(link, "")


def _string_lengths(xml: bytes) -> Ints:
    """The approximate length of each shared string."""
    starts = np.fromiter(map(re.Match.start, _STRING.finditer(xml)), dtype=np.int64)
    lengths: Ints = np.diff(starts, append=len(xml)) - _STRING_MARKUP
    return lengths.clip(min=0)


def _blocks(xml: bytes) -> Iterator[bytes]:
    """A sheet's XML in blocks of whole cells, each of which begins with its address."""
    addresses = _Addresses() if _IRREGULAR_CELL.search(xml) else None
    start = 0
    while start < len(xml):
        next_cell = _CELL_START.search(xml, start + _BLOCK_BYTES)
        end = next_cell.start() if next_cell else len(xml)
        yield _ROW_OR_CELL.sub(addresses.add, xml[start:end]) if addresses else xml[start:end]
        start = end


class _Addresses:
    """Follows a sheet's rows and cells. One without an address comes after the previous one."""

    def __init__(self) -> None:
        self.row = self.column = 0

    def add(self, tag: re.Match[bytes]) -> bytes:
        """The tag; that of a cell in the regular form."""
        closing, name, attributes = tag.groups()
        if closing:
            return b"</%b>" % name
        stated = _ADDRESS.search(attributes)
        if name == b"row":
            self.row, self.column = int(stated[2]) if stated else self.row + 1, 0
            return tag[0]
        self.column = _column_number(stated[1].upper()) if stated else self.column + 1
        row = int(stated[2]) if stated else self.row
        return b'<c r="%b%d"%b>' % (_column_letters(self.column), row, attributes)


def _column_number(letters: bytes) -> int:
    """A is 1, AA is 27."""
    number = 0
    for letter in letters[:9]:
        number = 26 * number + letter - ord("A") + 1
    return number


def _column_letters(number: int) -> bytes:
    before, last = divmod(number - 1, 26)
    return (_column_letters(before) if before > 0 else b"") + bytes([ord("A") + last])


def _without_value(xml: bytes, never_opened: bool) -> Iterator[Position]:
    """A program that writes a formula leaves its value out, or puts 0 in its place."""
    if b't="e"' not in xml and not _FORMULA.search(xml):
        return
    for block in _blocks(xml):
        for letters, row, attributes, inside in _CELL.findall(block):
            value = _VALUE.search(inside)
            missing = (never_opened and value[1] == b"0") if value else b't="str"' not in attributes
            if b't="e"' in attributes or (missing and _FORMULA.search(inside)):
                yield int(row) - 1, _column_number(letters) - 1

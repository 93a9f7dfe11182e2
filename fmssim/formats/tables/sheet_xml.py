"""What the workbook reader does not tell, taken from the workbook's own XML.

It gives error values and uncalculated formulas as blanks, which a table would misread, knows no
merged cells in ods, and spends memory on a sheet's whole rectangle.
"""

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from fmssim.model import limits

Area = tuple[tuple[int, int], tuple[int, int]]  # the first and last row and column, from 0

_FILLED = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"[^>/]*><(?!/)')
_DIMENSION = re.compile(rb'dimension ref="\w+:([A-Z]{1,3})(\d{1,7})"')
_CELL = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,7})"([^>/]*)>(.{0,9000}?)</(?:\w+:)?c>', re.S
)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class Marks(NamedTuple):
    """A sheet's cells that have no usable value, and its merged areas."""

    valueless: list[tuple[int, int]]
    merged: list[Area]


def read_marks(archive: ZipFile, source: str) -> dict[str, Marks]:
    """The marks of each sheet. Refuses a sheet that spans too many cells."""
    names = archive.namelist()
    if "content.xml" in names:
        tables = ElementTree.fromstring(archive.read("content.xml")).iter(f"{_TABLE}table")
        return {table.get(f"{_TABLE}name", ""): _ods_marks(table, source) for table in tables}
    if "xl/workbook.xml" not in names:
        return {}
    never_opened = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    marks = {}
    for name, path in _xlsx_sheets(archive):
        xml = archive.read(path) if path in names else b""
        _check_span(xml, source)
        marks[name] = Marks(_valueless(xml, never_opened), [])
    return marks


def _xlsx_sheets(archive: ZipFile) -> Iterator[tuple[str, str]]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        yield sheet.get("name", ""), paths.get(link, "")


def _column(letters: bytes) -> int:
    """A is 1, AA is 27."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _check_span(xml: bytes, source: str) -> None:
    stated = _DIMENSION.search(xml[:4000])
    if stated and _column(stated[1]) * int(stated[2]) <= limits.CELLS:
        return
    columns, rows = {b"A"}, 0
    for cell in _FILLED.finditer(xml):  # the stated span also counts cells that are only coloured
        columns.add(cell[1])
        rows = max(rows, int(cell[2]))
    limits.check_limit(max(map(_column, columns)) * rows, limits.CELLS, "cells", source)


def _valueless(xml: bytes, never_opened: bool) -> list[tuple[int, int]]:
    """A program that writes a formula leaves its value out, or puts 0 in its place."""
    if b't="e"' not in xml and not _FORMULA.search(xml):
        return []
    found = []
    for letters, row, attributes, inside in _CELL.findall(xml):
        value = _VALUE.search(inside)
        missing = (never_opened and value[1] == b"0") if value else b't="str"' not in attributes
        if b't="e"' in attributes or (missing and _FORMULA.search(inside)):
            found.append((int(row) - 1, _column(letters) - 1))
    return found


def _ods_marks(table: ElementTree.Element, source: str) -> Marks:
    marks = Marks([], [])
    row = width = 0
    for cells in table.iter(f"{_TABLE}table-row"):
        column, height = 0, _count(cells, "rows-repeated")
        for cell in cells:
            repeats = _count(cell, "columns-repeated")
            valued = any(key.endswith("}value-type") for key in cell.attrib)
            if valued:
                width = max(width, column + repeats)
                limits.check_limit((row + height) * width, limits.CELLS, "cells", source)
            if cell.get(_ODS_KIND) == "error" or (
                cell.get(f"{_TABLE}formula") and not valued and not len(cell)
            ):
                marks.valueless.append((row, column))
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                marks.merged.append(((row, column), (row + down - 1, column + across - 1)))
            column += repeats
        row += height
    return marks


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))

"""The rows of a workbook's tables, written as XML a column at a time.

XlsxWriter makes the workbook with its styles and header rows, and these rows are inserted
afterwards. For a large schedule that is five times as fast as passing it every cell.
"""

import io
import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from xlsxwriter.utility import xl_col_to_name

MAX_TEXT_LENGTH = 32_767  # of a cell, in Excel
# XML cannot hold these characters, so a spreadsheet writes them as _xHHHH_. It does the same with
# the first underscore of a text that only looks like such a code.
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_DIMENSION = re.compile(r'(<dimension ref="A1)[^"]*')

Cells = Sequence[str]  # of one column, each without its address; a blank cell is empty


class Rows:
    """The cells under a sheet's header row."""

    def __init__(self, columns: Sequence[Cells]) -> None:
        self.columns = columns
        self.last_cell = f"{xl_col_to_name(len(columns) - 1)}{len(columns[0]) + 1}"

    def xml(self) -> str:
        numbers = list(map(str, range(2, len(self.columns[0]) + 2)))
        pieces = [[f'<row r="{row}">' for row in numbers]]
        for column, cells in enumerate(self.columns):
            name, addressed = xl_col_to_name(column), zip(numbers, cells, strict=True)
            pieces.append([cell and f'<c r="{name}{row}"{cell}' for row, cell in addressed])
        pieces.append(["</row>"] * len(numbers))
        return "".join(map("".join, zip(*pieces, strict=True)))


def cells_of(values: Sequence[Any], style: int) -> list[str]:
    """`style` is the index of a format. None, NaN and infinity leave the cell blank."""
    distinct = {value: cell_of(value, style) for value in set(values)}
    return [distinct[value] for value in values]


def cell_of(value: Any, style: int) -> str:
    """Text is always written as text, never as a formula."""
    styled = f' s="{style}"' if style else ""
    if isinstance(value, str):
        text = _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:MAX_TEXT_LENGTH])
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f'{styled} t="inlineStr"><is><t{space}>{escape(text, quote=False)}</t></is></c>'
    if value is None or not math.isfinite(value):
        return ""
    return f"{styled}><v>{value:.16G}</v></c>"


def write_with_rows(workbook: bytes, rows: Mapping[int, Rows], path: Path) -> None:
    """Copy the workbook to `path`, and add the rows of each sheet. Sheets count from 1."""
    parts = {f"xl/worksheets/sheet{number}.xml": own for number, own in rows.items()}
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for entry in source.infolist():
            content = source.read(entry)
            if own := parts.get(entry.filename):
                sheet = _DIMENSION.sub(rf"\1:{own.last_cell}", content.decode(), count=1)
                before, end, after = sheet.partition("</sheetData>")
                content = f"{before}{own.xml()}{end}{after}".encode()
            target.writestr(entry, content, compresslevel=2)

"""Write tables atomically, in a form in which spreadsheets show names as text."""

import csv
import io
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_integer_dtype, is_numeric_dtype

from fmssim.formats.files import PathName, atomic_path, write_text
from fmssim.formats.text.names import escape_formula
from fmssim.model import limits
from fmssim.model.errors import InputError

_MAX_SHEET_ROWS = 2**20


def table_suffix(path: PathName) -> str:
    """The name's suffix. Rejects that of a kind of file that cannot be written."""
    suffix = Path(path).suffix.lower()
    if suffix in (".xls", ".ods", ".xlsm", ".xlsb", ".toml"):
        raise InputError(f"{path}: a table cannot be saved as {suffix}; use .csv or .xlsx")
    return suffix


def write_table(path: PathName, frame: pd.DataFrame) -> None:
    """Write CSV, or by the suffix TSV or xlsx."""
    suffix = table_suffix(path)
    if suffix == ".xlsx":
        write_workbook(path, {"table": frame})
        return
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t" if suffix == ".tsv" else ",", lineterminator="\n")
    writer.writerows(_rows(frame, cache(escape_formula)))
    content = text.getvalue()
    # Without a byte-order mark, spreadsheets on Windows read the file in a code page.
    write_text(path, content, "utf-8" if content.isascii() else "utf-8-sig")


def write_workbook(path: PathName, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Write each table on its own sheet. Columns of names are formatted as text."""
    import xlsxwriter

    content = io.BytesIO()
    literal = {"strings_to_formulas": False, "strings_to_urls": False, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(content, {"in_memory": True, **literal}) as book:
        bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for name, frame in sheets.items():
            limits.check_limit(len(frame), _MAX_SHEET_ROWS - 1, "rows on a sheet", str(path))
            sheet = book.add_worksheet(name)
            sheet.add_write_handler(str, lambda worksheet, *cell: worksheet.write_string(*cell))
            for column, kind in enumerate(frame.dtypes):
                sheet.set_column(column, column, 18, None if is_numeric_dtype(kind) else as_text)
            for number, row in enumerate(_rows(frame)):
                cells = [None if cell == "" else cell for cell in row]
                sheet.write_row(number, 0, cells, None if number else bold)
            sheet.freeze_panes(1, 0)
    with atomic_path(path) as temporary:
        temporary.write_bytes(content.getvalue())


def _rows(frame: pd.DataFrame, text: Callable[[str], str] = str) -> list[tuple[Any, ...]]:
    """The header and the rows, with None for a missing value and whole numbers as int."""

    def plain(cell: Any) -> Any:
        if isinstance(cell, str):
            return text(cell)
        return int(cell) if isinstance(cell, float) and cell.is_integer() else cell

    def cells(column: "pd.Series[Any]") -> list[Any]:
        values: list[Any] = column.astype(object).where(column.notna(), None).tolist()
        return values if is_integer_dtype(column) else list(map(plain, values))

    columns = [cells(column) for _, column in frame.items()]
    return [tuple(text(str(name)) for name in frame.columns), *zip(*columns, strict=True)]

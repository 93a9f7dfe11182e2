"""Write tables and scenarios, atomically, so that spreadsheets show names as text."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype

from fmssim.formats.documents import FORMAT, write_document
from fmssim.formats.files import PathName, atomic_path, write_text
from fmssim.formats.scenario.inline import scenario_to_data
from fmssim.formats.text.headings import unit_of
from fmssim.formats.text.names import guarded
from fmssim.formats.text.toml_text import toml_of
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario

_SHEET_ROWS = 2**20  # the most that a worksheet holds


def table_suffix(path: PathName) -> str:
    """The name's suffix, unless it promises a kind of file that cannot be written."""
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
    for row in _rows(frame):
        writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])
    content = text.getvalue()
    # Without a mark, spreadsheets on Windows take any other letters for those of a code page.
    write_text(path, content, "utf-8" if content.isascii() else "utf-8-sig")


def write_workbook(path: PathName, sheets: Mapping[str, pd.DataFrame]) -> None:
    """Write each table on its own sheet. What is typed into a column of names stays text."""
    import xlsxwriter

    content = io.BytesIO()
    literal = {"strings_to_formulas": False, "strings_to_urls": False, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(content, {"in_memory": True, **literal}) as book:
        bold, as_text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        for name, frame in sheets.items():
            limits.check_limit(len(frame), _SHEET_ROWS - 1, "rows on a sheet", str(path))
            sheet = book.add_worksheet(name)
            sheet.add_write_handler(str, lambda own, *cell: own.write_string(*cell))
            for column, kind in enumerate(frame.dtypes):
                sheet.set_column(column, column, 18, None if is_numeric_dtype(kind) else as_text)
            for number, row in enumerate(_rows(frame)):
                cells = [None if cell == "" else cell for cell in row]
                sheet.write_row(number, 0, cells, None if number else bold)
            sheet.freeze_panes(1, 0)
    with atomic_path(path) as draft:
        draft.write_bytes(content.getvalue())


def save_scenario(scenario: Scenario, path: PathName) -> None:
    """Save a whole scenario as .toml or .json, or its routing alone as a table."""
    suffix = Path(path).suffix.lower()
    if suffix == ".toml":
        write_text(path, scenario_toml(scenario))
    elif suffix == ".json":
        write_document(path, {"scenario": scenario_to_data(scenario)})
    else:
        time = f"time ({unit})" if (unit := unit_of(scenario.settings.time_unit)) else "time"
        write_table(path, scenario.routing.to_frame().rename(columns={"time": time}))


def scenario_toml(scenario: Scenario) -> str:
    """The scenario as one TOML text that needs no other file."""
    data = scenario_to_data(scenario, defaults=False)
    return toml_of({"format": FORMAT, "name": scenario.name, **data})


def _rows(frame: pd.DataFrame) -> list[tuple[Any, ...]]:
    """The header and the rows, with None for a missing value and whole numbers as int."""
    columns = [
        [
            int(cell) if isinstance(cell, float) and cell.is_integer() else cell
            for cell in column.astype(object).where(column.notna(), None).tolist()
        ]
        for _, column in frame.items()
    ]
    return [tuple(map(str, frame.columns)), *zip(*columns, strict=True)]

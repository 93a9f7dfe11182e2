"""The sheets of report.xlsx, in one style."""

import math
import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from fmssim.analysis.statistics.date_columns import as_array, date_texts, is_date_column
from fmssim.report import palette
from fmssim.report.dispatch import TOOL_LISTS
from fmssim.report.sheet_rows import Rows, cell_of, cells_of
from fmssim.report.text.wording import is_numeric, printable, text_width
from fmssim.report.tool_room import ACTIONS

BLANK: Any = None  # pandas accepts None as a missing value, but its type hints do not
MAX_NAME_LENGTH = 31
MAX_COLUMN_WIDTH = 90
SHARES = frozenset({"utilization", "open_utilization", "mean", "chance", "low", "high", "share"})
LIST_WIDTH = 40  # of a column of the tool room's list, whose text wraps
DAY_ZERO = np.datetime64("1899-12-30")  # from which a spreadsheet counts days
FIRST_DAY = 61  # 1 March 1900; programs disagree about the days before, which are written as text
DATE_FORMATS = {10: "yyyy-mm-dd", 16: "yyyy-mm-dd hh:mm", 19: "yyyy-mm-dd hh:mm:ss"}  # by length


class SheetWriter:
    """Adds sheets to a workbook. Text is always written as text, never as a formula."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.rows: dict[int, Rows] = {}  # of each table, to add once the workbook is closed
        self.taken = {"history"}  # Excel reserves this name
        header = {"bold": True, "font_color": "white", "bg_color": palette.BLUE}
        self.header = book.add_format(header)
        self.bold = book.add_format({"bold": True, "valign": "top"})
        self.share = book.add_format({"num_format": "0.0%"})
        self.wrapped = book.add_format({"align": "left", "valign": "top", "text_wrap": True})
        self.left_share = book.add_format({"align": "left", "num_format": "0.0%"})
        self.dates = {
            length: book.add_format({"align": "left", "num_format": code})
            for length, code in DATE_FORMATS.items()
        }

    def add_summary(self, facts: list[tuple[str, object]]) -> None:
        sheet = self._new_sheet("Summary", ["figure", "value"])
        sheet.set_column(0, 0, max(len(name) for name, _ in facts) + 2)
        sheet.set_column(1, 1, MAX_COLUMN_WIDTH)
        for row, (name, value) in enumerate(facts, 1):
            sheet.write_string(row, 0, name, self.bold)
            if isinstance(value, datetime):
                ((day, style, _),) = self._dates(pd.Series([value], dtype="datetime64[s]"))
                _write(sheet, row, 1, day, style)
            else:
                _write(sheet, row, 1, value, self.left_share if name == "Gap" else self.wrapped)

    def add_table(self, name: str, frame: pd.DataFrame) -> None:
        sheet, columns = self._new_sheet(name, list(frame.columns)), []
        sheet.autofilter(0, 0, len(frame), len(frame.columns) - 1)
        for column, (heading, values) in enumerate(frame.items()):
            if is_date_column(values):
                dates = list(self._dates(values))
                columns.append([cell_of(value, _index(style)) for value, style, _ in dates])
                longest = max((length for _, _, length in dates), default=0)
                sheet.set_column(column, column, max(len(str(heading)) + 4, longest + 2))
                continue
            style = self.share if heading in SHARES and "figure" not in frame else None
            cells = values.to_numpy(dtype=object, na_value=BLANK).tolist()
            width = _width(str(heading), set(cells) - {None}, is_numeric(values))
            if heading in (*ACTIONS.values(), *TOOL_LISTS) and not is_numeric(values):
                style, width = self.wrapped, min(width, LIST_WIDTH)
            sheet.set_column(column, column, width)
            columns.append(cells_of(cells, _index(style)))
        self.rows[len(self.book.worksheets())] = Rows(columns)

    def _dates(self, values: "pd.Series[Any]") -> Iterator[tuple[Any, Any, int]]:
        """Each cell's value, format and length. It looks like its text in the CSV files."""
        texts, days = date_texts(values), (as_array(values) - DAY_ZERO) / np.timedelta64(1, "D")
        for text, day in zip(texts, days.tolist(), strict=True):
            if text and day >= FIRST_DAY:
                yield day, self.dates[len(text)], len(text)
            else:
                yield text, None, len(text or "")

    def _new_sheet(self, name: str, headings: list[str]) -> Any:
        sheet = self.book.add_worksheet(self._free_name(name))
        sheet.write_row(0, 0, headings, self.header)
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&C&A")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # names such as 007
        return sheet

    def _free_name(self, wanted: str) -> str:
        """Excel limits a sheet's name in length and characters, and ignores its case."""
        stem = re.sub(r"[\[\]:*?/\\\U00010000-\U0010ffff]", "_", printable(wanted)).lstrip("'")
        name, count = stem[:MAX_NAME_LENGTH].rstrip("'") or "_", 1
        while name.casefold() in self.taken:
            count += 1
            name = f"{stem[: MAX_NAME_LENGTH - 7]} ({count})"
        self.taken.add(name.casefold())
        return name


def _index(style: Any) -> int:
    """A format's number in the workbook. Asking for it also makes XlsxWriter save the format."""
    return int(style._get_xf_index()) if style else 0


def _write(sheet: Any, row: int, column: int, value: Any, style: Any) -> None:
    """A missing value leaves the cell blank."""
    if isinstance(value, str) and value.startswith("<r>"):  # XlsxWriter takes this for its own XML
        sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:])
    elif isinstance(value, str):
        sheet.write_string(row, column, value, style)
    elif value is not None and value is not pd.NA and math.isfinite(value):
        sheet.write_number(row, column, value, style)


def _width(heading: str, distinct: set[Any], numeric: bool) -> int:
    """In letters, with room for the filter's button."""
    if numeric:
        widest = min(max(map(len, map("{:.10g}".format, distinct)), default=0), 11)
    else:
        widest = max(map(text_width, map(str, distinct)), default=0)
    return min(max(len(heading) + 4, widest + 2), MAX_COLUMN_WIDTH)

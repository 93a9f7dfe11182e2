"""Delimited text such as CSV: find the delimiter, and split the text into a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fmssim.formats.tables.delimited_size import check_table_size, unclosed_quote
from fmssim.formats.tables.grid import CellGrid, cell_text, grid_of, without_empty_rows
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.headings import HEADER_ROWS, heading_of
from fmssim.model.errors import InputError
from fmssim.model.ticks import Ints

BULK_CHARACTERS = 200_000

# The first wins a tie. The comma is last, since it may be a decimal separator.
_DELIMITERS = "\t;\u061b|,"
_SAMPLE_CHARACTERS = 200_000
_DECLARED = re.compile(r'\n*"?sep=([^\n"])"?[,;\t ]*(?=\n)', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<html|<table|<meta|MIME-Version:|%PDF)", re.IGNORECASE)


def text_grid(file: TextFile) -> CellGrid:
    """The cells of a text file. Row numbers are those that a spreadsheet would show."""
    source, head = file.source, file.head()
    if _MARKUP.match(head):
        raise InputError(
            f"{source}: this is a web page, XML or PDF, despite its file name; "
            "open it in a spreadsheet and save it as xlsx or CSV"
        )
    if declared := _DECLARED.match(head):
        delimiter, start = declared[1], declared.end()
    else:
        delimiter, start = max(_DELIMITERS, key=lambda candidate: _fit(head, candidate)), 0
    check_table_size(file, delimiter)
    text = file.text()[start:].rstrip("\n")
    if '" ' in text:
        text = re.sub(f'" +(?=[{re.escape(delimiter)}\n]|$)', '"', text)
    grid = _bulk_grid(text, delimiter, source)
    grid = grid or grid_of(_records(text, delimiter, source), source, delimiter)
    _check_quotes(text, grid)
    return replace(grid, warnings=file.warnings)


def split_single_column(grid: CellGrid) -> CellGrid:
    """Split a sheet that has each line in one cell, as after opening with the wrong delimiter."""
    if grid.cells[:HEADER_ROWS].astype(bool).any(axis=0).sum() != 1:
        return grid
    used = grid.cells.astype(bool).any(axis=0)
    if used.sum() != 1:
        return grid
    lines = [""] * int(grid.rows[-1])
    for row, line in zip(grid.rows.tolist(), grid.cells[:, used.argmax()], strict=True):
        lines[row - 1] = line
    file = TextFile("\n".join(lines).encode("utf-8-sig", "replace"), grid.source)
    return replace(text_grid(file), warnings=grid.warnings)


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """Score a delimiter: the most known headings in one row, and the most rows of one length."""
    sample = io.StringIO(text[:_SAMPLE_CHARACTERS])
    try:
        rows = list(islice(csv.reader(sample, delimiter=delimiter), HEADER_ROWS))
    except csv.Error:
        return 0, 0
    split = [row for row in rows if len(row) > 1]
    known = ({heading_of(cell_text(cell)).fields for cell in row[:50]} - {()} for row in split)
    lengths = Counter(map(len, split))
    return max(map(len, known), default=0), max(lengths.values(), default=0)


def _bulk_grid(text: str, delimiter: str, source: str) -> CellGrid | None:
    """Split a large file quickly with pandas. None if it needs the slower, general reader."""
    if len(text) < BULK_CHARACTERS or not delimiter.isascii():
        return None
    content = text.encode("utf-8") + b"\n"
    raw = np.frombuffer(content, dtype=np.uint8)
    ends, marks = (np.flatnonzero(raw == ord(sign)) for sign in ("\n", delimiter))
    if b'"' in content and not _simply_quoted(raw, ends, marks):
        return None
    lengths = np.diff(np.searchsorted(marks, ends), prepend=0) + 1
    width = int(lengths.max())
    if width > len(lengths):
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(content),
            sep=delimiter,
            names=range(width),
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError:  # pandas fails on some runs of short rows
        return None
    columns = [
        np.array([*map(cell_text, column.cat.categories), ""], dtype=object)[column.cat.codes]
        for _, column in frame.items()
    ]
    return without_empty_rows(np.stack(columns, axis=1), lengths, source, delimiter)


def _simply_quoted(raw: NDArray[np.uint8], ends: Ints, marks: Ints) -> bool:
    """Whether no quoted cell holds a delimiter or a line break."""
    quotes = np.flatnonzero(raw == ord('"'))
    return not any((np.searchsorted(quotes, places) % 2).any() for places in (ends, marks))


def _records(text: str, delimiter: str, source: str) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(text.encode("utf-8")), encoding="utf-8")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 0
    try:
        for record in reader:
            yield record
            line = reader.line_num
    except csv.Error:
        raise unclosed_quote(source, f"line {line + 1}") from None


def _check_quotes(text: str, grid: CellGrid) -> None:
    """Reject two stray quotes, such as ditto marks, that join the rows between them in a cell."""
    if '"' not in text or not grid.cells.size or text.rstrip().count("\n") < grid.rows[-1]:
        return
    for row, record in enumerate(_records(text, grid.delimiter, grid.source), 1):
        for cell in record:
            breaks = cell.count("\n")
            if breaks and cell.count(grid.delimiter) == breaks * (len(record) - 1) > 2:
                raise unclosed_quote(grid.source, f"row {row}")

"""Cells that a text file's delimiter did not split rightly."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from fmssim.formats.routing.forms.route_text import route_in
from fmssim.formats.tables.grid import CellGrid, any_in_row, grid_of, map_distinct
from fmssim.formats.text.headings import HEADER_ROWS

_LABEL_WITH_NUMBER = re.compile(r"(?i)^(job|part|machine) (\d+):?(?=\s)")
_GAPS = re.compile(r"\s{2,}"), re.compile(r"\s+")


def with_whole_cells(grid: CellGrid) -> CellGrid:
    """Split columns that only spaces set apart, and join a pair that its own comma has split."""
    if grid.delimiter and map_distinct(grid.cells[:HEADER_ROWS], _open_brackets, int).any():
        grid = _with_rows(grid, [_joined(row, grid.delimiter) for row in grid.cells.tolist()])
    used = any_in_row(grid.cells.T)
    if used.sum() != 1:
        return grid
    lines = grid.cells[:, used.argmax()].tolist()
    if route_in(lines[-1]):
        return grid
    if route_in(lines[-1].partition(":")[2]):
        return _with_rows(grid, [line.split(":", 1) for line in lines])
    return _split_at_spaces(grid, lines)


def _split_at_spaces(grid: CellGrid, lines: list[str]) -> CellGrid:
    """Wide gaps come first, since a name may hold a single space."""
    lines = [_LABEL_WITH_NUMBER.sub("\\1\0\\2", line) for line in lines]
    finest = [len(_GAPS[1].split(line)) for line in lines[:HEADER_ROWS]]
    for gap in _GAPS:
        rows = [[cell.replace("\0", " ").rstrip(":") for cell in gap.split(line)] for line in lines]
        width, count = Counter(map(len, rows[:HEADER_ROWS])).most_common(1)[0]
        if width > 1 and 2 * count > len(finest) and not any(map(_is_run, rows[-1])):
            break
    else:
        return grid
    for at, row in enumerate(rows):
        if not any(cell[-1:].isdecimal() for cell in row) and len(row) not in (width - 1, width):
            rows[at] = [lines[at]]  # a title
        elif len(row) == width - 1 and at + 1 < len(rows) and not row[-1][:1].isdecimal():
            row.insert(0, "")  # a header with an empty corner
    return _with_rows(grid, rows)


def _is_run(cell: str) -> bool:
    return sum(word[:1].isdecimal() for word in cell.split()) > 1


def _open_brackets(cell: str) -> int:
    return sum(map(cell.count, "([{")) - sum(map(cell.count, ")]}"))


def _joined(row: list[str], delimiter: str) -> list[str]:
    """The row itself if a bracket is never closed."""
    cells: list[str] = []
    depth = 0
    for cell in row:
        if depth > 0:
            cells[-1] += delimiter + cell
        else:
            cells.append(cell)
        depth = max(depth + _open_brackets(cell), 0)
    return row if depth else cells


def _with_rows(grid: CellGrid, rows: list[list[str]]) -> CellGrid:
    found = grid_of(rows, grid.source, grid.delimiter)
    return replace(found, rows=np.asarray(grid.rows)[found.rows - 1], warnings=grid.warnings)

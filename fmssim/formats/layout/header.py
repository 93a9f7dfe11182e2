"""Find the tables of paths and of nodes in a sheet, and the column of each of their fields."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from fmssim.formats.layout.lengths import split_length
from fmssim.formats.layout.words import layout_heading, names_time, words
from fmssim.formats.tables.grid import CellGrid, any_in_row, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.text.headings import HEADER_ROWS, folded
from fmssim.formats.text.names import quoted_list
from fmssim.formats.text.numerals import is_number
from fmssim.model.errors import InputError
from fmssim.model.ticks import Ints

END_POSITIONS = ("from x", "from y", "to x", "to y")
WAY_FIELDS = ("two-way", "one-way", "direction")
PATH_FIELDS = ("from", "to", "length", "unit", *WAY_FIELDS, *END_POSITIONS)


def fields_in(cells: Sequence[str]) -> set[str]:
    return {layout_heading(cell).field for cell in cells} - {""}


def is_titled(grid: CellGrid, kind: str) -> bool:
    """Whether the sheet's name ends in a word of this list of the vocabulary."""
    return folded(grid.source).endswith(tuple(words(kind)))


def path_header_row(grid: CellGrid) -> int | None:
    """The first row that names from and to."""
    rows = enumerate(grid.cells[:HEADER_ROWS, :HEADER_ROWS].tolist())
    return next((at for at, cells in rows if fields_in(cells) >= {"from", "to"}), None)


def node_header_row(grid: CellGrid, rows: int | None = None) -> int | None:
    """The first row that names x and y, and holds no number. It may be far below the paths."""
    is_x = map_distinct(
        grid.cells[:rows],
        lambda cell: "x" in cell.lower() and layout_heading(cell).field == "x",
        bool,
    )
    for at in np.flatnonzero(any_in_row(is_x)).tolist():
        fields = fields_in(cells := grid.cells[at].tolist())
        x = int(is_x[at].argmax())
        stands_apart = "from" not in fields or "node" in fields or "" in cells[max(x - 2, 1) : x]
        if "y" in fields and stands_apart and not any(map(is_number, cells)):
            return int(at)
    return None


def split_tables(grid: CellGrid) -> tuple[CellGrid, CellGrid | None]:
    """The rows of the paths, and those of the nodes if they stand above, below or beside them."""
    paths, nodes = path_header_row(grid), node_header_row(grid)
    if paths is None or nodes is None:
        return grid, None
    if paths == nodes:
        return grid, grid
    cut = max(paths, nodes)
    if np.count_nonzero(grid.cells[cut - 1]) == 1:  # the second table's title
        cut -= 1
    upper, lower = _rows(grid, slice(cut)), _rows(grid, slice(cut, None))
    return (upper, lower) if paths < nodes else (lower, upper)


def path_header(grid: CellGrid) -> Header:
    """Without known headings, a table of two names and a number is read as from, to, length."""
    at = path_header_row(grid)
    if at is None:
        return _guessed_header(grid)
    header = columns_of(grid, at, PATH_FIELDS)
    fields = fields_in(header.cells)
    if fields >= {"x", "y"} and not fields & set(END_POSITIONS) and node_header_row(grid) != at:
        header.columns |= {f"from {a}": c for a, c in columns_of(grid, at, "xy").columns.items()}
        header.warnings.append(
            "x and y are read as the position of `from`; "
            "if that is wrong, rename them to_x and to_y"
        )
    return header


def node_header(grid: CellGrid) -> Header:
    at = node_header_row(grid)
    if at is None:
        raise InputError(
            f"{grid.source}: the table of positions has no header row with known column names; "
            "begin with node,x,y"
        )
    header = columns_of(grid, at, ("x", "y"))
    fields = [layout_heading(cell).field for cell in header.cells]
    before = [c for c in range(header.columns["x"]) if grid.cells[at + 1 :, c].any()]
    named = [c for field in ("node", "label") for c, found in enumerate(fields) if found == field]
    if "from" in fields:  # beside the paths, whose columns come first
        named, before = [c for c in named if fields[c] == "node"], before[-1:]
    if not (named or before):
        raise InputError(
            f"{grid.source}: row {grid.rows[at]}: the positions have no node column; add one"
        )
    header.columns["node"] = (named or before)[0]
    return header


def columns_of(grid: CellGrid, at: int, fields: Collection[str]) -> Header:
    """The header in this row. Two columns with different cells for one field are rejected."""
    header, body = Header(grid, at), grid.cells[at + 1 :]
    headings = [layout_heading(cell) for cell in header.cells]
    for field in fields:
        found = [c for c, heading in enumerate(headings) if heading.field == field]
        found = [c for c in found if body[:, c].any()] or found[:1]
        found = [c for c in found if not headings[c].ambiguous] or found
        if other := next((c for c in found if (body[:, c] != body[:, found[0]]).any()), None):
            raise InputError(
                f"{grid.source}: the columns '{header.cells[found[0]]}' and "
                f"'{header.cells[other]}' could both be the {field}; rename one"
            )
        if found:
            header.columns[field] = found[0]
    return header


def _guessed_header(grid: CellGrid) -> Header:
    used = np.flatnonzero(grid.cells.astype(bool).any(axis=0)).tolist()
    if len(used) == 3:
        numbers = map_distinct(grid.cells[:, used], lambda c: is_number(split_length(c)[0]), bool)
        first = int(numbers[:, 2].argmax())
        has_names = not numbers[first:, :2].all(axis=0).any()
        is_timed = first > 0 and names_time(grid.cells[first - 1, used[2]])
        if numbers[first:, 2].all() and has_names and not is_timed:
            columns = dict(zip(("from", "to", "length"), used, strict=True))
            guess = (
                "the three columns are read as from, to and length; add these headings to be sure"
            )
            if first and grid.cells[first - 1, used].all():
                return Header(grid, first - 1, columns, [guess])
            rows = np.insert(np.arange(len(grid.rows)), first, first)
            headed = _rows(grid, rows)
            headed.cells[first, used] = list(columns)
            return Header(headed, first, columns, [guess])
    raise InputError(
        f"{grid.source}: the table of paths has no header row with known column names (its first "
        f"row has {quoted_list([cell for cell in grid.cells[0] if cell])}); "
        "begin with from,to,length, or set transport.travel to this file if it is a from-to matrix"
    )


def _rows(grid: CellGrid, rows: slice | Ints) -> CellGrid:
    return replace(grid, cells=grid.cells[rows], rows=grid.rows[rows], lengths=grid.lengths[rows])

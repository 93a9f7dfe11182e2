"""The ways in which one sheet may hold two matrices."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fmssim.formats.routing.form_words import common_kind, kind_of, label_kind, mentioned_kinds
from fmssim.formats.routing.forms.machine_matrix import is_title
from fmssim.formats.routing.forms.matrix_header import counts_up
from fmssim.formats.routing.forms.pairs import filled_down
from fmssim.formats.routing.forms.two_matrices import Block
from fmssim.formats.tables.grid import CellGrid, Mask, any_in_row, map_distinct
from fmssim.formats.text.durations import is_time
from fmssim.model import limits


def two_blocks(grid: CellGrid) -> Iterator[tuple[Block, Block]]:
    """Rows in turn, one matrix below the other, or one beside the other."""
    if grid.cells.size <= 4 * limits.OPERATIONS and grid.cells.shape[1] > 1:
        yield from _in_turn(grid)
        yield from _below(grid)
        yield from _beside(grid)


def _part(grid: CellGrid, rows: Mask | slice, columns: Mask | slice = slice(None)) -> CellGrid:
    cells = grid.cells[rows][:, columns]
    used = any_in_row(cells)
    lengths = np.full(int(used.sum()), cells.shape[1])
    return replace(grid, cells=cells[used], rows=grid.rows[rows][used], lengths=lengths)


def _role(cell: str) -> str:
    kinds = () if len(cell) > 30 or any(map(str.isdecimal, cell)) else mentioned_kinds(cell)
    return "time" if "time" in kinds else "machine" if {"machine", "route"} & set(kinds) else ""


def _in_turn(grid: CellGrid) -> Iterator[tuple[Block, Block]]:
    """Each part has a row that is marked `Machine`, and one that is marked `Time`."""
    for column in range(2):
        roles = map_distinct(grid.cells[:, column], _role)
        marked = np.flatnonzero(roles.astype(bool))
        marked = marked[len(marked) % 2 :]
        turns = roles[marked].reshape(-1, 2)
        if not len(turns) or (turns[:, 0] == turns[:, 1]).any() or (column == 0 and len(turns) < 2):
            continue
        if (np.diff(marked)[::2] != 1).any():
            continue
        cells = grid.cells.copy()
        if column:
            cells[marked, 0] = filled_down(cells[marked, 0].tolist())
        others = np.arange(cells.shape[1]) != column
        is_above = np.arange(len(cells)) < marked[0]
        yield tuple(  # type: ignore[misc]
            Block(
                _part(replace(grid, cells=cells), is_above | (roles == role), others),
                grid.cells[marked[roles[marked] == role][0], column],
            )
            for role in ("machine", "time")
        )


def _is_header(row: list[str]) -> bool:
    """In a matrix of machines, a row of words may also be a route."""
    corner, rest = row[0], [cell for cell in row[1:] if cell]
    is_corner = not corner or (bool(mentioned_kinds(corner)) and not label_kind(corner))
    if is_corner:
        return counts_up(rest) or not any(map(is_time, rest))
    return common_kind(row) == "part" or sum(label_kind(cell) == "operation" for cell in row) > 1


def _below(grid: CellGrid) -> Iterator[tuple[Block, Block]]:
    """The second begins with a title or a header, after an empty row, or halfway down."""
    grid = _part(grid, slice(None), any_in_row(grid.cells.T))
    is_data = np.array([not is_title(row) and not _is_header(row) for row in grid.cells.tolist()])
    data = np.flatnonzero(is_data)
    if len(data) < 2:
        return
    ends = data[:-1][np.diff(grid.rows[data]) > 1].tolist()
    if len(data) % 2 == 0:
        half = int(data[len(data) // 2 - 1])
        labels = grid.cells[data, 0].reshape(2, -1)
        is_apart = half in ends or (len(data) > 2 and set(labels[0]) == set(labels[1]))
        has_labels = not all(map(is_time, labels.flat))
        ends = [half] if is_apart or (len(data) > 2 and not has_labels) else ends
    for end in ends[:1] if len(ends) < 3 else ():
        yield Block(_part(grid, slice(end + 1))), Block(_part(grid, slice(end + 1, None)))


def _beside(grid: CellGrid) -> Iterator[tuple[Block, Block]]:
    """The second begins after an empty column, or with the part's column again."""
    used = any_in_row(grid.cells.T)
    starts = [at for at in range(1, len(used)) if used[at] and not used[at - 1] and used[:at].any()]
    for row in grid.cells[:3].tolist():
        starts += [at for at, cell in enumerate(row) if cell[1:] and kind_of(cell) == "part"][1:]
    for start in starts[:1]:
        every = slice(None)
        left, right = _part(grid, every, slice(start)), _part(grid, every, slice(start, None))
        yield Block(left), Block(right)

"""Find the machines that go with a matrix of times."""

from typing import NamedTuple

import numpy as np

from fmssim.formats.routing.form_words import common_kind, kind_of, label_kind
from fmssim.formats.routing.forms.matrix_header import counts_up
from fmssim.formats.routing.forms.pairs import filled_down
from fmssim.formats.routing.forms.part_rows import PartRows
from fmssim.formats.tables.grid import CellGrid, Texts, any_in_row
from fmssim.formats.tables.outline import is_total
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import heading_of
from fmssim.formats.text.names import name_matcher
from fmssim.model.errors import InputError


class MachineMatrix(NamedTuple):
    """`parts` is empty if its rows have no names. `unread` are the headings of other columns."""

    parts: list[str]
    headings: list[str]
    routes: list[list[str]]
    unread: list[str]


def is_title(row: list[str]) -> bool:
    filled = set(row) - {""}
    return len(filled) == 1 and not is_time(*filled) and not label_kind(*filled)


def _body(grid: CellGrid) -> Texts:
    rows = [row for row in grid.cells.tolist() if not is_title(row) and not is_total(row[0])]
    cells = np.array(rows, dtype=object).reshape(len(rows), grid.cells.shape[1])
    return cells[:, any_in_row(cells.T)]


def has_parts_of(grid: CellGrid, table: PartRows) -> bool:
    """Whether the grid has the parts of the times, and so is no list of machines."""
    cells = _body(grid)
    return table.part is None or bool(set(table.parts) & {*cells[:, :1].flat, *cells[:1].flat})


def machine_matrix(grid: CellGrid, table: PartRows, columns: list[int]) -> MachineMatrix | None:
    """The machines that go with the times in these columns of the table, if the grid has them."""
    cells = _body(grid)
    return _by_headings(cells, table, columns) or _by_shape(cells, table, len(columns))


def _by_headings(cells: Texts, table: PartRows, columns: list[int]) -> MachineMatrix | None:
    """The columns that have the headings of the times, in whatever order and among any others."""
    wanted = [heading_of(table.headings[at]).name for at in columns]
    if table.part is None or not common_kind(wanted) or len(set(wanted)) < len(wanted):
        return None
    for at, row in enumerate(cells[:3].tolist()):
        body = cells[at + 1 :]
        if set(wanted) <= set(row) and len(body) == len(table.cells):
            own = [row.index(name) for name in wanted]
            others = [column for column in range(len(row)) if column not in own]
            names = next((c for c in others if set(body[:, c]) & set(table.parts)), None)
            if names is not None:
                unread = [row[c] or f"column {c + 1}" for c in others if c != names]
                return MachineMatrix(list(body[:, names]), wanted, body[:, own].tolist(), unread)
    return None


def _by_shape(cells: Texts, table: PartRows, steps: int) -> MachineMatrix | None:
    """The cells that have the shape of the times, with at most a row and a column of labels."""
    is_turned = table.is_turned
    if table.part is not None and cells.size:
        down, across = (len(set(table.parts) & set(line)) for line in (cells[:, 0], cells[0]))
        is_turned = across > down or (across == down and is_turned)
    cells = cells.T if is_turned else cells
    top, left = cells.shape[0] - len(table.cells), cells.shape[1] - steps
    if top not in (0, 1) or left not in (0, 1):
        return None
    if not top and common_kind(cells[0, left:]) == "operation" and len(cells) > 1:
        return None
    header = list(cells[0, left:]) if top else [""] * steps
    if top and any(map(is_time, header)) and not counts_up(header):
        return None
    if any(
        kind_of(cell) in ("part", "time") or heading_of(cell).fields for cell in header if cell[1:]
    ):
        return None
    parts = list(cells[top:, 0]) if left else []
    return MachineMatrix(parts, header, cells[top:, left:].tolist(), [])


def in_order_of(table: PartRows, machines: MachineMatrix, source: str) -> list[list[str]]:
    """Each part's route, by its name where both matrices have names."""
    if table.part is None or not machines.parts:
        return machines.routes
    match_name = name_matcher(table.parts)
    routes = dict(zip(map(match_name, filled_down(machines.parts)), machines.routes, strict=True))
    for part in table.parts:
        if part not in routes:
            raise InputError(
                f"{source}: the part '{part:.30}' has times, but no row of machines; "
                "give the parts the same names in both matrices"
            )
    return [routes[part] for part in table.parts]

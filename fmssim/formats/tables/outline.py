"""Tables in outline form: a name written once for several rows, totals and footnotes."""

import re

import numpy as np

from fmssim.formats.tables.grid import Mask, Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.model.ticks import Ints

_TOTAL = r"((grand |sub-? ?)?totals?( time)?|sum|summe|gesamt\w*|جمع|مجموع|合计|итого)\b:?"
_OF_PART = ("order", "quantity", "release", "due", "weight", "lot", "revision", "status")
_IS_TOTAL = re.compile(_TOTAL, re.IGNORECASE)
_HAS_TOTAL = re.compile(rf"{_TOTAL}|.{{1,80}} {_TOTAL}$", re.IGNORECASE)


def read_outline(table: Table, has_data: Mask) -> tuple[Texts, Texts]:
    """Each row's part and operation. Drops from the table every row that is not data.

    `has_data` marks the rows that hold more than these two names.
    """
    counts = ~(has_data & _totals(table))
    table.keep(counts)
    has_data = has_data[counts]

    part, operation = table.names("part"), table.names("operation")
    has_part, has_operation = part.astype(bool), operation.astype(bool)
    part_row = last_where(has_part)
    part = part[part_row]
    operation_row = last_where(has_operation | (part != np.roll(part, 1)))
    operation = operation[operation_row]

    heads_rows = has_data.copy()
    heads_rows[part_row[has_data]] |= ~has_operation[part_row[has_data]]
    heads_rows[operation_row[has_data]] = True
    alone = ~heads_rows & (has_part | has_operation)
    if alone.any():
        known_part = map_distinct(part, set(part[has_data]).__contains__, bool)
        known_operation = map_distinct(operation, set(operation[has_data]).__contains__, bool)
        empty = alone & has_operation & (known_part | known_operation)
        table.add_problem(
            empty,
            lambda at: (
                f"{part[at]:.40} operation {operation[at]:.40} has no machine and no time; "
                "fill them in, or remove the row"
            ),
        )
        for at in np.flatnonzero(alone & ~empty)[:3].tolist():
            text = " ".join(filter(None, table.cells[at]))
            table.warnings.append(f"row {table.rows[at]} contains only '{text:.50}' and is skipped")
    _carry_down(table, ~has_data & ~alone, has_data)
    table.keep(has_data)
    return part[has_data], operation[has_data]


def _carry_down(table: Table, heads: Mask, has_data: Mask) -> None:
    """A row that only heads others gives its order, quantity and the like to the first of them."""
    columns = table.header.columns
    own = {column for field, column in columns.items() if field not in _OF_PART}
    carried = [c for c, cell in enumerate(table.header.cells) if cell and c not in own]
    if not set(_OF_PART) & set(columns):
        heads = heads & table.column("part").astype(bool)
    data = np.flatnonzero(has_data)
    rows = np.flatnonzero(heads[: data.max(initial=0)])
    if not table.cells[np.ix_(rows, np.array(carried, dtype=np.int64))].any():
        return
    table.cells = table.cells.copy()
    for row, below in zip(rows[::-1], data[np.searchsorted(data, rows[::-1])], strict=True):
        cells = table.cells[below, carried]
        table.cells[below, carried] = np.where(cells.astype(bool), cells, table.cells[row, carried])


def last_where(marked: Mask) -> Ints:
    """For each row, the nearest marked one at or above it; the first row if there is none."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


def is_total(text: str) -> bool:
    """Whether the cell is the label of a sum."""
    return bool(_IS_TOTAL.fullmatch(text))


def _totals(table: Table) -> Mask:
    """Rows that are labelled as a sum, and name no operation and no machine."""
    operation, machine = table.column("operation"), table.column("machine")
    total: Mask = map_distinct(operation, lambda text: not text or is_total(text), bool)
    # The last row may sum the operations' numbers too.
    for field in ("part", "order"):
        labelled_last = map_distinct(table.column(field)[-1:], is_total, bool)
        total[-1:] |= labelled_last & ~machine[-1:].astype(bool)
    total[total] = map_distinct(machine[total], lambda text: not text or is_total(text), bool)
    labels = [table.cells[:, 0], table.column("part"), operation, machine, table.column("tool")]
    labels.append(table.column("order"))
    labelled = [map_distinct(cells[total], _HAS_TOTAL.match, bool) for cells in labels]
    total[total] = np.any(labelled, axis=0)
    return total

"""How many pieces of each line are still to be made."""

from collections.abc import Sequence

import numpy as np

from fmssim.formats.orders.rows import rows_text
from fmssim.formats.tables.amount_columns import read_cells, whole_number
from fmssim.formats.tables.table import Table
from fmssim.model.ticks import Floats, Ints

_FIELDS = ("quantity", "open", "made")


def open_quantities(table: Table) -> Ints:
    """A line's open quantity, or else its quantity less what is made."""
    columns = table.header.columns
    for field in _FIELDS:
        table.check_lengths(field)
    quantity, left, made = (_pieces(table, field) for field in _FIELDS)
    blank = np.isnan(quantity) & np.isnan(left)
    if {"quantity", "open"} & set(columns) and blank.any():
        rows = rows_text(table.rows[blank].tolist())
        table.warnings.append(
            f"{rows}: the quantity is blank, so it is read as 1; write 0 for none"
        )
    quantity = np.nan_to_num(quantity, nan=1)
    wanted = np.where(np.isnan(left), np.fmax(quantity - np.nan_to_num(made), 0), left)
    if (wanted != quantity).any() and {"quantity", "made"} & set(columns):
        field = "open" if (wanted == left)[wanted != quantity].any() else "made"
        effect = "used instead of" if field == "open" else "subtracted from"
        table.warnings.append(
            f"the column '{table.heading(field)}' is {effect} the quantity; "
            f"to ignore it, give --order-column {field}="
        )
    return wanted.astype(np.int64)


def period_quantities(table: Table, periods: Sequence[int]) -> Ints:
    """A row for each line, and a column for each period."""
    found = []
    for column in periods:
        table.header.columns["quantity"] = column
        found.append(np.nan_to_num(_pieces(table, "quantity")))
    del table.header.columns["quantity"]
    return np.array(found, dtype=np.int64).T


def _pieces(table: Table, field: str) -> Floats:
    """NaN where blank or unreadable."""
    return read_cells(table, field, whole_number).astype(np.float64)

"""An order list with a column for each product, and a row for each order or due date."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fmssim.formats.orders.header import FIELDS
from fmssim.formats.orders.words import rank_of
from fmssim.formats.tables.amount_columns import is_blank
from fmssim.formats.tables.grid import CellGrid, any_in_row, map_distinct
from fmssim.formats.tables.outline import is_total
from fmssim.formats.text.headings import AMBIGUOUS_NAME, HEADER_ROWS
from fmssim.model import limits

LONG_HEADINGS = ("part", "quantity")


class ProductsAcross(NamedTuple):
    """`grid` has a row for each quantity, in further columns `LONG_HEADINGS`."""

    grid: CellGrid
    headings: list[str]


def products_across(grid: CellGrid, is_product: Callable[[str], bool]) -> ProductsAcross | None:
    """None unless the first row that names a product is a header, with no product below it."""
    named = map_distinct(grid.cells[:HEADER_ROWS], is_product, bool)
    at = int(any_in_row(named).argmax())
    header, below = grid.cells[at].tolist(), named[at + 1 :, ~named[at]]
    ranks = (rank_of(cell, field) for cell in header for field in LONG_HEADINGS)
    if not named[at].any() or any(rank is not None and rank < AMBIGUOUS_NAME for rank in ranks):
        return None
    above = (row for row in grid.cells[:at] if row.astype(bool).sum() > 1)
    if any(rank_of(cell, field) is not None for row in above for cell in row for field in FIELDS):
        return None  # that is the header, and this a line
    has_key = any(rank_of(cell, field) is not None for cell in header for field in ("order", "due"))
    if not has_key or (below.any() and all(header[c].isdecimal() for c in named[at].nonzero()[0])):
        return None
    products, others = np.flatnonzero(named[at]), np.flatnonzero(~named[at])
    body = grid.cells[at + 1 :]
    wanted = map_distinct(body[:, products], lambda cell: cell != "0" and not is_blank(cell), bool)
    wanted &= ~any_in_row(map_distinct(body[:, others], is_total, bool))[:, None]
    limits.check_limit(int(wanted.sum()), limits.ORDERS, "order lines", grid.source)
    limits.check_limit(int(wanted.sum()) * len(others), limits.CELLS, "cells", grid.source)
    rows, columns = np.nonzero(wanted)
    top = np.array([[*grid.cells[at, others], *LONG_HEADINGS]], dtype=object)
    across = products[columns]
    lines = np.column_stack([body[:, others][rows], grid.cells[at, across], body[rows, across]])
    long = replace(
        grid,
        cells=np.concatenate([top, lines]),
        rows=np.append(grid.rows[at], grid.rows[at + 1 :][rows]),
        lengths=np.full(len(lines) + 1, top.size),
    )
    return ProductsAcross(long, grid.cells[at, products].tolist())

"""Which rows of an order list are lines, and the order and the product of each."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fmssim.formats.orders.words import rank_of
from fmssim.formats.tables.grid import Mask, Texts, any_in_row, map_distinct
from fmssim.formats.tables.outline import is_total, last_where
from fmssim.formats.tables.table import Table
from fmssim.formats.text.names import DITTO_MARKS, NameMatcher, name_in, name_matcher
from fmssim.model.errors import suggest

_OF_AN_ORDER = ("release", "due", "weight", "status")
_CODE_AND_TEXT = re.compile(r"\[([^\]]+)\] ")


def product_matcher(products: Sequence[str]) -> NameMatcher:
    """As `name_matcher`. Some exports write a product as `[code] description`."""
    as_product, known = name_matcher(products), set(products)

    def match_name(name: str) -> str:
        coded = _CODE_AND_TEXT.match(name)
        names = map(as_product, [name, coded[1]] if coded else [name])
        return next((own for own in names if own in known), name)

    return match_name


def keep_lines(table: Table, products: Sequence[str], periods: Sequence[int]) -> None:
    """Drop sums and notes, and fill in what is written once for several rows."""
    columns = table.header.columns
    match_name, known = product_matcher(products), set(products)
    table.cells = table.cells.copy()
    part = map_distinct(table.names("part"), match_name)
    order = map_distinct(table.names("order"), lambda name: "" if name in DITTO_MARKS else name)
    is_known = map_distinct(part, known.__contains__, bool)
    counts = any_in_row(_cells_of(table, ("quantity", "open", "made"), periods))
    dated = any_in_row(_cells_of(table, ("release", "due")))
    named = part.astype(bool) | order.astype(bool)

    labels = np.column_stack([order, np.where(is_known, "", part)])
    sums = any_in_row(map_distinct(labels, is_total, bool))
    sums |= ~named & any_in_row(map_distinct(table.cells, is_total, bool))
    # As in "A-101 Total". Such a row may also be a line with a misspelt part, so it is named.
    subtotals = map_distinct(part, _is_subtotal, bool) & ~is_known & ~order.astype(bool)
    subtotals |= map_distinct(order, _is_subtotal, bool) & ~part.astype(bool)
    alone = table.cells.astype(bool).sum(axis=1) == 1
    has_more = len(columns) + len(periods) > 1
    notes = ~sums & ~is_known & ~counts & ((alone & has_more) | ~named)
    notes[-1:] |= (~named & ~dated & ~sums)[-1:]  # a sum without a label
    # An order's own row stands above its lines.
    heads = order.astype(bool) & ~part.astype(bool) & ~sums
    heads &= np.append((part.astype(bool) & ~order.astype(bool))[1:], False)
    heads &= ~subtotals
    notes = (notes | (subtotals & ~sums)) & ~heads
    for at in np.flatnonzero(notes)[:3].tolist():
        text = " ".join(filter(None, table.cells[at]))
        table.warnings.append(f"row {table.rows[at]} contains only '{text:.50}' and is skipped")
    if notes.sum() > 3:
        table.warnings.append(
            f"{rows_text(table.rows[notes][3:].tolist())}: skipped for the same reason"
        )

    table.cells[:, columns["part"]] = part
    if "order" in columns:
        table.cells[:, columns["order"]] = order
    wanted = ~(sums | notes)
    table.keep(wanted)
    _fill_in(table, heads[wanted])
    table.keep(~heads[wanted])


def check_products(table: Table, products: Sequence[str]) -> None:
    """Record a problem for the first row of each product that the routing lacks."""
    part, known = table.column("part"), set(products)
    table.add_problem(~part.astype(bool), lambda _: "the part is blank; fill it in")
    unknown = map_distinct(part, lambda name: name and name not in known, bool)
    unknown &= ~pd.Series(part).duplicated().to_numpy()
    table.add_problem(
        unknown,
        lambda at: f"the routing has no part '{part[at]:.60}'; {suggest(part[at][:200], products)}",
    )


def check_repeats(table: Table) -> None:
    """A line that is there twice may be a copy, or a second order."""
    steps = [cell for cell in table.header.cells if rank_of(cell, "operation") in (0, 1)]
    if steps:
        again = pd.DataFrame(_cells_of(table, ("order", "part"))).duplicated().to_numpy()
        table.add_problem(
            again & (again.cumsum() == 1),
            lambda _: (
                f"the list has a row for each '{steps[0]}', so the order would be made once per "
                "row; keep one row for each order, or use this table as the routing"
            ),
        )
    repeated = pd.DataFrame(table.cells).duplicated().to_numpy()
    if repeated.any() and len(table.header.columns) > 1:
        table.warnings.append(
            f"{rows_text(table.rows[repeated].tolist())}: this repeats an earlier line, and both "
            "are made; remove it if it is a duplicate"
        )


def rows_text(rows: list[int]) -> str:
    """Such as `row 4`, or `rows 4, 7`."""
    more = f" and {len(rows) - 5:,} more" if rows[5:] else ""
    return f"row{'s' if rows[1:] else ''} {', '.join(map(str, rows[:5]))}{more}"


def _is_subtotal(cell: str) -> bool:
    words = cell[:100].split()
    return bool(words) and (is_total(words[0]) or is_total(words[-1]))


def _cells_of(table: Table, fields: Sequence[str], more: Sequence[int] = ()) -> Texts:
    columns = table.header.columns
    return table.cells[:, [*(columns[field] for field in fields if field in columns), *more]]


def _fill_in(table: Table, heads: Mask) -> None:
    """A blank order is the one above, and so is a blank product within an order."""
    columns, cells = table.header.columns, table.cells
    begins = table.column("order").astype(bool)
    has_orders = bool(begins[:1].all()) and "order" in columns
    part = table.column("part")
    cells[:, columns["part"]] = part[last_where(part.astype(bool) | begins)]
    if not has_orders or begins.all():
        return
    first = last_where(begins)
    for column in (columns[field] for field in ("order", *_OF_AN_ORDER) if field in columns):
        own = map_distinct(cells[:, column], lambda cell: name_in(cell, "part"), bool)
        cells[:, column] = np.where(own, cells[:, column], cells[first, column])
    if (follows := ~begins & ~heads[first]).any():
        table.warnings.append(
            f"{rows_text(table.rows[follows].tolist())}: the order is blank, so it is taken from "
            "the row above, as is a blank date, weight or status; "
            "fill it in if it is a different order"
        )

"""Read an order list: a row for each line, or a row for each product with periods across."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.orders.header import named_fields, order_header
from fmssim.formats.orders.periods import period_columns, period_ends, weeks_as_days
from fmssim.formats.orders.products_across import LONG_HEADINGS, products_across
from fmssim.formats.orders.quantities import open_quantities, period_quantities
from fmssim.formats.orders.rows import (
    check_products,
    check_repeats,
    keep_lines,
    product_matcher,
    rows_text,
)
from fmssim.formats.orders.statuses import closed_lines
from fmssim.formats.orders.words import is_mass, rank_of
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.tables.amount_columns import read_amounts
from fmssim.formats.tables.column_uses import column_uses
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.names import name_in
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.ticks import Ints

Line = dict[str, Any]

_OPTION = "--order-column"
_LEAST_LOT_NUMBER = 1_000


class OrderFile(NamedTuple):
    """The lines as a scenario's settings hold them, the reader's warnings, and the columns."""

    table: list[Line]
    warnings: tuple[str, ...]
    columns: tuple[ColumnUse, ...]


def product_test(products: Sequence[str]) -> Callable[[str], bool]:
    """A function that says whether a cell names one of the products."""
    match_name, known = product_matcher(products), set(products)
    return cache(lambda cell: match_name(name_in(cell)) in known)


def orders_in(
    grid: CellGrid, products: Sequence[str], unit: str, options: ReadOptions
) -> OrderFile:
    """The lines that are still to be made, with `products` spelled as in the routing."""
    limits.check_limit(len(grid.rows) - 1, limits.ORDERS, "rows of orders", grid.source)
    named = named_fields(options.order_columns)
    across = None if "part" in named else products_across(grid, product_test(products))
    table = Table(order_header(across.grid if across else grid, product_test(products), named))
    periods = period_columns(table)
    keep_lines(table, products, periods)
    if not len(table.rows):
        raise InputError(f"{grid.source}: the order list has no lines; add one for each order")
    every_line = table.cells
    closed, tick_columns = closed_lines(table)
    table.keep(~closed)
    quantities = period_quantities(table, periods) if periods else open_quantities(table)[:, None]
    limits.check_limit(int((quantities > 0).sum()), limits.ORDERS, "order lines", grid.source)
    wanted = quantities.sum(axis=1) > 0
    if not wanted.all():
        rows = rows_text(table.rows[~wanted].tolist())
        table.warnings.append(f"{rows}: no pieces are left to make, so the line is skipped")
    table.keep(wanted)
    if not wanted.any():
        table.raise_problems()
        raise InputError(
            f"{grid.source}: there is nothing to make, because every line is closed or has the "
            "quantity 0; add an open order"
        )
    check_products(table, products)
    check_repeats(table)
    lines = _lines(table, quantities[wanted], periods, unit, options)
    table.cells = every_line
    others = dict.fromkeys(periods, "quantity") | dict.fromkeys(tick_columns, "status")
    columns = _column_uses(table, others)
    if across:
        headed = (ColumnUse(grid.source, heading, "quantity") for heading in across.headings)
        columns = (*columns[: -len(LONG_HEADINGS)], *headed)
    return OrderFile(lines, table.all_warnings(), columns)


def _lines(
    table: Table, quantities: Ints, periods: Sequence[int], unit: str, options: ReadOptions
) -> list[Line]:
    """A line without an order is named after its part."""
    for field in ("due", "made") if periods else ():
        if field in table.header.columns:
            table.leave_out(field, "each period has its own quantities")
    weeks_as_days(table, options)
    amounts = read_amounts(table, unit, options.start, options.dates)
    amounts.pop("quantity", None)
    lots = [lot for lot in amounts.get("lot", ()) if isinstance(lot, int)]
    if lots and min(lots) > max(_LEAST_LOT_NUMBER, quantities.max(initial=0)):
        table.warnings.append(
            f"the column '{table.heading('lot')}' is read as the lot size; "
            f"if it contains lot numbers, ignore it with {_OPTION} lot="
        )
    table.problems = list(dict.fromkeys(table.problems))
    table.raise_problems()
    ends = period_ends(table, periods, unit, options) if periods else []
    orders, parts = table.column("order").tolist(), table.column("part").tolist()
    lines = []
    for at, period in np.argwhere(quantities).tolist():
        line = {"order": orders[at] or parts[at], "part": parts[at]}
        line["quantity"] = int(quantities[at, period])
        line |= {field: own[at] for field, own in amounts.items() if own[at] is not None}
        lines.append(line | {"due": ends[period]} if ends else line)
    return lines


def _column_uses(table: Table, others: dict[int, str]) -> tuple[ColumnUse, ...]:
    header = table.header
    unread = [c for c in range(len(header.cells)) if c not in {*header.columns.values(), *others}]
    for column in unread:
        heading = header.cells[column]
        if rank_of(heading, "priority") in (0, 1):
            table.remarks[column] = (
                "a low number could mean either high or low priority; "
                "add a weight column, in which a larger number is more important, or use this "
                f"column with {_OPTION} weight=HEADING"
            )
        elif rank_of(heading, "weight") is not None and is_mass(heading):
            table.remarks[column] = "it is a mass, not the importance of the order"
    if not {"quantity", "open"} & {*header.columns, *header.named, *others.values()}:
        counts = [c for c in unread if c not in table.remarks and _holds_counts(table, c)]
        for column in counts[:1]:
            table.warnings.append(
                "there is no quantity column, so each line is one piece; "
                f"if '{header.cells[column]}' is the quantity, give {_OPTION} quantity=HEADING"
            )
    return column_uses(table, f"to read a column, give {_OPTION} FIELD=HEADING", others, _OPTION)


def _holds_counts(table: Table, column: int) -> bool:
    filled = list(filter(None, pd.unique(table.cells[:, column])))
    return bool(filled) and all(map(str.isdecimal, filled))

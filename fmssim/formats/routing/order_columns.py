"""A routing with both an order and a product column: it repeats a product's rows for each order."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import OptionColumns, group_numbers
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.outline import last_where
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import AMBIGUOUS_NAME, folded, heading_of, words_of
from fmssim.formats.text.names import DITTO_MARKS
from fmssim.model.ticks import Ints

_FIRST_STEP = 10  # a sequence begins at this number or below


class Products(NamedTuple):
    """The options with each product's rows once, and for each job the product that it makes.

    `families` has the true product of those that got a name of their own.
    """

    options: OptionColumns
    of_job: list[str]
    families: dict[str, str]


def take_order_column(header: Header) -> None:
    """Give the header an `order` beside its `part`, if the table's cells show that it has both."""
    part = header.columns.get("part")
    if part is None or "order" in header.named:
        return
    orders, products = _candidates(header, "order"), _candidates(header, "part")
    products = {column: rank for column, rank in products.items() if column not in orders}
    product = part
    if part in orders and products and "part" not in header.named:
        best = min(products, key=products.__getitem__)
        product = best if _is_product_of_order(header, best, part) else part
    trials = {order: _rows(header, order, product) for order in orders if order != product}
    fitting = [c for c, rows in trials.items() if _holds_orders(header, c, rows, c == part)]
    if fitting:
        header.columns["part"] = product
        header.columns["order"] = min(
            fitting, key=lambda c: (trials[c].duplicated().sum(), trials[c]["order"].nunique())
        )


def order_names(table: Table) -> Texts:
    """Each row's order. A blank one is the one above, and all are blank without such a column."""
    return (
        _filled(table.names("order")) if "order" in table.header.columns else table.column("order")
    )


def with_products(table: Table, options: OptionColumns, job: Ints, order: Texts) -> Products:
    """Orders of one product share its rows. Where their rows differ, each kind gets a name."""
    part, *names = options.names
    extras = [c for c in (options.setup, options.family, options.position) if c is not None]
    row = group_numbers(*names, options.time, *extras)
    by_job = np.split(row[np.argsort(job, kind="stable")], np.cumsum(np.bincount(job))[:-1])
    in_file_order = options.position is None and not all(map(str.isdecimal, pd.unique(names[0])))
    first = np.unique(job, return_index=True)[1]
    kinds: dict[str, dict[tuple[int, ...], int]] = defaultdict(dict)
    model = []
    for number, (product, rows) in enumerate(zip(part[first], by_job, strict=True)):
        key = dict.fromkeys(rows.tolist()) if in_file_order else sorted(set(rows.tolist()))
        model.append(kinds[product].setdefault(tuple(key), number))
    of_job = [
        product if len(kinds[product]) == 1 else f"{product} ({order[first[same]]})"
        for product, same in zip(part[first], model, strict=True)
    ]
    families = {name: own for name, own in zip(of_job, part[first], strict=True) if name != own}
    for name, product in list(families.items())[:1]:
        table.warnings.append(
            f"the orders of {product:.40} have different routings, so each becomes a separate "
            f"product, such as '{name:.80}'; they have the same family, but do not share setups"
        )
    options = options._replace(names=(np.array(of_job, dtype=object)[job], *options.names[1:]))
    return Products(options.take(np.array(model)[job] == job), of_job, families)


def _candidates(header: Header, field: str) -> dict[int, int]:
    taken = set(header.columns.values()) - {header.columns["part"]}
    ranks = {c: heading_of(cell).rank(field) for c, cell in enumerate(header.cells)}
    return {
        column: rank
        for column, rank in ranks.items()
        if rank is not None and column not in taken and header.body[:, column].any()
    }


def _is_product_of_order(header: Header, product: int, order: int) -> bool:
    """Beside `Job`, a column `Material` is what the part is made of."""
    rank, own_rank = (heading_of(header.cells[c]).rank("part") or 0 for c in (product, order))
    body = header.grid.cells[header.at + 1 :]
    named = pd.Series(body[:, product].astype(bool)).groupby(_filled(body[:, order])).any()
    return rank <= own_rank and named.mean() >= 0.5


def _rows(header: Header, order: int, product: int) -> pd.DataFrame:
    """The order, product, operation and machine of each row that has one of the last two."""
    body = header.grid.cells[header.at + 1 :]
    blank = np.full(len(body), "", dtype=object)
    operation, machine = (
        body[:, header.columns[field]] if field in header.columns else blank
        for field in ("operation", "machine")
    )
    columns = {
        "order": _filled(body[:, order]),
        "product": _filled(body[:, product]),
        "operation": _filled(operation),
        "machine": machine,
    }
    wanted = (operation.astype(bool) | machine.astype(bool)) & columns["product"].astype(bool)
    return pd.DataFrame({name: pd.factorize(cells[wanted])[0] for name, cells in columns.items()})


def _holds_orders(header: Header, column: int, rows: pd.DataFrame, is_part: bool) -> bool:
    """Whether reading the column as orders keeps rows apart that would otherwise be merged.

    An `Order` may also be a sequence, a `Batch` a size, and a `Work order` one operation.
    """
    pairs = rows[["order", "product"]].drop_duplicates()
    if is_part:
        return bool(pairs["product"].duplicated().any() or pairs["order"].duplicated().any())
    heading = heading_of(header.cells[column])
    numbers = [cell for cell in pd.unique(header.body[:, column]) if cell.isdecimal()]
    counts_steps = heading.rank("sequence") is not None and (
        any(len(cell) < 9 and int(cell) <= _FIRST_STEP for cell in numbers)
    )
    if counts_steps and "operation" not in header.columns:
        firsts = rows.groupby("product")["order"].first()
        if len(firsts) > 1 and firsts.nunique() == 1 and not rows.duplicated(list(pairs)).any():
            return False
    unsure = counts_steps or (heading.rank("order") or 0) > AMBIGUOUS_NAME
    if not unsure and pairs["product"].duplicated().any():
        is_step = numbers or any(w in folded(heading.name) for w in words_of("of_one_operation"))
        if not is_step or len(rows.drop_duplicates([*pairs, "operation"])) > len(pairs):
            return True
    same = ["product", "operation", *(["machine"] if unsure else [])]
    return bool(rows.drop_duplicates([*same, "order"]).duplicated(same).any())


def _filled(cells: Texts) -> Texts:
    given = map_distinct(cells, lambda cell: bool(cell) and cell not in DITTO_MARKS, bool)
    return cells[last_where(given)]

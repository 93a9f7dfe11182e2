"""Which sheet of a workbook is the order list."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from fmssim.formats.files import read_bytes
from fmssim.formats.orders.header import header_row, named_fields
from fmssim.formats.orders.products_across import products_across
from fmssim.formats.orders.reading import OrderFile, orders_in, product_test
from fmssim.formats.orders.words import rank_of, sheet_titles
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.sheet_names import sheet_name, split_source
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.text.dates import is_date
from fmssim.formats.text.headings import AMBIGUOUS_NAME, folded
from fmssim.model.errors import InputError

SURE, POSSIBLE = 1.0, 0.5

_SAMPLE_ROWS = 500


def read_orders(path: Path, products: Sequence[str], unit: str, options: ReadOptions) -> OrderFile:
    """The order list in a file of its own, or on a sheet of any workbook."""
    grids: list[CellGrid] = []

    def fit(grid: CellGrid) -> float:
        grids.append(grid)
        return 0

    grid = read_grid(read_bytes(path), str(path), options.order_sheet, fit, ())
    if grids:
        grid = best_sheet(grids, products, options)
    return orders_in(grid, products, unit, options)


def best_sheet(
    grids: Sequence[CellGrid], products: Sequence[str], options: ReadOptions
) -> CellGrid:
    """Of the sheets of a workbook that the user named as the order list."""
    merits = [
        (bool(fit := order_fit(grid, products, options)), is_titled(grid), fit) for grid in grids
    ]
    best = [grid for grid, merit in zip(grids, merits, strict=True) if merit == max(merits)]
    titled = [grid for grid in best if folded(sheet_name(grid)) == sheet_titles()[0]]
    if len(titled or best) > 1:
        listed = ", ".join(f"'{sheet_name(grid)}'" for grid in best[:10])
        cause = "could each be" if max(merits)[0] else "do not look like"
        raise InputError(
            f"{split_source(best[0].source)[0]}: the sheets {listed} {cause} the order "
            "list; name one 'orders', or choose it with --set read.order_sheet=NAME"
        )
    return (titled or best)[0]


def is_titled(grid: CellGrid) -> bool:
    """Whether the sheet's name says that it holds orders."""
    name = folded(sheet_name(grid)).strip("0123456789")
    return name in map(folded, sheet_titles())


def names_a_product(grid: CellGrid, products: Sequence[str]) -> bool:
    """A sheet named `Orders` may hold purchases."""
    return any(map(product_test(products), pd.unique(grid.cells.ravel())))


def order_fit(grid: CellGrid, products: Sequence[str], options: ReadOptions) -> float:
    """`SURE` with products and orders or due dates. Products alone may be a list of stock."""
    is_product, named = product_test(products), named_fields(options.order_columns)
    if grid.cells.size and (across := products_across(grid, is_product)) and is_titled(grid):
        grid = across.grid
    at = header_row(grid, is_product, named) if grid.cells.size else None
    if at is None:
        return 0
    cells = list(filter(None, grid.cells[at]))

    def has(field: str, worst: int = AMBIGUOUS_NAME - 1) -> bool:
        ranks = (rank_of(cell, field) for cell in cells)
        is_named = folded(named.get(field, "")) in set(map(folded, cells)) - {""}
        return is_named or any(rank is not None and rank <= worst for rank in ranks)

    if has("operation") or (has("machine") and has("time")) or (has("from") and has("to")):
        return 0
    if not any(map(is_product, pd.unique(grid.cells[at + 1 :][:_SAMPLE_ROWS].ravel()))):
        return POSSIBLE / 2 if has("part") else 0
    counted = has("quantity") or has("open")
    if has("due") or (has("order") and (counted or has("part"))):
        return SURE
    if counted and has("order", AMBIGUOUS_NAME) and has("due", AMBIGUOUS_NAME):
        return SURE
    return POSSIBLE if counted or any(map(is_date, cells)) else POSSIBLE / 2

"""The tables on the other sheets of the routing's workbook, each known by its name or content."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fmssim.formats.layout.reading import is_paths, layout_in
from fmssim.formats.orders.reading import orders_in
from fmssim.formats.orders.sheets import POSSIBLE, SURE, best_sheet, is_titled, order_fit
from fmssim.formats.scenario.changeover_sheets import changeover_sheets
from fmssim.formats.scenario.changeovers import SHEET_TITLES as CHANGEOVER_TITLES
from fmssim.formats.scenario.changeovers import changeovers_in
from fmssim.formats.scenario.kits import SHEET_TITLES as KIT_TITLES
from fmssim.formats.scenario.order_keys import ORDERS_KEY
from fmssim.formats.scenario.table_keys import LAYOUT_KEY, TRAVEL_TABLES, ReadTable, TableContext
from fmssim.formats.scenario.travel import is_travel, travel_in
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.sheet_names import is_named, sheet_name
from fmssim.formats.text.headings import folded, heading_of
from fmssim.model.errors import InputError
from fmssim.model.scenario.keys import join_key, split_key

_TITLES = (*CHANGEOVER_TITLES, *KIT_TITLES, "paths", "layout", "nodes", "travel", "tool travel")


class SheetTable(NamedTuple):
    """A sheet that holds the table of `key`. `what` is that table in words."""

    key: str
    grid: CellGrid
    what: str
    read: Callable[[], ReadTable]

    @property
    def is_titled(self) -> bool:
        """Whether the sheet has the name of a table, so that its reading is no guess."""
        words = sheet_name(self.grid).split()
        return _has_title(self.grid) or folded(words[0] if words else "") in CHANGEOVER_TITLES


def order_sheet(sheets: Sequence[CellGrid], context: TableContext) -> CellGrid | None:
    """A sheet that has orders for the routing's products, or that is named so."""
    found = [
        grid
        for grid in sheets
        if len(grid.rows) > 1
        and (fit := order_fit(grid, context.products, context.options))
        and (fit == SURE or is_titled(grid))
    ]
    return best_sheet(found, context.products, context.options) if found else None


def order_table(grid: CellGrid, context: TableContext) -> SheetTable:
    read = partial(orders_in, grid, context.products, context.unit, context.options)
    return SheetTable(ORDERS_KEY, grid, "the order list", read)


def floor_tables(sheets: Sequence[CellGrid], context: TableContext) -> Iterator[SheetTable]:
    """The sheets of travel, paths and changeovers. Several may be for one key."""
    machines, unit = context.machines, context.unit
    rest = []
    for grid in (grid for grid in sheets if len(grid.rows) > 1):
        if not is_named(grid, CHANGEOVER_TITLES) and is_travel(grid, machines):
            of_tools = any("tool" in heading_of(word).fields for word in _words(grid))
            key = TRAVEL_TABLES[of_tools]
            read = partial(travel_in, grid, split_key(key)[-1], machines, unit)
            yield SheetTable(key, grid, "a travel table", read)
        elif is_paths(grid):
            yield SheetTable(
                LAYOUT_KEY, grid, "the layout", partial(layout_in, grid, machines, sheets)
            )
        else:
            rest.append(grid)
    for machine, grid in changeover_sheets(rest, context.families, machines):
        key = join_key(["machines", machine, "changeover"] if machine else ["setup", "changeover"])
        changeovers = partial(changeovers_in, grid, machine, context.families, unit)
        yield SheetTable(key, grid, "changeovers", changeovers)


def named_table(grid: CellGrid, context: TableContext) -> SheetTable | None:
    """The table that a sheet's name promises, whatever it holds."""
    if is_named(grid, ["orders"]):
        return order_table(grid, context)
    if is_named(grid, ["paths"]):
        return SheetTable(
            LAYOUT_KEY, grid, "the layout", partial(layout_in, grid, context.machines)
        )
    if is_named(grid, ["changeovers"]):
        read = partial(changeovers_in, grid, "", context.families, context.unit)
        return SheetTable("setup.changeover", grid, "changeovers", read)
    return None


def one_for_each_key(tables: Sequence[SheetTable]) -> list[SheetTable]:
    """Of several sheets, the one with the table's name. Paths and travel times count as one."""
    rivals: dict[str, list[SheetTable]] = {}
    for table in tables:
        rivals.setdefault(TRAVEL_TABLES[0] if table.key == LAYOUT_KEY else table.key, []).append(
            table
        )
    chosen = [[table for table in own if table.is_titled] or own for own in rivals.values()]
    for first, second, *_ in (own for own in chosen if own[1:]):
        raise InputError(
            f"{first.grid.source} and sheet '{sheet_name(second.grid)}' could each be "
            f"{first.what}; remove one, or skip it with --set read.skip=NAME"
        )
    return [own[0] for own in chosen]


def is_blank_form(grid: CellGrid) -> bool:
    """Whether a sheet holds nothing, or only the header of the table whose name it has."""
    return not grid.cells.size or (len(grid.rows) == 1 and _has_title(grid))


def unread_remedy(grid: CellGrid, context: TableContext) -> str:
    """What the user can do about a sheet whose table is not known."""
    if is_named(grid, KIT_TITLES):
        return (
            "a kit table has the columns kit and tool, and its kits must appear in the routing's "
            "tool column"
        )
    if order_fit(grid, context.products, context.options) >= POSSIBLE:
        return "if it is the order list, name it 'orders'"
    return "to skip a sheet without this warning, give --set read.skip=NAME"


def _has_title(grid: CellGrid) -> bool:
    return is_titled(grid) or is_named(grid, _TITLES)


def _words(grid: CellGrid) -> list[str]:
    return sheet_name(grid).replace("_", " ").replace("-", " ").split()

"""Decide which sheets of the routing's workbook are read, and account for the others."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from fmssim.formats.orders.sheets import best_sheet, names_a_product
from fmssim.formats.scenario.key_layers import has_key, value_of
from fmssim.formats.scenario.kits import KITS_KEY
from fmssim.formats.scenario.kits import SHEET_TITLES as KIT_TITLES
from fmssim.formats.scenario.opening import ScenarioData
from fmssim.formats.scenario.order_keys import ORDERS_KEY
from fmssim.formats.scenario.sheet_tables import (
    SheetTable,
    floor_tables,
    is_blank_form,
    named_table,
    one_for_each_key,
    order_sheet,
    order_table,
    unread_remedy,
)
from fmssim.formats.scenario.table_keys import LAYOUT_KEY, TRAVEL_TABLES, TableContext
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.sheet_names import is_named, sheet_name, split_source
from fmssim.formats.tables.workbooks.reading import sheet_grids
from fmssim.formats.text.headings import folded
from fmssim.model.errors import InputError, suggest
from fmssim.model.scenario.columns import ColumnUse

_ROUTE_KEYS = (TRAVEL_TABLES[0], LAYOUT_KEY)


def wanted_sheets(scenario: ScenarioData, skip: Sequence[str]) -> dict[str, CellGrid] | None:
    """The sheets but that of the settings and those in `read.skip`."""
    sheets = scenario.sheets
    for name in (name for name in skip if folded(name) not in map(folded, sheets or ())):
        raise InputError(
            f"{scenario.source}: read.skip: the routing's file has no sheet '{name}'; "
            + suggest(name, sheets or ())
        )
    settings = scenario.sheet.source if scenario.sheet else None
    return sheets and {
        name: grid
        for name, grid in sheets.items()
        if grid.source != settings and folded(name) not in map(folded, skip)
    }


class OtherSheets:
    """The sheets beside the routing. `tables` are to be read; a key overrides a sheet."""

    def __init__(
        self, scenario: ScenarioData, sheets: Sequence[CellGrid], context: TableContext
    ) -> None:
        self.scenario, self.context = scenario, context
        self.sheets = [grid for grid in sheets if not is_blank_form(grid)]
        self.reasons: dict[str, str] = {}  # why a sheet is not read; blank if the user said so
        self.replaces_paths = False
        files = scenario.table_files().items() if self.sheets else ()
        self.named_kinds = {_kind(key) for key, file in files if self._is_workbook(file)}
        orders = self._orders()
        rest = [g for g in self.sheets if g.source not in self.reasons]
        rest = [g for g in rest if not orders or g.source != orders.grid.source]
        found = list(floor_tables(rest, context))
        if scenario.sheet:  # the workbook was made for this, so a faulty table is rejected
            known = {table.grid.source for table in found}
            named = (named_table(grid, context) for grid in rest if grid.source not in known)
            found += (own for own in named if own and not (orders and own.key == ORDERS_KEY))
        tables = one_for_each_key(list(filter(self._is_wanted, found)))
        self.tables = [orders, *tables] if orders else tables
        self._leave_lone_travel_table()
        if has_key(scenario.data, KITS_KEY):
            for grid in (grid for grid in rest if is_named(grid, KIT_TITLES)):
                self._give_way(grid, KITS_KEY)

    def notices(self) -> Iterator[str]:
        """A workbook with settings was made for this, so there only a guess is reported."""
        sheet = self.scenario.sheet
        if sheet and folded(split_source(sheet.source)[1]) != "settings":
            yield (
                f"{sheet.source}: this sheet is read as settings; "
                "to skip it, give --set read.skip=NAME"
            )
        for table in {table.grid.source: table for table in reversed(self.tables)}.values():
            is_asked = has_key(self.scenario.data, table.key) or (
                table.key == ORDERS_KEY and self.context.options.order_sheet is not None
            )
            if not is_asked and not (sheet and table.is_titled):
                yield (
                    f"{table.grid.source}: this sheet is read as {table.what}; {leaving_out(table)}"
                )

    def warnings(self, columns: Iterable[ColumnUse]) -> Iterator[str]:
        """Names each sheet of which none of these `columns` is."""
        sources = map(split_source, {use.source for use in columns})
        read = {name for file, name in sources if self._is_workbook(Path(file))}
        unknown: dict[str, list[str]] = {}
        for grid in (grid for grid in self.sheets if sheet_name(grid) not in read):
            reason = self.reasons.get(grid.source)
            if reason is None and is_named(grid, ("nodes", "positions")) and self.replaces_paths:
                continue
            if reason is None:
                unknown.setdefault(unread_remedy(grid, self.context), []).append(sheet_name(grid))
            elif reason:
                yield f"{grid.source}: this sheet is ignored{reason}"
        for remedy, names in unknown.items():
            listed = ", ".join(f"'{name:.40}'" for name in names)
            sheets = f"sheets {listed} are" if names[1:] else f"sheet {listed} is"
            yield f"{self.scenario.routing_source}: the {sheets} ignored; {remedy}"

    def _orders(self) -> SheetTable | None:
        scenario, context = self.scenario, self.context
        file, asked = scenario.file(ORDERS_KEY), context.options.order_sheet
        is_set = has_key(scenario.data, ORDERS_KEY)
        is_here = self._is_workbook(file) if file else not is_set and asked is not None
        if is_here and asked is not None and scenario.content and scenario.sheets:
            (grid,) = sheet_grids(scenario.content, scenario.routing_source, asked).values()
            return order_table(grid, context)
        if is_here and self.sheets:
            return order_table(best_sheet(self.sheets, context.products, context.options), context)
        if not is_set:
            found = order_sheet(self.sheets, context)
            if found and not (scenario.sheet or names_a_product(found, context.products)):
                self.reasons[found.source] = ", because it names no part of the routing"
                return None
            return order_table(found, context) if found else None
        for grid in self.sheets:
            if order_sheet([grid], context):
                self._give_way(grid, ORDERS_KEY)
        return None

    def _is_wanted(self, table: SheetTable) -> bool:
        data = self.scenario.data
        if _kind(table.key) in self.named_kinds:
            return False  # the keys say which of its sheets are read, and for what
        rivals = [table.key, *(_ROUTE_KEYS if table.key in _ROUTE_KEYS else ())]
        if table.key.endswith(".changeover") and value_of(data, "setup.changeover") == 0:
            rivals.append("setup.changeover")
        for key in (key for key in rivals if has_key(data, key)):
            value = value_of(data, key)
            if key == LAYOUT_KEY == table.key and isinstance(value, dict) and "paths" not in value:
                continue  # it only adds stations or positions
            if key != table.key and value is None:
                continue
            self._give_way(table.grid, key)
            self.replaces_paths |= table.key == LAYOUT_KEY
            return False
        return True

    def _give_way(self, grid: CellGrid, key: str) -> None:
        value = value_of(self.scenario.data, key)
        is_off = isinstance(value, int | list | dict | None) and not value
        self.reasons[grid.source] = "" if is_off else f", because {key} is set"

    def _leave_lone_travel_table(self) -> None:
        """A workbook with just a routing and travel times is run with and without them."""
        has_speed = has_key(self.scenario.data, "transport.speed")
        if self.scenario.sheet or has_speed or any(t.key not in TRAVEL_TABLES for t in self.tables):
            return
        for table in self.tables:
            remedy = f"; set {table.key} to this workbook to read it"
            self.reasons[table.grid.source] = remedy
        self.tables = []

    def _is_workbook(self, file: Path) -> bool:
        with suppress(OSError, ValueError):
            return file.samefile(self.scenario.routing_source)
        return False


def _kind(key: str) -> str:
    """Tables of one kind look alike."""
    return "travel" if key in TRAVEL_TABLES else key.rpartition(".")[2]


def leaving_out(table: SheetTable) -> str:
    """The remedy for a sheet that is read against the user's wish."""
    key = "setup.changeover" if table.key.endswith(".changeover") else table.key
    return f"skip it with --set {key}=none"

"""Read a routing table, in the long form (a row for each option) or in the wide form."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.changeover_columns import read_families, read_setups, setup_notice
from fmssim.formats.routing.name_warnings import name_warnings
from fmssim.formats.routing.options import OptionColumns, check_operations_have_options, choose_unit
from fmssim.formats.routing.tool_lists import KitHints, listed_kits
from fmssim.formats.routing.warnings import (
    unknown_headings,
    warn_of_possible_misreading,
    warn_of_unknown_columns,
)
from fmssim.formats.routing.wide import wide_options
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import Header, TableSchema, find_header, locate, named_columns
from fmssim.formats.tables.outline import last_where, read_outline
from fmssim.formats.tables.sheets import Sheet, read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.units import stated_units
from fmssim.formats.text.headings import AMBIGUOUS_NAME, heading_of
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.routing import CHANGEOVER_COLUMNS, Routing, build_routing

ROUTING = TableSchema(
    "routing", ("part", "operation", "machine", "time"), ("tool", "unit", *CHANGEOVER_COLUMNS)
)


class ParsedRouting(NamedTuple):
    """A routing, the unit of its times if that is known, and its reader's warnings.

    `keys` are the nested settings that the routing's own file gives, and `kits` its kits.
    `setup_notice` says that a setup column was read. `other_sheets` are those of its workbook that
    were not read.
    """

    routing: Routing
    unit: str
    warnings: tuple[str, ...]
    keys: Mapping[str, Any] | None = None
    kits: Mapping[str, Any] | None = None
    setup_notice: str = ""
    columns: tuple[ColumnUse, ...] = ()
    other_sheets: tuple[CellGrid, ...] = ()


def routing_grid(
    content: bytes,
    source: str,
    sheet: Sheet,
    columns: Mapping[str, str] | None,
    seen: Callable[[CellGrid], object] = lambda grid: None,
) -> CellGrid:
    """The sheet that holds a routing, in either form. `seen` gets each sheet to choose from."""
    named = named_columns(columns, ROUTING)

    def fit(grid: CellGrid) -> float:
        seen(grid)
        at, fields = locate(grid, ROUTING, named)
        required = fields & set(ROUTING.required)
        wide = required == {"part", "operation"} and len(unknown_headings(list(grid.cells[at]))) > 1
        return 1 if wide else len(required) / len(ROUTING.required)

    return read_grid(content, source, sheet, fit, ("routing", "routings"))


def read_routing(grid: CellGrid, given: ReadOptions, unit: str, hints: KitHints) -> ParsedRouting:
    """The routing in a grid, with its times in `unit` if that is set."""
    named = named_columns(given.columns, ROUTING)
    header = find_header(grid, ROUTING, named)
    _take_kit_column(header, hints)
    wide = wide_options(header, unit)
    if wide:
        table, options = wide
    else:
        header.require(ROUTING)
        table = Table(header)
        options = _long_options(table, unit)
        warn_of_unknown_columns(table)
    warn_of_possible_misreading(table, options)
    valid = ~np.isnan(options.time)
    routing = build_routing(
        [names[valid] for names in options.names],
        options.time[valid],
        grid.source,
        options.rows[valid],
        table.problems,
        setups=None if options.setup is None else options.setup[valid],
        families=None if options.family is None else options.family[valid],
    )
    heading = header.cells[header.columns["tool"]] if "tool" in header.columns else ""
    kits = listed_kits(routing.tools, heading, hints) if heading else {}
    for name, tools in list(kits.items())[:1]:
        table.warnings.append(
            f"lists such as '{name:.50}' are read as kits, here of {len(tools)} tools that are all "
            "needed; for a choice, give each its own row"
        )
    table.warnings += name_warnings(routing, {*kits, *hints.names})
    notice = "" if routing.option_setup is None else setup_notice(table)
    return ParsedRouting(routing, options.unit, table.all_warnings(), None, kits, notice)


def _take_kit_column(header: Header, hints: KitHints) -> None:
    """Where the scenario has kits or magazines, the tool column may be headed `Kit`."""
    if "tool" in header.named or not (hints.has_kits or hints.has_magazines):
        return
    ranks = {column: heading_of(cell).rank("kit") for column, cell in enumerate(header.cells)}
    for column, rank in ranks.items():
        if rank is None or rank == AMBIGUOUS_NAME or column in header.columns.values():
            continue
        if header.columns.setdefault("tool", column) != column:
            header.warnings.append(
                f"the column '{header.cells[column]}' is not read; "
                "if it names the kits, choose it with --column tool=HEADING"
            )


def _long_options(table: Table, wanted: str) -> OptionColumns:
    given = [table.column(field).astype(bool) for field in ("machine", "tool", "time")]
    has_data = np.any(given, axis=0)
    sums = 1 + np.count_nonzero(table.column("setup")[-1:])
    if len(has_data) > 1 and given[2][-1] and np.count_nonzero(table.cells[-1]) == sums:
        has_data[-1] = False
        table.warnings.append(f"row {table.rows[-1]} holds only a time, and is skipped as a sum")
    part, operation = read_outline(table, has_data)
    table.check_lengths("time")
    machine, tool = table.names("machine"), table.names("tool")
    # A machine may be written once for the tools that it can use in one operation.
    named = [table.column(field).astype(bool) for field in ("part", "operation", "machine")]
    machine = machine[last_where(np.any(named, axis=0) | ~tool.astype(bool))]

    cells = table.column("time")
    table.add_problem(
        ~cells.astype(bool), lambda _: "the time is blank; give a number of 0 or more"
    )
    possible = cells != "M"
    check_operations_have_options(table, part, operation, possible)
    cells = np.where(possible, cells, "")[:, None]
    stated = stated_units(table, [table.header.columns["time"]])
    unit = choose_unit(table, cells, stated, wanted)
    time = table.times(cells, ["time"], stated, unit)[:, 0]
    setup, family = read_setups(table, cells, stated, unit), read_families(table)
    return OptionColumns((part, operation, machine, tool), time, table.rows, unit, setup, family)

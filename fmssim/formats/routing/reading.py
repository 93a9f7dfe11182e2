"""Read a routing table, in the long form (a row for each option) or in the wide form."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.changeover_columns import setup_notice
from fmssim.formats.routing.further_columns import (
    FURTHER_FIELDS,
    release_held_columns,
    take_further_columns,
)
from fmssim.formats.routing.jobs import read_jobs
from fmssim.formats.routing.long import long_options
from fmssim.formats.routing.name_warnings import name_warnings
from fmssim.formats.routing.options import OptionColumns
from fmssim.formats.routing.sequences import in_order
from fmssim.formats.routing.tool_lists import KitHints, listed_kits
from fmssim.formats.routing.warnings import (
    routing_column_uses,
    warn_of_possible_misreading,
)
from fmssim.formats.routing.wide import wide_options
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import Header, TableSchema, find_header, named_columns
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import AMBIGUOUS_NAME, heading_of
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.routing import CHANGEOVER_COLUMNS, Routing, build_routing

ROUTING = TableSchema(
    "routing",
    ("part", "operation", "machine", "time"),
    ("tool", *CHANGEOVER_COLUMNS),
    further=FURTHER_FIELDS,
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


def read_routing(grid: CellGrid, given: ReadOptions, unit: str, hints: KitHints) -> ParsedRouting:
    """The routing in a grid, with its times in `unit` if that is set."""
    table, options = _options(grid, given, unit, hints)
    warn_of_possible_misreading(table, options)
    options, keys = read_jobs(table, options, hints, given)
    routing = build_routing(
        options.names,
        options.time,
        grid.source,
        options.rows,
        table.problems,
        setups=options.setup,
        families=options.family,
    )
    routing = in_order(table, routing, options)
    heading = table.heading("tool") if "tool" in table.header.columns else ""
    kits = listed_kits(routing.tools, heading, hints) if heading else {}
    for name, tools in list(kits.items())[:1]:
        table.warnings.append(
            f"lists such as '{name:.50}' are read as kits, so all {len(tools)} tools are needed; "
            "for alternative tools, give each its own row"
        )
    table.warnings += name_warnings(routing, {*kits, *hints.names}, hints.machines)
    notice = "" if routing.option_setup is None else setup_notice(table)
    columns = routing_column_uses(table)
    return ParsedRouting(routing, options.unit, table.all_warnings(), keys, kits, notice, columns)


def _options(
    grid: CellGrid, given: ReadOptions, unit: str, hints: KitHints
) -> tuple[Table, OptionColumns]:
    header = find_header(grid, ROUTING, named_columns(given.columns, ROUTING))
    _take_kit_column(header, hints)
    if "machine" in header.columns:
        header.guess(("part", "operation"))
    take_further_columns(header)
    if wide := wide_options(header, unit, given):
        release_held_columns(wide[0].header)
        return wide
    release_held_columns(header)
    header.guess(ROUTING.fields)
    # Each row may be an operation, so that column is asked for only where little else is known.
    others = tuple(field for field in ROUTING.required if field != "operation")
    is_header = len(set(others) & set(header.columns)) > 1
    header.require(ROUTING._replace(required=others) if is_header else ROUTING)
    table = Table(header)
    return table, long_options(table, unit, hints, given.zero)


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
                f"the column '{header.cells[column]}' is ignored; "
                "if it names the kits, choose it with --column tool=HEADING"
            )

"""A layout from a file or from a workbook's sheets."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from fmssim.formats.documents import is_document
from fmssim.formats.files import read_bytes
from fmssim.formats.layout.header import (
    END_POSITIONS,
    WAY_FIELDS,
    is_titled,
    node_header,
    node_header_row,
    path_header,
    path_header_row,
    split_tables,
)
from fmssim.formats.layout.lengths import column_unit, take_row_of_units
from fmssim.formats.layout.lif import read_lif
from fmssim.formats.layout.paths import read_paths
from fmssim.formats.layout.positions import Positions, add_nodes
from fmssim.formats.layout.station_names import station_matcher
from fmssim.formats.layout.words import layout_heading, names_length
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.tables.column_uses import column_uses
from fmssim.formats.tables.grid import CellGrid, map_distinct
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.workbooks.reading import is_workbook
from fmssim.formats.text.headings import HEADER_ROWS
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.shop import LOAD_UNLOAD

_PATH_COLUMNS = (
    "a table of paths has the columns from, to, length, two-way, from_x, from_y, to_x and to_y"
)
_NODE_COLUMNS = "a table of positions has the columns node, x and y"


class LayoutFile(NamedTuple):
    """`table` is the layout as a scenario's settings hold it. `sources` name the sheets read."""

    table: dict[str, Any]
    warnings: tuple[str, ...]
    columns: tuple[ColumnUse, ...] = ()
    sources: tuple[str, ...] = ()


def read_layout(
    path: Path, machines: Sequence[str], options: ReadOptions, positions: Path | None = None
) -> LayoutFile:
    """A table of paths or a LIF file. `positions` is a table `node,x,y` in a file of its own."""
    content, source = read_bytes(path), str(path)
    if is_document(content) or path.suffix.lower() in (".json", ".lif"):
        if positions:
            raise InputError(
                f"{source}: a LIF file has its own positions; "
                f"remove the positions file {positions} from the layout"
            )
        return LayoutFile(*read_lif(content, source, machines, options.vehicle_type), (), (source,))
    sheets: list[CellGrid] = []

    def fit(grid: CellGrid) -> float:
        sheets.append(grid)
        return 1 if is_paths(grid) else _names_ends(grid) * 0.5 + is_titled(grid, "path_sheets") / 4

    grid = read_grid(content, source, None, fit, ("paths", "layout"))
    if positions and not (positions == path and is_workbook(content)):
        if split_tables(grid)[1]:
            raise InputError(
                f"{grid.source}: this table has its own positions; "
                f"remove the positions file {positions} from the layout"
            )
        read = _layout(grid, _node_grid(positions), machines)
    else:
        read = layout_in(grid, machines, sheets)
    if options.vehicle_type:
        unused = f"{source}: a table has no vehicle types, so read.vehicle_type does not apply"
        return read._replace(warnings=(*read.warnings, unused))
    return read


def read_positions(path: Path, names: Sequence[str], machines: Sequence[str]) -> LayoutFile:
    """The positions of these nodes, for paths that are given in the scenario itself."""
    nodes, positions = _node_table(_node_grid(path)), Positions()
    stations = add_nodes(positions, nodes, names, machines, column_unit(nodes, "xy"))
    columns = column_uses(nodes, _NODE_COLUMNS)
    placed = {name: list(positions[name]) for name in names if name in positions}
    table = {"positions": placed, "stations": stations}
    return LayoutFile(table, nodes.all_warnings(), columns, (nodes.grid.source,))


def is_paths(grid: CellGrid) -> bool:
    """Whether a sheet surely is a table of paths: by its name, or since it has LU and lengths."""
    at = path_header_row(grid)
    if at is None or at == len(grid.cells) - 1:
        return False
    if is_titled(grid, "path_sheets"):
        return True
    headings = {cell: layout_heading(cell) for cell in grid.cells[at]}
    has_lengths = any(
        heading.field in (*END_POSITIONS, *WAY_FIELDS, "x")
        or (heading.field == "length" and (heading.unit or names_length(cell)))
        for cell, heading in headings.items()
    )
    ends = [c for c, cell in enumerate(grid.cells[at]) if headings[cell].field in ("from", "to")]
    return has_lengths and LOAD_UNLOAD in map_distinct(grid.cells[:, ends], station_matcher(()))


def layout_in(
    grid: CellGrid, machines: Sequence[str], others: Iterable[CellGrid] = ()
) -> LayoutFile:
    """The layout on a sheet. Its positions may be on one of the workbook's `others`."""
    paths, nodes = split_tables(grid)
    if nodes is None:
        found = [one for one in others if one.source != grid.source and _is_nodes(one)]
        found = [one for one in found if is_titled(one, "node_sheets")] or found
        if len(found) > 1:
            raise InputError(
                f"{found[0].source} and {found[1].source} could each contain the positions; "
                "name one of the sheets 'nodes'"
            )
        nodes = next(iter(found), None)
    return _layout(paths, nodes, machines)


def _layout(paths: CellGrid, positions: CellGrid | None, machines: Sequence[str]) -> LayoutFile:
    table = Table(path_header(paths))
    take_row_of_units(table)
    nodes = _node_table(positions) if positions else None
    layout = read_paths(table, nodes, machines)
    tables = [table, nodes] if nodes else [table]
    if nodes and positions is paths:
        beside = {column: field for field, column in nodes.header.columns.items()}
        table.cells = paths.cells[table.header.at + 1 :]
        columns = column_uses(table, _PATH_COLUMNS, beside)
    else:
        columns = column_uses(table, _PATH_COLUMNS)
        columns += column_uses(nodes, _NODE_COLUMNS) if nodes else ()
    return LayoutFile(
        layout,
        tuple(dict.fromkeys(warning for one in tables for warning in one.all_warnings())),
        columns,
        tuple(dict.fromkeys(one.grid.source for one in tables)),
    )


def _names_ends(grid: CellGrid) -> bool:
    return path_header_row(grid) is not None


def _is_nodes(grid: CellGrid) -> bool:
    return bool(grid.cells.size) and node_header_row(grid, HEADER_ROWS) is not None


def _node_grid(path: Path) -> CellGrid:
    return read_grid(read_bytes(path), str(path), None, _is_nodes, ("nodes", "positions"))


def _node_table(grid: CellGrid) -> Table:
    table = Table(node_header(grid))
    take_row_of_units(table)
    return table

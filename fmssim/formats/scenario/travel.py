"""Travel tables of times or distances: a from-to matrix, or a row `from,to,time` for each pair."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.documents import is_document
from fmssim.formats.files import read_bytes
from fmssim.formats.layout.header import END_POSITIONS, WAY_FIELDS, fields_in, is_titled
from fmssim.formats.layout.lengths import warn_of_unit
from fmssim.formats.layout.station_names import station_matcher
from fmssim.formats.scenario.from_to import DISTANCE, FromToKind
from fmssim.formats.scenario.from_to_list import read_list
from fmssim.formats.scenario.from_to_matrix import find_corner, names_any, read_matrix
from fmssim.formats.scenario.from_to_numbered import split_at_spaces, with_station_names
from fmssim.formats.scenario.travel_header import (
    Contents,
    list_contents,
    list_header,
    matrix_contents,
)
from fmssim.formats.tables.column_uses import column_uses
from fmssim.formats.tables.grid import CellGrid, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import seconds_in
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD

TRAVEL_KEYS = ("travel", "tool_travel")


class TravelFile(NamedTuple):
    """The table as a scenario's settings hold it, its reader's warnings, and its columns."""

    table: dict[str, Any]
    warnings: tuple[str, ...]
    columns: tuple[ColumnUse, ...] = ()


def read_travel(path: Path, key: str, machines: Sequence[str], unit: str) -> TravelFile:
    """The table for one of TRAVEL_KEYS, with stations spelled as in the routing, and in `unit`."""
    kind, content = _stations(machines), read_bytes(path)
    if is_document(content):
        raise InputError(
            f"{path}: this is JSON, not a travel table; "
            "if it is a LIF file, set transport.layout to it"
        )

    def fit(grid: CellGrid) -> float:
        is_table = find_corner(grid, kind.match_name) or list_header(grid)
        if not is_table or is_titled(grid, "path_sheets"):
            return 0.5 * bool(is_table or is_titled(grid, "travel_sheets"))
        return 1 if names_any(grid, kind) else 0.9  # it may be a changeover table

    titles = (key, "travel times", "travel", "distances")
    return travel_in(read_grid(content, str(path), None, fit, titles), key, machines, unit)


def is_travel(grid: CellGrid, machines: Sequence[str]) -> bool:
    """Whether a sheet surely is a travel table. It has LU, and a list of distances every pair."""
    kind = _stations(machines)
    if not grid.cells.size or is_titled(grid, "path_sheets"):
        return False
    if header := list_header(grid):
        columns = [header.columns["from"], header.columns["to"]]
        ends = map_distinct(grid.cells[header.at + 1 :, columns], kind.match_name)
        names, drives = set(ends.ravel()) - {""}, int((ends[:, 0] != ends[:, 1]).sum())
        is_full = drives >= len(names) * (len(names) - 1)
        is_plain = not fields_in(header.cells) & {*WAY_FIELDS, *END_POSITIONS}
        is_meant = DISTANCE not in header.columns or is_titled(grid, "travel_sheets")
        return LOAD_UNLOAD in names and is_plain and (is_meant or is_full)
    corner = find_corner(grid, kind.match_name)
    return corner is not None and LOAD_UNLOAD in map(kind.match_name, grid.cells[corner[0]])


def travel_in(grid: CellGrid, key: str, machines: Sequence[str], unit: str) -> TravelFile:
    """As `read_travel`, for a sheet that has been opened."""
    kind = _stations(machines)
    if header := list_header(grid):
        table = Table(header)
        contents = list_contents(table)
        stations, times, _ = read_list(table, *_read_as(kind, contents, unit))
        table.remark(contents.value, contents.remark)
        columns = column_uses(
            table, "a travel table has the columns from, to, and time or distance"
        )
    else:
        table, label = _matrix(grid, kind, machines)
        contents = matrix_contents(table, label)
        stations, times, _ = read_matrix(table, label, *_read_as(kind, contents, unit))
        columns = _matrix_columns(table, label, kind, stations, contents)
    table.raise_problems()
    if np.nan_to_num(times.diagonal()).any():
        table.warnings.append(f"a {contents.value} from a station to itself is ignored")
    if contents.value == DISTANCE:
        warn_of_unit(table, contents.unit)
    elif contents.unit and seconds_in(unit) is None:
        table.warnings.append(
            f"the times are in {contents.unit}; set time_unit if the routing has another unit"
        )
    np.fill_diagonal(times, 0)
    setting: dict[str, Any] = {"stations": stations, "times": times.tolist()}
    if contents.holds:
        setting["holds"] = contents.holds
    return TravelFile(setting, table.all_warnings(), columns)


def _stations(machines: Sequence[str]) -> FromToKind:
    needed, match_name = {*machines, LOAD_UNLOAD, CRIB}, station_matcher(machines)
    return FromToKind("station", "stations", "trip", match_name, needed, limits.MACHINES + 2)


def _read_as(kind: FromToKind, contents: Contents, unit: str) -> tuple[FromToKind, str]:
    """Times are converted to the scenario's unit. Distances stay in their own."""
    return (
        (kind._replace(value=DISTANCE), contents.unit)
        if contents.value == DISTANCE
        else (kind, unit)
    )


def _matrix(grid: CellGrid, kind: FromToKind, machines: Sequence[str]) -> tuple[Table, int]:
    """The table, and the column that names its rows."""
    grid = grid if find_corner(grid, kind.match_name) else split_at_spaces(grid)
    grid = with_station_names(grid, machines) or grid
    if corner := find_corner(grid, kind.match_name):
        return Table(Header(grid, corner[0])), corner[1]
    raise InputError(
        f"{grid.source}: this is not a travel table; name the same stations along the first "
        f"row and down the first column, like from,{LOAD_UNLOAD},m1,m2, "
        "or give from,to,time or from,to,distance rows"
    )


def _matrix_columns(
    table: Table, label: int, kind: FromToKind, stations: list[str], contents: Contents
) -> tuple[ColumnUse, ...]:
    """The stations' columns are one entry."""
    source, cells, read = table.grid.source, table.header.cells, set(stations)
    own = [cell for at, cell in enumerate(cells) if at != label and kind.match_name(cell) in read]
    others = [
        ColumnUse(source, cell, "", "it has no row")
        for at, cell in enumerate(cells)
        if cell and at != label and cell not in own and table.cells[:, at].any()
    ]
    span = ", ".join(own) if len(own) < 5 else f"{own[0]} to {own[-1]}"
    return (
        ColumnUse(source, cells[label] or f"column {label + 1}", "from"),
        ColumnUse(source, span, contents.value, contents.remark),
        *others,
    )

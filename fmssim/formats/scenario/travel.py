"""Travel tables: a from-to matrix, or a row `from,to,time` for each drive."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.files import read_bytes
from fmssim.formats.scenario.from_to import FromToKind
from fmssim.formats.scenario.from_to_list import read_list
from fmssim.formats.scenario.from_to_matrix import find_corner, names_any, read_matrix
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import Header, TableSchema, find_header, share_found
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import folded, seconds_in
from fmssim.formats.text.names import NameMatcher, name_in, name_matcher
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD

TRAVEL_KEYS = ("travel", "tool_travel")
TRAVEL_LIST = TableSchema("travel table", ("from", "to", "time"), ("unit",))

_OTHER_NAMES = {"lu": LOAD_UNLOAD, "loadunload": LOAD_UNLOAD, "crib": CRIB, "toolcrib": CRIB}


class TravelFile(NamedTuple):
    """The table as a scenario's settings hold it, and its reader's warnings."""

    table: dict[str, Any]
    warnings: tuple[str, ...]


def read_travel(path: Path, key: str, machines: Sequence[str], unit: str) -> TravelFile:
    """The table for one of TRAVEL_KEYS, with stations spelt as in the routing, and in `unit`."""
    match_name = _station_matcher(machines)
    needed = {*machines, LOAD_UNLOAD, CRIB}
    kind = FromToKind("station", "stations", "drive", match_name, needed, limits.MACHINES + 2)

    def fit(grid: CellGrid) -> float:
        share = 1 if find_corner(grid, match_name) else share_found(grid, TRAVEL_LIST, {})
        return share if names_any(grid, kind) else share * 0.9  # it may be a changeover table

    titles = (key, "travel times", "travel")
    grid = read_grid(read_bytes(path), str(path), None, fit, titles)
    if share_found(grid, TRAVEL_LIST, {}) == 1:
        table = Table(find_header(grid, TRAVEL_LIST, {}))
        stations, times, _ = read_list(table, kind, unit)
    elif corner := find_corner(grid, match_name):
        table = Table(Header(grid, corner[0]))
        stations, times, _ = read_matrix(table, corner[1], kind, unit)
    else:
        raise InputError(
            f"{grid.source}: this is not a travel table; name the same stations along the first "
            f"row and down the first column, like from,{LOAD_UNLOAD},m1,m2, "
            "or give from,to,time rows"
        )
    table.raise_problems()
    if np.nan_to_num(times.diagonal()).any():
        table.warnings.append("a time from a station to itself is ignored")
    stated = next(filter(None, (heading.unit for heading in table.headings)), table.title_unit())
    if stated and seconds_in(unit) is None:
        table.warnings.append(f"the times are in {stated}; set time_unit if the routing's are not")
    np.fill_diagonal(times, 0)
    return TravelFile({"stations": stations, "times": times.tolist()}, table.all_warnings())


def _station_matcher(machines: Sequence[str]) -> NameMatcher:
    """Matches `M1` to the routing's `m1`, if the match is unique, and `L/U` to LU."""
    as_machine, known = name_matcher(machines), set(machines)

    def match_name(cell: str) -> str:
        name = as_machine(name_in(cell))
        return name if name in known else _OTHER_NAMES.get(folded(name), name)

    return cache(match_name)

"""Travel tables: a from-to matrix, or a row `from,to,time` for each drive."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.files import read_bytes
from fmssim.formats.scenario.travel_matrix import BLANK_RULE, find_corner, read_matrix
from fmssim.formats.tables.grid import CellGrid, map_distinct
from fmssim.formats.tables.header import Header, TableSchema, find_header, share_found
from fmssim.formats.tables.outline import last_where
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.units import stated_units
from fmssim.formats.text.headings import folded, seconds_in
from fmssim.formats.text.names import NameMatcher, name_in, name_matcher
from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS, InputError, refuse
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD
from fmssim.model.ticks import Floats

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

    def fit(grid: CellGrid) -> float:
        return 1 if find_corner(grid, match_name) else share_found(grid, TRAVEL_LIST, {})

    titles = (key, "travel times", "travel")
    grid = read_grid(read_bytes(path), str(path), None, fit, titles)
    if share_found(grid, TRAVEL_LIST, {}) == 1:
        table = Table(find_header(grid, TRAVEL_LIST, {}))
        stations, times = _read_list(table, match_name, unit)
    elif corner := find_corner(grid, match_name):
        table = Table(Header(grid, corner[0]))
        stations, times = read_matrix(table, corner[1], match_name, machines, unit)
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


def _read_list(table: Table, match_name: NameMatcher, unit: str) -> tuple[list[str], Floats]:
    origin = table.column("from")
    origin = origin[last_where(origin.astype(bool))]
    is_drive = table.column("to").astype(bool)
    table.keep(is_drive)
    table.check_lengths("time")
    ends = map_distinct(np.stack([origin[is_drive], table.column("to")], axis=1), match_name)
    codes, found = pd.factorize(ends.ravel())
    stations, (start, end) = found.tolist(), codes.reshape(-1, 2).T
    limits.check_limit(len(stations), limits.MACHINES + 2, "stations", table.grid.source)
    cells = np.where(start == end, "0", table.column("time"))[:, None]
    values = table.times(cells, ["time"], stated_units(table, [table.header.columns["time"]]), unit)
    table.check_range(values)

    time = values[:, 0]
    _, first, pair = np.unique(start * len(stations) + end, return_index=True, return_inverse=True)
    first_row = first[pair]
    table.add_problem(
        np.abs(time - time[first_row]) > 0,
        lambda at: (
            f"the drive from {ends[at, 0]} to {ends[at, 1]} takes {time[at]:g} here but "
            f"{time[first_row[at]]:g} in row {table.rows[first_row[at]]}; keep one of the two rows"
        ),
    )
    table.raise_problems()
    times = np.where(np.eye(len(stations)), 0, np.nan)
    times[start, end] = time[first_row]
    missing = np.argwhere(np.isnan(times))
    problems = [
        f"the time from {stations[a]} to {stations[b]} is missing; add it, since {BLANK_RULE}"
        for a, b in missing[:MAX_PROBLEMS].tolist()
    ]
    refuse(table.grid.source, problems, len(missing))
    return stations, times

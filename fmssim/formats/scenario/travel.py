"""Travel tables: a from-to matrix, or a row `from,to,time` for each drive."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.files import read_bytes
from fmssim.formats.routing.options import own_units
from fmssim.formats.tables.grid import Grid, each
from fmssim.formats.tables.header import Header, Layout, find_header, share_found
from fmssim.formats.tables.matrix import NOT_BLANK, find_corner, read_matrix
from fmssim.formats.tables.outline import last_where
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import folded, seconds_in
from fmssim.formats.text.names import Speller, name_in, speller
from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS, InputError, refuse
from fmssim.model.scenario.shop import CRIB, LOAD_UNLOAD
from fmssim.model.ticks import Floats

TRAVEL_KEYS = ("travel", "tool_travel")
DRIVES = Layout("travel table", ("from", "to", "time"), ("unit",))

_OTHER_NAMES = {"lu": LOAD_UNLOAD, "loadunload": LOAD_UNLOAD, "crib": CRIB, "toolcrib": CRIB}


class Travel(NamedTuple):
    """The table as a scenario's settings hold it, and its reader's warnings."""

    table: dict[str, Any]
    warnings: tuple[str, ...]


def read_travel(path: Path, key: str, machines: Sequence[str], unit: str) -> Travel:
    """The table for one of TRAVEL_KEYS, with stations spelt as in the routing, and in `unit`."""
    spell = _speller(machines)

    def fit(grid: Grid) -> float:
        return 1 if find_corner(grid, spell) else share_found(grid, DRIVES, {})

    titles = (key, "travel times", "travel")
    grid = read_grid(read_bytes(path), str(path), None, fit, titles)
    if share_found(grid, DRIVES, {}) == 1:
        table = Table(find_header(grid, DRIVES, {}))
        stations, times = _read_drives(table, spell, unit)
    elif corner := find_corner(grid, spell):
        table = Table(Header(grid, corner[0]))
        stations, times = read_matrix(table, corner[1], spell, machines, unit)
    else:
        raise InputError(
            f"{grid.source}: this is no travel table; name the same stations along the first row "
            f"and down the first column, like from,{LOAD_UNLOAD},m1,m2, or give from,to,time rows"
        )
    table.finish()
    if np.nan_to_num(times.diagonal()).any():
        table.warnings.append("a time from a station to itself is ignored")
    stated = next(filter(None, (heading.unit for heading in table.headings)), table.title_unit())
    if stated and seconds_in(unit) is None:
        table.warnings.append(f"the times are in {stated}; set time_unit if the routing's are not")
    np.fill_diagonal(times, 0)
    return Travel({"stations": stations, "times": times.tolist()}, table.all_warnings())


def _speller(machines: Sequence[str]) -> Speller:
    """`M1` is the routing's `m1`, if that is the only machine like it, and `L/U` is LU."""
    as_machine, known = speller(machines), set(machines)

    def spell(cell: str) -> str:
        name = as_machine(name_in(cell))
        return name if name in known else _OTHER_NAMES.get(folded(name), name)

    return cache(spell)


def _read_drives(table: Table, spell: Speller, unit: str) -> tuple[list[str], Floats]:
    origin = table.column("from")
    origin = origin[last_where(origin.astype(bool))]
    is_drive = table.column("to").astype(bool)
    table.keep(is_drive)
    table.check_lengths("time")
    ends = each(np.stack([origin[is_drive], table.column("to")], axis=1), spell)
    codes, found = pd.factorize(ends.ravel())
    stations, (start, end) = found.tolist(), codes.reshape(-1, 2).T
    limits.check_limit(len(stations), limits.MACHINES + 2, "stations", table.grid.source)
    cells = np.where(start == end, "0", table.column("time"))[:, None]
    values = table.times(cells, ["time"], own_units(table, [table.header.columns["time"]]), unit)
    table.check_range(values)

    time = values[:, 0]
    _, first, pair = np.unique(start * len(stations) + end, return_index=True, return_inverse=True)
    twin = first[pair]
    table.note(
        np.abs(time - time[twin]) > 0,
        lambda at: (
            f"the drive from {ends[at, 0]} to {ends[at, 1]} takes {time[at]:g} here but "
            f"{time[twin[at]]:g} in row {table.rows[twin[at]]}; keep one of the two rows"
        ),
    )
    table.finish()
    times = np.where(np.eye(len(stations)), 0, np.nan)
    times[start, end] = time[twin]
    missing = np.argwhere(np.isnan(times))
    problems = [
        f"the time from {stations[a]} to {stations[b]} is missing; add it, since {NOT_BLANK}"
        for a, b in missing[:MAX_PROBLEMS].tolist()
    ]
    refuse(table.grid.source, problems, len(missing))
    return stations, times

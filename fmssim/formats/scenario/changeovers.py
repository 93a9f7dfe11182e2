"""Changeover tables: a from-to matrix of families, or a row `from,to,time` for each pair."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.files import read_bytes
from fmssim.formats.scenario.from_to import START, FromToKind, FromToTimes
from fmssim.formats.scenario.from_to_list import read_list
from fmssim.formats.scenario.from_to_matrix import find_corner, names_any, read_matrix
from fmssim.formats.tables.column_uses import column_uses
from fmssim.formats.tables.grid import CellGrid, map_distinct
from fmssim.formats.tables.header import Header, TableSchema, find_header, locate
from fmssim.formats.tables.outline import last_where
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import folded, seconds_in
from fmssim.formats.text.names import name_in, name_matcher, quoted_list
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.scenario.keys import join_key

CHANGEOVER_LIST = TableSchema(
    "changeover table", ("from", "to"), ("time", "setup", "unit", "machine")
)

SHEET_TITLES = (
    *("changeover", "changeovers", "changeover times", "changeover matrix"),
    *("setup", "setups", "setup times", "setup matrix", "rüstzeiten", "rüstmatrix"),
)
_START_WORDS = frozenset(
    ["start", "begin", "first", "initial", "none", "empty", "unused", "anfang"]
)


class ChangeoverFile(NamedTuple):
    """The table as a scenario's settings hold it, its reader's warnings, and its columns."""

    table: dict[str, Any]
    warnings: tuple[str, ...]
    columns: tuple[ColumnUse, ...]


def changeover_keys(data: Mapping[str, Any]) -> dict[str, str]:
    """The keys that may name a changeover table, each with its machine or a blank."""
    machines = data.get("machines")
    names = list(map(str, machines)) if isinstance(machines, Mapping) else []
    own = {join_key(["machines", name, "changeover"]): name for name in names}
    return {"setup.changeover": "", **own}


def names_a_file(value: Any) -> bool:
    """Text such as "5 min" is meant as a time, and is rejected as one."""
    return not isinstance(value, str) or bool(value.strip() and not is_time(value.strip()))


def read_changeovers(
    path: Path, machine: str, families: Sequence[str], unit: str
) -> ChangeoverFile:
    """The table of one machine or of all, in `unit`, with `families` named as in the scenario."""
    kind = family_kind(families)

    def fit(grid: CellGrid) -> float:
        is_table = is_changeover_list(grid) or find_corner(grid, kind.match_name, least=1)
        return (1 if names_any(grid, kind) else 0.5) if is_table else 0

    own = [title for name in _names_of(machine) for title in (f"changeover {name}", name)]
    grid = read_grid(read_bytes(path), str(path), None, fit, (*own, *SHEET_TITLES))
    return changeovers_in(grid, machine, families, unit)


def changeovers_in(
    grid: CellGrid, machine: str, families: Sequence[str], unit: str
) -> ChangeoverFile:
    """As `read_changeovers`, for a sheet that has been read."""
    table, read, columns = _read_table(grid, family_kind(families), machine, unit)
    table.raise_problems()
    if not read.names:
        raise InputError(f"{grid.source}: the changeover table has no rows; add one for each pair")
    stated = next(filter(None, (heading.unit for heading in table.headings)), table.title_unit())
    if stated and seconds_in(unit) is None:
        table.warnings.append(
            f"the times are in {stated}; set time_unit if the routing has another unit"
        )
    setting: dict[str, Any] = {"families": read.names, "times": read.times.tolist()}
    if read.start is not None:
        setting["first"] = np.nan_to_num(read.start).tolist()
        if blank := [read.names[at] for at in np.flatnonzero(np.isnan(read.start))]:
            table.warnings.append(
                f"the time from the start to {quoted_list(blank)} is blank, so it is read as 0"
            )
    return ChangeoverFile(setting, table.all_warnings(), columns)


def family_kind(families: Sequence[str]) -> FromToKind:
    as_family, known = name_matcher(families), set(families)

    def match_name(cell: str) -> str:
        name = as_family(name_in(cell))
        return START if name not in known and folded(name) in _START_WORDS else name

    most = math.isqrt(limits.CHANGEOVER_TIMES)
    return FromToKind("family", "families", "changeover", cache(match_name), known, most, True)


def _names_of(machine: str) -> list[str]:
    """`mill#2` is also a `mill`."""
    return list(filter(None, dict.fromkeys([machine, machine.rpartition("#")[0]])))


def is_changeover_list(grid: CellGrid) -> bool:
    fields = locate(grid, CHANGEOVER_LIST, {})[1]
    return fields >= {"from", "to"} and bool(fields & {"time", "setup"})


def _read_table(
    grid: CellGrid, kind: FromToKind, machine: str, unit: str
) -> tuple[Table, FromToTimes, tuple[ColumnUse, ...]]:
    if is_changeover_list(grid):
        header = find_header(grid, CHANGEOVER_LIST, {})
        if "time" not in header.columns:
            header.columns["time"] = header.columns.pop("setup")
        header.columns.pop("setup", None)
        table = Table(header)
        columns = column_uses(table, "a changeover table has the columns from, to and time")
        _keep_rows_of(table, machine)
        return table, read_list(table, kind, unit), columns
    if corner := find_corner(grid, kind.match_name) or find_corner(grid, kind.match_name, least=1):
        table = Table(Header(grid, corner[0]))
        read = read_matrix(table, corner[1], kind, unit)
        names = {*read.names, START}
        fields = {
            at: "time"
            for at, cell in enumerate(table.header.cells)
            if kind.match_name(cell) in names
        }
        remedy = "each family needs a row and a column"
        return table, read, column_uses(table, remedy, fields | {corner[1]: "from"})
    raise InputError(
        f"{grid.source}: this is not a changeover table; name the same families along the first "
        "row and down the first column, like from,A,B, or give from,to,time rows"
    )


def _keep_rows_of(table: Table, machine: str) -> None:
    """A list with a machine column holds the tables of several machines."""
    cells = table.names("machine")
    if not cells.any():
        return
    cells = map_distinct(cells[last_where(cells.astype(bool))], name_matcher(_names_of(machine)))
    own = next((name for name in _names_of(machine) if (cells == name).any()), None)
    if own is None:
        cause = (
            "so it cannot apply to all machines; "
            "set machines.NAME.changeover to it for each machine"
        )
        raise InputError(
            f"{table.grid.source}: the table has rows for {quoted_list(sorted(set(cells)))}, "
            + (f"but none for {machine}; add them" if machine else cause)
        )
    table.keep(cells == own)

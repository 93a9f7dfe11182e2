"""Which sheets of a workbook are changeover tables, and for which machines."""

from collections.abc import Iterator, Sequence

import pandas as pd

from fmssim.formats.scenario.changeovers import (
    CHANGEOVER_LIST,
    SHEET_TITLES,
    family_kind,
    is_changeover_list,
)
from fmssim.formats.scenario.from_to import FromToKind
from fmssim.formats.scenario.from_to_matrix import find_corner, names_any
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import find_header
from fmssim.formats.tables.sheet_names import is_named, sheet_name
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import folded
from fmssim.formats.text.names import name_in, name_matcher


def changeover_sheets(
    grids: Sequence[CellGrid], families: Sequence[str], machines: Sequence[str]
) -> Iterator[tuple[str, CellGrid]]:
    """Each table with its machine, which is blank for a table of all machines."""
    kind = family_kind(families)
    named = {folded(title + name): name for name in machines for title in ("", *SHEET_TITLES)}
    named |= {folded(name + title): name for name in machines for title in SHEET_TITLES}
    for grid in grids:
        machine = named.get(folded(sheet_name(grid)), "")
        is_titled = is_named(grid, SHEET_TITLES) or bool(machine)
        if not _is_table(grid, kind, is_titled, machines):
            continue
        for own in _listed_machines(grid, machines) or [machine]:
            yield own, grid


def _is_table(grid: CellGrid, kind: FromToKind, is_titled: bool, machines: Sequence[str]) -> bool:
    """Under another name, it must have families that cannot be machines or plain numbers."""
    corner = find_corner(grid, kind.match_name, least=1 if is_titled else 2)
    is_list = is_changeover_list(grid)
    if is_titled:
        return is_list or (corner is not None and names_any(grid, kind)) or _is_square(grid, kind)
    telling = {name for name in kind.needed if name not in machines and not is_time(name)}
    if is_list:
        return names_any(grid, kind._replace(needed=telling))
    return (
        corner is not None and len(telling & set(map(kind.match_name, grid.cells[corner[0]]))) > 1
    )


def _is_square(grid: CellGrid, kind: FromToKind) -> bool:
    return is_named(grid, SHEET_TITLES) and find_corner(grid, kind.match_name) is not None


def _listed_machines(grid: CellGrid, machines: Sequence[str]) -> list[str]:
    """Those that a list's machine column names."""
    if not is_changeover_list(grid):
        return []
    header = find_header(grid, CHANGEOVER_LIST, {})
    if "machine" not in header.columns:
        return []
    cells = pd.unique(grid.cells[header.at + 1 :, header.columns["machine"]])
    heading, match_name = header.cells[header.columns["machine"]], name_matcher(machines)
    return list(dict.fromkeys(match_name(name_in(c)) for c in cells if c not in ("", heading)))

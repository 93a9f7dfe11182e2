"""Find a kit table's header, and the columns that hold its tools."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import Header, TableSchema, find_header
from fmssim.formats.text.headings import HEADER_ROWS, heading_of
from fmssim.formats.text.names import DASHES
from fmssim.model.errors import InputError

KITS = TableSchema("kit table", ("kit", "tool"), ("usage", "time", "unit"))
TICKS = frozenset(["x", "1", "yes", "true", "\u2713", "\u2714", "\u00d7"])

_MARKS = TICKS | DASHES | {"", "0", "no", "false"}
_NUMBERED = re.compile(r"(.*?)[\s_#.-]*(\d+)")
_FORMS = "begin with kit,tool and give a row for each tool, or a row for each kit with its tools"


class KitLayout(NamedTuple):
    """`tools` are the columns of tools. With `ticked`, headings name the tools that cells tick."""

    header: Header
    tools: list[int]
    ticked: bool = False


def header_row(grid: CellGrid) -> int | None:
    """The row with a heading for the kit beside others. A routing's header does not count.

    One that also has a heading for tools wins, since a title may begin with "Tool list".
    """
    first = None
    for at, cells in enumerate(grid.cells[:HEADER_ROWS].tolist()):
        headings = [heading_of(cell) for cell in cells if cell]
        fields = {name for heading in headings for name in heading.fields}
        if {"operation", "machine"} <= fields:
            return None
        if len(headings) > 1 and any(heading.rank("kit") is not None for heading in headings):
            if "tool" in fields or _numbered_tools(cells):
                return at
            first = at if first is None else first
    return first


def find_layout(grid: CellGrid, is_kit: Callable[[str], bool]) -> KitLayout:
    """The table's form. `is_kit` knows the routing's names, by which a header may be left out."""
    at = header_row(grid)
    if at is None:
        return _without_header(grid, is_kit)
    cells = grid.cells[at].tolist()
    ranks = {
        c: r for c, cell in enumerate(cells) if (r := heading_of(cell).rank("kit")) is not None
    }
    kit = min(ranks, key=ranks.__getitem__)
    header = Header(grid, at, {"kit": kit})
    if numbered := _numbered_tools(cells):
        return KitLayout(header, numbered)
    tools = [column for column, cell in enumerate(cells) if "tool" in heading_of(cell).fields]
    if len(tools) > 1 and len({cells[column] for column in tools}) == 1:  # as a merged heading is
        return KitLayout(header, tools)
    if tools:
        below = replace(grid, cells=grid.cells[at:], rows=grid.rows[at:])
        found = find_header(below, KITS, {})
        header = Header(grid, at + found.at, found.columns, found.warnings)
        if "kit" in header.columns and "tool" in header.columns:
            return KitLayout(header, _with_unheaded(header, header.columns["tool"]))
    elif others := [column for column in ranks if column != kit]:  # as in "Kit, Tool list"
        return KitLayout(header, _with_unheaded(header, others[0]))
    across = [c for c, cell in enumerate(cells) if c != kit and not heading_of(cell).fields]
    marks = {cell.casefold() for cell in pd.unique(grid.cells[at + 1 :, across].ravel())}
    if len(across) > 1 and marks & TICKS and marks <= _MARKS:
        return KitLayout(header, [column for column in across if cells[column]], ticked=True)
    across = [column for column in across if column > kit]
    if across and all(_is_position(cells[column]) for column in across):
        return KitLayout(header, across)
    raise InputError(f"{grid.source}: row {grid.rows[at]}: there is no tool column; {_FORMS}")


def _numbered_tools(cells: list[str]) -> list[int]:
    """The columns `Tool 1`, `Tool 2` and so on, in that order. The first may be just `Tool`."""
    found = (_NUMBERED.fullmatch(cell[:80]) for cell in cells)
    numbers = {c: int(m[2]) for c, m in enumerate(found) if m and "tool" in heading_of(m[1]).fields}
    if not numbers:
        return []
    # pandas numbers the second of two equal headings as Tool.1.
    has_first = any(number == 1 and not cells[c].endswith(".1") for c, number in numbers.items())
    plain = [c for c, cell in enumerate(cells) if "tool" in heading_of(cell).fields]
    return [*([] if has_first else plain[:1]), *sorted(numbers, key=numbers.__getitem__)]


def _is_position(cell: str) -> bool:
    numbered = _NUMBERED.fullmatch(cell[:80])
    stems = ("", "pos", "position", "slot", "pocket")
    return not cell or bool(numbered and numbered[1].casefold() in stems)


def _with_unheaded(header: Header, column: int) -> list[int]:
    """Where each kit has one row, its tools may run on past their heading."""
    kits = header.grid.cells[header.at + 1 :, header.columns["kit"]]
    tools = header.grid.cells[header.at + 1 :, column]
    kits = kits[tools.astype(bool) & (tools != header.cells[column])]
    if not kits.all() or len(set(kits)) < len(kits):
        return [column]
    cells = header.cells
    return [column, *takewhile(lambda c: not cells[c], range(column + 1, len(cells)))]


def _without_header(grid: CellGrid, is_kit: Callable[[str], bool]) -> KitLayout:
    """A header that has only `kit`, or none at all above one of the routing's names."""
    filled = grid.cells.astype(bool)
    at = int((filled.sum(axis=1) > 1).argmax())
    kit = int(filled[at].argmax())
    headed = at > 0 and heading_of(grid.cells[at - 1, kit]).rank("kit") is not None
    if filled[at].sum() < 2 or not (headed or is_kit(grid.cells[at, kit])):
        raise InputError(
            f"{grid.source}: the kit table has no header row with known column names; {_FORMS}"
        )
    blank = np.full((1, grid.cells.shape[1]), "", dtype=object)
    grid = replace(
        grid,
        cells=np.concatenate([blank, grid.cells[at:]]),
        rows=np.append(0, grid.rows[at:]),
        lengths=np.append(blank.size, grid.lengths[at:]),
    )
    header = Header(grid, 0, {"kit": kit})
    return KitLayout(header, _with_unheaded(header, kit + 1))

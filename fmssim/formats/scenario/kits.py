"""Kit tables: a row `kit,tool,usage` for each tool, or a row for each kit with its tools across."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.files import read_bytes
from fmssim.formats.routing.name_warnings import spelling_warnings
from fmssim.formats.routing.tool_lists import KitHints, listed_kits, means_several, split_list
from fmssim.formats.scenario.kit_header import TICKS, KitLayout, find_layout, header_row
from fmssim.formats.tables.column_uses import column_uses
from fmssim.formats.tables.grid import NO_VALUE, CellGrid, Texts, any_in_row, map_distinct
from fmssim.formats.tables.outline import is_total, last_where
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import NO_VALUE_CAUSE, Table
from fmssim.formats.tables.units import stated_units
from fmssim.formats.text.headings import seconds_in
from fmssim.formats.text.names import DASHES, name_in, name_matcher
from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS, InputError
from fmssim.model.scenario.columns import ColumnUse
from fmssim.model.ticks import Floats

KITS_KEY = "tooling.kits"
SHEET_TITLES = ("kits", "kit", "tool lists", "tool sets")


class KitFile(NamedTuple):
    """The kits as a scenario's settings hold them, their reader's warnings, and the columns."""

    kits: dict[str, Any]
    warnings: tuple[str, ...]
    columns: tuple[ColumnUse, ...]

    @property
    def table(self) -> dict[str, Any]:
        return self.kits


class _Member(NamedTuple):
    row: int
    usage: float | None


def read_kits(path: Path, names: Sequence[str], unit: str) -> KitFile:
    """The kits of a file, spelled as the `names` of the routing's tool column, and in `unit`."""

    def fit(grid: CellGrid) -> float:
        return header_row(grid) is not None

    return kits_in(read_grid(read_bytes(path), str(path), None, fit, SHEET_TITLES), names, unit)


def kits_in(grid: CellGrid, names: Sequence[str], unit: str) -> KitFile:
    """As `read_kits`, for a sheet that has been read."""
    match_kit, used = name_matcher(names), set(names)
    layout = find_layout(grid, lambda cell: match_kit(name_in(cell)) in used)
    table = Table(layout.header)
    table.keep(~map_distinct(table.column("kit"), is_total, bool))
    table.add_problem(table.column("kit") == NO_VALUE, lambda _: f"the kit {NO_VALUE_CAUSE}")
    kit = map_distinct(table.column("kit"), lambda cell: match_kit(name_in(cell, "part")))
    kit = kit[last_where(kit.astype(bool))]
    tools, usage = _tool_cells(table, layout), _usage(table, unit)
    limits.check_limit(
        int(np.count_nonzero(tools)), limits.KIT_MEMBERS, "tools over all kits", grid.source
    )
    has_tools = any_in_row(tools)
    table.add_problem(has_tools & ~kit.astype(bool), lambda _: "the kit is blank; fill it in")
    table.add_problem(~has_tools & ~np.isnan(usage), lambda _: "the tool is blank; fill it in")

    match_tool = name_matcher(used - set(kit))
    lists = _lists(table, layout, kit[has_tools], tools[has_tools])
    kits: dict[str, dict[str, _Member]] = {}
    for at in np.flatnonzero(has_tools).tolist():
        member = _Member(int(table.rows[at]), None if math.isnan(usage[at]) else float(usage[at]))
        for cell in filter(None, tools[at]):
            for tool in lists.get(cell, [cell]):
                _add(table, kits.setdefault(kit[at], {}), kit[at], match_tool(tool), member)
    _check_empty_kits(table, kit, kits, used)
    table.raise_problems()
    if not kits:
        raise InputError(f"{grid.source}: the kit table has no rows; add one for each tool")
    members = dict.fromkeys(tool for own in kits.values() for tool in own)
    table.warnings += islice(spelling_warnings("tool", list(members)), MAX_PROBLEMS)
    del table.warnings[MAX_PROBLEMS:]
    columns = _column_uses(table, layout)
    setting = {name: _setting(own) for name, own in kits.items()}
    return KitFile(setting, table.all_warnings(), columns)


def _tool_cells(table: Table, layout: KitLayout) -> Texts:
    """The names of each row's tools, with blanks between them."""
    cells = table.cells[:, layout.tools]
    table.add_problem(any_in_row(cells == NO_VALUE), lambda _: f"a tool {NO_VALUE_CAUSE}")
    if layout.ticked:
        ticked = map_distinct(cells, lambda cell: cell.casefold() in TICKS, bool)
        cells = np.where(ticked, table.grid.cells[table.header.at, layout.tools], "")
    return map_distinct(cells, lambda cell: name_in(cell, "tool"))


def _usage(table: Table, unit: str) -> Floats:
    """Each row's usage, or NaN for the whole operation."""
    columns = table.header.columns
    field = "usage" if "usage" in columns else "time"
    if field not in columns:
        return np.full(len(table.rows), np.nan)
    table.check_lengths(field)
    cells = map_distinct(table.column(field), lambda c: "" if c in DASHES or c == "all" else c)
    stated = stated_units(table, [columns[field]])
    if (own := next(filter(None, stated.ravel()), "")) and seconds_in(unit) is None:
        table.warnings.append(
            f"the usage is in {own}; set time_unit if the routing has another unit"
        )
    usage = table.times(cells[:, None], ["usage"], stated, unit)
    table.check_range(usage)
    return usage[:, 0]


def _lists(table: Table, layout: KitLayout, kit: Texts, tools: Texts) -> dict[str, list[str]]:
    """The cells that list several tools. Only where each kit has one cell can there be any."""
    cells = tools[tools.astype(bool)].tolist()
    if layout.ticked or len(cells) > len(set(kit)):
        return {}
    if means_several(table.header.cells[layout.tools[0]]):
        return {cell: split_list(cell) or [cell] for cell in cells}
    lists = listed_kits(cells, "", KitHints(has_magazines=True))
    for cell in islice((c for c in cells if c not in lists and split_list(c)[1:]), 1):
        table.warnings.append(
            f"'{cell:.50}' is read as one tool; if it is a list, rename the column to 'tools'"
        )
    return lists


def _add(table: Table, members: dict[str, _Member], kit: str, tool: str, member: _Member) -> None:
    first = members.get(tool)
    if first is None:
        members[tool] = member
    elif first.usage == member.usage:
        table.warnings.append(f"row {member.row}: {kit} lists {tool} twice; it is counted once")
    else:
        problem = (
            f"{kit} also lists {tool} in row {first.row}, with a different usage; "
            "give the total in one row"
        )
        table.problems.append((member.row, problem))


def _check_empty_kits(table: Table, kit: Texts, kits: dict[str, Any], used: set[str]) -> None:
    for name, row in _first_rows(table, kit):
        if name in used and name not in kits:
            problem = f"the kit {name} is empty; list its tools, or leave the routing's tool blank"
            table.problems.append((row, problem))
        elif name and name not in kits:
            table.warnings.append(f"row {row}: '{name:.50}' has no tools, and is skipped")


def _first_rows(table: Table, kit: Texts) -> Iterator[tuple[str, int]]:
    first = dict(zip(kit[::-1].tolist(), table.rows[::-1].tolist(), strict=True))
    return reversed(first.items())


def _column_uses(table: Table, layout: KitLayout) -> tuple[ColumnUse, ...]:
    columns = table.header.columns
    if "time" in columns:
        columns.setdefault("usage", columns.pop("time"))
    remedy = "a kit table has the columns kit, tool and usage"
    return column_uses(table, remedy, dict.fromkeys(layout.tools, "tool"))


def _setting(members: dict[str, _Member]) -> list[str] | dict[str, float | str]:
    if all(member.usage is None for member in members.values()):
        return list(members)
    return {tool: "all" if usage is None else usage for tool, (_, usage) in members.items()}

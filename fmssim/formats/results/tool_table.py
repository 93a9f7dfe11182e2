"""A schedule's tool records as a table: `machine,tool,copy,action,time,part,operation`."""

from functools import partial
from typing import Any, NamedTuple, get_args, get_type_hints

import numpy as np

from fmssim.formats.results.operation_table import (
    OperationTable,
    blank_cell,
    warn_of_unread_columns,
)
from fmssim.formats.results.table_times import read_points
from fmssim.formats.tables.grid import CellGrid, map_distinct
from fmssim.formats.tables.header import TableSchema, find_header, share_found
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.workbooks.reading import sheet_grids
from fmssim.formats.text.names import name_matcher
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import ToolRecord
from fmssim.model.ticks import Floats

TOOL_TABLE = TableSchema(
    "tool table", ("machine", "tool", "action", "time"), ("copy", "part", "operation")
)

_ACTIONS = get_args(get_type_hints(ToolRecord)["action"])


class ToolTable(NamedTuple):
    """The records' other fields by name, and their `times` in the scenario's unit."""

    source: str
    columns: dict[str, list[Any]]
    times: Floats
    warnings: tuple[str, ...]

    def records(self, resolution: int) -> tuple[ToolRecord, ...]:
        columns = self.columns | {"time": [round(t * resolution) for t in self.times.tolist()]}
        rows = zip(*(columns[name] for name in ToolRecord._fields), strict=True)
        return tuple(map(ToolRecord._make, rows))


def has_tool_sheet(content: bytes, source: str) -> bool:
    """Whether a workbook holds a tool table."""
    return any(_fit(grid) == 1 for grid in sheet_grids(content, source, None).values())


def read_tool_table(
    content: bytes, source: str, scenario: Scenario, dates: str | None
) -> ToolTable:
    """The table, with the scenario's names. The copy may be blank if the tool has only one."""
    grid = read_grid(content, source, None, _fit, ("tools", "tool list"))
    header = find_header(grid, TOOL_TABLE, {})
    cells = [cell.casefold() for cell in header.cells]
    if "time" not in header.columns and "date" in cells:
        header.columns["time"] = cells.index("date")
    if missing := [name for name in TOOL_TABLE.required if name not in header.columns]:
        raise InputError(
            f"{grid.source}: the tool table has no {' and no '.join(missing)} column; "
            f"begin with {','.join(ToolRecord._fields)}"
        )
    table, shop = Table(header), scenario.shop
    limits.check_limit(len(table.rows), limits.TOOL_RECORDS, "rows", grid.source)
    for name in TOOL_TABLE.required:
        table.add_problem(~table.column(name).astype(bool), partial(blank_cell, name))
    known = {
        "machine": shop.machines,
        "tool": shop.tools,
        "part": shop.parts,
        "operation": shop.operations,
    }
    columns: dict[str, list[Any]] = {
        field: [name or None for name in map_distinct(table.names(field), name_matcher(names))]
        for field, names in known.items()
    }
    columns["action"] = _actions(table)
    columns["copy"] = _copies(table, columns, scenario)
    table.check_lengths("time")
    times = read_points(table, ["time"], scenario, dates)["time"]
    table.raise_problems()
    warn_of_unread_columns(table, f"a tool table has the columns {', '.join(ToolRecord._fields)}")
    return ToolTable(grid.source, columns, times, table.all_warnings())


def _fit(grid: CellGrid) -> float:
    return share_found(grid, TOOL_TABLE, {})


def _actions(table: Table) -> list[str]:
    cells = table.column("action")
    actions: list[str] = map_distinct(cells, str.casefold).tolist()
    table.add_problem(
        np.array([action not in ("", *_ACTIONS) for action in actions], dtype=bool),
        lambda at: f"the action '{cells[at]:.40}' is unknown; use one of {', '.join(_ACTIONS)}",
    )
    return actions


def _copies(table: Table, names: dict[str, list[Any]], scenario: Scenario) -> list[int | None]:
    """A blank stands for a tool's only copy, or for the machine's own of an unlimited tool."""
    shop = scenario.shop
    counts = dict(zip(shop.tools, shop.copies.tolist(), strict=True))
    unlimited = {shop.tools[tool] for tool in np.flatnonzero(shop.tooling.unlimited)}
    own = {machine: number for number, machine in enumerate(shop.machines, 1)}

    def implied(machine: str, tool: str) -> int | None:
        return own.get(machine, 1) if tool in unlimited else 1 if counts.get(tool, 1) < 2 else None

    given = OperationTable(table, {}).counts("copy")
    rows = zip(given, names["machine"], names["tool"], strict=True)
    copies = [copy or implied(machine, tool) for copy, machine, tool in rows]
    table.add_problem(
        np.array([copy is None for copy in copies], dtype=bool)
        & ~table.column("copy").astype(bool),
        lambda at: (
            f"{names['tool'][at]} has several copies; give the copy number in the column 'copy'"
        ),
    )
    return copies

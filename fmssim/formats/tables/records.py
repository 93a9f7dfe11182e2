"""Tables with a row for each operation, as plans and schedules are, and plain tables of text."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from fmssim.formats.files import PathName, read_bytes
from fmssim.formats.tables.grid import Grid
from fmssim.formats.tables.header import Layout, find_header, named_columns, share_found
from fmssim.formats.tables.outline import read_outline
from fmssim.formats.tables.sheets import Sheet, read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import HEADER_ROWS
from fmssim.formats.text.names import name_in, quoted_list, speller
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Number

_LARGEST = 10**15  # floats still tell all whole numbers apart


@dataclass(frozen=True)
class Records:
    """`names` are the columns of parts, operations, machines and tools, with None for no tool."""

    table: Table
    names: list[list[str | None]]

    def spelt_as(self, scenario: Scenario) -> "Records":
        """`P1` is the routing's `p1`, and `10` its `0010`, where no other name is like it."""
        shop = scenario.shop
        kinds = (shop.parts, shop.operations, shop.machines, shop.tools)
        names = [
            [name and spell(name) for name in column]
            for spell, column in zip(map(speller, kinds), self.names, strict=True)
        ]
        return Records(self.table, names)

    def priorities(self, field: str) -> list[Number | None]:
        """A column of any numbers, with None where it is blank."""
        self.table.check_lengths(field)
        values = self.table.numbers(field)
        self.table.note(abs(values) > _LARGEST, lambda _: f"the {field} is too large; renumber")
        return [
            None if math.isnan(value) else int(value) if value.is_integer() else value
            for value in values.tolist()
        ]

    def counts(self, field: str) -> list[int | None]:
        """A column of copies, pallets or vehicles, with None where it is blank."""
        values = self.table.numbers(field)
        wrong = (values < 1) | (values > _LARGEST) | (np.floor(values) < values)
        self.table.note(
            wrong, lambda at: f"the {field} is {values[at]:g}; give a whole number from 1"
        )
        return [n or None for n in np.nan_to_num(np.where(wrong, 0, values)).astype(int).tolist()]


def open_records(
    content: bytes, source: str, layout: Layout, sheet: Sheet, columns: Mapping[str, str] | None
) -> Records:
    """Find the table and read its names."""
    named = named_columns(columns, layout)
    fit = partial(share_found, layout=layout, named=named)
    grid = read_grid(content, source, sheet, fit, (layout.kind, "operations"))
    header = find_header(grid, layout, named)
    header.require(layout)
    table = Table(header)
    limits.check_limit(len(table.rows), 2 * limits.OPERATIONS, "rows", grid.source)
    given = [table.column(field).astype(bool) for field in layout.required[2:]]
    part, operation = read_outline(table, np.any(given, axis=0))
    if not len(part):
        table.finish()
        raise InputError(
            f"{grid.source}: the {layout.kind} has no rows; add one for each operation"
        )
    names = {"part": part, "operation": operation, "machine": table.names("machine")}
    for field in layout.required:
        table.note(~names.get(field, table.column(field)).astype(bool), partial(_blank, field))
    _warn_of_unread_columns(table)
    tools = [tool or None for tool in table.names("tool").tolist()]
    return Records(table, [*(column.tolist() for column in names.values()), tools])


def _warn_of_unread_columns(table: Table) -> None:
    """A misspelt heading would otherwise drop its column in silence."""
    unread = [
        heading or f"column {column + 1}"
        for column, heading in enumerate(table.header.cells)
        if column not in table.header.columns.values() and table.cells[:, column].any()
    ]
    if unread:
        table.warnings.append(
            f"these columns are not read: {quoted_list(unread)}; "
            "to read one, name it with --column FIELD=HEADING"
        )


def _blank(field: str, _row: int) -> str:
    return f"the {field} is blank; fill it in"


def read_rows(
    path: PathName, required: Sequence[str], warn: Callable[[str], object] | None = None
) -> list[dict[str, str]]:
    """Any table as text, by its headings in lower case. The header has all the `required` ones.

    `warn` is called with each warning, such as that of a guessed encoding.
    """

    def header_row(grid: Grid) -> int | None:
        rows = enumerate(grid.cells[:HEADER_ROWS].tolist())
        return next((at for at, row in rows if set(required) <= set(map(str.lower, row))), None)

    grid = read_grid(
        read_bytes(path), str(path), None, lambda g: header_row(g) is not None, [Path(path).stem]
    )
    at = header_row(grid)
    if at is None:
        raise InputError(f"{grid.source}: no row is the header; begin with {','.join(required)}")
    if warn:
        for warning in grid.warnings:
            warn(warning)
    header, *rows = grid.cells[at:].tolist()
    return [{k.lower(): name_in(v) for k, v in zip(header, row, strict=True) if k} for row in rows]

"""Tables with a row for each operation, as plans and schedules are."""

import math
from collections.abc import Container, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from fmssim.formats.tables.grid import map_distinct
from fmssim.formats.tables.header import TableSchema, find_header, named_columns, share_found
from fmssim.formats.tables.outline import read_outline
from fmssim.formats.tables.sheets import Sheet, read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.names import name_in, name_matcher, quoted_list
from fmssim.model import limits
from fmssim.model.copies import Copies, parse_copies
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Number

_MAX_NUMBER = 10**15  # up to here, floats hold every whole number exactly


@dataclass(frozen=True)
class OperationTable:
    """`names` are the columns of parts, operations, machines and tools, with None for no tool."""

    table: Table
    names: list[list[str | None]]

    def with_names_of(self, scenario: Scenario) -> "OperationTable":
        """Match names to the scenario's, such as `P1` to `p1`, where the match is unique."""
        shop = scenario.shop
        kinds = (shop.parts, shop.operations, shop.machines, shop.kit_names)
        names = [
            [name and match_name(name) for name in column]
            for match_name, column in zip(map(name_matcher, kinds), self.names, strict=True)
        ]
        return OperationTable(self.table, names)

    def priorities(self, field: str) -> list[Number | None]:
        """A column of any numbers, with None where it is blank."""
        self.table.check_lengths(field)
        values = self.table.numbers(field)
        self.table.add_problem(
            abs(values) > _MAX_NUMBER, lambda _: f"the {field} is too large; renumber"
        )
        return [
            None if math.isnan(value) else int(value) if value.is_integer() else value
            for value in values.tolist()
        ]

    def counts(self, field: str) -> list[int | None]:
        """A column of copies, pallets or vehicles, with None where it is blank."""
        values = self.table.numbers(field)
        wrong = (values < 1) | (values > _MAX_NUMBER) | (np.floor(values) < values)
        self.table.add_problem(
            wrong, lambda at: f"the {field} is {values[at]:g}; give a whole number from 1"
        )
        return [n or None for n in np.nan_to_num(np.where(wrong, 0, values)).astype(int).tolist()]

    def copies(self, field: str) -> list[Copies | None]:
        """A column of the copies of each kit's tools, with None where it is blank."""
        texts = map_distinct(self.table.column(field), name_in).tolist()
        parsed, problems = {}, {}
        for text in set(texts):
            try:
                parsed[text] = parse_copies(text)
            except ValueError as cause:
                problems[text] = f"the {field}: {cause}"
        wrong = np.array([text in problems for text in texts], dtype=bool)
        self.table.add_problem(wrong, lambda at: problems[texts[at]])
        return [parsed.get(text) for text in texts]


def read_operation_table(
    content: bytes,
    source: str,
    schema: TableSchema,
    sheet: Sheet,
    columns: Mapping[str, str] | None,
) -> OperationTable:
    """Find the table and read its names."""
    named = named_columns(columns, schema)
    fit = partial(share_found, schema=schema, named=named)
    grid = read_grid(content, source, sheet, fit, (schema.kind, "operations"))
    header = find_header(grid, schema, named)
    header.require(schema)
    table = Table(header)
    limits.check_limit(len(table.rows), 2 * limits.OPERATIONS, "rows", grid.source)
    given = [table.column(field).astype(bool) for field in schema.required[2:]]
    part, operation = read_outline(table, np.any(given, axis=0))
    if not len(part):
        table.raise_problems()
        raise InputError(
            f"{grid.source}: the {schema.kind} has no rows; add one for each operation"
        )
    names = {"part": part, "operation": operation, "machine": table.names("machine")}
    for field in schema.required:
        table.add_problem(
            ~names.get(field, table.column(field)).astype(bool), partial(blank_cell, field)
        )
    unused = [
        column
        for column, heading in enumerate(table.headings)
        if any(heading.rank(field) is not None for field in schema.unused)
    ]
    others = [column for column in range(len(table.headings)) if column not in unused]
    warn_of_unread_columns(table, "to read one, name it with --column FIELD=HEADING", others)
    warn_of_unread_columns(table, "the scenario has no rule that uses them", unused)
    tools = [tool or None for tool in table.names("tool").tolist()]
    return OperationTable(table, [*(column.tolist() for column in names.values()), tools])


def warn_of_unread_columns(table: Table, remedy: str, among: Container[int] | None = None) -> None:
    """A misspelt heading would otherwise drop its column silently."""
    unread = [
        heading or f"column {column + 1}"
        for column, heading in enumerate(table.header.cells)
        if (among is None or column in among)
        and column not in table.header.columns.values()
        and table.cells[:, column].any()
    ]
    if unread:
        table.warnings.append(f"these columns are not read: {quoted_list(unread)}; {remedy}")


def blank_cell(field: str, _row: int) -> str:
    """The problem of a required cell that is blank."""
    return f"the {field} is blank; fill it in"

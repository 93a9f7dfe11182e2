"""Tables with a row for each operation, as plans and schedules are."""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fmssim.formats.results.dispatch_columns import take_descriptions, use_plain_names
from fmssim.formats.results.header import operation_header, sheet_fit
from fmssim.formats.results.naming import match_rows
from fmssim.formats.results.rows import Rows, Work
from fmssim.formats.tables.grid import CellGrid, Mask, map_distinct
from fmssim.formats.tables.header import TableSchema, named_columns
from fmssim.formats.tables.outline import last_where, read_outline
from fmssim.formats.tables.sheets import Sheet, read_grid
from fmssim.formats.tables.table import Table
from fmssim.formats.text.names import DASHES, name_in, quoted_list
from fmssim.model import limits
from fmssim.model.copies import Copies, parse_copies
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Number

_NAME_FIELDS = ("part", "operation", "machine", "tool", "order")
_DATA_FIELDS = ("machine", "priority", "start", "end", "duration")
_MAX_NUMBER = 10**15  # up to here, floats hold every whole number exactly


@dataclass(frozen=True)
class OperationTable:
    """`names` has the columns of parts, operations, machines, tools and orders that are there."""

    table: Table
    names: dict[str, list[str]]

    def matched(
        self,
        work: Work | None,
        starts: Sequence[float],
        durations: Sequence[float] | None = None,
        *,
        tools_may_be_blank: bool = False,
    ) -> list[Sequence[str | None]]:
        """The parts, operations, machines and tools by the scenario's names; None is no tool."""
        blank = [""] * len(starts)
        operation, machine, tool, order = map(self.names.get, _NAME_FIELDS[1:])
        durations = durations or [math.nan] * len(starts)
        rows = Rows(self.names["part"], operation, machine, tool, order, starts, durations)
        if work and blank:
            match_rows(rows, work, tools_may_be_blank=tools_may_be_blank)
        self.table.problems += [(int(self.table.rows[at]), cause) for at, cause in rows.problems]
        self.table.warnings += rows.warnings
        self.table.raise_problems()
        if work:
            take_descriptions(self.table, rows.part, work.shop)
        tools = [tool or None for tool in rows.tool or blank]
        return [rows.part, rows.operation or blank, rows.machine or blank, tools]

    def warn_of_unread_columns(self, schema: TableSchema) -> None:
        """Call this last, when the columns beside the dates have been found."""
        table = self.table
        unused = [
            column
            for column, heading in enumerate(table.headings)
            if any(heading.rank(field) is not None for field in schema.unused)
        ]
        others = [column for column in range(len(table.headings)) if column not in unused]
        warn_of_unread_columns(table, "to read a column, give --column FIELD=HEADING", others)
        warn_of_unread_columns(table, "the scenario has no constraint that uses them", unused)

    def priorities(self, field: str) -> list[Number | None]:
        """A column of any numbers, with None where it is blank."""
        self.table.check_lengths(field)
        values = self.table.numbers(field)
        self.table.add_problem(
            abs(values) > _MAX_NUMBER, lambda _: f"the {field} is too large; use smaller numbers"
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
            wrong, lambda at: f"the {field} is {values[at]:g}; give a whole number of 1 or more"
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
    content: bytes | CellGrid,
    source: str,
    schema: TableSchema,
    scenario: Scenario | None,
    sheet: Sheet,
    columns: Mapping[str, str] | None,
) -> OperationTable:
    """Find the table and read its names. Of a record, only the rows that have begun are kept."""
    named = named_columns(columns, schema)
    fit = partial(sheet_fit, schema=schema, named=named)
    titles = (schema.kind, "operations")
    grid = read_grid(content, source, sheet, fit, titles) if isinstance(content, bytes) else content
    table = Table(operation_header(grid, schema, named, scenario))
    found, is_record = table.header.columns, schema.kind == "record"
    limits.check_limit(len(table.rows), 2 * limits.OPERATIONS, "rows", grid.source)
    fields = (*_DATA_FIELDS, "operation") if is_record else _DATA_FIELDS
    has_data = np.any([table.column(field).astype(bool) for field in fields], axis=0)
    if "order" in found:  # before its rows that only head others are dropped
        order = table.column("order")
        order[:] = order[last_where(order.astype(bool))]
    part, operation = read_outline(table, has_data)
    if is_record:
        begun = _begun(table)
        part, operation = part[begun], operation[begun]
    elif not len(part):
        table.raise_problems()
        raise InputError(
            f"{grid.source}: the {schema.kind} has no rows; add one for each operation"
        )
    if scenario:
        use_plain_names(table, scenario.shop)
    names = {field: table.names(field) for field in _NAME_FIELDS[2:]}
    names |= {"part": part, "operation": operation}
    empty = [field for field in ("machine", "tool") if not table.column(field).any()]
    present = [field for field in found if field not in (empty if scenario else ())]
    for field in (name for name in ("part", "operation", "machine", "priority") if name in present):
        table.add_problem(
            ~names.get(field, table.column(field)).astype(bool), partial(blank_cell, field)
        )
    return OperationTable(
        table, {f: column.tolist() for f, column in names.items() if f in present}
    )


def _begun(table: Table) -> Mask:
    """Drop the rows that have neither a start nor an end."""
    blank_dashes(table, ("start", "end", "duration"))
    begun: Mask = table.column("start").astype(bool) | table.column("end").astype(bool)
    if not begun.all():
        table.warnings.append(
            f"rows without a start are read as not started ({(~begun).sum():,} in all, the first "
            f"being row {table.rows[~begun][0]})"
        )
    table.keep(begun)
    return begun


def blank_dashes(table: Table, fields: Iterable[str]) -> None:
    """These columns are blank in many rows, where people write a dash."""
    for name in fields:
        cells = table.column(name)
        cells[map_distinct(cells, DASHES.__contains__, bool)] = ""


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
        table.warnings.append(f"these columns are ignored: {quoted_list(unread)}; {remedy}")


def blank_cell(field: str, _row: int) -> str:
    """The problem of a required cell that is blank."""
    return f"the {field} is blank; fill it in"

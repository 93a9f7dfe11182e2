"""A matrix of machines and one of times: in two sheets, or in one beside or below each other."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fmssim.formats.routing.form_choice import FormChoice
from fmssim.formats.routing.form_words import (
    common_kind,
    kind_of,
    label_kind,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.long_grid import Rewritten
from fmssim.formats.routing.forms.matrix import time_columns, with_parts_in_rows
from fmssim.formats.routing.forms.pairs import filled_down, visits_each_once
from fmssim.formats.routing.forms.part_rows import PartRows, counts_up, part_rows
from fmssim.formats.routing.forms.separate_times import with_routes
from fmssim.formats.tables.grid import CellGrid, any_in_row
from fmssim.formats.tables.outline import is_total
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import heading_of, is_unrelated
from fmssim.formats.text.names import name_matcher
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.columns import ColumnUse


class Block(NamedTuple):
    """One matrix. `title` is its sheet's name, or the word that marks its rows."""

    grid: CellGrid
    title: str = ""

    @property
    def kinds(self) -> set[str]:
        """What its title, the lines above it, or its corner say that it holds."""
        rows = self.grid.cells[:10].tolist()
        first = next((at for at, row in enumerate(rows) if not is_title(row)), 0)
        above = [cell for row in rows[:first] for cell in row if cell]
        for text in (*above[-1:], self.title, rows[first][0]):
            kinds = set(mentioned_kinds(text)) if not label_kind(text) else set()
            kinds |= {"route"} if text.casefold().endswith(("order", "orders")) else set()
            if kinds & {"setup", "tool"} or ("time" in kinds and is_unrelated(text)):
                return {"other"}
            if kinds & {"time", "machine", "route"} and not {"/", "\\"} & set(text):
                return {"time"} if "time" in kinds else kinds & {"machine", "route"}
        return set()


def is_title(row: list[str]) -> bool:
    filled = set(row) - {""}
    return len(filled) == 1 and not is_time(*filled) and not label_kind(*filled)


def two_matrices(
    first: Block, second: Block, named: Mapping[str, str], form: FormChoice
) -> Rewritten | None:
    """None unless one is a matrix of machines, and the other one of their times."""
    if max(first.grid.cells.size, second.grid.cells.size) > 4 * limits.OPERATIONS:
        return None
    found = [*_readings(first, second, named, form), *_readings(second, first, named, form)]
    if not found:
        return None
    _, table, machines, block = max(found, key=lambda reading: reading[0])
    columns = time_columns(table)
    routes = _in_order_of(table, machines, block.grid.source)
    if table.part is None and machines.parts:
        table = table.with_parts(machines.parts)
    guess = ""
    numbered = all(cell.isdecimal() or marks_no_option(cell) for row in routes for cell in row)
    if numbered and common_kind(machines.headings) == "machine":
        guess = "times-by-step" if "machine" in block.kinds else "positions"
    rewritten = with_routes(table, columns, routes, form, {}, guess)
    source, grid = block.grid.source, rewritten.grid
    uses = [
        ColumnUse(source, heading or f"column {at}", "machine", f"of step {at}")
        for at, heading in enumerate(machines.headings, 1)
    ]
    if not block.kinds:
        where = f"the matrix from row {block.grid.rows[0]}"
        guess = (
            f"{source}: {where} is read as the machines of each route, and the other as their "
            "times; the titles Machines and Times confirm it, and --form flow-shop reads only times"
        )
        grid = replace(grid, warnings=(*grid.warnings, guess))
    columns_read = (*uses, *rewritten.columns)
    return Rewritten(grid, rewritten.made_up, columns_read, (source, *rewritten.sources))


class _Machines(NamedTuple):
    parts: list[str]
    headings: list[str]
    routes: list[list[str]]


def _readings(
    times: Block, machines: Block, named: Mapping[str, str], form: FormChoice
) -> Iterator[tuple[tuple[bool, ...], PartRows, _Machines, Block]]:
    """The blocks in these roles, if they can have them, with the signs that they do."""
    if times.kinds - {"time"} or machines.kinds & {"time", "other"}:
        return
    table = part_rows(times.grid, named)
    if table is None or table.having("machine") or table.having("operation"):
        return
    table, _ = with_parts_in_rows(table, form)
    columns = time_columns(table)
    if not columns or not all(map(table.holds_times, columns)) or table.repeats_parts():
        return
    if unit := heading_of(times.title).unit:
        table = replace(table, units=[own or unit for own in table.units])
    found = _machines(machines.grid, table, len(columns))
    is_titled = bool(times.kinds and machines.kinds)
    if found is None:
        if is_titled and _is_matrix(machines.grid, table):
            raise InputError(
                f"{machines.grid.source}: the machines from row {machines.grid.rows[0]} do not "
                f"have the shape of the times, {len(table.cells)} parts by {len(columns)} steps; "
                "give each time its machine"
            )
        return
    cells = {cell for route in found.routes for cell in route if not marks_no_option(cell)}
    has_names = bool(cells) and not any(map(is_time, cells)) and len(cells) < table.cells.size
    is_likely = has_names or visits_each_once(found.routes)
    if is_likely or (machines.kinds and all(cell.isdecimal() for cell in cells)):
        yield (
            (is_titled, has_names, is_likely, times.grid.rows[0] < machines.grid.rows[0]),
            table,
            found,
            machines,
        )


def _body(grid: CellGrid) -> np.ndarray:
    rows = [row for row in grid.cells.tolist() if not is_title(row) and not is_total(row[0])]
    cells = np.array(rows, dtype=object).reshape(len(rows), grid.cells.shape[1])
    return cells[:, any_in_row(cells.T)]


def _is_matrix(grid: CellGrid, table: PartRows) -> bool:
    """Whether the grid has the parts of the times, and so is no list of machines."""
    cells = _body(grid)
    return table.part is None or bool(set(table.parts) & {*cells[:, :1].flat, *cells[:1].flat})


def _machines(grid: CellGrid, table: PartRows, steps: int) -> _Machines | None:
    """The cells that have the shape of the times, with at most a row and a column of labels."""
    cells = _body(grid)
    is_turned = table.is_turned
    if table.part is not None and cells.size:
        down, across = (len(set(table.parts) & set(line)) for line in (cells[:, 0], cells[0]))
        is_turned = across > down or (across == down and is_turned)
    cells = cells.T if is_turned else cells
    top, left = cells.shape[0] - len(table.cells), cells.shape[1] - steps
    if top not in (0, 1) or left not in (0, 1):
        return None
    if not top and common_kind(cells[0, left:]) == "operation" and len(cells) > 1:
        return None
    header = list(cells[0, left:]) if top else [""] * steps
    if top and any(map(is_time, header)) and not counts_up(header):
        return None
    if any(
        kind_of(cell) in ("part", "time") or heading_of(cell).fields for cell in header if cell[1:]
    ):
        return None
    parts = list(cells[top:, 0]) if left else []
    return _Machines(parts, header, cells[top:, left:].tolist())


def _in_order_of(table: PartRows, machines: _Machines, source: str) -> list[list[str]]:
    """Each part's route, by its name where both matrices have names."""
    if table.part is None or not machines.parts:
        return machines.routes
    match_name = name_matcher(table.parts)
    routes = dict(zip(map(match_name, filled_down(machines.parts)), machines.routes, strict=True))
    for part in table.parts:
        if part not in routes:
            raise InputError(
                f"{source}: the part '{part:.30}' has times, but no row of machines; "
                "give the parts the same names in both matrices"
            )
    return [routes[part] for part in table.parts]

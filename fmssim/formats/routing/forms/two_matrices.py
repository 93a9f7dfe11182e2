"""A matrix of machines and one of times: in two sheets, or in one beside or below each other."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from fmssim.formats.routing.form_choice import FormChoice
from fmssim.formats.routing.form_words import (
    common_kind,
    label_kind,
    machine_number,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.long_grid import Rewritten
from fmssim.formats.routing.forms.machine_matrix import (
    MachineMatrix,
    has_parts_of,
    in_order_of,
    is_title,
    machine_matrix,
)
from fmssim.formats.routing.forms.matrix import time_columns, with_parts_in_rows
from fmssim.formats.routing.forms.pairs import visits_each_once
from fmssim.formats.routing.forms.part_rows import PartRows, part_rows
from fmssim.formats.routing.forms.separate_times import with_routes
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import heading_of, is_unrelated
from fmssim.formats.text.names import quoted_list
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
    routes = in_order_of(table, machines, block.grid.source)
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
    uses += [ColumnUse(source, heading, "") for heading in machines.unread]
    if machines.unread:
        unread = f"{source}: these columns are ignored: {quoted_list(machines.unread)}"
        grid = replace(grid, warnings=(*grid.warnings, unread))
    if not block.kinds:
        where = f"the matrix from row {block.grid.rows[0]}"
        guess = (
            f"{source}: {where} is read as the machines of each route, and the other as their "
            "times; to confirm, title them Machines and Times, or give --form flow-shop if all "
            "numbers are times"
        )
        grid = replace(grid, warnings=(*grid.warnings, guess))
    columns_read = (*uses, *rewritten.columns)
    return Rewritten(grid, rewritten.made_up, columns_read, (source, *rewritten.sources))


def _readings(
    times: Block, machines: Block, named: Mapping[str, str], form: FormChoice
) -> Iterator[tuple[tuple[bool, ...], PartRows, MachineMatrix, Block]]:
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
    found = machine_matrix(machines.grid, table, columns)
    is_titled = bool(times.kinds and machines.kinds)
    if found is None:
        if is_titled and has_parts_of(machines.grid, table):
            raise InputError(
                f"{machines.grid.source}: the matrix of machines from row {machines.grid.rows[0]} "
                f"differs in size from the matrix of times ({len(table.cells)} parts by "
                f"{len(columns)} steps); give one machine for each time"
            )
        return
    if found.parts and not machines.kinds and not has_parts_of(machines.grid, table):
        return
    cells = {cell for route in found.routes for cell in route if not marks_no_option(cell)}
    has_names = bool(cells) and not any(map(is_time, cells)) and len(cells) < table.cells.size
    is_likely = has_names or visits_each_once(found.routes)
    if is_likely or (machines.kinds and all(machine_number(cell).isdecimal() for cell in cells)):
        yield (
            (is_titled, has_names, is_likely, times.grid.rows[0] < machines.grid.rows[0]),
            table,
            found,
            machines,
        )

"""The long form of a routing: a row for each option."""

import numpy as np
import pandas as pd

from fmssim.formats.routing.changeover_columns import read_families, read_setups
from fmssim.formats.routing.machine_lists import expand_machine_lists
from fmssim.formats.routing.options import OptionColumns, check_operations_have_options
from fmssim.formats.routing.order_columns import order_names
from fmssim.formats.routing.piece_times import read_piece_times
from fmssim.formats.routing.revisions import revision_names
from fmssim.formats.routing.tool_lists import KitHints
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.outline import last_where, read_outline
from fmssim.formats.tables.table import Table
from fmssim.model.errors import InputError


def long_options(table: Table, wanted: str, hints: KitHints, zero: str | None) -> OptionColumns:
    """The options, with their times in the unit `wanted` if that is set."""
    given = [table.column(field).astype(bool) for field in ("machine", "tool", "time")]
    has_data = np.any(given, axis=0)
    sums = 1 + np.count_nonzero(table.column("setup")[-1:])
    if len(has_data) > 1 and given[2][-1] and np.count_nonzero(table.cells[-1]) == sums:
        has_data[-1] = False
        table.warnings.append(
            f"row {table.rows[-1]} contains only a time, and is skipped as a total"
        )
    part, operation = read_outline(table, has_data)
    table.check_lengths("time")
    machine, tool = table.names("machine"), table.names("tool")
    # A machine may be written once for the tools that it can use in one operation.
    named = [table.column(field).astype(bool) for field in ("part", "operation", "machine")]
    begins = np.any(named, axis=0) | ~tool.astype(bool)
    machine = machine[last_where(begins)]
    if "operation" not in table.header.columns:
        operation = _numbered_rows(table, part, begins)
    old = expand_machine_lists(table, machine, hints.machines)
    if old is not None:
        part, operation, machine, tool = (
            part[old],
            operation[old],
            table.names("machine"),
            tool[old],
        )

    cells = table.column("time")
    table.add_problem(
        ~cells.astype(bool), lambda _: "the time is blank; give a number of 0 or more"
    )
    possible = cells != "M"
    cells = np.where(possible, cells, "")[:, None]
    time, stated, unit = read_piece_times(table, cells, wanted)
    if zero == "cannot":
        possible &= time != 0
        time[time == 0] = np.nan
    check_operations_have_options(table, part, operation, possible)
    setup, family = read_setups(table, cells, stated, unit), read_families(table)
    return OptionColumns((part, operation, machine, tool), time, table.rows, unit, setup, family)


def _numbered_rows(table: Table, part: Texts, begins: np.ndarray) -> Texts:
    """Without an operation column, each row is the next operation of its part."""
    keys = [order_names(table), revision_names(table), part]
    numbers = pd.Series(begins).groupby(keys, sort=False).cumsum().to_numpy()
    if "operation" not in table.header.named and (numbers > 1).any():
        _refuse_unread_operations(table, part)
        table.warnings.append(
            "there is no operation column, so each row is read as the part's next operation; "
            "if some rows are alternative machines, add an operation column, or name it with "
            "--column operation=HEADING"
        )
    return map_distinct(numbers, str)


def _refuse_unread_operations(table: Table, part: Texts) -> None:
    """An unknown column that gives two rows of a part one number may be the operation."""
    same_part = part[1:] == part[:-1]
    for column, heading in enumerate(table.header.cells):
        cells, known = table.cells[:, column], table.headings[column]
        if column in table.header.columns.values() or known.fields or known.special:
            continue
        if all(cell.isdecimal() and len(cell) < 9 for cell in pd.unique(cells)):
            steps = np.diff(cells.astype(np.int64))[same_part]
            if (steps >= 0).all() and (steps == 0).any() and (steps > 0).any():
                raise InputError(
                    f"{table.grid.source}: the routing has no operation column; "
                    f"if '{heading:.40}' is that column, give --column operation=HEADING, or if "
                    "each row is a separate operation, give --column operation="
                )

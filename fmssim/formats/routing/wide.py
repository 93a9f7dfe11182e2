"""The wide form of a routing: a column for each machine, or for each machine and tool."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fmssim.formats.read_options import ReadOptions
from fmssim.formats.routing.changeover_columns import read_families, read_setups
from fmssim.formats.routing.form_choice import LAYOUTS, FormChoice
from fmssim.formats.routing.form_words import is_property, is_zero, marks_no_option
from fmssim.formats.routing.options import OptionColumns, check_operations_have_options, choose_unit
from fmssim.formats.routing.piece_times import per_headed_pieces
from fmssim.formats.routing.wide_header import (
    MachineToolColumn,
    header_height,
    is_code,
    is_tool_code,
    read_pairs,
)
from fmssim.formats.tables.grid import NO_VALUE, Texts, any_in_row, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.outline import read_outline
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.units import stated_units
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import EXACT_NAME, heading_of, is_unrelated
from fmssim.formats.text.names import quoted_list
from fmssim.model import limits


def wide_options(
    header: Header, wanted: str, given: ReadOptions | None = None
) -> tuple[Table, OptionColumns] | None:
    """The options, or None if the table is not in the wide form."""
    given = given or ReadOptions()
    layout, by_tool = FormChoice(given.form).given(LAYOUTS), _has_tool_columns(header)
    if layout == "long":
        return None
    if not {"part", "operation"} <= set(header.columns) or (_is_long(header) and not by_tool):
        return None
    header = replace(header, columns=_key_columns(header, by_tool))
    table = Table(header, header_height(header))
    pairs = _machine_columns(table)
    if layout != "wide":
        pairs = _without_properties(table, pairs)
    if by_tool and not all(is_tool_code(pair.machine) for pair in pairs.values()):
        return None
    is_unsure = len(pairs) == 1 and not is_code(next(iter(pairs.values())).machine)
    if not pairs or (is_unsure and layout != "wide"):
        return None
    columns = list(pairs)
    part, operation = read_outline(table, any_in_row(table.cells[:, columns]))
    _check_unheaded(table, pairs)
    cells = table.cells[:, columns]
    cells = np.where(map_distinct(cells, marks_no_option, bool), "", cells)
    if given.zero == "cannot":
        cells = np.where(map_distinct(cells, is_zero, bool), "", cells)
    row, column = np.nonzero(cells.astype(bool))
    limits.check_limit(len(row), limits.OPTIONS, "options", header.grid.source)
    check_operations_have_options(table, part, operation, any_in_row(cells))

    for at, pair in pairs.items():
        table.headings[at] = table.headings[at]._replace(unit=pair.unit)
    stated = stated_units(table, columns)
    unit = choose_unit(table, cells, stated, wanted)
    what = [f"time on {' with '.join(filter(None, pair[:2]))}" for pair in pairs.values()]
    time = table.times(cells, what, stated, unit)[row, column]
    table.others = dict(zip(columns, what, strict=True))
    time = per_headed_pieces(table, time, np.array(columns)[column], header_height(header), unit)
    machine, tool, _ = np.array(list(pairs.values()), dtype=object)[column].T
    if "tool" in header.columns:
        tool = table.names("tool")[row]
    elif by_tool:
        machine, tool = table.names("machine")[row], machine
    _add_warnings(table, list(pairs.values()), not given.zero and bool((time == 0).any()))
    setup, family = read_setups(table, cells, stated, unit), read_families(table)
    return table, OptionColumns(
        (part[row], operation[row], machine, tool),
        time,
        table.rows[row],
        unit,
        None if setup is None else setup[row],
        None if family is None else family[row],
        row,
    )


def _key_columns(header: Header, by_tool: bool) -> dict[str, int]:
    """The columns that hold no times. `Cutter` or `Die` over numbers names a machine."""
    dropped = {"time"} if by_tool else {"time", "machine"}
    tool = header.columns.get("tool")
    if tool is not None and "tool" not in header.named:
        cells = header.grid.cells[header.at + 1 :, tool]
        numbers = all(is_time(text) or marks_no_option(text) for text in pd.unique(cells))
        if numbers and heading_of(header.cells[tool]).rank("tool") != EXACT_NAME:
            dropped.add("tool")
    return {name: column for name, column in header.columns.items() if name not in dropped}


def _is_long(header: Header) -> bool:
    """A heading "Machine" or "Time" may also span the machines' names in the row below."""
    labels = [header.columns[name] for name in ("machine", "time") if name in header.columns]
    if len(labels) == 1 and header_height(header) > 1:
        below = header.grid.cells[header.at + 1, labels[0]]
        return not below or not heading_of(below).name
    numbered = [cell.rstrip("0123456789") for cell in header.cells if is_code(cell)]
    return bool(labels) or any(heading_of(stem).rank("time") == EXACT_NAME for stem in numbered)


def _has_tool_columns(header: Header) -> bool:
    """Whether the machines have a row each, and the tools a column."""
    has_machine_rows = "machine" in header.columns and not {"tool", "time"} & set(header.columns)
    return has_machine_rows and any(map(is_tool_code, header.cells))


def _machine_columns(table: Table) -> dict[int, MachineToolColumn]:
    """The columns of times with their pairs."""
    header = table.header
    band = header.grid.cells[header.at : header.at + header_height(header)]
    columns: list[int] = []
    for column, headings in enumerate(band.T.tolist()):
        above = header.at and header.grid.cells[header.at - 1, column]
        if column in header.columns.values() or not (any(headings) or above):
            continue
        texts = [text for text in pd.unique(table.cells[:, column]) if not marks_no_option(text)]
        timed = not texts or NO_VALUE in texts or any(map(is_time, texts))
        fields = {field for cell in headings for field in heading_of(cell).fields}
        other = (
            fields - {"machine", "tool", "time"} or is_unrelated(headings[0]) or headings[0] == "#"
        )
        if is_code(headings[0]) or (timed and not other):
            columns.append(column)
    if not columns:
        return {}
    pairs = zip(columns, read_pairs(header, columns), strict=True)
    return {column: pair for column, pair in pairs if pair.machine}


def _without_properties(
    table: Table, pairs: dict[int, MachineToolColumn]
) -> dict[int, MachineToolColumn]:
    """A column of lot sizes or costs is no machine."""
    kept = {at: pair for at, pair in pairs.items() if pair.tool or not is_property(pair.machine)}
    for at in pairs.keys() - kept.keys():
        table.remarks[at] = (
            "the heading does not look like a machine; to read it as one, give --form wide"
        )
    return kept


def _check_unheaded(table: Table, pairs: dict[int, MachineToolColumn]) -> None:
    """Reject a time under no heading: a heading is missing, or a comma has shifted the row."""
    first = min(pairs)
    unheaded = [c for c, cell in enumerate(table.header.cells) if c > first and not cell]
    cells: Texts = table.cells[:, [column for column in unheaded if column not in pairs]]
    table.add_problem(
        any_in_row(map_distinct(cells, is_time, bool)), lambda _: table.overlong_cause()
    )


def _add_warnings(table: Table, pairs: list[MachineToolColumn], has_zero: bool) -> None:
    machines = list(dict.fromkeys(pair.machine for pair in pairs))
    tools = list(dict.fromkeys(pair.tool for pair in pairs if pair.tool))
    if not all(map(is_code, machines + tools)):
        also = f" and the tools {quoted_list(tools)}" if tools else ""
        table.warnings.append(
            f"the headings are read as the machines {quoted_list(machines)}{also}"
        )
    if has_zero:
        table.warnings.append(
            "a 0 is read as taking no time; if it means that the machine cannot do the operation, "
            "give --zero cannot, otherwise --zero time"
        )

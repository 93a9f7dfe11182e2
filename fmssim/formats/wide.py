"""The wide form of a routing: a column for each machine, or for each machine and tool."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fmssim.formats.durations import is_time
from fmssim.formats.grid import NO_VALUE, Texts, any_in_row, each
from fmssim.formats.header import Header
from fmssim.formats.headings import OWN_NAME, heading_of
from fmssim.formats.names import DASHES
from fmssim.formats.options import Options, note_impossible, own_units, settle_unit
from fmssim.formats.outline import read_outline
from fmssim.formats.table import Table
from fmssim.formats.wide_header import Pair, header_height, is_code, read_pairs
from fmssim.model import limits

_CANNOT = DASHES | {"", "m", "x", "n/a", "na", "inf", "∞"}


def wide_options(header: Header, wanted: str) -> tuple[Table, Options] | None:
    """The options, or None if the table is not in the wide form."""
    if not {"part", "operation"} <= set(header.columns) or _is_long(header):
        return None
    keys = {name: at for name, at in header.columns.items() if name not in ("machine", "time")}
    header = replace(header, columns=keys)
    table = Table(header, header_height(header))
    pairs, unread = _machine_columns(table)
    if not pairs or (len(pairs) == 1 and not is_code(next(iter(pairs.values())).machine)):
        return None
    columns = list(pairs)
    part, operation = read_outline(table, any_in_row(table.cells[:, columns]))
    _check_unheaded(table, pairs)
    cells = table.cells[:, columns]
    cells = np.where(each(cells, _says_cannot, bool), "", cells)
    row, column = np.nonzero(cells.astype(bool))
    limits.check_limit(len(row), limits.OPTIONS, "options", header.grid.source)
    note_impossible(table, part, operation, any_in_row(cells))

    for at, pair in pairs.items():
        table.headings[at] = table.headings[at]._replace(unit=pair.unit)
    stated = own_units(table, columns)
    unit = settle_unit(table, cells, stated, wanted)
    what = [f"time on {' with '.join(filter(None, pair[:2]))}" for pair in pairs.values()]
    time = table.times(cells, what, stated, unit)[row, column]
    machine, tool, _ = np.array(list(pairs.values()), dtype=object)[column].T
    if "tool" in header.columns:
        tool = table.names("tool")[row]
    _remark(table, list(pairs.values()), unread, bool((time == 0).any()))
    return table, Options((part[row], operation[row], machine, tool), time, table.rows[row], unit)


def _says_cannot(text: str) -> bool:
    return text.casefold() in _CANNOT


def _is_long(header: Header) -> bool:
    """A heading "Machine" or "Time" may also span the machines' names in the row below."""
    labels = [header.columns[name] for name in ("machine", "time") if name in header.columns]
    if len(labels) == 1 and header_height(header) > 1:
        below = header.grid.cells[header.at + 1, labels[0]]
        return not below or not heading_of(below).name
    numbered = [cell.rstrip("0123456789") for cell in header.cells if is_code(cell)]
    return bool(labels) or any(heading_of(stem).rank("time") == OWN_NAME for stem in numbered)


def _machine_columns(table: Table) -> tuple[dict[int, Pair], list[str]]:
    """The columns of times with their pairs, and the headings of unknown columns of text."""
    header = table.header
    band = header.grid.cells[header.at : header.at + header_height(header)]
    columns, unread = [], []
    for column, headings in enumerate(band.T.tolist()):
        fields = {field for cell in headings for field in heading_of(cell).fields}
        texts = [text for text in pd.unique(table.cells[:, column]) if not _says_cannot(text)]
        if column in header.columns.values() or fields - {"machine", "tool", "time"}:
            continue
        if not texts or NO_VALUE in texts or any(map(is_time, texts)) or is_code(headings[0]):
            above = header.at and header.grid.cells[header.at - 1, column]
            columns += [column] if any(headings) or above else []
        elif any(headings):
            unread.append(headings[0])
    if not columns:
        return {}, unread
    pairs = zip(columns, read_pairs(header, columns), strict=True)
    return {column: pair for column, pair in pairs if pair.machine}, unread


def _check_unheaded(table: Table, pairs: dict[int, Pair]) -> None:
    """A time under no heading would be lost, or shows that a comma has shifted the row."""
    first = min(pairs)
    unheaded = [c for c, cell in enumerate(table.header.cells) if c > first and not cell]
    cells: Texts = table.cells[:, [column for column in unheaded if column not in pairs]]
    table.note(any_in_row(each(cells, is_time, bool)), lambda _: table.overlong_cause())


def _remark(table: Table, pairs: list[Pair], unread: list[str], has_zero: bool) -> None:
    machines = list(dict.fromkeys(pair.machine for pair in pairs))
    tools = list(dict.fromkeys(pair.tool for pair in pairs if pair.tool))
    if not all(map(is_code, machines + tools)):
        also = f" and the tools {_listed(tools)}" if tools else ""
        table.remarks.append(f"the headings are read as the machines {_listed(machines)}{also}")
    if unread:
        table.remarks.append(f"no times are under {_listed(unread)}, so that is no machine")
    if has_zero:
        table.remarks.append("a 0 is read as taking no time; for 'cannot' write M or leave a blank")


def _listed(names: list[str]) -> str:
    return ", ".join(f"'{name:.30}'" for name in names[:20]) + (", ..." if names[20:] else "")

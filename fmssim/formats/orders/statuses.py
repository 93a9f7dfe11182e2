"""The lines of an order list that are done, cancelled or on hold."""

import re
from collections import Counter

import pandas as pd

from fmssim.formats.orders.words import folded_statuses, statuses
from fmssim.formats.tables.grid import Mask, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import folded
from fmssim.formats.text.names import quoted_list

_CODE = re.compile(r"^\d{1,3}\s*[-:. ]\s*(?=\D)")  # as in "90 - Closed"
_UNDER_WAY = re.compile(r"progress|process|partial|started|wip|arbeit|encours|curso|进行|生产中")


def closed_lines(table: Table) -> tuple[Mask, list[int]]:
    """The lines closed by status or by a check mark, and the columns that have check marks."""
    cells = table.column("status")
    if cells.any() and {cell.casefold() for cell in pd.unique(cells)} <= _marks():
        table.leave_out("status", "it contains only check marks; write open, done or cancelled")
        cells = table.column("status")
    closed: Mask = map_distinct(cells, _is_closed, bool)
    counts = Counter(cells[closed].tolist())
    _warn_of_other_statuses(table, [text for text in pd.unique(cells[~closed]) if text])
    tick_columns = _tick_columns(table)
    for column in tick_columns:
        ticked = map_distinct(table.cells[:, column], _is_tick, bool) & ~closed
        counts[table.header.cells[column]] += int(ticked.sum())
        closed |= ticked
    if closed.any():
        listed = ", ".join(f"{count:,} '{text:.30}'" for text, count in (+counts).most_common(6))
        table.warnings.append(
            f"lines are skipped because of their status: {listed}; "
            "to keep them, give --order-column status="
        )
    return closed, tick_columns


def _is_closed(text: str) -> bool:
    if folded(_CODE.sub("", text)) in folded_statuses("closed") | folded_statuses("made"):
        return True
    return text.isupper() and not statuses("closed_codes").isdisjoint(text.split())


def _warn_of_other_statuses(table: Table, texts: list[str]) -> None:
    begun = [text for text in texts if _UNDER_WAY.search(folded(text))]
    if begun and not {"made", "open"} & set(table.header.columns):
        table.warnings.append(
            f"lines with the status {quoted_list(begun)} are planned in full, from their first "
            "operation; to subtract finished pieces, add a column 'made'"
        )
    unknown = [
        text
        for text in texts
        if text not in begun
        and folded(_CODE.sub("", text)) not in folded_statuses("open")
        and statuses("open_codes").isdisjoint(text.split())
    ]
    if unknown:
        table.warnings.append(
            f"lines with the status {quoted_list(unknown)} are planned; "
            "write done or cancelled for orders that should not be made"
        )


def _tick_columns(table: Table) -> list[int]:
    if "status" in table.header.named:
        return []
    words = folded_statuses("closed") | folded_statuses("made")
    return [
        column
        for column, heading in enumerate(table.header.cells)
        if folded(heading) in words
        and column not in table.header.columns.values()
        and {cell.casefold() for cell in pd.unique(table.cells[:, column])} <= _marks()
    ]


def _marks() -> frozenset[str]:
    return statuses("ticks") | statuses("no_ticks")


def _is_tick(cell: str) -> bool:
    return cell.casefold() in statuses("ticks")

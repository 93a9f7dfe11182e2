"""The columns of a from-to list, and whether a travel table has times or distances."""

from pathlib import PurePath
from typing import Literal, NamedTuple

import pandas as pd

from fmssim.formats.layout.header import columns_of, path_header_row
from fmssim.formats.layout.lengths import (
    cell_units,
    column_unit,
    common_unit,
    length_units_by_row,
    take_row_of_units,
)
from fmssim.formats.layout.words import length_unit, names_length, names_time, stated_length_unit
from fmssim.formats.scenario.from_to import DISTANCE
from fmssim.formats.tables.grid import CellGrid, Texts
from fmssim.formats.tables.header import Header, TableSchema, find_header, share_found
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_duration
from fmssim.formats.text.headings import heading_of, unit_in_title

TRAVEL_LIST = TableSchema("travel table", ("from", "to", "time"), ("unit",))


class Contents(NamedTuple):
    """What a table says that it holds, if anything, and in which unit."""

    holds: Literal["times", "distances"] | None
    unit: str = ""

    @property
    def value(self) -> str:
        return DISTANCE if self.holds == "distances" else "time"

    @property
    def remark(self) -> str:
        return f"in {self.unit}" if self.unit else ""


def list_header(grid: CellGrid) -> Header | None:
    """The header of a from-to list. Where it has both, the time is read and not the distance."""
    header, at = None, path_header_row(grid)
    if share_found(grid, TRAVEL_LIST, {}) == 1:
        header = find_header(grid, TRAVEL_LIST, {})
        if names_time(header.cells[header.columns["time"]]):
            return header
    if at is None:
        return header
    found = columns_of(grid, at, ("from", "to", "length", "unit"))
    timed = [c for c, cell in enumerate(found.cells) if heading_of(cell).rank("time") is not None]
    timed = [column for column in timed if names_time(found.cells[column])]
    length = found.columns.pop("length", None)
    if length is not None:
        heading = found.cells[length]
        length = length if names_length(heading) or stated_length_unit(heading) else None
    if len(timed) == 1 or length is not None:
        found.columns |= {"time": timed[0]} if len(timed) == 1 else {DISTANCE: length or 0}
        return found
    return header


def list_contents(table: Table) -> Contents:
    """A column that is only headed "travel" has distances if its title or cells say so."""
    columns = table.header.columns
    if "time" in columns:
        heading, cells = table.heading("time"), table.column("time")
        by_row = list(map(length_unit, pd.unique(table.column("unit"))))
        contents = _contents(table, columns["time"], heading, cells)
        if contents.holds != "distances" and not any(by_row):
            return contents
        columns[DISTANCE] = columns.pop("time")
    take_row_of_units(table)
    unit = column_unit(table, [DISTANCE]) or common_unit(length_units_by_row(table))
    return Contents("distances", unit)


def matrix_contents(table: Table, label: int) -> Contents:
    """The corner may say it, or a title, or the cells."""
    others = [column for column in range(table.cells.shape[1]) if column != label]
    return _contents(table, label, table.header.cells[label], table.cells[:, others])


def _contents(table: Table, column: int, heading: str, cells: Texts) -> Contents:
    titles = " ".join(filter(None, table.grid.cells[: table.header.at].ravel()))
    time_unit = next(filter(None, (h.unit for h in table.headings)), "") or unit_in_title(heading)
    in_cells = cell_units(cells)
    for text, unit in ((heading, time_unit), (titles, table.title_unit())):
        says_time, of_length = names_time(text) and not names_length(text), stated_length_unit(text)
        if unit or (says_time and not in_cells):
            unit = unit or table.title_unit()
            if not unit and of_length == "m":
                unit = "min"
                table.headings[column] = table.headings[column]._replace(unit=unit)
                table.warnings.append(
                    "the table has times, so its 'm' is read as minutes; "
                    "write min, or rename the column to 'distance'"
                )
            return Contents("times", unit)
        if names_length(text) or of_length:
            stated = of_length or stated_length_unit(titles)
            return Contents("distances", stated or common_unit(in_cells))
    if any(map(is_duration, pd.unique(cells.ravel()))):
        return Contents("times")
    if in_cells:
        return Contents("distances", common_unit(in_cells))
    if names_length(PurePath(table.grid.source).name):
        table.warnings.append(
            "the file name suggests distances, but the table is read as times unless "
            "transport.speed is set; write `time` or `distance` in its first cell to be sure"
        )
    return Contents(None)

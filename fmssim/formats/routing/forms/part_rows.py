"""A table with a row for each part: its header, if it has one, and the column that names parts."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median

import numpy as np
import pandas as pd

from fmssim.formats.routing.form_words import (
    common_kind,
    kind_of,
    label_kind,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.route_text import route_in
from fmssim.formats.routing.time_basis import rate_unit
from fmssim.formats.tables.grid import NO_VALUE, CellGrid, Texts, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.outline import is_total
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import HEADER_ROWS, folded, heading_of, unit_of, without_pieces
from fmssim.model.scenario.routing import natural_key
from fmssim.model.ticks import Ints

SAMPLE = 200  # distinct cells that show what a column holds

_ROW_NAMES = ("id", "no", "nr", "name", "index", "unnamed0", "")


@dataclass(frozen=True)
class PartRows:
    """`upper` has the headings that span several columns, and `titles` the rows above the header.

    `rows` has the file's row for each cell. `part` is None if no column names the parts. `named`
    are the user's headings by field, and `left_out` those of columns that turning dropped.
    """

    grid: CellGrid
    titles: Texts
    headings: list[str]
    upper: list[str]
    units: list[str]
    cells: Texts
    rows: Ints
    part: int | None
    named: Mapping[str, str]
    is_turned: bool = False
    left_out: tuple[str, ...] = ()

    @cached_property
    def samples(self) -> list[list[str]]:
        """For each column, its first distinct cells that hold something."""
        distinct = (pd.unique(column)[:SAMPLE] for column in self.cells.T)
        return [[text for text in texts if not marks_no_option(text)] for texts in distinct]

    @cached_property
    def parts(self) -> list[str]:
        if self.part is None:
            return [f"p{number}" for number in range(1, len(self.cells) + 1)]
        return list(self.cells[:, self.part])

    @cached_property
    def others(self) -> list[int]:
        """The columns besides the part's that have a heading or a cell."""
        used = (at for at, cell in enumerate(self.headings) if cell or self.samples[at])
        return [at for at in used if at != self.part]

    def holds_times(self, column: int) -> bool:
        texts = self.samples[column]
        return 2 * sum(is_time(text) or text == NO_VALUE for text in texts) >= len(texts)

    def having(self, field: str) -> list[int]:
        """The columns whose heading may be this field, the likeliest first."""
        if field in self.named:
            return [at for at in self.others if field in self._named_fields(at)]
        ranks = {at: heading_of(self.headings[at]).rank(field) for at in self.others}
        return sorted((at for at in ranks if ranks[at] is not None), key=lambda at: ranks[at] or 0)

    def kinds(self, column: int) -> set[str]:
        """The field that the user gave the column, or else what its heading mentions."""
        mentioned = set(mentioned_kinds(self.headings[column])) - set(self.named)
        return self._named_fields(column) or mentioned

    def _named_fields(self, column: int) -> set[str]:
        names = {folded(self.headings[column]), folded(heading_of(self.headings[column]).name)}
        return {field for field, name in self.named.items() if name and folded(name) in names}

    def in_step_order(self, columns: list[int]) -> list[int]:
        """Columns such as `Op 2` and `Op 1` by their numbers; any others as they stand."""
        if common_kind(self.headings[at] for at in columns) != "operation":
            return columns
        return sorted(columns, key=lambda at: natural_key(self.headings[at])[1::2])

    def repeats_parts(self) -> bool:
        """Whether some part has several rows. Two orders of one product are two parts."""
        names = self.cells[:, [*self.having("part"), *self.having("order")]].tolist()
        keys = [(part, *others) for part, others in zip(self.parts, names, strict=True)]
        return len(set(keys)) < len(keys) or not all(self.parts)

    def with_parts(self, names: list[str]) -> "PartRows":
        """The same table with a last column that names its parts."""
        return replace(
            self,
            headings=[*self.headings, "part" if any(self.headings) else ""],
            upper=[*self.upper, ""],
            units=[*self.units, ""],
            cells=np.column_stack([self.cells, np.array(names, dtype=object)]),
            rows=np.column_stack([self.rows, self.rows[:, -1]]),
            part=len(self.headings),
        )

    def turned(self, columns: list[int]) -> "PartRows":
        """The same table with a row for each of these columns."""
        corner = [] if self.part is None else [self.part]
        names = [heading_of(self.headings[at]).name for at in columns]
        labels = [""] * len(self.cells) if self.part is None else self.parts
        cells = np.column_stack([np.array(names, dtype=object), self.cells[:, columns].T])
        shared = {self.units[at] for at in columns + corner} - {""}
        own = (self.headings[at] for at in corner + columns)
        basis = next((text for text in own if rate_unit(text) or without_pieces(text)[1] > 1), "")
        unit = shared.pop() if len(shared) == 1 else ""
        return replace(
            self,
            headings=["", *labels],
            upper=["", *[basis] * len(labels)],
            units=["", *(heading_of(label).unit or unit for label in labels)],
            cells=cells,
            rows=np.broadcast_to(np.append(self.rows[0, 0], self.rows[:, 0]), cells.shape),
            part=0 if any(names) else None,
            is_turned=True,
            left_out=tuple(
                self.headings[at] or f"column {at + 1}"
                for at in sorted({*self.others} - {*columns})
            ),
        )


def part_rows(grid: CellGrid, named: Mapping[str, str]) -> PartRows | None:
    """None if the grid has no row of data. `named` are the user's headings by field."""
    at, is_headed = _header_row(grid.cells[:HEADER_ROWS].tolist())
    width = grid.cells.shape[1]
    if not is_headed:
        blank = np.full((1, width), "", dtype=object)
        rows, lengths = np.insert(grid.rows, at, 0), np.insert(grid.lengths, at, width)
        grid = replace(grid, cells=np.insert(grid.cells, at, blank, 0), rows=rows, lengths=lengths)
    headings, upper = _headings(grid.cells, at, is_headed)
    first = int(grid.cells[at:].astype(bool).any(axis=0).argmax())
    table = Table(Header(grid, at, {"part": first}))
    table.keep(~map_distinct(table.cells[:, first], is_total, bool))
    if not len(table.cells):
        return None
    part = _part_column(headings, table.cells, first, named.get("part"))
    corner = "" if part is None else heading_of(headings[part]).unit
    units = [
        own.unit or heading_of(heading).unit or heading_of(above).unit or corner
        for own, heading, above in zip(table.headings, headings, upper, strict=True)
    ]
    rows = np.broadcast_to(table.rows[:, None], table.cells.shape)
    return PartRows(grid, grid.cells[:at], headings, upper, units, table.cells, rows, part, named)


def is_header(row: Sequence[str]) -> bool:
    """Whether a row holds no times and no routes. It may number its columns."""
    filled = [cell for cell in row if cell]
    if not any(map(_is_value, filled)):
        return not any(map(marks_no_option, filled)) or not all(map(marks_no_option, filled[1:]))
    corner, numbers = row[0], [cell for cell in row[1:] if is_time(cell)]
    if counts_up(filled) and (corner == "0" or not corner) and len(filled) > 1 + bool(corner):
        return True
    is_corner = bool(mentioned_kinds(corner)) and not label_kind(corner)
    return is_corner and len(numbers) > 1 and counts_up(numbers)


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(list(cells) == list(map(str, range(n, n + len(cells)))) for n in (0, 1))


def _is_value(cell: str) -> bool:
    return is_time(cell) or (route_in(cell) is not None and not cell.startswith("Unnamed"))


def _header_row(rows: list[list[str]]) -> tuple[int, bool]:
    """The fullest row of words above the data. If there is none, the first row of data."""
    sizes = [len([cell for cell in row if cell]) for row in rows]
    usual, best, score = median(sizes), 0, 0
    for at, row in enumerate(rows):
        values = sum(map(_is_value, row))
        if not is_header(row) or (values and score >= sizes[at]):
            if values > 1 or sizes[at] >= usual:
                return (best, True) if score > 1 else (at, False)
        elif len(set(row) - {""}) > 1:
            names_parts = _has_parts(row) or not row[0]
            if sizes[at] + names_parts > score or (at == best + 1 and _goes_on(rows[best], row)):
                best, score = at, max(score, sizes[at] + names_parts)
            elif at > best and sizes[at] >= usual and row[0] and _has_parts(rows[best]):
                break
    return best, True


def _goes_on(header: list[str], row: list[str]) -> bool:
    """Whether the row is the header's second, and holds more than its units."""
    names = [cell for cell in row[1:] if heading_of(cell).name and not unit_of(cell)]
    return _has_parts(header) and row[0] in ("", header[0]) and len(names) > 1


def _has_parts(row: list[str]) -> bool:
    return any(kind_of(cell) == "part" for cell in row if len(cell) > 1)


def _headings(cells: Texts, at: int, is_headed: bool) -> tuple[list[str], list[str]]:
    """The header's own cells, and those of a row above it that span them."""
    headings = list(cells[at])
    above = list(cells[at - 1]) if at and is_headed else []
    if not any(above[1:]) and not _has_parts(above) and label_kind("".join(above)) != "part":
        return headings, [""] * len(headings)
    upper: list[str] = []
    for column, cell in enumerate(above):
        if cell and headings[column] in ("", cell):
            headings[column] = cell
            upper.append("")
        else:
            upper.append(cell or (upper[-1] if upper and headings[column] else ""))
    return headings, upper


def _part_column(headings: list[str], cells: Texts, first: int, named: str | None) -> int | None:
    if named:
        return next((at for at, cell in enumerate(headings) if folded(cell) == folded(named)), None)
    ranks = {at: heading_of(cell).rank("part") for at, cell in enumerate(headings)}
    if known := [at for at, rank in ranks.items() if rank is not None]:
        return min(known, key=lambda at: ranks[at] or 0)
    labels, corner = list(cells[:SAMPLE, first]), headings[first]
    if not any(headings):
        has_names = sum(not _is_value(cell) for cell in labels) > len(labels) / 2
        return first if has_names or (len(labels) > 2 and counts_up(labels)) else None
    worded = [
        at
        for at, column in enumerate(cells[:SAMPLE].T)
        if all(column) and not any(map(_is_value, column))
    ]
    for at in worded if len(worded) == 1 else ():
        if not headings[at] and at > first:
            return at
    if label_kind(corner) or (corner.isdecimal() and counts_up(list(filter(None, headings)))):
        return None
    is_label = folded(corner) in _ROW_NAMES or re.search(r"[/\\]", corner) or kind_of(corner)
    if kind_of(corner) == "machine" and any(kind_of(cell) == "time" for cell in headings):
        return None
    has_names = sum(not _is_value(cell) for cell in labels) > len(labels) / 2
    return first if is_label or has_names or common_kind(headings[first + 1 :]) else None

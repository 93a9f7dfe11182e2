"""A table with a row for each part: its header, if it has one, and the column that names parts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fmssim.formats.routing.form_words import (
    common_kind,
    kind_of,
    label_kind,
    marks_no_option,
    mentioned_kinds,
)
from fmssim.formats.routing.forms.matrix_header import counts_up, header_row, is_value, two_rows
from fmssim.formats.routing.time_basis import rate_unit
from fmssim.formats.tables.grid import NO_VALUE, CellGrid, Texts, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.outline import is_total
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import HEADER_ROWS, folded, heading_of, without_pieces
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
    at, is_headed = header_row(grid.cells[:HEADER_ROWS].tolist())
    width = grid.cells.shape[1]
    if not is_headed:
        blank = np.full((1, width), "", dtype=object)
        rows, lengths = np.insert(grid.rows, at, 0), np.insert(grid.lengths, at, width)
        grid = replace(grid, cells=np.insert(grid.cells, at, blank, 0), rows=rows, lengths=lengths)
    headings, upper = two_rows(grid.cells, at, is_headed)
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


def _part_column(headings: list[str], cells: Texts, first: int, named: str | None) -> int | None:
    if named:
        return next((at for at, cell in enumerate(headings) if folded(cell) == folded(named)), None)
    ranks = {at: heading_of(cell).rank("part") for at, cell in enumerate(headings)}
    if known := [at for at, rank in ranks.items() if rank is not None]:
        return min(known, key=lambda at: ranks[at] or 0)
    labels, corner = list(cells[:SAMPLE, first]), headings[first]
    if not any(headings):
        has_names = sum(not is_value(cell) for cell in labels) > len(labels) / 2
        return first if has_names or (len(labels) > 2 and counts_up(labels)) else None
    worded = [
        at
        for at, column in enumerate(cells[:SAMPLE].T)
        if all(column) and not any(map(is_value, column))
    ]
    for at in worded if len(worded) == 1 else ():
        if not headings[at] and at > first:
            return at
    if label_kind(corner) or (corner.isdecimal() and counts_up(list(filter(None, headings)))):
        return None
    is_label = folded(corner) in _ROW_NAMES or re.search(r"[/\\]", corner) or kind_of(corner)
    if kind_of(corner) == "machine" and any(kind_of(cell) == "time" for cell in headings):
        return None
    has_names = sum(not is_value(cell) for cell in labels) > len(labels) / 2
    return first if is_label or has_names or common_kind(headings[first + 1 :]) else None

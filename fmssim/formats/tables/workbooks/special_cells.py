"""Cells that calamine gives as blanks, although a table must not read them as blanks."""

from dataclasses import dataclass, field
from typing import Any

from fmssim.formats.tables.grid import NO_VALUE

Position = tuple[int, int]  # row and column, from 0
Area = tuple[Position, Position]  # its first and its last cell


@dataclass
class SpecialCells:
    """A sheet's error values and uncalculated formulas, and its merged areas."""

    without_value: list[Position] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)

    def fill_in(self, rows: list[list[Any]]) -> None:
        """Mark cells without a value. Repeat merged cells downwards, and numbers sideways too."""
        for row, column in self.without_value:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = NO_VALUE
        for (top, left), (bottom, right) in self.merged:
            if top < len(rows) and left < len(rows[top]):
                value = rows[top][left]
                end = left + 1 if isinstance(value, str) else right + 1
                for cells in rows[top : bottom + 1]:
                    cells[left:end] = [value] * len(cells[left:end])

"""Add up the memory that a workbook will need, before calamine reads it.

calamine allocates each sheet's whole rectangle, and a copy of each cell's text. So a small file
with one far-away cell, or with one long text in many cells, can take gigabytes.
"""

from fmssim.formats import size_limits
from fmssim.model import limits
from fmssim.model.errors import InputError


class WorkbookSize:
    """Running totals over all sheets. Raises `InputError` as soon as one is above its limit."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._earlier_cells = self._rows = self._columns = self._characters = 0

    def start_sheet(self) -> None:
        self._earlier_cells += self._rows * self._columns
        self._rows = self._columns = 0

    def extend_to(self, row: int, column: int) -> None:
        """The current sheet has a value in this row and in this column, both counted from 1."""
        self._rows, self._columns = max(self._rows, row), max(self._columns, column)
        cells = self._earlier_cells + self._rows * self._columns
        if cells > limits.CELLS:
            raise InputError(
                f"{self.source}: {cells:,} cells exceed the limit of {limits.CELLS:,}; "
                f"a sheet reaches row {self._rows:,} and column {self._columns:,}, so delete any "
                "stray cells below or beside its table"
            )
        limits.check_limit(self._rows, size_limits.MAX_LINES, "rows", self.source)
        limits.check_limit(self._columns, size_limits.MAX_COLUMNS, "columns", self.source)

    def add_text(self, characters: int) -> None:
        self._characters += characters
        limit = size_limits.MAX_WORKBOOK_CHARACTERS
        limits.check_limit(self._characters, limit, "characters in cells", self.source)

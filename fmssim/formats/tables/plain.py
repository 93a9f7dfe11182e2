"""A table read as plain text, with no meaning given to its headings or cells."""

from collections.abc import Callable, Sequence
from pathlib import Path

from fmssim.formats.files import PathName, read_bytes
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.sheets import read_grid
from fmssim.formats.text.headings import HEADER_ROWS
from fmssim.formats.text.names import name_in
from fmssim.model.errors import InputError


def read_rows(
    path: PathName, required: Sequence[str], warn: Callable[[str], object] | None = None
) -> list[dict[str, str]]:
    """Any table as text, by its headings in lower case. The header has all the `required` ones.

    `warn` is called with each warning, such as that of a guessed encoding.
    """

    def header_row(grid: CellGrid) -> int | None:
        rows = enumerate(grid.cells[:HEADER_ROWS].tolist())
        return next((at for at, row in rows if set(required) <= set(map(str.lower, row))), None)

    grid = read_grid(
        read_bytes(path), str(path), None, lambda g: header_row(g) is not None, [Path(path).stem]
    )
    at = header_row(grid)
    if at is None:
        raise InputError(
            f"{grid.source}: the table has no header row with known column names; "
            f"begin with {','.join(required)}"
        )
    if warn:
        for warning in grid.warnings:
            warn(warning)
    header, *rows = grid.cells[at:].tolist()
    return [{k.lower(): name_in(v) for k, v in zip(header, row, strict=True) if k} for row in rows]

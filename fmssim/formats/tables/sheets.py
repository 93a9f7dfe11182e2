"""Open a table file of any kind, and choose the sheet that holds the table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from fmssim.formats.tables.delimited import split_single_column, text_grid
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.workbooks.reading import is_workbook, sheet_grids
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.headings import folded
from fmssim.model.errors import InputError

Sheet = str | int | None


def read_grid(
    content: bytes,
    source: str,
    sheet: Sheet,
    fit: Callable[[CellGrid], float],
    titles: Sequence[str],
) -> CellGrid:
    """The text's grid, or the sheet that is asked for, or else the one that holds the table.

    `fit` is 1 for a grid that holds it. Among several, `titles` are the sheet names to prefer.
    """
    if is_workbook(content):
        found = sheet_grids(content, source, sheet)
    else:
        grid = text_grid(TextFile(content, source))
        if sheet is not None:
            ignored = f"{source}: a text file has no sheets, so '{sheet}' does not apply to it"
            grid = replace(grid, warnings=(*grid.warnings, ignored))
        found = {"": grid}
    grids = {name: split_single_column(grid) for name, grid in found.items() if grid.cells.size}
    if not grids:
        raise InputError(f"{source}: the table is empty; add a header and rows")
    if len(grids) == 1:
        return next(iter(grids.values()))
    fits = {name: fit(grid) for name, grid in grids.items()}
    whole = [name for name in grids if fits[name] == 1]
    return choose_sheet(grids, whole or [max(grids, key=fits.__getitem__)], titles, source)


def choose_sheet(
    grids: Mapping[str, CellGrid], names: Sequence[str], titles: Sequence[str], source: str
) -> CellGrid:
    """The sheet in `names`. If there are several, `titles` decide, with a warning."""
    if len(names) == 1:
        return grids[names[0]]
    titled = [name for title in titles for name in names if folded(name) == folded(title)]
    listed = ", ".join(f"'{name}'" for name in names[:10])
    if not titled:
        raise InputError(
            f"{source}: the sheets {listed} could each be the table to read; "
            f"choose one with --sheet, or name it '{titles[0]}'"
        )
    grid = grids[titled[0]]
    choice = f"{source}: of the sheets {listed}, '{titled[0]}' is read"
    return replace(grid, warnings=(*grid.warnings, choice))

"""A travel matrix with no names, or only numbers: 0 is LU, and the machines follow."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fmssim.formats.scenario.from_to import is_value
from fmssim.formats.tables.grid import CellGrid, grid_of, map_distinct
from fmssim.formats.text.durations import is_duration
from fmssim.formats.text.names import quoted_list
from fmssim.formats.text.numerals import ascii_digits
from fmssim.model.errors import InputError
from fmssim.model.scenario.shop import LOAD_UNLOAD

_NUMBERED = re.compile(r"(\D*)(\d{1,6})")


def split_at_spaces(grid: CellGrid) -> CellGrid:
    """A matrix that was typed with spaces between its cells. Its commas are decimal separators."""
    last = grid.cells[-1].tolist()
    words = ",".join(filter(None, last)).split()
    if len(words) < 2 or not all(map(is_value, words[1:-1])) or any(map(is_duration, last)):
        return grid
    if grid.cells[:, 1:].any() and (grid.delimiter != "," or len(words) == 2):
        return grid
    rows: list[list[str]] = [[] for _ in range(int(grid.rows[-1]))]
    for row, cells in zip(grid.rows.tolist(), grid.cells.tolist(), strict=True):
        line = ",".join(filter(None, cells))
        split = [line] if line.startswith("#") or len(line.split()) > len(words) else line.split()
        lacks_corner = len(split) == len(words) - 1 > 1 and not is_value(split[0])
        rows[row - 1] = ["", *split] if lacks_corner else split
    return replace(grid_of(rows, grid.source, " "), warnings=grid.warnings)


def with_station_names(grid: CellGrid, machines: Sequence[str]) -> CellGrid | None:
    """The grid with names along and down its matrix. None if it has names, or is no matrix."""
    used = np.flatnonzero(grid.cells.astype(bool).any(axis=0))
    filled = grid.cells[:, used].astype(bool).sum(axis=1)
    first = int((filled > 1).argmax())  # titles, or a count, may stand above
    cells, rows, lengths = grid.cells[first:, used], grid.rows[first:], grid.lengths[first:]
    if len(cells) < 2 or len(cells) != len(used):
        return None
    if not (map_distinct(cells, is_value, bool) | np.eye(len(cells), dtype=bool)).all():
        return None
    labels = [ascii_digits(cell) for cell in cells[0, 1:]]
    has_labels = cells[0, 1:].tolist() == cells[1:, 0].tolist() and not is_value(cells[0, 0])
    has_labels &= cells[0, 0] != cells[1, 1]
    corner = ""
    if has_labels:
        if labels != list(map(str, range(len(labels)))) or LOAD_UNLOAD in labels or "0" in machines:
            return None
        corner, cells, rows, lengths = cells[0, 0], cells[1:, 1:], rows[1:], lengths[1:]
    names = _names(len(cells), machines, grid.source)
    named = np.full((first + len(cells) + 1, len(cells) + 1), "", dtype=object)
    named[:first, 0] = [" ".join(filter(None, title)) for title in grid.cells[:first].tolist()]
    named[first], named[first + 1 :, 0], named[first + 1 :, 1:] = [corner, *names], names, cells
    guess = (
        f"{grid.source}: the matrix has no station names, so row and column 0 are read as "
        f"{LOAD_UNLOAD}, and the others as {quoted_list(names[1:])}; "
        "name them along the first row and down the first column if that is wrong"
    )
    numbers = np.concatenate([grid.rows[:first], rows[:1], rows])
    sizes = np.full(len(named), len(cells) + 1)
    return CellGrid(grid.source, named, numbers, sizes, grid.delimiter, (*grid.warnings, guess))


def _names(size: int, machines: Sequence[str], source: str) -> list[str]:
    """Machines such as m1 and m3 have the rows of their numbers, and others the routing's order."""
    matches = [match for name in machines if (match := _NUMBERED.fullmatch(name))]
    by_number = {int(match[2]): match[0] for match in matches}
    ordered = list(machines)
    if len(by_number) == len(machines) and len({match[1] for match in matches}) == 1:
        ordered = [by_number[number] for number in sorted(by_number)]
        if len(machines) < size - 1 and 0 not in by_number and max(by_number) < size:
            ordered = [by_number.get(at, f"{matches[0][1]}{at}") for at in range(1, size)]
    if len(ordered) != size - 1:
        raise InputError(
            f"{source}: the matrix has {size} rows and no names, but {LOAD_UNLOAD} and the "
            f"routing's machines need {len(machines) + 1}; name the stations along the first "
            f"row and down the first column, like from,{LOAD_UNLOAD},{machines[0]}"
        )
    return [LOAD_UNLOAD, *ordered]

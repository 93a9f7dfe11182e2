"""A from-to matrix: names along the header and down one column, in any order."""

import numpy as np
import pandas as pd

from fmssim.formats.scenario.from_to import (
    BLANK_RULE,
    DISTANCE,
    START,
    FromToKind,
    FromToTimes,
    is_value,
)
from fmssim.formats.tables.grid import CellGrid, Texts, any_in_row, map_distinct
from fmssim.formats.tables.outline import is_total
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import HEADER_ROWS, folded, heading_of, unit_in_title
from fmssim.formats.text.names import DASHES, NameMatcher
from fmssim.model import limits
from fmssim.model.errors import refuse

_LABEL_COLUMNS = 4  # the names of the rows are in one of the first or the last columns


def find_corner(grid: CellGrid, match_name: NameMatcher, least: int = 2) -> tuple[int, int] | None:
    """The cell whose row shares the most names with the cells below it, at least `least`."""
    used = np.flatnonzero(grid.cells.astype(bool).any(axis=0)).tolist()
    best, corner = least - 1, None
    for column in dict.fromkeys(used[:_LABEL_COLUMNS] + used[-_LABEL_COLUMNS:]):
        down = map_distinct(grid.cells[: 2 * limits.MACHINES, column], match_name).tolist()
        for row, cells in enumerate(grid.cells[:HEADER_ROWS]):
            along = [name for name in map_distinct(np.delete(cells, column), match_name) if name]
            shared = set(along) & set(down[row + 1 :])
            if len(shared) <= best:
                continue
            # Times can match by coincidence, so numbers count as names only if all match.
            numbers = [name for name in along if is_time(name)]
            if len(set(numbers) & shared) < len(numbers) or is_time(cells[column]):
                shared -= set(numbers)
            if len(shared) > best:
                best, corner = len(shared), (row, column)
    return corner


def names_any(grid: CellGrid, kind: FromToKind) -> bool:
    """Whether the grid has one of the scenario's names. A number may be there by coincidence."""
    names = {kind.match_name(cell) for cell in pd.unique(grid.cells[: 2 * kind.most].ravel())}
    worded = {name for name in kind.needed if not is_time(name)}
    return bool(names & (worded or set(kind.needed)))


def read_matrix(table: Table, label: int, kind: FromToKind, unit: str) -> FromToTimes:
    """The times or distances in `unit`. `label` is the column that names the rows."""
    match_name = kind.match_name
    table.keep(any_in_row(np.delete(table.cells, label, axis=1)))
    table.keep(~map_distinct(table.cells[:, label], is_total, bool))
    origins = map_distinct(table.cells[:, label], match_name).tolist()
    targets = {
        at: match_name(cell) for at, cell in enumerate(table.header.cells) if at != label and cell
    }
    names = _names(table, origins, list(targets.values()), kind)
    to_start = table.cells[:, [at for at, name in targets.items() if name == START]]
    if any(is_time(cell) and cell.strip("0.,:") for cell in to_start.ravel()):
        table.warnings.append("changeover times to 'start' are ignored")
    table.keep(np.isin(origins, [*names, START]))
    index = {name: at for at, name in enumerate([*names, START])}
    origin = map_distinct(table.cells[:, label], lambda cell: index[match_name(cell)], np.int64)
    columns = [at for at, name in targets.items() if name in index and name != START]

    unheaded = [at for at, cell in enumerate(table.header.cells) if at > label and not cell]
    overflows = any_in_row(map_distinct(table.cells[:, unheaded], is_value, bool))
    table.add_problem(overflows, lambda _: table.overlong_cause())
    cells: Texts = table.cells[:, columns]
    itself = origin[:, None] == np.arange(len(names))
    cells[itself & map_distinct(cells, kind.is_blank_diagonal, bool)] = "0"
    cells[map_distinct(cells, DASHES.__contains__, bool)] = ""
    blank = ~cells.astype(bool) & (origin != index[START])[:, None]
    table.add_problem(
        any_in_row(blank),
        lambda at: (
            f"the {kind.value} from {names[origin[at]]} to {names[blank[at].argmax()]} "
            f"is missing; fill it in, since {BLANK_RULE}"
        ),
    )
    corner = table.header.cells[label]
    if folded(corner).startswith("to") and "from" in corner.casefold():
        table.warnings.append(f"despite '{corner}', the table is read from row to column")
    stated = table.headings[label].unit or unit_in_title(corner) or table.title_unit()
    stated = "" if kind.value == DISTANCE else stated
    values = kind.read(table, cells, [f"{kind.value} to {name}" for name in names], stated, unit)
    values = values[np.argsort(origin)]
    return FromToTimes(names, values[: len(names)], values[-1] if START in origins else None)


def _names(table: Table, origins: list[str], targets: list[str], kind: FromToKind) -> list[str]:
    """The names with both a row and a column. The scenario's own must have both."""
    rows, columns, needed = set(origins) - {START}, set(targets) - {START}, kind.needed
    both = [name for name in targets if name in rows]
    limits.check_limit(len(both), kind.most, kind.plural, table.grid.source)
    problems = ["there are two rows for the start; keep one"] if origins.count(START) > 1 else []
    for own, other, names, has, lacks in (
        (rows, columns, origins, "row", "column"),
        (columns, rows, targets, "column", "row"),
    ):
        unmatched = sorted(other - own - needed - {""})
        hint = f", or correct '{unmatched[0]}'" if unmatched else ""
        problems += [
            f"the {kind.noun} {name} has a {has} but no {lacks}; add one{hint}"
            for name in sorted((own - other) & needed)
        ]
        twice = set(pd.Index(names)[pd.Index(names).duplicated()]) & other
        problems += [f"the {kind.noun} {name} has two {has}s; keep one" for name in sorted(twice)]
    refuse(table.grid.source, problems)
    unmatched = sorted(name for name in rows ^ columns if name and not heading_of(name).fields)
    if kind.uses_diagonal:  # any further row may be meant as the start
        unmatched = sorted({*unmatched, *(name or "a blank name" for name in rows - columns)})
    if unmatched:
        table.warnings.append(
            f"{', '.join(unmatched[:8])} is ignored, because its row or its column is missing"
        )
    return both

"""Find a table's header among the first rows, and the column of each field in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from fmssim.formats.tables.grid import CellGrid, Texts
from fmssim.formats.text.dates import is_date
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import (
    AMBIGUOUS_NAME,
    EXACT_NAME,
    HEADER_ROWS,
    WEAK_NAME,
    folded,
    heading_of,
    is_unrelated,
    mentioned_fields,
    unit_of,
)
from fmssim.formats.text.numerals import is_number
from fmssim.model.errors import InputError, refuse, suggest

_NAMED = EXACT_NAME - 1  # the rank of a column that the user named
_NAME_FIELDS = ("part", "operation", "machine", "tool", "family")
_GUESSED = ("part", "operation", "machine", "tool", "time")
# In a pair such as Operator=tool, these are the heading and not the field.
_LIKELY_HEADINGS = ("setup", "family", "operator", "fixture", "place", "store")
_CONTENTS: dict[str, Callable[[str], object]] = {
    "time": is_time,
    "setup": is_time,
    "unit": unit_of,
    "quantity": is_number,
    "weight": is_number,
}
# What else a heading of these fields may be, as in "Job", "Step" and "Machines".
_ALSO = {"part": "order", "operation": "sequence", "machine": "count"}
_SAMPLE_ROWS = 20_000  # used to compare columns that could be the same field


class TableSchema(NamedTuple):
    """The fields of one kind of table. The `unused` ones have no meaning in this scenario.

    The `further` ones are left to the table's own reader, unless the user names their columns.
    """

    kind: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    unused: tuple[str, ...] = ()
    further: tuple[str, ...] = ()

    @property
    def fields(self) -> tuple[str, ...]:
        return (*self.required, *self.optional, *self.further)


@dataclass
class Header:
    """The header's position among a grid's rows, each field's column, and the user's headings."""

    grid: CellGrid
    at: int
    columns: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    named: Mapping[str, str] = field(default_factory=dict)

    @property
    def cells(self) -> list[str]:
        return list(self.grid.cells[self.at])

    @property
    def body(self) -> Texts:
        """The first rows below the header, which show what a column holds."""
        return self.grid.cells[self.at + 1 :][:_SAMPLE_ROWS]

    def require(self, schema: TableSchema) -> None:
        """Guess at the columns that are still missing, and reject a table that lacks one."""
        self.guess(schema.fields)
        missing = [name for name in schema.required if name not in self.columns]
        if missing and len(set(self.columns) - set(schema.further)) < 2:
            raise InputError(
                f"{self.grid.source}: the {schema.kind} has no header row with known column "
                f"names; begin with {','.join(schema.required)}, or name each column, as in "
                f"--column {missing[0]}=HEADING"
            )
        found = ", ".join(f"'{cell:.30}'" for cell in self.cells[:15] if cell)
        if missing:
            raise InputError(
                f"{self.grid.source}: row {self.grid.rows[self.at]}: the {schema.kind} has no "
                f"{' and no '.join(missing)} column among {found}; "
                f"add it, or name it with --column {missing[0]}=HEADING"
            )

    def guess(self, fields: Sequence[str]) -> None:
        """Take for a missing field the one column whose heading ends in its name."""
        for name in _GUESSED:
            if name in fields and name not in self.columns and name not in self.named:
                self._guess(name)

    def _guess(self, name: str) -> None:
        columns = [
            column
            for column, cell in enumerate(self.cells)
            if name in mentioned_fields(cell) and not is_unrelated(cell)
        ]
        if len(columns) == 1 and columns[0] not in self.columns.values():
            self.columns[name] = columns[0]
            self.warnings.append(
                f"the column '{self.cells[columns[0]]}' is read as the {name}; "
                f"to confirm or change this, give --column {name}=HEADING"
            )


def named_columns(columns: Mapping[str, str] | None, schema: TableSchema) -> dict[str, str]:
    """The user's headings by field. Each pair may be given either way round."""
    fields = {folded(name): name for name in schema.fields}
    named, likely = {}, (*_LIKELY_HEADINGS, *map(folded, schema.further))
    for key, value in (columns or {}).items():
        is_heading = folded(key) in likely and folded(value) not in likely
        swapped = folded(key) not in fields or (is_heading and folded(value) in fields)
        name, heading = (value, key) if swapped else (key, value)
        if folded(name) not in fields:
            raise InputError(
                f"--column {key}={value}: a {schema.kind} has no field '{key}'; "
                + suggest(key, schema.fields)
            )
        named[fields[folded(name)]] = heading
    return named


def locate(grid: CellGrid, schema: TableSchema, named: Mapping[str, str]) -> tuple[int, set[str]]:
    """The first row that names the most fields, and those fields."""
    best: tuple[int, set[str]] = 0, set()
    for at, cells in enumerate(grid.cells[:HEADER_ROWS].tolist()):
        ranks = _ranks(cells, schema, named)
        columns = {column for found in ranks.values() for column in found}
        if min(len(ranks), len(columns)) > len(best[1]):
            best = at, set(ranks)
        if best[1] >= set(schema.required):
            break
    return best


def share_found(grid: CellGrid, schema: TableSchema, named: Mapping[str, str]) -> float:
    """The share of the required fields that the grid has, from 0 to 1."""
    return len(locate(grid, schema, named)[1] & set(schema.required)) / len(schema.required)


def find_header(grid: CellGrid, schema: TableSchema, named: Mapping[str, str]) -> Header:
    """Rejects a named column that is not there, and a field that two columns could be."""
    header = Header(grid, locate(grid, schema, named)[0], named=named)
    ranks = _ranks(header.cells, schema, named)
    problems = [
        f"there is no column '{heading}' for the {name}; "
        + suggest(heading, filter(None, header.cells))
        for name, heading in named.items()
        if heading and name not in ranks
    ]
    # The best-ranked field chooses first: "Sequence" is the priority only beside an "Operation".
    for name in sorted(ranks, key=lambda name: min(ranks[name].values())):
        free = {c: rank for c, rank in ranks[name].items() if c not in header.columns.values()}
        shared = {column for other in ranks if other != name for column in ranks[other]}
        own = {c: rank for c, rank in free.items() if c not in shared or rank < AMBIGUOUS_NAME}
        if free:
            problems += choose_column(header, name, own or free, schema.further)
        elif name in named:
            other = next(f for f, column in header.columns.items() if column in ranks[name])
            problems.append(f"'{named[name]}' cannot be both the {other} and the {name}; keep one")
    refuse(grid.source, problems)
    return header


def _ranks(
    cells: Sequence[str], schema: TableSchema, named: Mapping[str, str]
) -> dict[str, dict[int, int]]:
    """For each field that the row names, the rank of every column that may be it."""
    ranks: dict[str, dict[int, int]] = {}
    for name in schema.fields:
        if name in named:
            found = dict.fromkeys(_columns_named(named[name], cells), _NAMED)
        elif name in schema.further:
            continue
        else:
            every = enumerate(heading_of(cell).rank(name) for cell in cells)
            found = {column: rank for column, rank in every if rank is not None}
        if found:
            ranks[name] = found
    return ranks


def _columns_named(heading: str, cells: Sequence[str]) -> list[int]:
    """By the exact heading, or else ignoring case and spacing, or else without the unit."""
    filled = [(column, cell) for column, cell in enumerate(cells) if cell and heading]
    return (
        [column for column, cell in filled if cell == heading]
        or [column for column, cell in filled if folded(cell) == folded(heading)]
        or [column for column, cell in filled if folded(heading_of(cell).name) == folded(heading)]
    )


def choose_column(
    header: Header,
    name: str,
    ranks: dict[int, int],
    further: Sequence[str] = (),
    quietly: bool = False,
) -> list[str]:
    """Choose a field's column. Another candidate with different cells is a problem or warning.

    It is neither if a `further` field can explain the two. `quietly` gives no warning.
    """
    body = header.body
    order = sorted(ranks, key=ranks.__getitem__)
    order = [column for column in order if body[:, column].any()] or order[:1]
    if len(order) > 1 and name == "operation":
        order = [c for c in order if _holds_operation_numbers(body[:, c], ranks[c])] or order
    if len(order) > 1 and name in _CONTENTS:
        order = [c for c in order if any(map(_CONTENTS[name], pd.unique(body[:, c])))] or order
    if len(order) > 1 and name in ("release", "due"):
        # "Due time" beside "Due date" is its time of day.
        dated = [c for c in order if any(map(_is_only_date, pd.unique(body[:, c])[:20]))]
        order = dated or order
    best, *candidates = order
    header.columns[name] = best
    for candidate in candidates:
        chosen, other = body[:, best], body[:, candidate]
        tie = ranks[candidate] == ranks[best]
        if name in _NAME_FIELDS:
            differs = _distinguishes(other, chosen) or (tie and _distinguishes(chosen, other))
        else:
            differs = bool((chosen != other).any())
        spare = [c for c in (best, candidate) if _may_be(header.cells[c], name, further)]
        if (len(spare) == 1 or (spare and not tie)) and name not in header.named:
            if differs and tie and spare == [best]:
                best = header.columns[name] = candidate
            continue
        both = f"'{header.cells[best]}' and '{header.cells[candidate]}' could both be the {name}"
        if differs and tie:
            return [f"the columns {both}; rename one, or choose with --column {name}=HEADING"]
        if differs and not quietly and ranks[candidate] < WEAK_NAME:
            header.warnings.append(f"{both}; the first is read, unless --column names the other")
    return []


def _may_be(heading: str, name: str, further: Sequence[str]) -> bool:
    return _ALSO.get(name) in further and heading_of(heading).rank(_ALSO[name]) is not None


def _is_only_date(text: str) -> bool:
    return not is_time(text) and is_date(text)


def _holds_operation_numbers(cells: Texts, rank: int) -> bool:
    """Whether a column numbers operations, rather than describing them or counting rows."""
    filled = [cell for cell in cells if cell]
    counts_rows = filled == [str(row) for row in range(1, len(cells) + 1)]
    numbered = sum(cell[-1].isdecimal() and len(cell.split()) == 1 for cell in filled)
    informative = rank < AMBIGUOUS_NAME or (len(set(filled)) > 1 and not counts_rows)
    return informative and numbered > len(filled) / 2


def _distinguishes(finer: Texts, names: Texts) -> bool:
    """Whether one of `names` goes with two different entries of `finer`."""
    pairs = {pair for pair in zip(names, finer, strict=True) if all(pair)}
    return len(pairs) > len({name for name, _ in pairs})

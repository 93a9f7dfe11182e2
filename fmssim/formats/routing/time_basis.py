"""What a routing's times are counted in: units in a column, times for many pieces, or rates."""

import re
from typing import NamedTuple

import pandas as pd

from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import (
    AMBIGUOUS_NAME,
    folded,
    heading_of,
    unit_of_code,
    without_pieces,
    words_of,
)
from fmssim.model.errors import InputError
from fmssim.model.scenario.routing import COLUMNS

_RATE = re.compile(
    r"([^\W\d_]+)\.? ?(?:/|[ _](?:per|pro|je|par|por|в)[ _]|(?-i:Per)) ?([^\W\d_]+)", re.IGNORECASE
)
_LAST_CAPITAL = re.compile(r".*[a-z](?=[A-Z])")


class TimeBasis(NamedTuple):
    """A number is a time in `unit` for so many `pieces`, or a rate: the pieces in one unit."""

    unit: str = ""
    pieces: int = 1
    is_rate: bool = False


_CODES = {
    "hp": TimeBasis("h"),
    "mp": TimeBasis("min"),
    "m": TimeBasis("min"),
    **dict.fromkeys(("ph", "pph", "uph"), TimeBasis("h", is_rate=True)),
    "pm": TimeBasis("min", is_rate=True),
}


def take_rate_column(header: Header) -> None:
    """A rate replaces a missing time. Its column becomes the field `time`."""
    if "rate" in header.columns:
        if header.named.get("time"):
            raise InputError(
                f"{header.grid.source}: --column names both a time and a rate; keep one"
            )
        header.columns["time"] = header.columns.pop("rate")
    elif "machine" in header.columns and not {"time", "rate"} & {*header.columns, *header.named}:
        rates = [c for c, cell in enumerate(header.cells) if names_rate(cell)]
        if len(rates) == 1 and rates[0] not in header.columns.values():
            header.columns["time"] = rates[0]


def take_unit_columns(header: Header) -> None:
    """A column of units belongs to the time that its heading names, else to the one on its left."""
    fields = {column: field for field, column in header.columns.items()}
    general = []
    for column, cell in enumerate(header.cells):
        stem = _without_unit_words(cell)
        if stem is None and fields.get(column - 1) == "time" and _holds_only_units(header, column):
            stem = ""
        if column in fields or stem is None or not header.body[:, column].any():
            continue
        owner = _owner(header, stem) if stem else fields.get(column - 1)
        has_units = any(basis_of(text).unit for text in pd.unique(header.body[:, column]))
        if owner in ("time", "setup") and (has_units or stem):
            field = "unit" if owner == "time" else "setup_unit"
            if field not in header.named:
                header.columns.setdefault(field, column)
        if has_units and (not stem or folded(stem) in ("time", "capacity", "zeit")):
            general.append(column)
    # The only column of units holds for all times, wherever it stands.
    if len(general) == 1 and "unit" not in (*header.named, *header.columns):
        if header.columns.get("setup_unit") == general[0]:
            if "time" in header.columns and heading_of(header.cells[header.columns["time"]]).unit:
                return
            del header.columns["setup_unit"]
        header.columns["unit"] = general[0]


def row_units(table: Table, field: str) -> Texts:
    """The unit of time that each cell of a column of units states, or a blank."""
    cells = table.column(field)
    unknown = map_distinct(cells, lambda text: text and not basis_of(text).unit, bool)
    table.add_problem(
        unknown,
        lambda at: (
            f"the unit '{cells[at]:.20}' is not a unit of time; "
            f"write s, min, h or d, or ignore the column with --column {field}="
        ),
    )
    return map_distinct(cells, lambda text: basis_of(text).unit)


def basis_of(text: str) -> TimeBasis:
    """What a cell such as `MIN`, `h/100 pcs` or `pcs/h` states."""
    if unit := rate_unit(text):
        return TimeBasis(unit, is_rate=True)
    rest, pieces = without_pieces(text)
    return _CODES.get(folded(text)) or TimeBasis(unit_of_code(rest), pieces or 1)


def rate_unit(text: str) -> str:
    for found in _RATE.finditer(text[:200]):
        if folded(_LAST_CAPITAL.sub("", found[1])) in words_of("pieces"):
            return unit_of_code(found[2])
    return "h" if folded(text) in ("pph", "uph") else ""


def names_rate(heading: str) -> bool:
    rank = heading_of(heading).rank("rate")
    return bool(rate_unit(heading)) or (rank is not None and rank < AMBIGUOUS_NAME)


def _holds_only_units(header: Header, column: int) -> bool:
    """Single letters may as well be the names of tools."""
    texts = [text for text in pd.unique(header.body[:, column]) if text]
    return all(map(unit_of_code, texts)) and any(len(text) > 1 for text in texts)


def _without_unit_words(heading: str) -> str | None:
    """What a heading such as `Run time unit` is the unit of. None if it names no unit."""
    if heading_of(heading).rank("unit") is not None:
        return ""
    word = folded(heading)
    for name in words_of("unit_headings"):
        if word.endswith(name) or word.startswith(name):
            return word.removesuffix(name) if word.endswith(name) else word.removeprefix(name)
    return None


def _owner(header: Header, stem: str) -> str | None:
    """The field whose heading is `stem`, or which `stem` is a name of."""
    headings = {field: heading_of(header.cells[c]).name for field, c in header.columns.items()}
    for field, heading in headings.items():
        if field not in COLUMNS[:4] and folded(heading).startswith(stem):
            return field
    if any(folded(heading_of(cell).name) == stem for cell in header.cells):
        return None
    named = (field for field in ("time", "setup") if heading_of(stem).rank(field) is not None)
    return next((field for field in named if field in header.columns), None)

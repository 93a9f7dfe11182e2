"""The time of one piece, from times with a unit in each row, times for many pieces, or rates."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import choose_unit
from fmssim.formats.tables.amount_columns import read_cells
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import (
    AMBIGUOUS_NAME,
    folded,
    heading_of,
    seconds_in,
    unit_of_code,
    without_pieces,
    words_of,
)
from fmssim.formats.text.numerals import CellError, NumberStyle, number
from fmssim.model.errors import InputError
from fmssim.model.scenario.routing import COLUMNS
from fmssim.model.ticks import Floats, Ints, resolution_of

_RATE = re.compile(
    r"([^\W\d_]+)\.? ?(?:/|[ _](?:per|pro|je|par|por|в)[ _]|(?-i:Per)) ?([^\W\d_]+)", re.IGNORECASE
)
_LAST_CAPITAL = re.compile(r".*[a-z](?=[A-Z])")
_COARSE_RESOLUTION = 10_000  # leaves room for the fractions of a scenario's other times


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
    """A rate stands in for a missing time. Its column becomes the field `time`."""
    if "rate" in header.columns:
        if header.named.get("time"):
            raise InputError(f"{header.grid.source}: --column names a time and a rate; keep one")
        header.columns["time"] = header.columns.pop("rate")
    elif "machine" in header.columns and not {"time", "rate"} & {*header.columns, *header.named}:
        rates = [c for c, cell in enumerate(header.cells) if _names_rate(cell)]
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
        has_units = any(_basis(text).unit for text in pd.unique(header.body[:, column]))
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
    unknown = map_distinct(cells, lambda text: text and not _basis(text).unit, bool)
    table.add_problem(
        unknown,
        lambda at: (
            f"the unit '{cells[at]:.20}' is not a unit of time; write s, min, h or d, "
            f"or leave the column out with --column {field}="
        ),
    )
    return map_distinct(cells, lambda text: _basis(text).unit)


def read_piece_times(table: Table, cells: Texts, wanted: str) -> tuple[Floats, Texts, str]:
    """Each row's time, the unit that the table states for it, and the unit that it is now in."""
    headed = _headed_basis(table)
    row_units(table, "unit")
    kind, texts = pd.factorize(table.column("unit"))
    bases = [_merged(headed, _basis(text)) for text in texts]
    units = np.array([basis.unit for basis in bases], dtype=object)[kind]
    pieces = np.array([basis.pieces for basis in bases], dtype=np.float64)[kind]
    is_rate = np.array([basis.is_rate for basis in bases], dtype=bool)[kind]
    stated = units[:, None] if len(bases) != 1 else units[:1]
    if headed.unit and any(basis.unit != headed.unit for basis in bases):
        table.warnings.append(
            f"the units under '{table.heading('unit')}' count, "
            f"not that of '{table.heading('time')}'"
        )
    unit = choose_unit(table, cells, stated, wanted)
    time = table.times(np.where(is_rate[:, None], "", cells), ["time"], stated, unit)[:, 0]
    if is_rate.any():
        rates = np.where(is_rate, cells[:, 0], "")
        time = np.where(is_rate, _times_of_rates(table, rates, units, unit), time)
    for count in sorted({basis.pieces for basis in bases} - {1}):
        table.remark("time", f"for {count:,} pieces")
        table.warnings.append(f"times for {count:,} pieces are divided by {count:,}")
    time /= pieces
    computed = is_rate.any() or (pieces != 1).any()
    return (whole_ticks(table, time, unit) if computed else time), stated, unit


def per_headed_pieces(table: Table, time: Floats, column: Ints, height: int, unit: str) -> Floats:
    """Times of the wide form, each from a `column`, divided as a heading such as `min/100` says."""
    band = table.grid.cells[table.header.at :][:height]
    pieces = map_distinct(band, lambda cell: without_pieces(cell)[1] or 1, np.int64).max(axis=0)
    counts = set(pieces[np.unique(column)].tolist()) - {1}
    table.warnings += [f"times for {n:,} pieces are divided by {n:,}" for n in sorted(counts)]
    return whole_ticks(table, time / pieces[column], unit) if counts else time


def per_base_quantity(table: Table, time: Floats, at: Ints, unit: str) -> Floats:
    """The times, which are of the table's rows `at`, divided by the base quantity."""
    if "base_quantity" not in table.header.columns:
        return time
    base = np.array([n or 1 for n in read_cells(table, "base_quantity", _positive)], np.float64)
    if (base == 1).all():
        return time
    if "time" in table.header.columns and _names_rate(table.heading("time")):
        table.leave_out("base_quantity", "the times come from rates")
        return time
    if "base_quantity" not in table.header.named:
        table.warnings.append(
            f"each time is read as that of as many pieces as '{table.heading('base_quantity')}' "
            "says, and divided by that; to leave the column out, give --column base_quantity="
        )
    return whole_ticks(table, time / base[at], unit)


def whole_ticks(table: Table, times: Floats, unit: str) -> Floats:
    """Computed times stay exact if their fractions allow it, and are rounded otherwise."""
    known = pd.unique(times[np.isfinite(times)])
    try:
        resolution = resolution_of(known)
        if resolution <= _COARSE_RESOLUTION or 10**6 % resolution == 0:
            return times
    except InputError:
        pass
    seconds = seconds_in(unit) or 0
    ticks, step = (seconds * 1000, "a millisecond") if 1 <= seconds <= 3600 else (1e6, "6 decimals")
    table.warnings.append(f"the time of one piece is rounded to {step}")
    return np.rint(times * ticks) / ticks


def _headed_basis(table: Table) -> TimeBasis:
    heading, column = table.heading("time"), table.header.columns["time"]
    if _names_rate(heading) or table.header.named.get("rate"):
        return TimeBasis(_rate_unit(heading) or table.headings[column].unit, is_rate=True)
    unit = table.headings[column].unit
    if not unit and (unit := table.title_unit()):
        table.warnings.append(f"according to the title, the times are in {unit}")
    return TimeBasis(unit, without_pieces(heading)[1] or 1)


def _merged(headed: TimeBasis, own: TimeBasis) -> TimeBasis:
    pieces = own.pieces if own.pieces > 1 else headed.pieces
    return TimeBasis(own.unit or headed.unit, pieces, own.is_rate or headed.is_rate)


def _times_of_rates(table: Table, cells: Texts, units: Texts, unit: str) -> Floats:
    rates = table.times(cells[:, None], ["rate"], "", "")[:, 0]
    table.add_problem(rates <= 0, lambda at: f"the rate {rates[at]:g} is not above 0; correct it")
    heading = table.heading("time")
    if not units[cells.astype(bool)].all():
        raise InputError(
            f"{table.grid.source}: the column '{heading}' is a rate, but not per which time; "
            "add (pcs/h) or (pcs/min) to its heading"
        )
    table.remark("time", "from a rate")
    table.warnings.append(f"rates under '{heading}' are read as pieces in one unit of time")
    lengths = map_distinct(units, lambda own: seconds_in(own) or np.nan, np.float64)
    return lengths / (seconds_in(unit) or lengths) / np.where(rates > 0, rates, np.nan)


def _positive(text: str, style: NumberStyle) -> float:
    """A 0 is what exports have where nothing is set."""
    value = number(text, style)
    if not 0 <= value < np.inf:
        raise CellError("is not a number of pieces; correct it")
    return value


def _basis(text: str) -> TimeBasis:
    """What a cell such as `MIN`, `h/100 pcs` or `pcs/h` states."""
    if unit := _rate_unit(text):
        return TimeBasis(unit, is_rate=True)
    rest, pieces = without_pieces(text)
    return _CODES.get(folded(text)) or TimeBasis(unit_of_code(rest), pieces or 1)


def _rate_unit(text: str) -> str:
    for found in _RATE.finditer(text[:200]):
        if folded(_LAST_CAPITAL.sub("", found[1])) in words_of("pieces"):
            return unit_of_code(found[2])
    return "h" if folded(text) in ("pph", "uph") else ""


def _names_rate(heading: str) -> bool:
    rank = heading_of(heading).rank("rate")
    return bool(_rate_unit(heading)) or (rank is not None and rank < AMBIGUOUS_NAME)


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

"""The time of one piece, from times with a unit in each row, times for many pieces, or rates."""

import numpy as np
import pandas as pd

from fmssim.formats.routing.options import choose_unit
from fmssim.formats.routing.time_basis import TimeBasis, basis_of, names_rate, rate_unit, row_units
from fmssim.formats.tables.amount_columns import read_cells
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import (
    seconds_in,
    unit_among_words,
    without_pieces,
)
from fmssim.formats.text.numerals import CellError, NumberStyle, number
from fmssim.model.errors import InputError
from fmssim.model.ticks import Floats, Ints, resolution_of

_COARSE_RESOLUTION = 10_000  # leaves room for the fractions of a scenario's other times


def read_piece_times(table: Table, cells: Texts, wanted: str) -> tuple[Floats, Texts, str]:
    """Each row's time, the unit that the table states for it, and the unit that it is now in."""
    headed = _headed_basis(table)
    row_units(table, "unit")
    kind, texts = pd.factorize(table.column("unit"))
    bases = [_merged(headed, basis_of(text)) for text in texts]
    units = np.array([basis.unit for basis in bases], dtype=object)[kind]
    pieces = np.array([basis.pieces for basis in bases], dtype=np.float64)[kind]
    is_rate = np.array([basis.is_rate for basis in bases], dtype=bool)[kind]
    stated = units[:, None] if len(bases) != 1 else units[:1]
    if headed.unit and any(basis.unit != headed.unit for basis in bases):
        table.warnings.append(
            f"the units in the column '{table.heading('unit')}' override the unit in the heading "
            f"'{table.heading('time')}'"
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
    if rate := next(filter(rate_unit, band[:, np.unique(column)].ravel()), ""):
        raise InputError(
            f"{table.grid.source}: '{rate:.40}' is a rate, and rates are read only from a table "
            "with one row per option; give the time per piece"
        )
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
    if "time" in table.header.columns and names_rate(table.heading("time")):
        table.leave_out("base_quantity", "the times come from rates")
        return time
    if "base_quantity" not in table.header.named:
        table.warnings.append(
            "each time is divided by the number of pieces in the column "
            f"'{table.heading('base_quantity')}'; "
            "to ignore that column, give --column base_quantity="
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
    table.warnings.append(f"the time per piece is rounded to {step}")
    return np.rint(times * ticks) / ticks


def _headed_basis(table: Table) -> TimeBasis:
    heading, column = table.heading("time"), table.header.columns["time"]
    if names_rate(heading) or table.header.named.get("rate"):
        return TimeBasis(rate_unit(heading) or table.headings[column].unit, is_rate=True)
    unit = table.headings[column].unit
    if not unit and (unit := unit_among_words(heading)):
        table.headings[column] = table.headings[column]._replace(unit=unit)
        table.warnings.append(
            f"the column '{heading}' is assumed to be in {unit}; if not, add its unit in brackets"
        )
    if not unit and (unit := table.title_unit()):
        table.warnings.append(f"according to the title, the times are in {unit}")
    return TimeBasis(unit, without_pieces(heading)[1] or 1)


def _merged(headed: TimeBasis, own: TimeBasis) -> TimeBasis:
    pieces = own.pieces if own.pieces > 1 else headed.pieces
    return TimeBasis(own.unit or headed.unit, pieces, own.is_rate or headed.is_rate)


def _times_of_rates(table: Table, cells: Texts, units: Texts, unit: str) -> Floats:
    rates = table.times(cells[:, None], ["rate"], "", "")[:, 0]
    table.add_problem(rates <= 0, lambda at: f"the rate {rates[at]:g} is not positive; correct it")
    heading = table.heading("time")
    if not units[cells.astype(bool)].all():
        raise InputError(
            f"{table.grid.source}: the column '{heading}' is a rate without a time unit; "
            "add (pcs/h) or (pcs/min) to its heading"
        )
    table.remark("time", "from a rate")
    table.warnings.append(f"rates in the column '{heading}' are read as pieces per time unit")
    lengths = map_distinct(units, lambda own: seconds_in(own) or np.nan, np.float64)
    times: Floats = lengths / (seconds_in(unit) or lengths) / np.where(rates > 0, rates, np.nan)
    return times


def _positive(text: str, style: NumberStyle) -> float:
    """A 0 is what exports have where nothing is set."""
    value = number(text, style)
    if not 0 <= value < np.inf:
        raise CellError("is not a number of pieces; correct it")
    return value

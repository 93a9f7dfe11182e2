"""The points in time of a schedule's table, as times from 0 in the scenario's unit."""

import copy
import datetime
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fmssim.formats.results.words import stem_of
from fmssim.formats.tables.date_cells import holds_clocks, holds_dates
from fmssim.formats.tables.date_columns import Point, points_in_time
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.units import stated_units
from fmssim.formats.text.dates import DAY_FIRST, MONTH_FIRST
from fmssim.formats.text.headings import unit_of
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Floats

_DAY = 86_400
_MINUTE = 60  # a spreadsheet that saves a table as text drops the seconds of its dates


def read_points(
    table: Table, fields: Sequence[str], scenario: Scenario, order: str | None
) -> dict[str, Floats]:
    """Those of the fields that the table has, NaN where blank. `order` is that of --dates."""
    found, settings, dates = table.header.columns, scenario.settings, scenario.shop.dates
    fields = [field for field in fields if field in found]
    twins = _date_twins(table, fields) if dates else {}
    found |= {f"{field}_date": column for field, column in twins.items()}
    for field in twins:  # their dates show that these numbers are none
        own = table.headings[found[field]]
        table.headings[found[field]] = own._replace(unit=own.unit or unit_of(settings.time_unit))
    stated = stated_units(table, [found[field] for field in fields])
    points = points_in_time(table, fields, settings.time_unit, settings.start, order, stated)
    times = {field: _times(points[field], scenario) for field in fields}
    if dates and found.get("start date", -1) == found.get("end date"):
        overnight = times["end"] < times["start"]
        times["end"][overnight] += float(_DAY / dates.unit)
    if twins:
        _compare_twins(table, list(twins), times, scenario, order)
    _check_range(table, points, times, scenario)
    return times


def _times(points: list[Point], scenario: Scenario) -> Floats:
    """A date holds whole seconds, so one within half a second of a tick stands for that tick."""
    shop = scenario.shop
    dated = np.array([isinstance(point, datetime.date) for point in points], dtype=bool)
    if not shop.dates or not dated.any():
        return np.array(points, dtype=float)
    unit = shop.dates.unit
    values = np.array(
        [shop.dates.seconds_to(p) if isinstance(p, datetime.date) else p for p in points],
        dtype=float,
    )
    times = values * unit.denominator / unit.numerator
    ticks = np.rint(times * shop.resolution) / shop.resolution
    rounded = (np.abs(ticks - times) * float(unit) <= 0.5 + 1e-6) & (unit >= shop.resolution)
    return np.where(dated, np.where(rounded, ticks, times), values)


def _date_twins(table: Table, fields: Sequence[str]) -> dict[str, int]:
    """The column that repeats each field's numbers as dates, as in fmssim's own tables."""
    header, twins = table.header, {}
    for field in fields:
        own = header.columns[field]
        if holds_dates(table.cells[:, own]) or holds_clocks(table.cells[:, own], strict=True):
            continue
        for column, cell in enumerate(header.cells):
            cells = table.cells[:, column]
            alike = cell and stem_of(cell) == stem_of(header.cells[own])
            if alike and column not in header.columns.values() and holds_dates(cells):
                twins[field] = column
    return twins


def _compare_twins(
    table: Table, fields: list[str], times: dict[str, Floats], scenario: Scenario, order: str | None
) -> None:
    """Warn of a date that does not agree with its number, whichever way it is read."""
    dates, settings, header = scenario.shop.dates, scenario.settings, table.header
    assert dates
    for field in fields:
        name, trials = f"{field}_date", []
        for trial in [order] if order else [DAY_FIRST, MONTH_FIRST]:
            aside = copy.copy(table)
            aside.header = replace(header, columns=dict(header.columns))
            aside.problems, aside.warnings = [], []
            points = points_in_time(aside, [name], settings.time_unit, settings.start, trial)
            gaps = np.abs(_times(points[name], scenario) - times[field]) * float(dates.unit)
            trials.append(np.flatnonzero(table.column(name).astype(bool) & ~(gaps < _MINUTE)))
            if not trials[-1].size:
                break
        for at in min(trials, key=len)[:1].tolist():
            time, heading = times[field][at], table.heading(name)
            number = "blank" if np.isnan(time) else f"{time:g} ({dates.text(time)})"
            table.warnings.append(
                f"row {table.rows[at]}: the {field} is {number}, but '{heading}' has "
                f"{table.column(name)[at]:.40}; the numbers are used; "
                f"to use the dates, give --column {field}={heading}"
            )


def _check_range(
    table: Table, points: dict[str, list[Point]], times: dict[str, Floats], scenario: Scenario
) -> None:
    dates = scenario.shop.dates
    for field, own in points.items():
        early = np.flatnonzero(times[field] < 0).tolist()
        if dates and (dated := [at for at in early if isinstance(own[at], datetime.date)]):
            at = min(dated, key=times[field].__getitem__)
            table.problems.append(
                (
                    int(table.rows[at]),
                    f"the {field} {dates.text(times[field][at])} is before the scenario's start, "
                    f"{dates.text(0)}; correct it, or set an earlier start",
                )
            )
            return
    table.check_range(np.minimum(np.column_stack(list(times.values())), 0))

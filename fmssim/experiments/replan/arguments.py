"""Convert the arguments of `replan` into a progress record and a re-planning time."""

import datetime
from numbers import Real

from fmssim.experiments.result import Result
from fmssim.formats.files import PathName
from fmssim.formats.record import load_record
from fmssim.formats.text.dates import date_in, is_date
from fmssim.formats.text.durations import time_in
from fmssim.formats.text.numerals import CellError, NumberStyle
from fmssim.formats.text.times_of_day import time_of_day
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.record import Record
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule

RecordSource = Result | Schedule | Record | PathName


def record_of(scenario: Scenario, given: RecordSource) -> Record:
    if isinstance(given, Record):
        return given
    if isinstance(given, Result):
        return Record(given.schedule, "the result", (), given.scenario, given.plan)
    if isinstance(given, Schedule):
        return Record(given, "the schedule")
    return load_record(given, scenario)


def replanning_time(
    scenario: Scenario, at: float | datetime.date | str, order: str | None = None
) -> float:
    """`at` as a time of 0 or more. `order` says whether a date's day or month comes first."""
    dates, given = scenario.shop.dates, at
    try:
        at = _typed(scenario, at, order) if isinstance(at, str) else at
    except CellError as cause:
        raise InputError(f"at: '{given!s:.60}' {cause}") from None
    if isinstance(at, datetime.date):
        if dates is None:
            raise InputError(
                f"at: {given} is a date, but the scenario has no start date; "
                "set start and time_unit in the scenario, or give a number"
            )
        at = dates.time_of(at.replace(tzinfo=None) if isinstance(at, datetime.datetime) else at)
        if at < 0:
            raise InputError(f"at: {given} is before the start, {dates.text(0)}; give a later date")
    if isinstance(at, bool) or not (isinstance(at, Real) and 0 <= at <= limits.TIME):
        raise InputError(f"at: {given!r:.60} is not allowed; give a time from 0 to {limits.TIME:,}")
    return float(at)


def _typed(scenario: Scenario, text: str, order: str | None) -> float | datetime.date:
    settings = scenario.settings
    if is_date(text) and (settings.start or not text.strip().isdecimal()):
        return date_in(text, order, start=settings.start)
    if settings.start and time_of_day(text) is not None and ":" in text:
        raise CellError(f"has no date; write it like {settings.start:%Y-%m-%dT%H:%M}")
    return time_in(text.strip(), NumberStyle("."), "", settings.time_unit)

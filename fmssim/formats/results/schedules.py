"""Schedules as tables and as JSON. Reading never rounds a time, so that no fault is hidden."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from fmssim.formats.documents import is_document, parse_document, validated, validated_rows
from fmssim.formats.files import PathName, read_bytes
from fmssim.formats.routing.options import own_units
from fmssim.formats.tables.header import Layout
from fmssim.formats.tables.records import Records, open_records
from fmssim.formats.tables.sheets import Sheet
from fmssim.formats.text.names import quoted_list
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import (
    PUBLIC_NAMES,
    TIME_FIELDS,
    DowntimeRecord,
    OperationRecord,
    Schedule,
    TripRecord,
)
from fmssim.model.ticks import FLOAT_NOISE, Floats, resolution_of

SCHEDULE = Layout(
    "schedule",
    ("part", "operation", "machine", "start", "end"),
    ("tool", "copy", "pallet", "setup_start", "drawn"),
)

_TIME_COLUMNS = ("setup_start", "start", "end", "drawn")
_FINEST = 10**15  # ticks in one unit
_LATEST = 2**62  # in ticks
_LENIENT = ConfigDict(coerce_numbers_to_str=True, defer_build=True)


class Section(NamedTuple):
    """One of a document's lists of records."""

    fields: tuple[str, ...]
    shape: TypeAdapter[Any]


_SECTIONS = {
    "operations": Section(
        OperationRecord._fields, TypeAdapter(list[OperationRecord], config=_LENIENT)
    ),
    "trips": Section(TripRecord._fields, TypeAdapter(list[TripRecord], config=_LENIENT)),
    "downtime": Section(DowntimeRecord._fields, TypeAdapter(list[DowntimeRecord], config=_LENIENT)),
}
_ROWS = TypeAdapter(list[dict[str, Any]], config=_LENIENT)
_NOTES = TypeAdapter(tuple[str, ...], config=_LENIENT)


def load_schedule(
    path: PathName,
    scenario: Scenario,
    *,
    sheet: Sheet = None,
    columns: Mapping[str, str] | None = None,
) -> Schedule:
    """Read a result.json, or a table `part,operation,machine,tool,start,end`."""
    content, source = read_bytes(path), str(path)
    if is_document(content):
        document, warnings = parse_document(content, source)
        schedule = schedule_from_data(document, source, scenario.shop.resolution)
        return replace(schedule, warnings=warnings + schedule.warnings)
    records = open_records(content, source, SCHEDULE, sheet, columns)
    return _from_table(records.spelt_as(scenario), scenario)


def schedule_to_data(schedule: Schedule) -> dict[str, Any]:
    """The records in the user's unit. A list is None where the schedule says nothing of it."""
    lists = (schedule.operation_records, schedule.trip_records, schedule.downtime_records)
    rows = (None if records is None else schedule.rows(records) for records in lists)
    sections = dict(zip(_SECTIONS, rows, strict=True))
    return {"resolution": schedule.resolution, **sections, "notes": list(schedule.notes)}


def schedule_from_data(data: Mapping[str, Any], source: str, multiple_of: int = 1) -> Schedule:
    """The schedule that `schedule_to_data` gave, or anyone's in the same form."""
    if data.get("operations") is None:
        raise InputError(f"{source}: it holds no schedule; give a result.json or a table")
    stated = data.get("resolution", 1)
    if type(stated) is not int or not 1 <= stated <= _FINEST:
        raise InputError(f"{source}: resolution: {stated!r:.40} is no count of ticks; remove it")
    present = [key for key in _SECTIONS if data.get(key) is not None]
    rows = {key: validated(_ROWS, data[key], source, key) for key in present}
    times = [time for key in present for time in _times_of(rows[key], f"{source}: {key}")]
    resolution = _resolution(np.array(times, dtype=float), math.lcm(stated, multiple_of), source)
    records, warnings = {}, []
    for key in present:
        fields, shape = _SECTIONS[key]
        keys = [(PUBLIC_NAMES.get(name, name), name in TIME_FIELDS) for name in fields]
        in_ticks = [
            [_ticks(row.get(name), resolution) if timed else row.get(name) for name, timed in keys]
            for row in rows[key]
        ]
        named = [dict(zip(fields, row, strict=True)) for row in in_ticks]
        records[key] = tuple(validated_rows(shape, named, source, key))
        known = {name for name, _ in keys}
        if unread := sorted(set().union(*rows[key]) - known):
            warnings.append(f"{source}: {key}: these keys are not read: {quoted_list(unread)}")
    notes = validated(_NOTES, data.get("notes") or (), source, "notes")
    return Schedule(
        resolution,
        records["operations"],
        records.get("trips"),
        records.get("downtime"),
        notes,
        tuple(warnings),
    )


def _times_of(rows: list[dict[str, Any]], source: str) -> list[float]:
    times = []
    for at, row in enumerate(rows):
        for name in TIME_FIELDS:
            time = row.get(name)
            if time is None:
                continue
            if type(time) not in (int, float) or not 0 <= time < _LATEST:
                raise InputError(
                    f"{source}.{at}.{name}: {time!r:.40} is no time; give a number of 0 or more"
                )
            times.append(time)
    return times


def _from_table(records: Records, scenario: Scenario) -> Schedule:
    table = records.table
    timed = [name for name in _TIME_COLUMNS if name in table.header.columns]
    columns = [table.header.columns[name] for name in timed]
    table.check_lengths("end")
    unit = scenario.settings.time_unit
    times = table.times(table.cells[:, columns], timed, own_units(table, columns), unit)
    table.check_range(np.minimum(times, 0))
    values: dict[str, Any] = {name: records.counts(name) for name in ("copy", "pallet")}
    table.finish()
    resolution = _resolution(times[~np.isnan(times)], scenario.shop.resolution, table.grid.source)
    for name, column in zip(timed, times.T.tolist(), strict=True):
        values[name] = [None if math.isnan(time) else _ticks(time, resolution) for time in column]
    absent = [None] * len(times)
    rest = [values.get(name, absent) for name in OperationRecord._fields[len(records.names) :]]
    rows = zip(*records.names, *rest, strict=True)
    return Schedule(
        resolution, tuple(map(OperationRecord._make, rows)), warnings=table.all_warnings()
    )


def _resolution(times: Floats, least: int, source: str) -> int:
    """The smallest multiple of `least` at which every time is whole."""
    too_late = InputError(f"{source}: a time is past the range of exact time; correct it")
    if times.max(initial=0) >= _LATEST / least:
        raise too_late
    ticks = np.unique(times) * least
    between = ticks[np.abs(ticks - np.rint(ticks)) > FLOAT_NOISE * ticks]
    try:
        resolution = least * resolution_of(between)
    except InputError:
        raise InputError(
            f"{source}: the times are finer than the limit; round them to six decimals or fewer"
        ) from None
    if times.max(initial=0) >= _LATEST / resolution:
        raise too_late
    return resolution


def _ticks(time: float | None, resolution: int) -> int | None:
    return None if time is None else round(time * resolution)

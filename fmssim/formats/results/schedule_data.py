"""Schedules as JSON."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from fmssim.formats.documents import validated, validated_rows
from fmssim.formats.results.exact_times import MAX_TICKS, exact_resolution, ticks_of
from fmssim.formats.text.names import quoted_list
from fmssim.model.errors import InputError
from fmssim.model.schedule import (
    PUBLIC_NAMES,
    TIME_FIELDS,
    ChangeoverRecord,
    DowntimeRecord,
    OperationRecord,
    Schedule,
    ToolRecord,
    TripRecord,
)

_MAX_RESOLUTION = 10**15  # ticks in one unit
_LENIENT = ConfigDict(coerce_numbers_to_str=True, defer_build=True)


class RecordList(NamedTuple):
    """One of a document's lists of records."""

    fields: tuple[str, ...]
    adapter: TypeAdapter[Any]


_RECORD_LISTS = {
    "operations": RecordList(
        OperationRecord._fields, TypeAdapter(list[OperationRecord], config=_LENIENT)
    ),
    "trips": RecordList(TripRecord._fields, TypeAdapter(list[TripRecord], config=_LENIENT)),
    "downtime": RecordList(
        DowntimeRecord._fields, TypeAdapter(list[DowntimeRecord], config=_LENIENT)
    ),
    "tools": RecordList(ToolRecord._fields, TypeAdapter(list[ToolRecord], config=_LENIENT)),
    "unused_changeovers": RecordList(
        ChangeoverRecord._fields, TypeAdapter(list[ChangeoverRecord], config=_LENIENT)
    ),
}
_ROWS = TypeAdapter(list[dict[str, Any]], config=_LENIENT)
_NOTES = TypeAdapter(tuple[str, ...], config=_LENIENT)


def schedule_to_data(schedule: Schedule) -> dict[str, Any]:
    """The records in the user's unit. A list is None if the schedule does not record it.

    `tools`, `now` and `unused_changeovers` are there only if the schedule has them.
    """
    lists = (schedule.operation_records, schedule.trip_records, schedule.downtime_records)
    rows = (None if records is None else schedule.rows(records) for records in lists)
    sections = dict(zip(("operations", "trips", "downtime"), rows, strict=True))
    if schedule.tool_records is not None:
        sections["tools"] = schedule.rows(schedule.tool_records)
    if schedule.unused_changeovers:
        sections["unused_changeovers"] = schedule.rows(schedule.unused_changeovers)
    now = {} if schedule.now is None else {"now": schedule.time(schedule.now)}
    return {"resolution": schedule.resolution, **now, **sections, "notes": list(schedule.notes)}


def schedule_from_data(data: Mapping[str, Any], source: str, multiple_of: int = 1) -> Schedule:
    """The schedule that `schedule_to_data` gave, or another program's in the same form."""
    if data.get("operations") is None:
        raise InputError(f"{source}: the file contains no schedule; give a result.json or a table")
    stated = data.get("resolution", 1)
    if type(stated) is not int or not 1 <= stated <= _MAX_RESOLUTION:
        raise InputError(f"{source}: resolution: {stated!r:.40} is not a count of ticks; remove it")
    present = [key for key in _RECORD_LISTS if data.get(key) is not None]
    if "tools" in present and not _are_tool_records(data["tools"]):
        present.remove("tools")
    rows = {key: validated(_ROWS, data[key], source, key) for key in present}
    times = [time for key in present for time in _times_of(rows[key], source, key)]
    now = data.get("now")
    times += [] if now is None else [_time(now, source, "now")]
    resolution = exact_resolution(
        np.array(times, dtype=float), math.lcm(stated, multiple_of), source
    )
    records, warnings = {}, []
    for key in present:
        fields, adapter = _RECORD_LISTS[key]
        keys = [(PUBLIC_NAMES.get(name, name), name in TIME_FIELDS) for name in fields]
        in_ticks = [
            [
                ticks_of(row.get(name), resolution) if timed else row.get(name)
                for name, timed in keys
            ]
            for row in rows[key]
        ]
        named = [dict(zip(fields, row, strict=True)) for row in in_ticks]
        records[key] = tuple(validated_rows(adapter, named, source, key))
        known = {name for name, _ in keys}
        if unread := sorted(set().union(*rows[key]) - known):
            warnings.append(f"{source}: {key}: these keys are ignored: {quoted_list(unread)}")
    notes = validated(_NOTES, data.get("notes") or (), source, "notes")
    return Schedule(
        resolution,
        records["operations"],
        records.get("trips"),
        records.get("downtime"),
        notes,
        tuple(warnings),
        records.get("tools"),
        ticks_of(now, resolution),
        records.get("unused_changeovers", ()),
    )


def _are_tool_records(rows: Any) -> bool:
    """Another program's document may list the tools themselves under that key."""
    return isinstance(rows, list) and (
        not rows or any(isinstance(row, Mapping) and {"action", "time"} & set(row) for row in rows)
    )


def _times_of(rows: list[dict[str, Any]], source: str, key: str) -> list[float]:
    timed = [name for name in _RECORD_LISTS[key].fields if name in TIME_FIELDS]
    return [
        _time(row[name], source, key, at, name)
        for at, row in enumerate(rows)
        for name in timed
        if row.get(name) is not None
    ]


def _time(time: Any, source: str, *path: object) -> float:
    if type(time) not in (int, float) or not 0 <= time < MAX_TICKS:
        key = ".".join(map(str, path))
        raise InputError(f"{source}: {key}: {time!r:.40} is not a time; give a number of 0 or more")
    return float(time)

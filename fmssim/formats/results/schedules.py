"""Schedules as tables and as JSON. Reading never rounds a time, so that no fault is hidden."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from pydantic import ConfigDict, TypeAdapter

from fmssim.formats.documents import is_document, parse_document, validated, validated_rows
from fmssim.formats.files import PathName, read_bytes
from fmssim.formats.results.floor_columns import (
    OPERATOR_FIELDS,
    blank_dashes,
    read_floor_columns,
    schema_for,
    with_floor_keys_of,
)
from fmssim.formats.results.operation_table import OperationTable, read_operation_table
from fmssim.formats.results.tool_table import has_tool_sheet, read_tool_table
from fmssim.formats.tables.header import TableSchema
from fmssim.formats.tables.sheets import Sheet
from fmssim.formats.tables.units import stated_units
from fmssim.formats.tables.workbooks.reading import is_workbook
from fmssim.formats.text.names import quoted_list
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import TOOLING_FEATURES
from fmssim.model.schedule import (
    PUBLIC_NAMES,
    TIME_FIELDS,
    DowntimeRecord,
    OperationRecord,
    Schedule,
    ToolRecord,
    TripRecord,
)
from fmssim.model.ticks import FLOAT_NOISE, Floats, resolution_of

_FLOOR_UNITS = ("fixture", *OPERATOR_FIELDS)
_CHANGEOVER_TIMES = ("changeover_start", "changeover_end")

SCHEDULE = TableSchema(
    "schedule",
    ("part", "operation", "machine", "start", "end"),
    ("tool", "copy", "pallet", "setup_start", "drawn", "copies", *_FLOOR_UNITS, *_CHANGEOVER_TIMES),
)

_TIME_COLUMNS = ("setup_start", "start", "end", "drawn", *_CHANGEOVER_TIMES)
_MAX_RESOLUTION = 10**15  # ticks in one unit
_MAX_TICKS = 2**62  # in ticks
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
}
_ROWS = TypeAdapter(list[dict[str, Any]], config=_LENIENT)
_NOTES = TypeAdapter(tuple[str, ...], config=_LENIENT)


def load_schedule(
    path: PathName,
    scenario: Scenario,
    *,
    sheet: Sheet = None,
    columns: Mapping[str, str] | None = None,
    tools: PathName | None = None,
) -> Schedule:
    """Read a result.json, or a table `part,operation,machine,tool,start,end`.

    `tools` is the file of a table `machine,tool,copy,action,time,part,operation`. Without it, a
    workbook's own sheet of that form is read.
    """
    content, source = read_bytes(path), str(path)
    tool_table, least = None, scenario.shop.resolution
    if tools is not None:
        tool_table = read_tool_table(read_bytes(tools), str(tools), scenario)
    elif (
        scenario.features & TOOLING_FEATURES
        and is_workbook(content)
        and has_tool_sheet(content, source)
    ):
        tool_table = read_tool_table(content, source, scenario)
    if tool_table:
        least = _resolution(tool_table.times, least, tool_table.source)
    if is_document(content):
        document, warnings = parse_document(content, source)
        document, unread = with_floor_keys_of(document, scenario, source)
        schedule = schedule_from_data(document, source, least)
        schedule = replace(schedule, warnings=warnings + unread + schedule.warnings)
    else:
        records = read_operation_table(
            content, source, schema_for(SCHEDULE, scenario, columns), sheet, columns
        )
        schedule = _from_table(records.with_names_of(scenario), scenario, least)
    if not tool_table:
        return schedule
    return replace(
        schedule,
        tool_records=tool_table.records(schedule.resolution),
        warnings=schedule.warnings + tool_table.warnings,
    )


def schedule_to_data(schedule: Schedule) -> dict[str, Any]:
    """The records in the user's unit. A list is None if the schedule does not record it.

    `tools` is there only if the schedule has tool records.
    """
    lists = (schedule.operation_records, schedule.trip_records, schedule.downtime_records)
    rows = (None if records is None else schedule.rows(records) for records in lists)
    sections = dict(zip(("operations", "trips", "downtime"), rows, strict=True))
    if schedule.tool_records is not None:
        sections["tools"] = schedule.rows(schedule.tool_records)
    return {"resolution": schedule.resolution, **sections, "notes": list(schedule.notes)}


def schedule_from_data(data: Mapping[str, Any], source: str, multiple_of: int = 1) -> Schedule:
    """The schedule that `schedule_to_data` gave, or another program's in the same form."""
    if data.get("operations") is None:
        raise InputError(f"{source}: it holds no schedule; give a result.json or a table")
    stated = data.get("resolution", 1)
    if type(stated) is not int or not 1 <= stated <= _MAX_RESOLUTION:
        raise InputError(f"{source}: resolution: {stated!r:.40} is not a count of ticks; remove it")
    present = [key for key in _RECORD_LISTS if data.get(key) is not None]
    if "tools" in present and not _are_tool_records(data["tools"]):
        present.remove("tools")
    rows = {key: validated(_ROWS, data[key], source, key) for key in present}
    times = [time for key in present for time in _times_of(rows[key], source, key)]
    resolution = _resolution(np.array(times, dtype=float), math.lcm(stated, multiple_of), source)
    records, warnings = {}, []
    for key in present:
        fields, adapter = _RECORD_LISTS[key]
        keys = [(PUBLIC_NAMES.get(name, name), name in TIME_FIELDS) for name in fields]
        in_ticks = [
            [_ticks(row.get(name), resolution) if timed else row.get(name) for name, timed in keys]
            for row in rows[key]
        ]
        named = [dict(zip(fields, row, strict=True)) for row in in_ticks]
        records[key] = tuple(validated_rows(adapter, named, source, key))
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
        records.get("tools"),
    )


def _are_tool_records(rows: Any) -> bool:
    """Another program's document may list the tools themselves under that key."""
    return isinstance(rows, list) and (
        not rows or any(isinstance(row, Mapping) and {"action", "time"} & set(row) for row in rows)
    )


def _times_of(rows: list[dict[str, Any]], source: str, key: str) -> list[float]:
    times = []
    timed = [name for name in _RECORD_LISTS[key].fields if name in TIME_FIELDS]
    for at, row in enumerate(rows):
        for name in timed:
            time = row.get(name)
            if time is None:
                continue
            if type(time) not in (int, float) or not 0 <= time < _MAX_TICKS:
                raise InputError(
                    f"{source}: {key}.{at}.{name}: {time!r:.40} is not a time; "
                    "give a number of 0 or more"
                )
            times.append(time)
    return times


def _from_table(records: OperationTable, scenario: Scenario, least: int) -> Schedule:
    table = records.table
    timed = [name for name in _TIME_COLUMNS if name in table.header.columns]
    columns = [table.header.columns[name] for name in timed]
    table.check_lengths("end")
    blank_dashes(table, _CHANGEOVER_TIMES)
    unit = scenario.settings.time_unit
    times = table.times(table.cells[:, columns], timed, stated_units(table, columns), unit)
    table.check_range(np.minimum(times, 0))
    values: dict[str, Any] = {name: records.counts(name) for name in ("copy", "pallet")}
    values["copies"] = records.copies("copies")
    values |= read_floor_columns(records, _FLOOR_UNITS, scenario)
    table.raise_problems()
    resolution = _resolution(times[~np.isnan(times)], least, table.grid.source)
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
    too_late = InputError(
        f"{source}: a time is past the range that can be held exactly; correct it"
    )
    if times.max(initial=0) >= _MAX_TICKS / least:
        raise too_late
    ticks = np.unique(times) * least
    between = ticks[np.abs(ticks - np.rint(ticks)) > FLOAT_NOISE * ticks]
    try:
        resolution = least * resolution_of(between)
    except InputError:
        raise InputError(
            f"{source}: the times are finer than the limit; round them to six decimals or fewer"
        ) from None
    if times.max(initial=0) >= _MAX_TICKS / resolution:
        raise too_late
    return resolution


def _ticks(time: float | None, resolution: int) -> int | None:
    return None if time is None else round(time * resolution)

"""A schedule or a record as a table with a row for each operation."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.results.exact_times import exact_resolution, ticks_of
from fmssim.formats.results.floor_columns import OPERATOR_FIELDS, read_floor_columns, schema_for
from fmssim.formats.results.missing_times import fill_in_times
from fmssim.formats.results.operation_table import blank_cell, blank_dashes, read_operation_table
from fmssim.formats.results.rows import Work
from fmssim.formats.results.table_times import read_points
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.tables.header import TableSchema
from fmssim.formats.tables.sheets import Sheet
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.units import stated_units
from fmssim.model.record import UNDER_WAY
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import OperationRecord, Schedule
from fmssim.model.ticks import Floats

_FLOOR_UNITS = ("fixture", *OPERATOR_FIELDS)
_CHANGEOVER_TIMES = ("changeover_start", "changeover_end")
_POINTS = ("setup_start", "start", "end", *_CHANGEOVER_TIMES)
_DURATIONS = ("duration", "drawn")
_OTHERS = ("tool", "copy", "pallet", "setup_start", "drawn", "copies", "duration", "order")

SCHEDULE = TableSchema(
    "schedule",
    ("part", "operation", "machine", "start", "end"),
    (*_OTHERS, *_FLOOR_UNITS, *_CHANGEOVER_TIMES),
)
RECORD = SCHEDULE._replace(kind="record")


class ScheduleTable(NamedTuple):
    """`rows` has the row of each operation record in `source`."""

    schedule: Schedule
    source: str
    rows: tuple[int, ...]


def read_schedule_table(
    content: bytes | CellGrid,
    source: str,
    schema: TableSchema,
    scenario: Scenario,
    sheet: Sheet,
    columns: Mapping[str, str] | None,
    dates: str | None,
    least: int,
) -> ScheduleTable:
    """The resolution is a multiple of `least`. In a RECORD, a blank end becomes UNDER_WAY."""
    is_record, schema = schema is RECORD, schema_for(schema, scenario, columns)
    records = read_operation_table(content, source, schema, scenario, sheet, columns)
    table, work = records.table, Work(scenario.shop)
    times = _read_times(table, scenario, dates, is_record)
    values: dict[str, Any] = {name: records.counts(name) for name in ("copy", "pallet")}
    values["copies"] = records.copies("copies")
    values |= read_floor_columns(records, _FLOOR_UNITS, scenario)
    table.raise_problems()
    blank = np.full(len(table.rows), np.nan)
    durations = times.pop("duration", times.get("end", blank) - times.get("start", blank))
    starts = times["start"] if "start" in times else times["end"] - np.nan_to_num(durations)
    names = records.matched(work, starts.tolist(), durations.tolist(), tools_may_be_blank=is_record)
    fill_in_times(table, times, durations, names, work)
    table.raise_problems()
    records.warn_of_unread_columns(schema)
    every = np.concatenate(list(times.values()))
    resolution = exact_resolution(every[~np.isnan(every)], least, table.grid.source)
    for name, column in times.items():
        none = UNDER_WAY if name == "end" else None
        values[name] = [none if math.isnan(t) else ticks_of(t, resolution) for t in column.tolist()]
    schedule = Schedule(resolution, _records(names, values), warnings=table.all_warnings())
    return ScheduleTable(schedule, table.grid.source, tuple(table.rows.tolist()))


def _read_times(
    table: Table, scenario: Scenario, dates: str | None, is_record: bool
) -> dict[str, Floats]:
    table.check_lengths("end")
    blank_dashes(table, _CHANGEOVER_TIMES)
    times = read_points(table, _POINTS, scenario, dates)
    if spans := [name for name in _DURATIONS if name in table.header.columns]:
        columns = [table.header.columns[name] for name in spans]
        unit, stated = scenario.settings.time_unit, stated_units(table, columns)
        read = table.times(table.cells[:, columns], spans, stated, unit)
        table.check_range(np.minimum(read, 0))
        times |= dict(zip(spans, read.T, strict=True))
    for name in ("start",) if is_record else ("start", "end", "duration"):
        if name in times:
            blank = np.isnan(times[name]) & ~table.column(name).astype(bool)
            table.add_problem(blank, partial(blank_cell, name))
    return times


def _records(
    names: Sequence[Sequence[str | None]], values: Mapping[str, Any]
) -> tuple[OperationRecord, ...]:
    absent = [None] * len(names[0])
    rest = [values.get(name, absent) for name in OperationRecord._fields[len(names) :]]
    return tuple(map(OperationRecord._make, zip(*names, *rest, strict=True)))

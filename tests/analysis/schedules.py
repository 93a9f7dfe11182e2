"""Schedules written out by hand, and edits to schedules."""

from dataclasses import replace

from fmssim.model.schedule import (
    TIME_FIELDS,
    DowntimeRecord,
    OperationRecord,
    Schedule,
    ToolRecord,
    TripRecord,
)

UNIT_FIELDS = ("copy", "pallet", "vehicle", "fixture", "operator", "changeover_operator")
NUMBER_FIELDS = {*TIME_FIELDS, *UNIT_FIELDS}


def schedule_of(operations, trips=None, downtime=None, tools=None, resolution=1):
    """Rows are separated by semicolons, - is a blank, and further fields are given as name=value.

    An operation is "part operation machine tool start end", a trip "fleet vehicle item from to
    start end", downtime "machine kind start end", and a tool record "machine tool copy action time
    part operation". A trip of a round has for=part.operation, and a kit's operation copies=1,2.
    """
    return Schedule(
        resolution,
        _records(operations, _operation),
        _records(trips, _trip),
        _records(downtime, _downtime),
        tool_records=_records(tools, _tool),
    )


def edited(schedule, table, index, **values):
    """The schedule with new values in one record of one of its tables."""
    records = list(getattr(schedule, table))
    records[index] = records[index]._replace(**values)
    return replace(schedule, **{table: tuple(records)})


def in_finer_ticks(schedule, factor):
    """The same schedule, with `factor` ticks for each of its own."""

    def finer(record):
        times = {name: getattr(record, name, None) for name in TIME_FIELDS}
        return record._replace(**{name: time * factor for name, time in times.items() if time})

    names = "operation_records", "trip_records", "downtime_records", "tool_records"
    tables = {name: tuple(map(finer, t)) for name in names if (t := getattr(schedule, name))}
    return replace(schedule, resolution=schedule.resolution * factor, **tables)


def _operation(part, operation, machine, tool, start, end, copy=None, setup=None, **more):
    return OperationRecord(
        part, operation, machine, tool, copy, setup, int(start), int(end), **more
    )


def _trip(fleet, vehicle, item, origin, destination, start, end, **more):
    vehicle = vehicle and int(vehicle)
    if "for" in more:
        more["part"], more["operation"] = more.pop("for").split(".")
    return TripRecord(fleet, vehicle, item, origin, destination, int(start), int(end), **more)


def _downtime(machine, kind, start, end):
    return DowntimeRecord(machine, kind, int(start), int(end))


def _tool(machine, tool, copy, action, time, *served):
    return ToolRecord(machine, tool, int(copy), action, int(time), *served)


def _field(word):
    name, text = word.split("=")
    if name == "copies":
        return name, tuple(None if copy == "-" else int(copy) for copy in text.split(","))
    return name, text if name == "for" else int(text)


def _records(text, build):
    if text is None:
        return None
    rows = [row.split() for row in text.split(";") if row.strip()]
    return tuple(
        build(
            *(None if word == "-" else word for word in row if "=" not in word),
            **dict(_field(word) for word in row if "=" in word),
        )
        for row in rows
    )

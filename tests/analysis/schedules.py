"""Schedules written out by hand, and edits to schedules."""

from dataclasses import replace

from fmssim.model.schedule import TIME_FIELDS, DowntimeRecord, OperationRecord, Schedule, TripRecord


def schedule_of(operations, trips=None, downtime=None, resolution=1):
    """Rows are separated by semicolons, - is a blank, and further fields are given as name=value.

    An operation is "part operation machine tool start end", a trip "fleet vehicle item from to
    start end", and downtime "machine kind start end".
    """
    return Schedule(
        resolution,
        _records(operations, _operation),
        _records(trips, _trip),
        _records(downtime, _downtime),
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

    tables = schedule.operation_records, schedule.trip_records, schedule.downtime_records
    return Schedule(schedule.resolution * factor, *(t and tuple(map(finer, t)) for t in tables))


def _operation(part, operation, machine, tool, start, end, copy=None, setup=None, **more):
    return OperationRecord(
        part, operation, machine, tool, copy, setup, int(start), int(end), **more
    )


def _trip(fleet, vehicle, item, origin, destination, start, end, **more):
    vehicle = vehicle and int(vehicle)
    return TripRecord(fleet, vehicle, item, origin, destination, int(start), int(end), **more)


def _downtime(machine, kind, start, end):
    return DowntimeRecord(machine, kind, int(start), int(end))


def _records(text, build):
    if text is None:
        return None
    rows = [row.split() for row in text.split(";") if row.strip()]
    return tuple(
        build(
            *(None if word == "-" else word for word in row if "=" not in word),
            **{word.split("=")[0]: int(word.split("=")[1]) for word in row if "=" in word},
        )
        for row in rows
    )

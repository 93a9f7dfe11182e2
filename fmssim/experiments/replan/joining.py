"""Join the started work and the re-planned work into one schedule and one plan."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, TypeVar

from fmssim.model.plan import Assignment, Plan
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import TIME_FIELDS, ChangeoverRecord, OperationRecord, Schedule
from fmssim.model.ticks import Number

R = TypeVar("R", bound=NamedTuple)


def in_ticks(schedule: Schedule, resolution: int, later: int = 0) -> Schedule:
    """The schedule in finer ticks, shifted by `later` of these ticks."""
    scale = resolution // schedule.resolution

    def each(records: Iterable[R]) -> tuple[R, ...]:
        return tuple(
            record._make(
                value * scale + later * (name != "drawn")
                if name in TIME_FIELDS and value is not None
                else value
                for name, value in zip(record._fields, record, strict=True)
            )
            for record in records
        )

    if (scale, later) == (1, 0):
        return schedule
    return replace(
        schedule,
        resolution=resolution,
        operation_records=each(schedule.operation_records),
        trip_records=schedule.trip_records and each(schedule.trip_records),
        downtime_records=schedule.downtime_records and each(schedule.downtime_records),
        tool_records=schedule.tool_records and each(schedule.tool_records),
        now=schedule.now and schedule.now * scale + later,
        unused_changeovers=each(schedule.unused_changeovers),
    )


def whole_schedule(history: Schedule, left: Shop, rest: Schedule) -> Schedule:
    """`rest` is a run of the shop that is `left`, whose time 0 is the re-planning time."""
    history = in_ticks(history, rest.resolution)
    rest = in_ticks(rest, rest.resolution, history.now or 0)
    unused = list(history.unused_changeovers)
    operations = tuple(_with_changeovers(left, rest.operation_records, unused))
    tools = (*(history.tool_records or ()), *(rest.tool_records or ()))
    return replace(
        history,
        operation_records=history.operation_records + operations,
        trip_records=(*(history.trip_records or ()), *(rest.trip_records or ())),
        downtime_records=(*(history.downtime_records or ()), *(rest.downtime_records or ())),
        tool_records=None if rest.tool_records is None else tools,
        unused_changeovers=tuple(unused),
    )


def _with_changeovers(
    left: Shop, records: Iterable[OperationRecord], unused: list[ChangeoverRecord]
) -> Iterator[OperationRecord]:
    """Attach a started changeover to its operation, if that operation still comes next."""
    latest = {own.machine: own for own in sorted(unused, key=lambda own: own.start)}
    set_up = left.past.set_up.items()
    prepared = {
        left.machines[m]: latest[left.machines[m]] for m, s in set_up if s.prepared is not None
    }
    for record in records:
        own = prepared.pop(record.machine, None)
        if own and own[1:4] == (record.part, record.operation, record.tool):
            unused.remove(own)
            record = record._replace(
                changeover_start=own.start, changeover_end=own.end, changeover_operator=own.operator
            )
        yield record


def whole_plan(history: Schedule, rest: Plan | None) -> Plan:
    """The started operations in order of start, followed by the plan for the remaining work."""
    started = sorted(history.operation_records, key=lambda past: (past.start, past.end))
    rows = {
        (past.part, past.operation): Assignment(
            *past[:4], position, past.copy, past.pallet, copies=past.copies, fixture=past.fixture
        )
        for position, past in enumerate(started, 1)
    }

    def later(priority: Number | None) -> Number | None:
        return None if priority is None else priority + len(started)

    for row in rest.assignments if rest else ():
        name = row.part, row.operation
        if name in rows:  # only its part's trip to LU was left
            trip = {"return_vehicle": row.return_vehicle, "return_trip": row.return_trip}
            rows[name] = rows[name]._replace(store=row.store, **trip)  # type: ignore[arg-type]
        else:
            rows[name] = row._replace(
                priority=row.priority + len(started),
                changeover_priority=later(row.changeover_priority),
            )
    return Plan(tuple(rows.values()))

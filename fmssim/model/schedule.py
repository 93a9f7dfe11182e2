"""A schedule: flat records of what happened on the shop floor, by name and in ticks."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter, itemgetter
from typing import Any, Literal, NamedTuple

import pandas as pd

from fmssim.model.copies import Copies, copies_text
from fmssim.model.summary import Summarized
from fmssim.model.ticks import Number, to_time


class OperationRecord(NamedTuple):
    """Setup runs from `setup_start` and processing from `start`; pauses lie inside both.

    Copies and pallets count from 1. An outside table may not give `copy` or `setup_start`.
    `drawn` is the processing time that was drawn at random, pauses not included.
    Where `tool` names a kit, `copies` has the copy of each of its tools, as in a plan.
    A changeover is recorded only if it takes time, and an operator only if one is needed.
    Fixtures count from 1 within their kind, and operators across all groups.
    """

    part: str
    operation: str
    machine: str
    tool: str | None
    copy: int | None
    setup_start: int | None
    start: int
    end: int
    pallet: int | None = None
    drawn: int | None = None
    copies: Copies | None = None
    fixture: int | None = None
    operator: int | None = None
    changeover_start: int | None = None
    changeover_end: int | None = None
    changeover_operator: int | None = None


class TripRecord(NamedTuple):
    """A loaded trip, handling included, or an empty trip, whose `item` is None.

    `vehicle` counts from 1, and is None in an unlimited fleet. `copy` goes with a tool.
    `waiting_since` is when the vehicle stood ready at the pick-up of a loaded trip.
    `drawn` is the driving time that was drawn at random, handling not included.
    A kit's round has a loaded trip from each call, whose `part` and `operation` say what it serves.
    """

    fleet: Literal["part", "tool"]
    vehicle: int | None
    item: str | None
    origin: str
    destination: str
    start: int
    end: int
    copy: int | None = None
    waiting_since: int | None = None
    drawn: int | None = None
    part: str | None = None
    operation: str | None = None


class DowntimeRecord(NamedTuple):
    """A stop of a machine as it really happened. A `break` is a window that pauses work."""

    machine: str
    kind: Literal["maintenance", "break", "breakdown"]
    start: int
    end: int


class ToolRecord(NamedTuple):
    """A copy that starts in a magazine, is put in, is taken out or is renewed.

    Copies count from 1; an unlimited tool's has the number of its machine. `part` and `operation`
    name the setup in which it happens. A copy that is preloaded, or leaves for another machine,
    has none.
    """

    machine: str
    tool: str
    copy: int
    action: Literal["preloaded", "in", "out", "renewed"]
    time: int
    part: str | None = None
    operation: str | None = None


class ChangeoverRecord(NamedTuple):
    """A changeover that began before a re-plan, for an operation that did not come next."""

    machine: str
    part: str
    operation: str
    tool: str | None
    start: int
    end: int
    operator: int | None = None


_CHANGEOVER_TIMES = ("changeover_start", "changeover_end")
TIME_FIELDS = frozenset(
    {"setup_start", "start", "end", "waiting_since", "drawn", "time", *_CHANGEOVER_TIMES}
)
# Users see a group of these fields only where some record has a value in it.
_OPTIONAL_FIELDS: dict[type, tuple[tuple[str, ...], ...]] = {
    OperationRecord: (
        ("copies",),
        ("fixture",),
        ("operator",),
        _CHANGEOVER_TIMES,
        ("changeover_operator",),
    ),
    TripRecord: (("part", "operation"),),
}
_UNIT_FIELDS = ("copy", "pallet", "vehicle", "fixture", "operator", "changeover_operator")
PUBLIC_NAMES = {"origin": "from", "destination": "to"}


@dataclass(frozen=True, repr=False)
class Schedule(Summarized):
    """The times of all operations, trips and downtime. It may be invalid: see `verify`.

    The `_records` fields have times in ticks, and simultaneous records are in the order in which
    they happened. Trip, downtime and tool records are None if the source has none. The DataFrames
    have the same data in the scenario's time unit.

    Attributes:
        resolution: The number of ticks in one unit of time.
        notes: Where the simulation departed from the plan.
        warnings: Warnings from reading the schedule's tables.
        now: In a re-planned schedule, the re-planning time in ticks. Earlier work is taken as
            given.
    """

    resolution: int
    operation_records: tuple[OperationRecord, ...]
    trip_records: tuple[TripRecord, ...] | None = None
    downtime_records: tuple[DowntimeRecord, ...] | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = field(default=(), compare=False)
    tool_records: tuple[ToolRecord, ...] | None = None
    now: int | None = None
    unused_changeovers: tuple[ChangeoverRecord, ...] = ()

    @cached_property
    def end(self) -> int:
        """The makespan in ticks."""
        ends = [record.end for record in self.operation_records]
        ends += [t.end for t in self.trip_records or () if t.fleet == "part" and t.item is not None]
        return max(ends, default=0)

    @property
    def makespan(self) -> Number:
        """The time at which the last part is complete."""
        return self.time(self.end)

    @property
    def operations(self) -> pd.DataFrame:
        """One row per operation."""
        return self._frame(self.operation_records, OperationRecord)

    @property
    def trips(self) -> pd.DataFrame:
        """One row per trip, loaded or empty."""
        return self._frame(self.trip_records or (), TripRecord)

    @property
    def downtime(self) -> pd.DataFrame:
        """One row per maintenance window, break or breakdown."""
        return self._frame(self.downtime_records or (), DowntimeRecord)

    @property
    def tools(self) -> pd.DataFrame:
        """One row for each time that a tool copy is preloaded, loaded, unloaded or renewed."""
        return self._frame(self.tool_records or (), ToolRecord)

    def time(self, ticks: int) -> Number:
        """Ticks in the user's unit."""
        return to_time(ticks, self.resolution)

    def rows(self, records: Sequence[NamedTuple]) -> list[dict[str, Any]]:
        """Records with the keys and the unit that users see."""
        columns = self._columns(records, type(records[0])) if records else {}
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def _columns(self, records: Sequence[NamedTuple], kind: type[NamedTuple]) -> dict[str, Any]:
        hidden, columns = _unused_fields(records, kind), {}
        for position, name in enumerate(kind._fields):
            if name in hidden:
                continue
            values: list[Any] = list(map(itemgetter(position), records))
            if name in TIME_FIELDS:
                times = {ticks: self.time(ticks) for ticks in set(values) - {None}}
                values = list(map(times.get, values))
            elif name == "copies":
                values = list(map(copies_text, values))
            columns[PUBLIC_NAMES.get(name, name)] = values
        return columns

    def _frame(self, records: Sequence[NamedTuple], kind: type[NamedTuple]) -> pd.DataFrame:
        columns = self._columns(records, kind)
        frame = pd.DataFrame(columns if records else [], columns=list(columns))
        return frame.astype({name: "Int64" for name in _UNIT_FIELDS if name in columns})

    def facts(self) -> dict[str, object]:
        return {
            "makespan": self.makespan,
            "operations": len(self.operation_records),
            "machines used": len({record.machine for record in self.operation_records}),
            "loaded trips": sum(trip.item is not None for trip in self.trip_records or ()),
        }


def _unused_fields(records: Sequence[NamedTuple], kind: type) -> tuple[str, ...]:
    return tuple(
        name
        for group in _OPTIONAL_FIELDS.get(kind, ())
        if all(set(map(attrgetter(field), records)) <= {None} for field in group)
        for name in group
    )

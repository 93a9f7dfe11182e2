"""The records of the past while they are being checked and filled in."""

from dataclasses import dataclass, field
from typing import Any

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.model.dates import point_text
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import (
    ChangeoverRecord,
    DowntimeRecord,
    OperationRecord,
    Schedule,
    ToolRecord,
    TripRecord,
)

Work = OperationRecord | ChangeoverRecord
Key = tuple[str | None, str | None]  # a part's name and an operation's label


def key_of(record: Work | TripRecord) -> Key:
    return record.part, record.operation


def name_of(record: Work) -> str:
    return f"{record.part} operation {record.operation}"


def begin_of(record: OperationRecord) -> int:
    """From when it holds its part, machine and tools, as far as the record tells."""
    return record.start if record.setup_start is None else record.setup_start


@dataclass(eq=False)
class Draft:
    """`given` is the whole record in the draft's ticks. The lists have what began before `now`.

    An operation with an open end ends at `now` until its end is worked out.
    """

    scenario: Scenario
    given: Schedule
    now: int
    operations: list[OperationRecord] = field(default_factory=list)
    unused_changeovers: list[ChangeoverRecord] = field(default_factory=list)
    trips: list[TripRecord] = field(default_factory=list)
    breakdowns: list[DowntimeRecord] = field(default_factory=list)
    tools: list[ToolRecord] | None = None
    rows: dict[Key, int] = field(default_factory=dict)
    open_ends: set[Key] = field(default_factory=set)
    unknown_parts: set[str] = field(default_factory=set)
    problems: list[tuple[int, str]] = field(default_factory=list)  # each with its row, or 0
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.shop = self.scenario.shop
        self.parts = {name: number for number, name in enumerate(self.shop.parts)}
        self.scale = self.given.resolution // self.shop.resolution

    def schedule(self) -> Schedule:
        return Schedule(
            self.given.resolution,
            tuple(self.operations),
            tuple(self.trips),
            tuple(self.breakdowns),
            tuple(self.notes),
            self.given.warnings,
            None if self.tools is None else tuple(self.tools),
            self.now,
            tuple(self.unused_changeovers),
        )

    def timeline(self) -> Timeline:
        """Of the records as they are now. An operation's `index` is its position in the draft."""
        return Timeline(self.scenario, self.schedule())

    def update(self, operation: ScheduledOperation, **values: Any) -> None:
        self.operations[operation.index] = self.operations[operation.index]._replace(**values)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def fault(self, record: Work, problem: str) -> None:
        self.problems.append((self.rows.get(key_of(record), 0), problem))

    def when(self, ticks: int) -> str:
        """A point in time as messages give it."""
        return point_text(self.given.time(ticks), self.shop.dates)

    def mention(self, record: Work) -> str:
        """Its name and its row, for a message about another row."""
        row = self.rows.get(key_of(record))
        return name_of(record) + (f" (row {row})" if row else "")

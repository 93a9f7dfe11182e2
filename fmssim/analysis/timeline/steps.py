"""The steps of a schedule as the analysis holds them. Times are in the floor's ticks."""

from dataclasses import dataclass
from typing import NamedTuple

from fmssim.model.schedule import OperationRecord, TripRecord


@dataclass(slots=True, eq=False, repr=False)
class Work:
    """An operation as it was run. It holds part, machine and tool from `begin` to `end`."""

    index: int  # among the schedule's operation records
    record: OperationRecord
    operation: int
    part: int
    machine: int
    tool: int
    begin: int
    start: int
    end: int
    nominal: int | None = None  # None if the routing has no such option
    copy: int | None = None  # None without a tool, or if the schedule does not say
    turn: int = 0  # settles ties in time
    tied: bool = False  # its turn among work of no length is not known
    after_on_part: "Work | None" = None
    after_on_machine: "Work | None" = None
    after_on_copy: "Work | None" = None

    @property
    def name(self) -> str:
        return f"{self.record.part} operation {self.record.operation}"


@dataclass(slots=True, eq=False, repr=False)
class Trip:
    """A loaded trip or an empty leg. One that the schedule does not list has no `index`."""

    index: int | None  # among the schedule's trip records
    record: TripRecord
    origin: int
    destination: int
    start: int
    end: int
    after_on_vehicle: "Trip | None" = None

    @property
    def loaded(self) -> bool:
        return self.record.item is not None


class Move(NamedTuple):
    """A part or a tool has to change station: `after` one operation and `before` another."""

    origin: int
    destination: int
    ready: int
    after: Work | None  # None at the item's first move
    before: Work | None  # None for a return

"""A schedule's records, with numbers for names and times in the timeline's ticks."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Literal, NamedTuple

from fmssim.analysis.timeline.usage import Unit, Use
from fmssim.model.scenario.tooling import Kit
from fmssim.model.schedule import OperationRecord, ToolRecord, TripRecord

BY_TIME = attrgetter("start", "end")  # the sort key of operations, trips and holds
NOT_LISTED = -1  # the index of the operation that an unused changeover was for


@dataclass(slots=True, eq=False, repr=False)
class ScheduledOperation:
    """Holds its part and all of `uses` from `start`, which is the start of its setup, to `end`."""

    index: int  # among the schedule's operation records, or NOT_LISTED
    record: OperationRecord
    part: int
    machine: int
    kit: Kit | None  # a plain tool is a kit of one
    uses: "list[Use[ScheduledOperation]]"  # the machine, then the tools in the kit's order
    start: int
    processing_start: int
    end: int
    number: int  # among the shop's operations
    option: int | None = None  # None if the routing has no such option
    nominal_time: int | None = None
    changeover: "Task | None" = None  # if it takes time
    operator: int | None = None  # of its setup, and of its processing where one stays
    order_unknown: bool = False  # it has zero length, and ties in time with another such operation
    previous_of_part: "ScheduledOperation | None" = None
    position: int = 0  # on its machine
    fact: bool = False  # it began before the present of a re-planned schedule
    unused_changeover: "Task | None" = None  # the last one since the machine's previous operation

    @property
    def name(self) -> str:
        return f"{self.record.part} operation {self.record.operation}"

    @property
    def tools(self) -> "list[Use[ScheduledOperation]]":
        return self.uses[1:]

    @property
    def previous_on_machine(self) -> "ScheduledOperation | None":
        return self.uses[0].previous

    @property
    def by_round(self) -> bool:
        """Whether its missing copies come in a round, as a kit's do."""
        return self.kit is not None and not self.kit.plain


ToolUse = Use[ScheduledOperation]


@dataclass(slots=True, eq=False, repr=False)
class Task:
    """A changeover, a setup or a whole operation, from its first instant of work to its last.

    It holds its operator through its pauses. `operator` is None if none is needed or known.
    """

    kind: Literal["changeover", "setup", "operation"]
    operation: ScheduledOperation
    start: int
    end: int
    operator: int | None

    @property
    def name(self) -> str:
        name = self.operation.name
        if self.kind == "operation":
            return name
        return f"the {self.kind} {'for' if self.kind == 'changeover' else 'of'} {name}"


@dataclass(slots=True, eq=False, repr=False)
class ScheduledTrip:
    """A loaded trip, a leg of a round, or an empty trip."""

    index: int | None  # among the schedule's trip records; None if the trip is only assumed
    record: TripRecord
    origin: int
    destination: int
    start: int
    end: int
    loaded: bool
    vehicle: "Use[ScheduledTrip] | None" = None  # None in an unlimited fleet
    round_for: ScheduledOperation | None = None
    previous_leg: "ScheduledTrip | None" = None  # in its round
    fact: bool = False  # it began before the present of a re-planned schedule

    @property
    def previous_on_vehicle(self) -> "ScheduledTrip | None":
        return self.vehicle.previous if self.vehicle else None


Activity = ScheduledOperation | ScheduledTrip


class Hold(NamedTuple):
    """A time for which a unit is held that has no record of its own, such as a part's pallet."""

    start: int
    end: int
    part: int  # the part that it serves
    name: str  # what holds the unit, as messages name it


class ToolEvent(NamedTuple):
    """A tool record. `operation` is the one in whose setup it happens."""

    record: ToolRecord
    machine: int
    copy: Unit
    action: str
    time: int
    operation: ScheduledOperation | None

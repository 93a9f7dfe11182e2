"""A schedule's operations and trips, with numbers for names and times in the timeline's ticks."""

from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from fmssim.analysis.timeline.usage import Use
from fmssim.model.schedule import OperationRecord, TripRecord

BY_TIME = attrgetter("start", "end")  # the sort key of operations, trips and holds


@dataclass(slots=True, eq=False, repr=False)
class ScheduledOperation:
    """Holds its part and all of `uses` from `start`, which is the start of its setup, to `end`."""

    index: int  # among the schedule's operation records
    record: OperationRecord
    part: int
    machine: int
    uses: "list[Use[ScheduledOperation]]"  # the machine, then the tools
    start: int
    processing_start: int
    end: int
    nominal_time: int | None = None  # None if the routing has no such option
    order_unknown: bool = False  # it has zero length, and ties in time with another such operation
    previous_of_part: "ScheduledOperation | None" = None

    @property
    def name(self) -> str:
        return f"{self.record.part} operation {self.record.operation}"

    @property
    def tools(self) -> "list[Use[ScheduledOperation]]":
        return self.uses[1:]

    @property
    def previous_on_machine(self) -> "ScheduledOperation | None":
        return self.uses[0].previous


@dataclass(slots=True, eq=False, repr=False)
class ScheduledTrip:
    """A loaded trip or an empty leg."""

    index: int | None  # among the schedule's trip records; None if the trip is only assumed
    record: TripRecord
    origin: int
    destination: int
    start: int
    end: int
    loaded: bool
    vehicle: "Use[ScheduledTrip] | None" = None  # None in an unlimited fleet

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

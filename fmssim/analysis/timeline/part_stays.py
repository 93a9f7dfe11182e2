"""Each part's stays at machines and in the store, as its trips give them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.itineraries import RequiredMove
from fmssim.analysis.timeline.timeline import Timeline


@dataclass(slots=True, eq=False)
class PartStay:
    """A part counts at a station from `start`, when its trip there starts, and is there from
    `arrival`. At `end` its next trip starts, or it is complete. In the store it has no operations.
    """

    part: int
    station: int
    start: int
    arrival: int
    end: int
    operations: list[ScheduledOperation] = field(default_factory=list)


def part_stays(
    timeline: Timeline, part: int, moves: Sequence[RequiredMove], trips: Sequence[ScheduledTrip]
) -> list[PartStay]:
    """From the part's first machine to its last. The nth trip makes the nth move.

    Without a trip, a part comes to its first machine for its setup, and moves on at once.
    """
    made = list(zip(moves, trips, strict=False))
    to = {move.next: trip for move, trip in made if move.next}
    to_lu = {move.previous: trip for move, trip in made if not move.next}
    stays: list[PartStay] = []
    for operation in timeline.of_part[part]:
        previous, machine = operation.previous_of_part, operation.machine
        if (trip := to.get(operation)) or not stays or stays[-1].station != machine:
            at_once = previous.end if previous else operation.start
            start, arrival = (trip.start, trip.end) if trip else (at_once, at_once)
            if stays:
                stays[-1].end = start
            stays.append(PartStay(part, machine, start, arrival, arrival))
        stays[-1].operations.append(operation)
        stays[-1].end = operation.end
        if trip := to_lu.get(operation):
            stays[-1].end = trip.start
            if operation is not timeline.of_part[part][-1]:
                stays.append(PartStay(part, trip.destination, trip.start, trip.end, trip.end))
    return stays

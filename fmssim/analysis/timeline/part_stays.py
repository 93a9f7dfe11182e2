"""Each part's stays at machines and in the central buffer, as its trips give them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.timeline import Timeline


@dataclass(slots=True, eq=False)
class PartStay:
    """A part's stay at a station.

    It takes up space from `start`, when its trip there starts, and is there from `arrival`. At
    `end` its next trip starts, or it is complete. `operations` is empty in the central buffer, and
    at a machine that the part was taken to before a re-plan moved its operation.
    """

    part: int
    station: int
    start: int
    arrival: int
    end: int
    operations: list[ScheduledOperation] = field(default_factory=list)
    left_by: ScheduledTrip | None = None


def part_stays(
    timeline: Timeline, part: int, moves: Sequence[RequiredMove], trips: Sequence[ScheduledTrip]
) -> list[PartStay]:
    """From the part's first machine to its last. The nth trip makes the nth move.

    Without a trip, a part comes to its first machine for its setup, and moves on at once.
    """
    after = defaultdict(list)
    for move, trip in zip(moves, trips, strict=False):
        after[move.previous].append((move.destination, trip))
    stays: list[PartStay] = []

    def travel(previous: ScheduledOperation | None) -> None:
        for station, trip in after.get(previous, ()):
            if stays:
                stays[-1].end, stays[-1].left_by = trip.start, trip
            stays.append(PartStay(part, station, trip.start, trip.end, trip.end))

    travel(None)
    for operation in timeline.of_part[part]:
        if not stays or stays[-1].station != operation.machine:
            at_once = stays[-1].end if stays else operation.start
            stays.append(PartStay(part, operation.machine, at_once, at_once, at_once))
        stays[-1].operations.append(operation)
        stays[-1].end = operation.end
        travel(operation)
    returned = stays and stays[-1].station == timeline.shop.part_fleet.home
    return stays[:-1] if returned else stays

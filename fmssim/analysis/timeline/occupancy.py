"""When each machine with limited places is full or blocked, and which parts make room there."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from fmssim.analysis.timeline.activities import Activity, ScheduledTrip
from fmssim.analysis.timeline.full_timeline import FullTimeline
from fmssim.analysis.timeline.part_stays import PartStay
from fmssim.analysis.timeline.spans import Span, Spans

_ORDER = attrgetter("time", "rank")


class Departure(NamedTuple):
    """A part stops counting at a machine: as its trip starts, or as its last operation ends."""

    time: int
    rank: int  # among those of one instant
    part: int
    activity: Activity


class Occupancy:
    """`full` and `blocked` are by machine. A machine is blocked if all its parts are finished."""

    def __init__(self, timeline: FullTimeline) -> None:
        places = timeline.shop.places
        capacity = places.capacity if places else {}
        stays: dict[int, list[PartStay]] = defaultdict(list)
        self._departures: dict[int, list[Departure]] = defaultdict(list)
        for part in range(len(timeline.of_part)) if capacity else ():
            for stay in timeline.stays_of(part):
                if stay.station in capacity:
                    stays[stay.station].append(stay)
                    if stay.left_by or stay.operations:
                        self._departures[stay.station].append(_departure(stay))
        self.full: dict[int, Spans] = {}
        self.blocked: dict[int, Spans] = {}
        for machine, room in capacity.items():
            self._departures[machine].sort(key=_ORDER)
            finished = ((s.operations[-1].end, s.end) for s in stays[machine] if s.operations)
            self.full[machine] = Spans(_at_least(room, ((s.start, s.end) for s in stays[machine])))
            self.blocked[machine] = Spans(_at_least(room, finished))

    def made_room(self, trip: ScheduledTrip, part: int, by: int) -> Iterator[Departure]:
        """The other parts that last left the trip's destination by then, if it waited for that.

        It did if the machine was full, or if they left in that instant, since a plan names places.
        """
        departures = self._departures.get(trip.destination, [])
        known = by == trip.start and trip.index is not None
        count = bisect_left(departures, (by, trip.index) if known else (by + 1,), key=_ORDER)
        last = departures[count - 1].time if count else None
        if last is None or (last < by and not self.full[trip.destination].at(last - 1)):
            return
        while (count := count - 1) >= 0 and departures[count].time == last:
            if departures[count].part != part:
                yield departures[count]


@lru_cache(maxsize=1)
def occupancy(timeline: FullTimeline) -> Occupancy:
    """The latest one is cached, as its timeline is."""
    return Occupancy(timeline)


def _departure(stay: PartStay) -> Departure:
    if (trip := stay.left_by) is None:
        return Departure(stay.end, -1, stay.part, stay.operations[-1])
    return Departure(stay.end, trip.index or 0, stay.part, trip)


def _at_least(count: int, spans: Iterable[Span]) -> Iterator[Span]:
    """When at least `count` spans overlap. One that ends as another starts leaves no gap."""
    edges = [edge for start, end in spans if start < end for edge in ((start, -1), (end, 1))]
    depth = since = 0
    for time, step in sorted(edges):
        depth -= step
        if step < 0 and depth == count:
            since = time
        elif step > 0 and depth == count - 1:
            yield since, time

"""The timeline for the statistics, in which all that a plain table leaves out is filled in."""

from collections import deque
from collections.abc import Sequence
from typing import Any

from fmssim.analysis.timeline.activities import Activity, Hold, ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.itineraries import Itinerary, RequiredMove, itineraries
from fmssim.analysis.timeline.reading import recorded_part_unit
from fmssim.analysis.timeline.setups import assume_shortest_setups
from fmssim.analysis.timeline.spans import assign_units
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit, Usage, Use
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule, TripRecord


class FullTimeline(Timeline):
    """A timeline in which every operation has its units, its setup and the trips that serve it."""

    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        super().__init__(scenario, schedule)
        self._assign_unknown_units(self.operation_usage)
        assume_shortest_setups(self)
        self.move_of: dict[ScheduledTrip, RequiredMove] = {}
        self.copy_carried: dict[ScheduledTrip, Unit] = {}
        self.returns: dict[int, ScheduledTrip] = {}  # by part
        # By the operation that is served, and the tool or, for its part, None.
        self._deliveries: dict[tuple[ScheduledOperation, int | None], ScheduledTrip] = {}
        for itinerary in itineraries(self):
            self._match_trips(itinerary)
        self.part_uses: list[list[Use[Hold]]] = [[] for _ in self.shop.parts]  # such as its pallet
        if len(self.shop.part_needs.resource):
            self._assign_part_units()

    def part_delivery(self, operation: ScheduledOperation) -> ScheduledTrip | None:
        """The trip that brings the part, if one is needed."""
        return self._deliveries.get((operation, None))

    def tool_delivery(self, use: Use[ScheduledOperation]) -> ScheduledTrip | None:
        """The trip that brings the copy, if one is needed."""
        return self._deliveries.get((use.holder, use.resource))

    def first_activity(self, part: int) -> Activity:
        first = self.of_part[part][0]
        return self.part_delivery(first) or first

    def last_activity(self, part: int) -> Activity:
        return self.returns.get(part) or self.of_part[part][-1]

    def free_since(self, use: Use[Any]) -> int:
        """When the unit's previous holder let go of it, or else when it became available."""
        if use.previous is None:
            return self.unit_start(*known_unit(use)).time
        return int(use.previous.end)

    def part_arrival(self, operation: ScheduledOperation) -> int:
        """From when the part is at the machine, with nothing else to do first."""
        if previous := self.part_delivery(operation) or operation.previous_of_part:
            return previous.end
        units_free = map(self.free_since, self.part_uses[operation.part])
        return max([self.part_starts[operation.part].time, *units_free])

    def tools_arrival(self, operation: ScheduledOperation) -> int:
        """From when all its tools are at the machine and free."""
        arrivals = (
            trip.end if (trip := self.tool_delivery(use)) else self.free_since(use)
            for use in operation.tools
        )
        return max(arrivals, default=0)

    def _assign_unknown_units(self, usage: Usage[Any]) -> None:
        for resource in sorted(usage.with_unknown_units):
            spans = [(holder.start, holder.end) for holder in usage.holders(resource)]
            available = [start.time for start in self.unit_starts(resource)]
            usage.assign(resource, assign_units(spans, available))

    def _match_trips(self, itinerary: Itinerary) -> None:
        trips: Sequence[ScheduledTrip] = itinerary.trips
        if not self.lists_trips:
            trips = [self._assumed_trip(itinerary, move) for move in itinerary.moves]
        copy = itinerary.copy
        for move, trip in zip(itinerary.moves, trips, strict=False):
            self.move_of[trip] = move
            if copy:
                self.copy_carried[trip] = copy
            if move.next:
                self._deliveries[move.next, copy[0] if copy else None] = trip
            elif move.previous:
                self.returns[move.previous.part] = trip
                self.end = max(self.end, trip.end)

    def _assumed_trip(self, itinerary: Itinerary, move: RequiredMove) -> ScheduledTrip:
        """A trip of nominal length that leaves as soon as its item is ready.

        A first pick-up that takes a pallet is as late as it can be instead.
        """
        fleet, start = itinerary.fleet, move.ready
        length = self.handling_time(fleet) + self.driving_time(fleet, move.origin, move.destination)
        first = move.next if fleet == "part" and not move.previous else None
        if first and self.shop.part_needs.of(first.part):
            start = first.start - length
        origin, destination = (self.shop.stations[s] for s in (move.origin, move.destination))
        end, copy = start + length, itinerary.copy[1] if itinerary.copy else None
        record = TripRecord(fleet, None, itinerary.item, origin, destination, start, end, copy)
        return ScheduledTrip(None, record, move.origin, move.destination, start, end, True)

    def _assign_part_units(self) -> None:
        """The recorded units count only if every part names its own."""
        shop = self.shop
        holds = [
            Hold(self.first_activity(part).start, self.last_activity(part).end, part, name)
            for part, name in enumerate(shop.parts)
            if self.of_part[part]
        ]
        holds.sort(key=lambda hold: (hold.start, hold.end, self.of_part[hold.part][0].index))
        uses = [
            Use(hold, need, recorded_part_unit(self.of_part[hold.part][0].record, resource))
            for hold in holds
            for need in shop.part_needs.of(hold.part)
            if (resource := shop.resources[need]).units
        ]
        unnamed = {use.resource for use in uses if not use.recorded_unit}
        for use in uses:
            use.unit = None if use.resource in unnamed else use.recorded_unit
            self.part_uses[use.holder.part].append(use)
        self._assign_unknown_units(Usage(uses))


def known_unit(use: Use[Any]) -> Unit:
    """The unit of a use in a full timeline, where none is unknown."""
    assert use.unit is not None
    return use.resource, use.unit


_latest: deque[FullTimeline] = deque(maxlen=1)


def full_timeline(scenario: Scenario, schedule: Schedule) -> FullTimeline:
    """The latest one is cached, since each table of a report asks for the same one."""
    for timeline in tuple(_latest):
        if timeline.scenario is scenario and timeline.schedule is schedule:
            return timeline
    timeline = FullTimeline(scenario, schedule)
    _latest.append(timeline)
    return timeline

"""The timeline for the statistics, in which all that a plain table leaves out is filled in."""

from collections import deque
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from fmssim.analysis.timeline.activities import (
    Activity,
    Hold,
    ScheduledOperation,
    ScheduledTrip,
    Task,
    ToolUse,
)
from fmssim.analysis.timeline.as_worked import take_facts_as_worked
from fmssim.analysis.timeline.assumed_tasks import assume_tasks
from fmssim.analysis.timeline.assumed_trips import (
    assume_trips_that_find_room,
    assumed_round,
    assumed_trip,
)
from fmssim.analysis.timeline.attendance import latest_setup_start
from fmssim.analysis.timeline.itineraries import Itinerary, itineraries, round_moves
from fmssim.analysis.timeline.loading.look_ahead import Loading, look_ahead_loading
from fmssim.analysis.timeline.loading.problem import setups_of
from fmssim.analysis.timeline.part_stays import PartStay, part_stays
from fmssim.analysis.timeline.preloading import assume_preloading
from fmssim.analysis.timeline.reading import recorded_part_unit
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.setups import assume_shortest_setups, needs_mounting, setup_range
from fmssim.analysis.timeline.spans import Span, assign_units
from fmssim.analysis.timeline.tasks import operator_usage
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit, Usage, Use
from fmssim.model.collector import collector_paused
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule


class FullTimeline(Timeline):
    """A timeline in which every operation has its units, its setup and the trips that serve it."""

    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        super().__init__(scenario, schedule)
        if self.now:
            take_facts_as_worked(self)
        self._assign_unknown_units(self.operation_usage)
        assume_preloading(self)
        assume_shortest_setups(self)
        if self.tooling.has_choice and not self.lists_tools:
            self.loading = self._assume_look_ahead_loading()
        assume_tasks(self)
        if self.shop.places and not self.lists_trips:
            assume_trips_that_find_room(self)
        # The moves that begin with a loaded trip; in a round, the last to be ready comes first.
        self.moves_of: dict[ScheduledTrip, list[RequiredMove]] = {}
        self.copies_carried: dict[ScheduledTrip, list[Unit]] = {}
        self.returns: dict[int, ScheduledTrip] = {}  # by part
        self.to_store: dict[ScheduledOperation, ScheduledTrip] = {}  # by the operation before
        # By the operation that is served, and the tool or, for its part, None.
        self._deliveries: dict[tuple[ScheduledOperation, int | None], ScheduledTrip] = {}
        self._pick_ups: dict[tuple[ScheduledOperation, int], ScheduledTrip] = {}  # in rounds
        self._part_trips: dict[str, list[ScheduledTrip]] = {}
        for itinerary in itineraries(self):
            self._match_trips(itinerary)
        for operation, moves in round_moves(self).items():
            self._match_round(operation, moves)
        self.part_uses: list[list[Use[Hold]]] = [[] for _ in self.shop.parts]  # such as its pallet
        if len(self.shop.part_needs.resource):
            self._assign_part_units()

    @cached_property
    def loading(self) -> Loading:
        """What is assumed where there are no tool records."""
        uses = (use for operation in self.operations for use in operation.tools)
        return Loading(put_in={use for use in uses if needs_mounting(self, use)})

    @cached_property
    def operator_usage(self) -> Usage[Task]:
        """Each operator's tasks, in order of time."""
        return operator_usage(self)

    def stays_of(self, part: int) -> list[PartStay]:
        """Where the part is, from its first machine to its last."""
        trips = self.trips_of(part)
        return part_stays(self, part, [self.moves_of[trip][0] for trip in trips], trips)

    def trips_of(self, part: int) -> list[ScheduledTrip]:
        """All that carry the part, in their order."""
        return self._part_trips.get(self.shop.parts[part], [])

    def part_delivery(self, operation: ScheduledOperation) -> ScheduledTrip | None:
        """The trip that brings the part, if one is needed."""
        return self._deliveries.get((operation, None))

    def tool_delivery(self, use: ToolUse) -> ScheduledTrip | None:
        """The trip that brings the copy, if one is needed. Of a round, the last leg."""
        return self._deliveries.get((use.holder, use.resource))

    def time_on_board(self, operation: ScheduledOperation, tool: int) -> Span | None:
        """When the tool's copy is on its way to the operation, if it needs a trip."""
        if (delivery := self._deliveries.get((operation, tool))) is None:
            return None
        return self._pick_ups.get((operation, tool), delivery).start, delivery.end

    def first_activity(self, part: int) -> Activity:
        trips = self.trips_of(part)
        if trips and self.moves_of[trips[0]][0].previous is None:
            return trips[0]
        return self.of_part[part][0]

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

    def ready_for_tools(self, operation: ScheduledOperation) -> int:
        """From when the machine is free and the part is there."""
        return max(self.free_since(operation.uses[0]), self.part_arrival(operation))

    def tool_arrival(self, use: ToolUse) -> int:
        """From when the copy is at the machine and free."""
        return trip.end if (trip := self.tool_delivery(use)) else self.free_since(use)

    def _assign_unknown_units(self, usage: Usage[Any]) -> None:
        for resource in sorted(usage.with_unknown_units):
            spans = [(holder.start, holder.end) for holder in usage.holders(resource)]
            available = [start.time for start in self.unit_starts(resource)]
            usage.assign(resource, assign_units(spans, available))

    def _assume_look_ahead_loading(self) -> Loading:
        """A setup that would be longer than its gap fills the gap."""
        setups = setups_of(self)
        loading = look_ahead_loading(self, setups)
        for setup in setups:
            operation = setup.operation
            for change in () if self.lists_trips else (*setup.preloadable, *setup.maybe_preloaded):
                if change.use not in loading.preloaded:
                    self.preloaded.pop(known_unit(change.use), None)
            if operation.record.setup_start is None and loading.times[setup]:
                length = setup_range(self, operation)[0] + loading.times[setup]
                start = latest_setup_start(self, operation, length)
                operation.start = min(operation.start, max(start, setup.earliest))
        return loading

    def _match_trips(self, itinerary: Itinerary) -> None:
        trips: Sequence[ScheduledTrip] = itinerary.trips
        if not self.lists_trips and not trips:
            trips = [assumed_trip(self, itinerary, move) for move in itinerary.moves]
        copy = itinerary.copy
        for move, trip in zip(itinerary.moves, trips, strict=False):
            self.moves_of[trip] = [move]
            if copy:
                self.copies_carried[trip] = [copy]
            else:
                self._part_trips.setdefault(itinerary.item, []).append(trip)
            if move.previous and move.by_store and move.destination == self.shop.part_fleet.home:
                self.to_store[move.previous] = trip
            elif move.next:
                self._deliveries[move.next, copy[0] if copy else None] = trip
            elif move.previous and not copy:
                self.returns[move.previous.part] = trip
                self.end = max(self.end, trip.end)

    def _match_round(self, operation: ScheduledOperation, moves: list[RequiredMove]) -> None:
        if not self.lists_trips:
            self.rounds[operation] = assumed_round(self, operation, moves)
        legs, on_board = self.rounds.get(operation, []), list[Unit]()
        waiting: dict[int, list[RequiredMove]] = {}
        for move in sorted(moves, key=lambda move: -move.ready):
            waiting.setdefault(move.origin, []).append(move)
        for leg in legs:
            if picked_up := waiting.pop(leg.origin, []):
                self.moves_of[leg] = picked_up
            copies = [move.copy for move in picked_up if move.copy]
            self.copies_carried[leg] = on_board = on_board + copies
            for tool, _ in copies:
                self._pick_ups[operation, tool], self._deliveries[operation, tool] = leg, legs[-1]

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
    with collector_paused():
        timeline = FullTimeline(scenario, schedule)
    _latest.append(timeline)
    return timeline

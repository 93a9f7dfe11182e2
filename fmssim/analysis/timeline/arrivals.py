"""How soon parts and copies can be at their machines, where a schedule lists no trips.

These are lower bounds: every valid schedule meets them, whatever its trips were.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.itineraries import Itinerary, itineraries, round_moves
from fmssim.analysis.timeline.preloading import has_unknown_start
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.rounds import Calls, calls_of, possible_rounds
from fmssim.analysis.timeline.stochastic import travel_varies
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.model.scenario.resources import ANYWHERE

MAX_ORDERED_CALLS = 12  # trying each first call takes cubic time, so longer rounds are only bounded


class Arrival(NamedTuple):
    """The earliest end of a round, and the least time that it takes."""

    time: int
    length: int


def shortest_trip(timeline: Timeline, fleet: str, origin: int, destination: int) -> int:
    """The least time to get an item there. A stochastic drive can be arbitrarily short."""
    if origin == destination:
        return 0
    drive = 0 if travel_varies(timeline) else timeline.driving_time(fleet, origin, destination)
    return timeline.handling_time(fleet) + drive


class Arrivals:
    """The moves that are needed in any order of tied operations, and their least times."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        self.first_vehicle = {
            name: min((start.time for start in timeline.unit_starts(fleet.resource)), default=0)
            for name, fleet in timeline.fleets.items()
        }
        self.shortest_trip = cache(partial(shortest_trip, timeline))
        self._ways_to = cache(self._shortest_ways)
        self._varies = travel_varies(timeline)
        machines = len(timeline.on_machine)
        drives = timeline.shop.tool_fleet.travel[:machines, :machines]
        zero_drives = self._varies or np.count_nonzero(drives) < machines * (machines - 1)
        # The order of tied operations affects a tool's route only if the tool can move in no time.
        self._ties_matter = zero_drives and not timeline.handling_time("tool")

    def single_moves(self) -> Iterator[tuple[Itinerary, RequiredMove, int]]:
        """The moves that need a vehicle of their own, with their least time."""
        for itinerary in itineraries(self.timeline):
            if self.timeline.fleets[itinerary.fleet].instant:
                continue
            for move in filter(self._is_certain, itinerary.moves):
                length = self.shortest_trip(itinerary.fleet, move.origin, move.destination)
                by_store = self.by_store(move) if self.timeline.has_store else None
                yield itinerary, move, length if by_store is None else min(length, by_store)

    def by_store(self, move: RequiredMove) -> int | None:
        """The least time via the central buffer. None unless a part is between two operations."""
        if move.copy or not (move.previous and move.next):
            return None
        store, trip = self.timeline.shop.part_fleet.home, self.shortest_trip
        return trip("part", move.origin, store) + trip("part", store, move.destination)

    def rounds(self) -> Iterator[tuple[ScheduledOperation, dict[int, int]]]:
        """The operations that need a round, with the calls that it must make."""
        for operation, moves in round_moves(self.timeline).items():
            if calls := calls_of(filter(self._is_certain, moves)):
                yield operation, calls

    def shortest_way(self, operation: ScheduledOperation, origin: int) -> int:
        """The least time to get a copy to the operation. A round's detour can be the shorter."""
        if not operation.by_round or origin == operation.machine:
            return self.shortest_trip("tool", origin, operation.machine)
        return self._ways_to(operation.machine)[origin]

    def of_round(self, operation: ScheduledOperation, calls: Calls) -> Arrival:
        """Of a round with these calls; with more, if a copy or an order is unknown."""
        calls = {call: max(ready, self.first_vehicle["tool"]) for call, ready in calls.items()}
        if len(calls) > MAX_ORDERED_CALLS or self._may_call_elsewhere(operation):
            ways = {call: self.shortest_way(operation, call) for call in calls}
            return Arrival(max(calls[call] + ways[call] for call in calls), max(ways.values()))
        rounds = possible_rounds(self.timeline, operation.machine, calls, self._drive)
        lengths = (sum(leg.end - leg.start for leg in legs) for legs in rounds)
        return Arrival(min(legs[-1].end for legs in rounds), min(lengths))

    def of_any_round(self, operation: ScheduledOperation, calls: Calls) -> Arrival:
        """As `of_round`, with or without a call for the copies that are only taken as preloaded."""
        arrivals = [self.of_round(operation, calls)]
        if homes := self.homes_of_preloaded(operation):
            arrivals.append(self.of_round(operation, {homes[0]: 0, **calls}))
        return Arrival(min(one.time for one in arrivals), min(one.length for one in arrivals))

    def homes_of_preloaded(self, operation: ScheduledOperation) -> Sequence[int]:
        """Where each copy would be fetched from that is only taken as preloaded for this use."""
        timeline = self.timeline
        if timeline.lists_tools:
            return []
        homes = (
            timeline.shop.resources[use.resource].home
            for use in operation.tools
            if use.unit
            and not (use.previous or has_unknown_start(timeline, use))
            and (use.resource, use.unit) in timeline.preloaded
        )
        return [home for home in homes if home != ANYWHERE]

    def _is_certain(self, move: RequiredMove) -> bool:
        if move.next and move.next.fact:
            return False
        if move.copy and move.next and not move.previous:
            (use,) = (use for use in move.next.tools if use.resource == move.copy[0])
            if has_unknown_start(self.timeline, use):
                return False
        if move.copy is None or not self._ties_matter:
            return True
        return not any(one and one.order_unknown for one in (move.previous, move.next))

    def _may_call_elsewhere(self, operation: ScheduledOperation) -> bool:
        return operation.order_unknown or any(
            use.unit is None
            or (use.previous and use.previous.order_unknown)
            or has_unknown_start(self.timeline, use)
            for use in operation.tools
        )

    def _drive(self, origin: int, destination: int) -> int:
        return 0 if self._varies else self.timeline.driving_time("tool", origin, destination)

    def _shortest_ways(self, machine: int) -> list[int]:
        """From each station, over any others, with handling at each."""
        fleet = self.timeline.shop.tool_fleet
        legs = fleet.travel * (not self._varies) + fleet.handling
        ways = legs[:, machine] + fleet.handling
        while ((shorter := (legs + ways).min(axis=1)) < ways).any():
            ways = np.minimum(ways, shorter)
        return [way * self.timeline.scale for way in ways.tolist()]

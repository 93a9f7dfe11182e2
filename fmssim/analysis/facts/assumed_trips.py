"""The trips and vehicles that a record does not list."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from fmssim.analysis.facts.draft import Draft, Key, key_of
from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.itineraries import used_copies
from fmssim.analysis.timeline.past import copy_start
from fmssim.analysis.timeline.reading import fleets_of
from fmssim.analysis.timeline.required_moves import Position, RequiredMove, direct_moves
from fmssim.analysis.timeline.rounds import call_order, calls_of, farthest_call
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.model.schedule import TripRecord

FleetName = Literal["part", "tool"]


class NeededTrip(NamedTuple):
    """A trip or a round, with its times counted from 0. A return has no `deadline`."""

    legs: list[TripRecord]
    ready: int
    deadline: int | None

    @property
    def start(self) -> int:
        """If a vehicle is free: at once for a return, and else as late as possible."""
        if self.deadline is None:
            return self.ready
        return min(self.deadline, max(self.ready, self.deadline - self.legs[-1].end))


def assume_part_trips(draft: Draft, only_returns: bool) -> None:
    """A record with trips needs only the returns that its own scenario did not ask for."""
    timeline = draft.timeline()
    needed = [] if only_returns else list(_deliveries(timeline))
    if needed:
        draft.note(
            "Each trip of a part is assumed to arrive just in time for its setup, shortened if "
            "there was less time. A part stays at the machine of its last operation."
        )
    _add(draft, timeline, "part", [*needed, *_returns(draft, timeline)])


def assume_tool_trips(draft: Draft) -> None:
    timeline = draft.timeline()
    if needed := list(_of_copies(timeline)):
        draft.note(
            "Each trip of a tool is assumed to arrive just in time for its setup, shortened if "
            "there was less time. A tool stays at the machine of its last operation."
        )
    _add(draft, timeline, "tool", needed)


def _add(draft: Draft, timeline: Timeline, fleet: FleetName, needed: list[NeededTrip]) -> None:
    """A return is made only if it can be over by the re-planning time."""
    size = None if timeline.fleets[fleet].instant else timeline.fleets[fleet].size
    free, made = [0] * min(size or len(needed), len(needed)), {}
    for i in sorted(range(len(needed)), key=lambda i: needed[i].start):
        legs, _, deadline = needed[i]
        start = max(needed[i].start, free[0])
        if deadline is None:
            deadline = draft.now
            if start == deadline or start + legs[-1].end > deadline:
                draft.note(
                    "A finished part that had no time to return to LU is still at its machine."
                )
                continue
            draft.note(
                "Finished parts are assumed to be back at LU if there was time for the trip."
            )
        made[i] = [
            leg._replace(start=min(deadline, start + leg.start), end=min(deadline, start + leg.end))
            for leg in legs
        ]
        heapq.heapreplace(free, max(free[0], made[i][-1].end))
    draft.trips += [leg for i in sorted(made) for leg in made[i]]


def trip_from_zero(
    timeline: Timeline, fleet: FleetName, item: str | None, origin: int, destination: int
) -> TripRecord:
    """A loaded trip of nominal length that starts at 0."""
    length = timeline.handling_time(fleet) + timeline.driving_time(fleet, origin, destination)
    stations = timeline.shop.stations
    return TripRecord(fleet, None, item, stations[origin], stations[destination], 0, length)


def assume_vehicles(draft: Draft) -> None:
    """A trip with none gets the nearest vehicle that is free, or else the first to become free."""
    stations = {name: number for number, name in enumerate(draft.shop.stations)}
    for name, fleet in fleets_of(draft.shop).items():
        trips = [(i, trip) for i, trip in enumerate(draft.trips) if trip.fleet == name]
        if not fleet.size or fleet.instant or all(trip.vehicle for _, trip in trips):
            continue
        draft.note("The record lists no vehicles: each is at the end of its last assumed trip.")
        vehicles = dict.fromkeys(range(1, min(fleet.size, len(trips)) + 1), (0, fleet.home))
        of_round: dict[Key, int] = {}
        for i, trip in sorted(trips, key=lambda one: (one[1].start, one[1].end)):
            origin = stations[trip.origin]
            rank = {
                number: (max(free, trip.start), at != origin, fleet.travel.item(at, origin))
                for number, (free, at) in vehicles.items()
            }
            vehicle = trip.vehicle or of_round.get(key_of(trip)) or min(rank, key=rank.__getitem__)
            draft.trips[i] = trip._replace(vehicle=vehicle)
            if trip.operation is not None:
                of_round[key_of(trip)] = vehicle
            if vehicle in vehicles and trip.end >= vehicles[vehicle][0]:
                vehicles[vehicle] = trip.end, stations[trip.destination]


def _deliveries(timeline: Timeline) -> Iterator[NeededTrip]:
    for name, start, operations in zip(
        timeline.shop.parts, timeline.part_starts, timeline.of_part, strict=True
    ):
        for move in direct_moves(Position(*start), operations):
            assert move.next
            trip = trip_from_zero(timeline, "part", name, move.origin, move.destination)
            yield NeededTrip([trip], move.ready, move.next.start)


def _returns(draft: Draft, timeline: Timeline) -> Iterator[NeededTrip]:
    """For the parts that were finished before re-planning and have no later recorded trip."""
    shop = timeline.shop
    if not shop.return_parts or shop.part_fleet.instant:
        return
    last_trips = {
        trip.item: trip for trip in draft.given.trip_records or () if trip.fleet == "part"
    }
    for part, operations in enumerate(timeline.of_part):
        if operations and (last := operations[-1]).number + 1 == shop.part_start[part + 1]:
            trip = last_trips.get(name := shop.parts[part])
            brought = not trip or (
                trip.destination == last.record.machine and trip.end <= last.start
            )
            went_on = trip and not brought and trip.start >= last.end
            if last.end <= draft.now and not went_on:
                trip = trip_from_zero(timeline, "part", name, last.machine, shop.part_fleet.home)
                yield NeededTrip([trip], last.end, None)


def _of_copies(timeline: Timeline) -> Iterator[NeededTrip]:
    rounds: dict[ScheduledOperation, list[RequiredMove]] = defaultdict(list)
    for copy in used_copies(timeline):
        name, operations = timeline.shop.resources[copy[0]].name, timeline.operation_usage.of_unit
        for move in direct_moves(copy_start(timeline, copy), operations[copy], copy):
            assert move.next
            if move.in_round:
                rounds[move.next].append(move)
            else:
                trip = trip_from_zero(timeline, "tool", name, move.origin, move.destination)
                yield NeededTrip([trip._replace(copy=copy[1])], move.ready, move.next.start)
    for operation, moves in rounds.items():
        calls = calls_of(moves)
        order = call_order(timeline, farthest_call(timeline, operation.machine, calls), calls)
        yield NeededTrip(
            list(_legs(timeline, operation, order)), max(calls.values()), operation.start
        )


def _legs(
    timeline: Timeline, operation: ScheduledOperation, calls: list[int]
) -> Iterator[TripRecord]:
    record, start = operation.record, 0
    for origin, destination in pairwise([*calls, operation.machine]):
        leg = trip_from_zero(timeline, "tool", record.tool, origin, destination)
        drop_off = 0 if destination == operation.machine else timeline.handling_time("tool") // 2
        end = start + leg.end - drop_off
        yield leg._replace(start=start, end=end, part=record.part, operation=record.operation)
        start = end

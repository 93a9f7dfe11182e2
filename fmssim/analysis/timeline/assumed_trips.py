"""Trips of nominal length, which the statistics assume where a schedule lists none."""

from collections.abc import Sequence
from functools import partial

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.itineraries import Itinerary
from fmssim.analysis.timeline.places.assumed import fitting_moves
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.rounds import calls_of, possible_rounds
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.model.schedule import TripRecord


def assumed_trip(timeline: Timeline, itinerary: Itinerary, move: RequiredMove) -> ScheduledTrip:
    """It leaves as soon as its item is ready.

    A first pickup that takes a pallet is as late as it can be instead.
    """
    shop, fleet, start = timeline.shop, itinerary.fleet, move.ready
    drive = timeline.driving_time(fleet, move.origin, move.destination)
    length = timeline.handling_time(fleet) + drive
    first = move.next if fleet == "part" and not move.previous else None
    if first and shop.part_needs.of(first.part):
        start = first.start - length
    origin, destination = (shop.stations[s] for s in (move.origin, move.destination))
    end, copy = start + length, itinerary.copy[1] if itinerary.copy else None
    record = TripRecord(fleet, None, itinerary.item, origin, destination, start, end, copy)
    return ScheduledTrip(None, record, move.origin, move.destination, start, end, True)


def assume_trips_that_find_room(timeline: Timeline) -> None:
    """Where places are limited, the parts' trips wait for room. None are added if none fit."""
    shop, handling = timeline.shop, timeline.handling_time("part")

    def trip_time(origin: int, destination: int) -> int:
        drive = timeline.driving_time("part", origin, destination)
        return 0 if origin == destination else handling + drive

    for move, start in (fitting_moves(timeline, trip_time) or {}).items():
        if move.following or (shop.return_parts and not shop.part_fleet.instant):
            route, name = (move.origin, move.destination), shop.parts[move.part]
            origin, destination = (shop.stations[station] for station in route)
            end = start + trip_time(*route)
            record = TripRecord("part", None, name, origin, destination, start, end)
            trip = ScheduledTrip(None, record, *route, start, end, True)
            timeline.trips_carrying["part", name].append(trip)


def assumed_round(
    timeline: Timeline, operation: ScheduledOperation, moves: Sequence[RequiredMove]
) -> list[ScheduledTrip]:
    """The legs of the round that arrives first."""
    drive, stations = partial(timeline.driving_time, "tool"), timeline.shop.stations
    rounds = possible_rounds(timeline, operation.machine, calls_of(moves), drive)
    trips: list[ScheduledTrip] = []
    for origin, destination, start, end in min(rounds, key=lambda legs: legs[-1].end):
        route = stations[origin], stations[destination]
        record = TripRecord("tool", None, operation.record.tool, *route, start, end)
        trip = ScheduledTrip(None, record, origin, destination, start, end, True)
        trip.round_for, trip.previous_leg = operation, trips[-1] if trips else None
        trips.append(trip)
    return trips

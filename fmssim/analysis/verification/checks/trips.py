"""Checks of trips, for a schedule that lists them."""

from functools import cache
from itertools import zip_longest

from fmssim.analysis.timeline.activities import ScheduledTrip
from fmssim.analysis.timeline.itineraries import Itinerary, itineraries
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.stochastic import travel_varies
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.verification.findings import (
    Finding,
    Findings,
    copy_text,
    operation_text,
    route_text,
    trip_text,
)


def check_trip_times(timeline: Timeline) -> Findings:
    """A trip takes its handling, and the travel table's time or the time that was drawn."""
    stochastic, driving_time = travel_varies(timeline), cache(timeline.driving_time)
    handling = {fleet: timeline.handling_time(fleet) for fleet in timeline.fleets}
    for trip in timeline.trips:
        fleet, taken, drive = trip.record.fleet, trip.end - trip.start, trip.record.drawn
        if not stochastic or timeline.fleets[fleet].instant:
            drive = driving_time(fleet, trip.origin, trip.destination)
        required = (drive or 0) + (handling[fleet] if trip.loaded else 0)
        if trip.round_for and trip.destination != trip.round_for.machine:
            required -= handling[fleet] // 2  # nothing is dropped off at the next call
        if taken < required if drive is None else taken != required:
            message = (
                f"{trip_text(timeline, trip)} takes {timeline.time(taken)}, "
                f"but needs {'at least ' if drive is None else ''}{timeline.time(required)}"
            )
            yield Finding("travel", trip.start, message, (trip,))


def check_itineraries(timeline: Timeline) -> Findings:
    """Each move has its trip, between the two operations, and there are no other trips."""
    if not timeline.lists_trips:
        return
    for itinerary in itineraries(timeline):
        if (position := _first_difference(itinerary)) is not None:
            yield _wrong_route(timeline, itinerary, position)
            continue
        for move, trip in zip(itinerary.moves, itinerary.trips, strict=True):
            if departs_early(move, trip):
                yield early_departure(timeline, move, trip)
            elif move.next and trip.end > move.next.start:
                operation = operation_text(timeline, move.next)
                message = f"{operation} starts before {trip_text(timeline, trip)} ends"
                yield Finding("trip", move.next.start, message, (trip, move.next))


def _first_difference(itinerary: Itinerary) -> int | None:
    """The first position at which the trips are not the moves."""
    for position, (move, trip) in enumerate(zip_longest(itinerary.moves, itinerary.trips)):
        if not (
            move and trip and move.origin == trip.origin and move.destination == trip.destination
        ):
            return position
    return None


def _wrong_route(timeline: Timeline, itinerary: Itinerary, position: int) -> Finding:
    """Only an item's first wrong trip is reported, since later ones follow from it."""
    moves, trips = itinerary.moves, itinerary.trips
    if len(trips) > len(moves):
        extra = trips[position]
        message = f"{trip_text(timeline, extra)} is unnecessary for {itinerary.description}"
        return Finding("trip", extra.start, message, (extra,))
    move = moves[position]
    purpose = f"for {operation_text(timeline, move.next)}" if move.next else "for its return"
    route = route_text(timeline, move)
    found = "has none"
    if len(trips) == len(moves):
        found = f"makes {trip_text(timeline, trips[position])}"
    message = f"{itinerary.description} needs a trip {route} {purpose}, but {found}"
    rule = "trip" if move.next else "return"
    return Finding(rule, move.ready, message, (move.next or move.previous,))


def departs_early(move: RequiredMove, trip: ScheduledTrip) -> bool:
    """A past trip may precede its item's release, but not the item's earlier work."""
    return trip.start < move.ready and bool(move.previous or move.after or not trip.fact)


def early_departure(timeline: Timeline, move: RequiredMove, trip: ScheduledTrip) -> Finding:
    """For a trip that starts before its move is ready."""
    ready = timeline.when(move.ready)
    item = copy_text(timeline, *move.copy) if move.copy else f"part {trip.record.item}"
    if move.after:
        stored = move.by_store and move.next
        station = "the central buffer" if stored else move.after.record.destination
        rule, limit = "trip", f"{item} reaches {station} at {ready}"
    elif move.previous:
        rule, limit = "trip", f"{operation_text(timeline, move.previous)} ends"
        if trip.round_for:
            limit += f", which uses {item}"
    elif move.next and not move.copy and move.ready == timeline.releases[move.next.part]:
        rule, limit = "release", f"its release at {ready}"
    else:
        rule, limit = "availability", f"{item} is available at {ready}"
    message = f"{trip_text(timeline, trip)} starts before {limit}"
    return Finding(rule, trip.start, message, (trip, move.previous or trip))

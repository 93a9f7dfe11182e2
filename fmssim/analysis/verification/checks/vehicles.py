"""Checks of vehicles, for a schedule that lists its trips."""

from collections.abc import Sequence
from itertools import zip_longest
from operator import attrgetter

from fmssim.analysis.timeline.activities import ScheduledTrip
from fmssim.analysis.timeline.names import unit_name, vehicle_name
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit
from fmssim.analysis.timeline.words import counted
from fmssim.analysis.verification.checks.capacity import check_capacity, in_sequence
from fmssim.analysis.verification.findings import Finding, Findings, trip_text
from fmssim.model.scenario.initial_state import Start


def check_vehicles_exist(timeline: Timeline) -> Findings:
    """A limited fleet's trips are made by its vehicles, and only such a fleet has empty trips."""
    fleets = {name: (fleet.size, fleet.instant) for name, fleet in timeline.fleets.items()}
    for trip in timeline.trips:
        fleet, vehicle = trip.record.fleet, trip.record.vehicle
        size, instant = fleets[fleet]
        if instant and fleet == "part" and timeline.shop.places:
            if trip.loaded and vehicle is None:
                continue
            fault = "has a vehicle, but parts move in no time and need none"
        elif instant:
            fault = f"is listed, but {fleet}s move in no time and make no trips"
        elif size is None and not trip.loaded:
            fault = f"is listed, but {fleet} AGVs are unlimited and make no empty trips"
        elif size is not None and not 1 <= (vehicle or 0) <= size:
            name = "no vehicle" if vehicle is None else vehicle_name(fleet, vehicle)
            fault = f"is made by {name}, but the fleet has {counted(size, 'vehicle')}"
        else:
            continue
        yield Finding("fleet", trip.start, f"{trip_text(timeline, trip)} {fault}", (trip, fault))


def check_vehicle_capacity(timeline: Timeline) -> Findings:
    """A vehicle makes one trip at a time."""
    return check_capacity(timeline, timeline.vehicle_usage)


def check_vehicle_routes(timeline: Timeline) -> Findings:
    """A vehicle drives empty straight to each pickup. Trips that overlap make no route."""
    for vehicle, trips in timeline.vehicle_usage.of_unit.items():
        start, planned = timeline.unit_start(*vehicle), [trip for trip in trips if not trip.fact]
        if facts := trips[: len(trips) - len(planned)]:
            last = max(reversed(facts), key=attrgetter("end"))
            start = Start(last.end, last.destination)
        if planned and in_sequence(planned) and not (facts and planned[0].start < start.time):
            yield from _first_route_fault(timeline, vehicle, start, planned)


def _first_route_fault(
    timeline: Timeline, vehicle: Unit, start: Start, trips: Sequence[ScheduledTrip]
) -> Findings:
    """After one fault the vehicle's station is unknown, so the rest is not checked."""
    free, station = start
    for trip, following in zip_longest(trips, trips[1:]):
        rule, since = "empty-leg", trip.record.waiting_since
        if trip.origin != station:
            fault = f"is at {timeline.shop.stations[station]}, and makes no empty trip before"
        elif not trip.loaded and (
            trip.destination == station or not (following and following.loaded)
        ):
            fault = "does not need"
        elif since is not None and not free <= since <= trip.start:
            rule, fault = "vehicle", f"cannot have been waiting since {timeline.when(since)} for"
        else:
            station, free = trip.destination, trip.end
            continue
        name = unit_name(timeline.shop.resources[vehicle[0]], vehicle[1])
        yield Finding(rule, trip.start, f"{name} {fault} {trip_text(timeline, trip)}", (trip,))
        return

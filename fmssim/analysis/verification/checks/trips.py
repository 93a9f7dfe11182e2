"""The rules of transport, for a schedule that lists its trips."""

from collections.abc import Sequence
from itertools import zip_longest

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.journeys import Journey, journeys_of
from fmssim.analysis.timeline.names import counted, vehicle_name
from fmssim.analysis.timeline.steps import Move, Trip
from fmssim.analysis.verification.checks.downtime import varies
from fmssim.analysis.verification.checks.finding import Finding, Findings, trip_text, work_text


def existing_vehicles(floor: Floor) -> Findings:
    """A limited fleet's trips are made by its vehicles, and only they drive empty."""
    for trip in floor.trips:
        name, vehicle = trip.record.fleet, trip.record.vehicle
        fleet = floor.fleets[name]
        if fleet.instant:
            fault = f"is listed, but {name}s move in no time and make no trips"
        elif fleet.size is None and not trip.loaded:
            fault = f"is listed, but {name} AGVs are unlimited and never drive empty"
        elif fleet.size is not None and not 1 <= (vehicle or 0) <= fleet.size:
            carrier = "no vehicle" if vehicle is None else vehicle_name(name, vehicle)
            fault = f"is made by {carrier}, but the fleet has {counted(fleet.size, 'vehicle')}"
        else:
            continue
        yield Finding("fleet", trip.start, f"{trip_text(floor, trip)} {fault}", (trip, fault))


def right_trip_times(floor: Floor) -> Findings:
    """A trip takes the table's time, or the time that chance gave, and its handling."""
    by_chance = varies(floor.scenario.settings.variation.travel)
    for trip in floor.trips:
        fleet, taken = trip.record.fleet, trip.end - trip.start
        drive = (
            trip.record.drawn if by_chance else floor.drive(fleet, trip.origin, trip.destination)
        )
        due = (drive or 0) + (floor.handling(fleet) if trip.loaded else 0)
        if (taken < due if drive is None else taken != due) and not floor.fleets[fleet].instant:
            least = "at least " if drive is None else ""
            message = (
                f"{trip_text(floor, trip)} takes {floor.time(taken)}, "
                f"but needs {least}{floor.time(due)}"
            )
            yield Finding("travel", trip.start, message, (trip,))


def items_carried(floor: Floor) -> Findings:
    """Each move has its trip, between the two operations, and there are no other trips."""
    if not floor.lists_trips:
        return
    for journey in journeys_of(floor):
        pairs = list(zip_longest(journey.moves, journey.trips))
        astray = next((i for i, pair in enumerate(pairs) if not _same_way(*pair)), None)
        if astray is not None:
            yield _wrong_way(floor, journey, astray)
            continue
        for move, trip in pairs:
            yield from _mistimed(floor, move, trip)


def vehicles_drive(floor: Floor) -> Findings:
    """A vehicle makes one trip at a time, and drives empty straight to each pick-up."""
    for (fleet, number), trips in floor.on_vehicle.items():
        name = vehicle_name(fleet, number)
        clashes = list(_clashes(floor, name, trips))
        yield from clashes or _broken_route(floor, name, floor.fleets[fleet].home, trips)


def _same_way(move: Move | None, trip: Trip | None) -> bool:
    if move is None or trip is None:
        return False
    return (move.origin, move.destination) == (trip.origin, trip.destination)


def _wrong_way(floor: Floor, journey: Journey, i: int) -> Finding:
    """The first place at which an item's trips part from its moves; the rest follows from it."""
    moves, trips, stations = journey.moves, journey.trips, floor.shop.stations
    if len(trips) > len(moves):
        message = f"{trip_text(floor, trips[i])} is not one that {journey.title} needs"
        return Finding("trip", trips[i].start, message, (trips[i],))
    move = moves[i]
    goal = f"for {work_text(floor, move.before)}" if move.before else "to be returned"
    way = f"from {stations[move.origin]} to {stations[move.destination]}"
    found, suspects = "has none", (move.before or move.after,)
    if len(trips) == len(moves):
        found = f"makes {trip_text(floor, trips[i])}"
    message = f"{journey.title} needs a trip {way} {goal}, but {found}"
    return Finding("trip" if move.before else "return", move.ready, message, suspects)


def _mistimed(floor: Floor, move: Move, trip: Trip) -> Findings:
    if trip.start < move.ready:
        event = f"its release at {floor.time(move.ready)}"
        if move.after:
            event = f"{work_text(floor, move.after)} ends"
        message = f"{trip_text(floor, trip)} starts before {event}"
        yield Finding(
            "trip" if move.after else "release", trip.start, message, (trip, move.after or trip)
        )
    elif move.before and trip.end > move.before.begin:
        message = f"{work_text(floor, move.before)} starts before {trip_text(floor, trip)} ends"
        yield Finding("trip", move.before.begin, message, (trip, move.before))


def _clashes(floor: Floor, name: str, trips: Sequence[Trip]) -> Findings:
    for trip in trips:
        previous = trip.after_on_vehicle
        if previous and trip.start < previous.end:
            both = f"{trip_text(floor, previous)} and {trip_text(floor, trip)}"
            yield Finding("vehicle", trip.start, f"{name} makes {both} at once", (previous, trip))


def _broken_route(floor: Floor, name: str, home: int, trips: Sequence[Trip]) -> Findings:
    """Only the first fault: once a vehicle is off its route, where it stands is anyone's guess."""
    station, free = home, 0
    for trip, following in zip_longest(trips, trips[1:]):
        rule, since = "empty-leg", trip.record.waiting_since
        if trip.origin != station:
            fault = f"is at {floor.shop.stations[station]}, with no empty leg to"
        elif not trip.loaded and (
            trip.destination == station or not (following and following.loaded)
        ):
            fault = "has no pick-up to reach by"
        elif since is not None and not free <= since <= trip.start:
            rule, fault = "vehicle", f"cannot have waited since {floor.time(since)} for"
        else:
            station, free = trip.destination, trip.end
            continue
        yield Finding(rule, trip.start, f"{name} {fault} {trip_text(floor, trip)}", (trip,))
        return

"""A fleet at work: the life of a vehicle, and an item's ride on one."""

from typing import Literal

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.shop import Fleet
from fmssim.model.schedule import TripRecord
from fmssim.simulation.clock import Activity, Turn
from fmssim.simulation.dispatch import Bookings, Switchboard, Trip
from fmssim.simulation.floor import Floor
from fmssim.simulation.pool import Claim, Pool, Unit
from fmssim.simulation.vehicle_rules import VehicleRule


class Transport:
    """The part AGVs or the tool AGVs. Without a `rule` they follow the plan."""

    def __init__(
        self, floor: Floor, kind: Literal["part", "tool"], rule: VehicleRule | None
    ) -> None:
        self._floor, self._kind = floor, kind
        fleet: Fleet = getattr(floor.shop, f"{kind}_fleet")
        self.instant, self._fleet = fleet.instant, fleet
        turn = Turn.PART_AGVS if kind == "part" else Turn.TOOL_AGVS
        size = 0 if fleet.instant else fleet.size or 0
        self.vehicles = Pool(
            floor.clock, f"a {kind} AGV", size, turn, fleet.home, fleet.travel.item, travel=True
        )
        self._dispatch: Bookings | Switchboard | None = None
        if size and rule:
            self._dispatch = Switchboard(floor, kind, self.vehicles, rule, turn)
        elif size:
            self._dispatch = Bookings(floor, kind, self.vehicles)
        for vehicle in self.vehicles.units:
            floor.clock.process(self._vehicle_life(vehicle))

    def carry(self, trip: Trip) -> Activity[None]:
        """Take a ready item to its destination."""
        if self._dispatch:
            claim = yield from self._dispatch.claim(trip)
            yield from self._ride(trip, claim.number + 1, waiting_since=claim.value)
            claim.unit.place = trip.destination
            self.vehicles.release(claim)
        elif self._fleet.size is None:
            yield from self._ride(trip, None, None)
        else:
            shop = self._floor.shop
            yield self._floor.clock.dead_end(
                f"{trip.item} waits for a {self._kind} AGV from {shop.stations[trip.origin]} to "
                f"{shop.stations[trip.destination]}, but transport.{self._kind}_agvs is 0; "
                "give at least 1"
            )

    def cancel(self, step: Step) -> None:
        """Say that a trip is not needed, since its item is already there."""
        if isinstance(self._dispatch, Bookings):
            self._dispatch.cancel(step)

    def _vehicle_life(self, vehicle: Unit) -> Activity[None]:
        """Be summoned, drive empty to the pick-up, and stand by until the item has had its ride."""
        floor, clock, stations = self._floor, self._floor.clock, self._floor.shop.stations
        while True:
            claim = yield from vehicle.next_claim()
            if vehicle.place != claim.place:
                leg = f"empty before {self._purpose(claim).name}"
                drive, drawn = self._drive(leg, claim.operation, vehicle.place, claim.place)
                way, start = (stations[vehicle.place], stations[claim.place]), clock.now
                yield clock.timeout(drive)
                floor.trips.append(
                    TripRecord(
                        self._kind, vehicle.number + 1, None, *way, start, clock.now, drawn=drawn
                    )
                )
            claim.succeed(clock.now)

    def _purpose(self, claim: Claim) -> Kind:
        """Only for its return is a part picked up at the machine of the claim's own operation."""
        if self._kind == "tool":
            return Kind.TOOL_TRIP
        returns = claim.place == self._floor.order.choices.machine[claim.operation]
        return Kind.RETURN if returns else Kind.PART_TRIP

    def _ride(self, trip: Trip, vehicle: int | None, waiting_since: int | None) -> Activity[None]:
        floor, clock, stations = self._floor, self._floor.clock, self._floor.shop.stations
        kind, operation = trip.step
        drive, drawn = self._drive(kind.name, operation, trip.origin, trip.destination)
        way, start = (stations[trip.origin], stations[trip.destination]), clock.now
        yield clock.timeout(drive + 2 * self._fleet.handling * floor.luck.scale)
        floor.trips.append(
            TripRecord(
                self._kind,
                vehicle,
                trip.item,
                *way,
                start,
                clock.now,
                trip.copy,
                waiting_since,
                drawn,
            )
        )

    def _drive(
        self, leg: str, operation: int, origin: int, destination: int
    ) -> tuple[int, int | None]:
        """How long a drive takes, and the same again if chance had a hand in it."""
        luck = self._floor.luck
        nominal = self._fleet.travel.item(origin, destination) * luck.scale
        drawn = luck.drive(leg, operation, nominal)
        return nominal if drawn is None else drawn, drawn

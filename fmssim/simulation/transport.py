"""A fleet at work: a vehicle's empty leg to a pick-up, and the loaded trip from there."""

from fmssim.model.plan.steps import Kind, Step
from fmssim.model.schedule import TripRecord
from fmssim.simulation.clock import Activity, Phase
from fmssim.simulation.dispatch import FleetName, PlanDispatcher, RuleDispatcher, TripRequest
from fmssim.simulation.pool import Claim, Pool, Unit
from fmssim.simulation.state import RunState
from fmssim.simulation.vehicle_rules import VehicleRule


class TransportSystem:
    """The part AGVs or the tool AGVs. Without a `rule` they follow the plan."""

    def __init__(self, state: RunState, name: FleetName, rule: VehicleRule | None) -> None:
        self._state, self._name = state, name
        fleet = self._fleet = state.shop.part_fleet if name == "part" else state.shop.tool_fleet
        self.instant = fleet.instant
        phase = Phase.PART_AGVS if name == "part" else Phase.TOOL_AGVS
        self.vehicles = Pool(state, fleet.resource, phase, fleet.travel.item, self._drive_empty)
        self._dispatcher: PlanDispatcher | RuleDispatcher | None = None
        if fleet.size and not fleet.instant:
            self._dispatcher = (
                RuleDispatcher(state, name, self.vehicles, rule, phase)
                if rule
                else PlanDispatcher(state, name, self.vehicles)
            )

    def carry(self, request: TripRequest) -> Activity[None]:
        """Take a ready item to its destination."""
        if self._dispatcher:
            claim = yield from self._dispatcher.claim(request)
            yield from self._drive_loaded(request, claim.number + 1, waiting_since=claim.value)
            claim.unit.station = request.destination
            self.vehicles.release(claim)
        elif self._fleet.size is None:
            yield from self._drive_loaded(request, None, None)
        else:
            stations = self._state.shop.stations
            yield self._state.clock.wait_for_ever(
                f"{request.item} waits for a {self._name} AGV from {stations[request.origin]} to "
                f"{stations[request.destination]}, but transport.{self._name}_agvs is 0; "
                "give at least 1"
            )

    def cancel(self, step: Step) -> None:
        """Say that a trip is not needed, since its item is already there."""
        if isinstance(self._dispatcher, PlanDispatcher):
            self._dispatcher.cancel(step)

    def _drive_empty(self, vehicle: Unit, claim: Claim) -> Activity[None]:
        """Drive to the pick-up. The vehicle then waits there until the item is ready."""
        if vehicle.station == claim.station:
            return
        state, clock, stations = self._state, self._state.clock, self._state.shop.stations
        leg = f"empty before {self._trip_kind(claim).name}"
        drive, drawn = self._driving_time(leg, claim.operation, vehicle.station, claim.station)
        route, start = (stations[vehicle.station], stations[claim.station]), clock.now
        yield clock.timeout(drive)
        state.trips.append(
            TripRecord(self._name, vehicle.number + 1, None, *route, start, clock.now, drawn=drawn)
        )

    def _trip_kind(self, claim: Claim) -> Kind:
        """Only for its return is a part picked up at the machine of the claim's own operation."""
        if self._name == "tool":
            return Kind.TOOL_TRIP
        returns = claim.station == self._state.order.choices.machine[claim.operation]
        return Kind.RETURN if returns else Kind.PART_TRIP

    def _drive_loaded(
        self, request: TripRequest, vehicle: int | None, waiting_since: int | None
    ) -> Activity[None]:
        state, clock, stations = self._state, self._state.clock, self._state.shop.stations
        (kind, operation), item, origin, destination, copy = request
        drive, drawn = self._driving_time(kind.name, operation, origin, destination)
        route, start = (stations[origin], stations[destination]), clock.now
        yield clock.timeout(drive + state.ticks(2 * self._fleet.handling))
        state.trips.append(
            TripRecord(
                self._name, vehicle, item, *route, start, clock.now, copy, waiting_since, drawn
            )
        )

    def _driving_time(
        self, leg: str, operation: int, origin: int, destination: int
    ) -> tuple[int, int | None]:
        """How long a drive takes, and the same time again if it was drawn at random."""
        nominal = self._state.ticks(self._fleet.travel.item(origin, destination))
        drawn = self._state.streams.drive(leg, operation, nominal)
        return nominal if drawn is None else drawn, drawn

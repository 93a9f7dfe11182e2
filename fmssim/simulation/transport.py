"""A fleet's processes: a vehicle's empty trip to a pickup, and the loaded trip from there."""

from collections.abc import Iterable, Sequence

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
        self.instant, self.has_rule = fleet.instant, rule is not None
        phase = Phase.PART_AGVS if name == "part" else Phase.TOOL_AGVS
        self.vehicles = Pool(state, fleet.resource, phase, fleet.travel.item, self._drive_empty)
        self._dispatcher: PlanDispatcher | RuleDispatcher | None = None
        if fleet.size and not fleet.instant:
            self._dispatcher = (
                RuleDispatcher(state, name, self.vehicles, rule, phase)
                if rule
                else PlanDispatcher(state, name, self.vehicles)
            )

    def carry(
        self, request: TripRequest, copies: Sequence[Claim] = (), place: Claim | None = None
    ) -> Activity[None]:
        """Take a ready item to its destination.

        For a tool, `copies` has the claim on it. A part leaves its `place` as the trip starts.
        """
        state, clock, stations = self._state, self._state.clock, self._state.shop.stations
        (kind, operation), item, origin, destination, copy, _ = request
        vehicle = yield from self.get_vehicle(request)
        self.pick_up(copies)
        drive, drawn = self.driving_time(kind.name, operation, origin, destination)
        route, start = (stations[origin], stations[destination]), clock.now
        end = start + drive + state.ticks(2 * self._fleet.handling)
        number, since = (vehicle.number + 1, vehicle.value) if vehicle else (None, None)
        trip = TripRecord(self._name, number, item, *route, start, end, copy, since, drawn)
        if place:  # the trip that makes room is recorded before the one that takes it
            state.trips.append(trip)
            place.pool.release(place)
        yield clock.timeout(end - start)
        if not place:
            state.trips.append(trip)
        self.release(vehicle, destination)

    def get_vehicle(self, request: TripRequest) -> Activity[Claim | None]:
        """Wait until a vehicle stands at the pickup. None at once where none is needed."""
        if self._dispatcher:
            return (yield from self._dispatcher.claim(request))
        if self._fleet.size is not None and not self.instant:
            stations = self._state.shop.stations
            yield self._state.clock.wait_for_ever(
                f"{request.item} waits for a {self._name} AGV from {stations[request.origin]} to "
                f"{stations[request.destination]}, but transport.{self._name}_agvs is 0; "
                "give at least 1"
            )
        return None

    def release(self, vehicle: Claim | None, station: int) -> None:
        """Leave a vehicle where its trip has ended."""
        if vehicle:
            vehicle.unit.station = station
            self.vehicles.release(vehicle)

    def pick_up(self, copies: Sequence[Claim]) -> None:
        """The copies of these claims leave their magazines as they are loaded."""
        if copies and self._state.tooling:
            machines = len(self._state.shop.machines)
            self._state.tooling.pick_up((c.pool.resource - machines, c.number) for c in copies)

    def nearest_call(self, station: int, calls: Iterable[int]) -> int:
        """Where a vehicle on a round goes next; its own station comes first of all."""
        travel = self._fleet.travel
        return min(calls, key=lambda call: (call != station, travel.item(station, call), call))

    def cancel(self, step: Step) -> None:
        """Cancel a trip, because its item is already at the destination."""
        if isinstance(self._dispatcher, PlanDispatcher):
            self._dispatcher.cancel(step)

    def _drive_empty(self, vehicle: Unit, claim: Claim) -> Activity[None]:
        """Drive to the pickup. The vehicle then waits there until the item is ready."""
        if claim.other_stations:
            calls = claim.station, *claim.other_stations
            claim.station = self.nearest_call(vehicle.station, calls)
        if vehicle.station == claim.station:
            return
        state, clock, stations = self._state, self._state.clock, self._state.shop.stations
        leg = f"empty before {self._trip_kind(claim).name}"
        drive, drawn = self.driving_time(leg, claim.operation, vehicle.station, claim.station)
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

    def driving_time(
        self, leg: str, operation: int, origin: int, destination: int
    ) -> tuple[int, int | None]:
        """How long a drive takes, and the same time again if it was drawn at random."""
        nominal = self._state.ticks(self._fleet.travel.item(origin, destination))
        drawn = self._state.streams.drive(leg, operation, nominal)
        return nominal if drawn is None else drawn, drawn

"""The two ways in which a trip gets its vehicle: in the plan's order, or by a dispatching rule."""

import heapq
from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

import simpy

from fmssim.model.errors import InputError
from fmssim.model.plan.steps import Step
from fmssim.model.scenario.shop import NO_DUE
from fmssim.model.ticks import Number
from fmssim.simulation.clock import Activity, Decision
from fmssim.simulation.pick_ups import part_pick_ups, tool_pick_ups
from fmssim.simulation.pool import CANCELLED, UNKNOWN, Claim, Pool
from fmssim.simulation.state import RunState
from fmssim.simulation.vehicle_rules import Call, Vehicle, VehicleRule, fifo, nearest

FleetName = Literal["part", "tool"]


class TripRequest(NamedTuple):
    """An item that is ready to be moved. `copy` counts from 1, and goes with a tool.

    A kit's round also stops at `other_origins`, in an order that depends on its vehicle.
    """

    step: Step
    item: str
    origin: int
    destination: int
    copy: int | None = None
    other_origins: tuple[int, ...] = ()


class PlanDispatcher:
    """Every trip claims its vehicle before the run starts, so a vehicle can depart early."""

    def __init__(self, state: RunState, name: FleetName, vehicles: Pool) -> None:
        self._vehicles = vehicles
        pick_ups = part_pick_ups(state) if name == "part" else tool_pick_ups(state)
        self._claims = {
            step: vehicles.claim(step.operation, stations[0], number, stations[1:])
            for step, (stations, number) in pick_ups.items()
        }

    def claim(self, request: TripRequest) -> Activity[Claim]:
        claim = self._claims.pop(request.step)
        if claim.station == UNKNOWN:
            self._vehicles.locate(claim, request.origin, request.other_origins)
        yield claim
        return claim

    def cancel(self, step: Step) -> None:
        """Withdraw the claim, if there is one, of a trip that is not needed."""
        if step in self._claims:
            self._vehicles.locate(self._claims.pop(step), CANCELLED)


class _WaitingCall(NamedTuple):
    sort_key: tuple[int, int]
    call: Call
    answer: simpy.Event


class RuleDispatcher:
    """Ready items request transport, and a rule pairs the requests (calls) with idle vehicles.

    The built-in rules never look past the first call from the same stations, nor past the lowest
    vehicle at a station. They are shown only those, so that a long queue does not slow them down.
    """

    def __init__(
        self,
        state: RunState,
        name: FleetName,
        vehicles: Pool,
        rule: VehicleRule,
        phase: int,
    ) -> None:
        self._state, self._name, self._vehicles, self._rule = state, name, vehicles, rule
        self._fleet = state.shop.part_fleet if name == "part" else state.shop.tool_fleet
        self._shown_per_station = 1 if rule in (fifo, nearest) else None
        self._waiting: dict[tuple[int, ...], list[_WaitingCall]] = {}  # a heap for each pickup
        self._travel: dict[int, Mapping[str, Number]] = {}
        self._decision = Decision(state.clock, phase, self._pair_one)
        vehicles.on_idle = self._decision.schedule

    def claim(self, request: TripRequest) -> Activity[Claim]:
        clock = self._state.clock
        sort_key = (0 if self._rule is nearest else clock.now, request.step.operation)
        waiting = _WaitingCall(sort_key, self._call(request), clock.event())
        stations = request.origin, *request.other_origins
        heapq.heappush(self._waiting.setdefault(stations, []), waiting)
        self._decision.schedule()
        claim: Claim = yield waiting.answer
        yield claim
        return claim

    def _pair_one(self) -> None:
        if not (self._waiting and self._vehicles.idle):
            return
        shown = sorted(
            (waiting, stations)
            for stations, queue in self._waiting.items()
            for waiting in queue[: self._shown_per_station]
        )
        position, vehicle = self._ask_rule([waiting.call for waiting, _ in shown])
        waiting, stations = shown[position]
        queue = self._waiting[stations]
        if queue[0] is waiting:
            heapq.heappop(queue)
        else:
            queue.remove(waiting)
            heapq.heapify(queue)
        if not queue:
            del self._waiting[stations]
        claim = self._vehicles.claim(waiting.call.position, stations[0], vehicle, stations[1:])
        waiting.answer.succeed(claim)
        self._decision.schedule()

    def _ask_rule(self, calls: list[Call]) -> tuple[int, int]:
        """The position of the chosen call in the list, and the chosen vehicle."""
        state = self._state
        vehicles = sorted(
            Vehicle(number + 1, state.shop.stations[station], self._travel_from(station))
            for station, numbers in self._vehicles.idle.items()
            for number in numbers[: self._shown_per_station]
        )
        answer = self._rule(list(calls), list(vehicles), state.time(state.clock.now))
        match answer:
            case (call, vehicle) if call in calls and vehicle in vehicles:
                return calls.index(call), vehicles[vehicles.index(vehicle)].number - 1
        raise InputError(
            f"the vehicle dispatching rule returned {answer!r:.80}; "
            "it must return a pair of one of the calls and one of the vehicles that it is given"
        )

    def _call(self, request: TripRequest) -> Call:
        state, shop, operation = self._state, self._state.shop, request.step.operation
        part, others = shop.part_of[operation], request.other_origins
        return Call(
            fleet=self._name,
            item=request.item,
            origin=shop.stations[request.origin],
            destination=shop.stations[request.destination],
            since=state.time(state.clock.now),
            part=shop.parts[part],
            due=None if shop.due[part] == NO_DUE else shop.time(shop.due[part]),
            priority=state.order.rank[operation],
            position=operation,
            other_origins=tuple(shop.stations[station] for station in others) if others else (),
        )

    def _travel_from(self, station: int) -> Mapping[str, Number]:
        if station not in self._travel:
            shop = self._state.shop
            times = map(shop.time, self._fleet.travel[station].tolist())
            self._travel[station] = MappingProxyType(dict(zip(shop.stations, times, strict=True)))
        return self._travel[station]

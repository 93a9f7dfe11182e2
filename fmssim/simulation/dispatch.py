"""The two ways in which a trip gets its vehicle: booked in the plan's order, or called."""

import heapq
from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal, NamedTuple

import simpy

from fmssim.model.errors import InputError
from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.steps import Kind, Step
from fmssim.model.scenario.shop import NO_DUE, Fleet
from fmssim.model.ticks import Number
from fmssim.simulation.clock import Activity, Decision
from fmssim.simulation.floor import Floor
from fmssim.simulation.pool import NOWHERE, UNKNOWN, Claim, Pool
from fmssim.simulation.vehicle_rules import Call, Vehicle, VehicleRule, fifo, nearest


class Trip(NamedTuple):
    """An item's need to be moved. `copy` counts from 1, and goes with a tool."""

    step: Step
    item: str
    origin: int
    destination: int
    copy: int | None = None


class Bookings:
    """Every trip claims its vehicle before the run starts, so a vehicle can set off early."""

    def __init__(self, floor: Floor, kind: Literal["part", "tool"], vehicles: Pool) -> None:
        self._vehicles = vehicles
        pick_ups = _part_pick_ups(floor) if kind == "part" else _tool_pick_ups(floor)
        self._claims = {
            step: Claim(vehicles, step.operation, place, number)
            for step, (place, number) in pick_ups.items()
        }

    def claim(self, trip: Trip) -> Activity[Claim]:
        claim = self._claims.pop(trip.step)
        if claim.place == UNKNOWN:
            self._vehicles.locate(claim, trip.origin)
        yield claim
        return claim

    def cancel(self, step: Step) -> None:
        """Withdraw the booking, if there is one, of a trip that is not needed."""
        if step in self._claims:
            self._vehicles.locate(self._claims.pop(step), NOWHERE)


def _part_pick_ups(floor: Floor) -> dict[Step, tuple[int, int]]:
    """The station and the planned vehicle of each trip, in the plan's order."""
    choices, part_of = floor.order.choices, floor.shop.part_of.tolist()
    place = [floor.load_unload] * len(floor.shop.parts)
    pick_ups = {}
    for step in floor.order.steps:
        part = part_of[step.operation]
        if step.kind is Kind.PART_TRIP:
            pick_ups[step] = place[part], choices.part_vehicle[step.operation]
            place[part] = choices.machine[step.operation]
        elif step.kind is Kind.RETURN:
            pick_ups[step] = place[part], choices.return_vehicle[part]
    return pick_ups


def _tool_pick_ups(floor: Floor) -> dict[Step, tuple[int, int]]:
    choices = floor.order.choices
    pooled = {tool for tool, copy in zip(choices.tool, choices.copy, strict=True) if copy == OPEN}
    place: dict[tuple[int, int], int] = {}
    pick_ups = {}
    for step in floor.order.steps:
        i = step.operation
        copy = choices.tool[i], choices.copy[i]
        if step.kind is Kind.TOOL_TRIP:
            origin = UNKNOWN if copy[0] in pooled else place.get(copy, floor.shop.tool_fleet.home)
            pick_ups[step] = origin, choices.tool_vehicle[i]
        elif step.kind is Kind.OPERATION:
            place[copy] = choices.machine[i]
    return pick_ups


class _Waiting(NamedTuple):
    seniority: tuple[int, int]
    call: Call
    answer: simpy.Event


class Switchboard:
    """Ready items call, and a rule pairs the calls with idle vehicles, one pair at a time.

    Our own rules never look past the first call and the lowest vehicle at a station. They are shown
    only those, so that a long queue does not slow them down.
    """

    def __init__(
        self,
        floor: Floor,
        kind: Literal["part", "tool"],
        vehicles: Pool,
        rule: VehicleRule,
        turn: int,
    ) -> None:
        self._floor, self._kind, self._vehicles, self._rule = floor, kind, vehicles, rule
        self._fleet: Fleet = getattr(floor.shop, f"{kind}_fleet")
        self._shown = 1 if rule in (fifo, nearest) else None
        self._waiting: dict[int, list[_Waiting]] = {}  # a heap for each station
        self._travel: dict[int, Mapping[str, Number]] = {}
        self._decision = Decision(floor.clock, turn, self._pair_one)
        vehicles.on_idle = self._decision.ask

    def claim(self, trip: Trip) -> Activity[Claim]:
        clock = self._floor.clock
        seniority = (0 if self._rule is nearest else clock.now, trip.step.operation)
        waiting = _Waiting(seniority, self._call(trip), clock.event())
        heapq.heappush(self._waiting.setdefault(trip.origin, []), waiting)
        self._decision.ask()
        claim: Claim = yield waiting.answer
        yield claim
        return claim

    def _pair_one(self) -> None:
        if not (self._waiting and self._vehicles.idle):
            return
        shown = sorted(
            (waiting, station)
            for station, queue in self._waiting.items()
            for waiting in queue[: self._shown]
        )
        place, vehicle = self._ask_rule([waiting.call for waiting, _ in shown])
        waiting, station = shown[place]
        queue = self._waiting[station]
        if queue[0] is waiting:
            heapq.heappop(queue)
        else:
            queue.remove(waiting)
            heapq.heapify(queue)
        if not queue:
            del self._waiting[station]
        waiting.answer.succeed(Claim(self._vehicles, waiting.call.position, station, vehicle))
        self._decision.ask()

    def _ask_rule(self, calls: list[Call]) -> tuple[int, int]:
        """The place of the chosen call in the list, and the chosen vehicle."""
        floor = self._floor
        vehicles = sorted(
            Vehicle(number + 1, floor.shop.stations[station], self._travel_from(station))
            for station, numbers in self._vehicles.idle.items()
            for number in numbers[: self._shown]
        )
        answer = self._rule(list(calls), list(vehicles), floor.time(floor.clock.now))
        match answer:
            case (call, vehicle) if call in calls and vehicle in vehicles:
                return calls.index(call), vehicles[vehicles.index(vehicle)].number - 1
        raise InputError(
            f"the vehicle rule returned {answer!r:.80}; "
            "it must return a pair of one of the calls and one of the vehicles that it is given"
        )

    def _call(self, trip: Trip) -> Call:
        floor, shop, operation = self._floor, self._floor.shop, trip.step.operation
        part = shop.part_of[operation]
        return Call(
            fleet=self._kind,
            item=trip.item,
            origin=shop.stations[trip.origin],
            destination=shop.stations[trip.destination],
            since=floor.time(floor.clock.now),
            part=shop.parts[part],
            due=None if shop.due[part] == NO_DUE else shop.time(shop.due[part]),
            priority=floor.order.rank[operation],
            position=operation,
        )

    def _travel_from(self, station: int) -> Mapping[str, Number]:
        if station not in self._travel:
            shop = self._floor.shop
            times = map(shop.time, self._fleet.travel[station].tolist())
            self._travel[station] = MappingProxyType(dict(zip(shop.stations, times, strict=True)))
        return self._travel[station]

"""The units of one of the shop's resources, and claims on them.

SimPy's own resources cannot serve here: their units have no number and no station, and they go to
whichever request of an instant happens to come first.
"""

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Callable
from itertools import islice

import simpy

from fmssim.model.plan.choices import OPEN
from fmssim.simulation.clock import Activity, Clock, Decision
from fmssim.simulation.state import RunState

# In place of the station of a claim on a vehicle:
UNKNOWN = -2  # the copy to be picked up is still to be chosen
CANCELLED = -3  # the trip turned out not to be needed


class Unit:
    """One machine, copy, pallet, place or the like. The first of its `claims` is the one it serves.

    It is not `idle` while it has claims, nor before the time from which it is `available`.
    """

    def __init__(self, clock: Clock, number: int, station: int) -> None:
        self.number, self.station = number, station
        self.claims: deque[Claim] = deque()
        self.available = self.idle = False
        self.last_operation: int | None = None
        self.granted = clock.event()


class Claim(simpy.Event):
    """A request for a unit at a station. It succeeds once the unit is ready there.

    It may name a unit by `number`; an OPEN one gets its number and `unit` from the pool.
    For a round, a vehicle may be ready at one of `other_stations` instead. A claim on a copy that
    has to travel gets the `origin` at which the copy was when it became free.
    """

    unit: Unit
    origin: int
    other_stations: tuple[int, ...]

    def __init__(self, pool: "Pool", operation: int, station: int, number: int) -> None:
        super().__init__(pool.clock)
        self.pool, self.operation, self.station, self.number = pool, operation, station, number


class Pool:
    """The identical units of one resource, which serve claims in the order they were made.

    A claim that names a unit queues for that one. An open claim takes the first to become free, the
    nearest if several are, and no later claim passes it meanwhile. `prepare` is what a unit does
    between being granted to a claim and being ready for it, such as travelling to its station.
    """

    def __init__(
        self,
        state: RunState,
        resource: int,
        phase: int,
        distance: Callable[[int, int], int] = lambda origin, destination: 0,
        prepare: Callable[[Unit, Claim], Activity[None]] | None = None,
    ) -> None:
        clock = self.clock = state.clock
        row = state.shop.resources[resource]
        self.kind, self.name, self.change, size = row.kind, row.name, row.change, row.units or 0
        self.resource = resource
        self.units: list[Unit] = []
        self.idle: dict[int, list[int]] = {}  # the idle units' sorted numbers, by station
        self._queue: deque[Claim] = deque()  # an open claim, and all made after it
        self.on_idle: Callable[[], None] = self._advance_queue
        self._distance, self._prepares = distance, prepare is not None
        self._choice = Decision(clock, phase, self._choose_unit)
        for number in range(size):
            time, station = state.unit_start(resource, number)
            unit = Unit(clock, number, station)
            self.units.append(unit)
            if time:
                clock.timeout(state.ticks(time), unit).callbacks.append(
                    lambda due: self._make_available(due.value)
                )
            else:
                self._make_available(unit)
            if prepare:
                clock.process(self._unit_life(unit, prepare))

    def claim(
        self, operation: int, station: int, number: int = OPEN, other_stations: tuple[int, ...] = ()
    ) -> Claim:
        """Request a unit for an operation, behind all earlier claims."""
        claim = Claim(self, operation, station, number)
        claim.other_stations = other_stations
        if self._queue or number == OPEN:
            self._queue.append(claim)
            self._advance_queue()
        else:
            self._queue_for(self.units[number], claim)
        return claim

    def nearest(self, *stations: int) -> int:
        """The idle unit nearest to any of these stations; of several, the lowest."""
        idle, distance = self.idle.items(), self._distance
        return min((distance(at, to), units[0]) for to in stations for at, units in idle)[1]

    def release(self, claim: Claim) -> None:
        """Give a granted claim's unit to the next claim."""
        unit = claim.unit
        unit.last_operation = unit.claims.popleft().operation
        self._serve(unit)

    def locate(self, claim: Claim, station: int, other_stations: tuple[int, ...] = ()) -> None:
        """Replace a claim's UNKNOWN station, or withdraw the claim with CANCELLED."""
        claim.station, claim.other_stations = station, other_stations
        if claim.number != OPEN:
            unit = self.units[claim.number]
            if unit.available and claim in islice(unit.claims, 1):
                self._serve(unit)
        self._advance_queue()

    def _make_available(self, unit: Unit) -> None:
        unit.available = True
        self._serve(unit)

    def _unit_life(
        self, unit: Unit, prepare: Callable[[Unit, Claim], Activity[None]]
    ) -> Activity[None]:
        while True:
            claim: Claim = yield unit.granted
            unit.granted = self.clock.event()
            yield from prepare(unit, claim)
            unit.station = claim.station
            claim.succeed(self.clock.now)

    def _advance_queue(self) -> None:
        """Pass claims on to their units, up to the first open one."""
        queue = self._queue
        while queue and (queue[0].number != OPEN or queue[0].station == CANCELLED):
            claim = queue.popleft()
            if claim.station != CANCELLED:
                self._queue_for(self.units[claim.number], claim)
        if queue and self.idle and queue[0].station != UNKNOWN:
            self._choice.schedule()

    def _choose_unit(self) -> None:
        claim = self._queue[0]
        claim.number = self.nearest(claim.station, *claim.other_stations)
        self._advance_queue()

    def _queue_for(self, unit: Unit, claim: Claim) -> None:
        claim.unit = unit
        unit.claims.append(claim)
        if unit.idle:
            unit.idle = False
            at_station = self.idle[unit.station]
            del at_station[bisect_left(at_station, unit.number)]
            if not at_station:
                del self.idle[unit.station]
            self._serve(unit)

    def _serve(self, unit: Unit) -> None:
        """Grant a free unit to its first claim, or make it idle if it has none."""
        claims = unit.claims
        while claims and claims[0].station == CANCELLED:
            claims.popleft()
        if not claims:
            unit.idle = True
            insort(self.idle.setdefault(unit.station, []), unit.number)
            self.on_idle()
        elif not self._prepares:
            unit.station = claims[0].station
            claims[0].succeed()
        elif claims[0].station != UNKNOWN:
            unit.granted.succeed(claims[0])

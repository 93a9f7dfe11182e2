"""The SimPy resource behind every machine, tool, fleet and set of pallets."""

from bisect import bisect_left, insort
from collections import deque
from collections.abc import Callable
from itertools import islice

from simpy.resources.base import BaseResource, Get, Put

from fmssim.model.plan.choices import OPEN
from fmssim.simulation.clock import Activity, Clock, Decision

# Stand-ins for a station.
ANYWHERE = -1  # a pallet, or a preloaded copy that has not been used yet
UNKNOWN = -2  # the pick-up of a trip whose copy is still to be chosen
NOWHERE = -3  # the pick-up of a trip that turned out not to be needed


class Unit:
    """One machine, copy, pallet or vehicle. The first of its `claims` is the one it serves."""

    def __init__(self, clock: Clock, number: int, place: int) -> None:
        self.number, self.place = number, place
        self.claims: deque[Claim] = deque()
        self.last_operation: int | None = None
        self.summons = clock.event()

    def next_claim(self) -> Activity["Claim"]:
        """For a unit that travels: wait until it is granted to a claim."""
        claim: Claim = yield self.summons
        self.summons = self.summons.env.event()
        return claim


class Claim(Put["Pool"]):
    """A request for a unit at a station. It succeeds once the unit is there.

    It may name a unit by `number`; an OPEN one gets its number and `unit` from the pool.
    """

    unit: Unit

    def __init__(self, pool: "Pool", operation: int, place: int, number: int = OPEN) -> None:
        self.operation, self.place, self.number = operation, place, number
        super().__init__(pool)


class Pool(BaseResource[Claim, Get["Pool"]]):
    """Like units that serve claims in the order in which they were made.

    A claim that names a unit queues for that one. An open claim takes the first to come free, the
    nearest if several are, and no later claim passes it meanwhile. Units that `travel` have a life
    of their own, which is summoned and completes the claim on arrival.
    """

    PutQueue = deque
    put_queue: deque[Claim]

    def __init__(
        self,
        clock: Clock,
        name: str,
        size: int,
        turn: int,
        home: int = ANYWHERE,
        distance: Callable[[int, int], int] = lambda origin, destination: 0,
        travel: bool = False,
    ) -> None:
        super().__init__(clock, size)
        self.name = name
        self.units = [Unit(clock, number, home) for number in range(size)]
        self.idle = {home: list(range(size))} if size else {}  # sorted numbers, by station
        self.on_idle: Callable[[], None] = self._trigger_put
        self._distance, self._travel = distance, travel
        self._choice = Decision(clock, turn, self._choose_unit)

    def nearest(self, place: int) -> int:
        """The idle unit nearest to a station; of several, the lowest."""
        return min((self._distance(at, place), units[0]) for at, units in self.idle.items())[1]

    def release(self, claim: Claim) -> None:
        """Give a granted claim's unit to whoever is next."""
        unit = claim.unit
        unit.last_operation = unit.claims.popleft().operation
        self._serve(unit)

    def locate(self, claim: Claim, place: int) -> None:
        """Give a claim whose place was UNKNOWN its station, or withdraw it with NOWHERE."""
        claim.place = place
        if claim.number != OPEN and claim in islice(self.units[claim.number].claims, 1):
            self._serve(claim.unit)
        self._trigger_put()

    def _trigger_put(self, get_event: Get["Pool"] | None = None) -> None:
        """Move the line up. SimPy calls this for each new claim."""
        line = self.put_queue
        while line and (line[0].number != OPEN or line[0].place == NOWHERE):
            claim = line.popleft()
            if claim.place != NOWHERE:
                self._queue_for(self.units[claim.number], claim)
        if line and self.idle and line[0].place != UNKNOWN:
            self._choice.ask()

    def _choose_unit(self) -> None:
        claim = self.put_queue[0]
        claim.number = self.nearest(claim.place)
        self._trigger_put()

    def _queue_for(self, unit: Unit, claim: Claim) -> None:
        claim.unit = unit
        unit.claims.append(claim)
        if len(unit.claims) == 1:
            neighbours = self.idle[unit.place]
            del neighbours[bisect_left(neighbours, unit.number)]
            if not neighbours:
                del self.idle[unit.place]
            self._serve(unit)

    def _serve(self, unit: Unit) -> None:
        claims = unit.claims
        while claims and claims[0].place == NOWHERE:
            claims.popleft()
        if not claims:
            insort(self.idle.setdefault(unit.place, []), unit.number)
            self.on_idle()
        elif not self._travel:
            unit.place = claims[0].place
            claims[0].succeed()
        elif claims[0].place != UNKNOWN:
            unit.summons.succeed(claims[0])

"""An order of steps in which no part goes to a full machine."""

import heapq
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import pairwise

from fmssim.model.plan.choices import OPEN, Choices
from fmssim.model.plan.precedence import Arc, DeadlockError, describe_circle
from fmssim.model.plan.step import OF_PART, Kind, Step
from fmssim.model.scenario.shop import Shop

NOWHERE = -1


def place_arcs(shop: Shop, choices: Choices, steps: list[Step]) -> Iterator[Arc]:
    """For named places: a part sets off for its place once the part before it there has left."""
    visits: dict[tuple[int, int], list[list[int]]] = defaultdict(list)  # arrival and departure
    current: dict[int, list[int]] = {}
    for node, (kind, i) in enumerate(steps):
        if kind not in OF_PART:
            continue
        part = shop.part_of.item(i)
        if part in current:
            current[part][1] = node
            if kind is not Kind.OPERATION:
                del current[part]
        if kind is Kind.PART_TRIP and choices.place[i] != OPEN:
            current[part] = [node, node]
            visits[choices.machine[i], choices.place[i]].append(current[part])
    for (machine, place), own in visits.items():
        for (_, departure), (arrival, _) in pairwise(own):
            yield departure, arrival, f"place {place + 1} at {shop.machines[machine]}"


class OpenPlaces:
    """Takes, again and again, the first step that waits for nothing and finds room.

    A part is *in turn* once the parts of all earlier operations on its next machine are there.
    It goes there sooner only on a trip that the plan has `fixed`, or if nothing else can happen,
    and only if that leaves a place for those that are in turn.
    """

    def __init__(
        self, shop: Shop, choices: Choices, steps: list[Step], arcs: list[Arc], fixed: set[int]
    ) -> None:
        assert shop.places
        self._shop, self._machine, self._steps, self._arcs = shop, choices.machine, steps, arcs
        self._capacity, self._has_store = shop.places.capacity, shop.places.store
        self._fixed, self._part_of = fixed, shop.part_of.tolist()
        self._successors: list[list[int]] = [[] for _ in steps]
        self._waits = [0] * len(steps)
        for first, second, _ in arcs:
            self._successors[first].append(second)
            self._waits[second] += 1
        self._of_part: list[deque[int]] = [deque() for _ in shop.parts]  # the steps still to come
        self._on_machine: list[deque[int]] = [deque() for _ in shop.machines]  # operations only
        for node, (kind, i) in enumerate(steps):
            if kind in OF_PART:
                self._of_part[self._part_of[i]].append(node)
            if kind is Kind.OPERATION:
                self._on_machine[self._machine[i]].append(node)
        self._station = [start.station for start in shop.part_starts]
        self._present: dict[int, dict[int, bool]] = {m: {} for m in self._capacity}  # is finished
        self._stays_until = [NOWHERE] * len(shop.parts)  # the last operation of its visit
        self._ready = [node for node in range(len(steps)) if not self._waits[node]]
        self._held_back: set[int] = set()  # ready, but for room or their turn
        self._freeing: set[int] = set()  # those of them for which another step may be waiting
        self._order: list[Step] = []

    def order(self, source: str) -> list[Step]:
        """The steps, and the trips to the store that make room. Refuses a deadlock."""
        while (node := self._next()) is not None:
            self._take(node)
        if self._held_back:
            remedy = "add places" if self._has_store else "add places, or allow buffers.store"
            circle = describe_circle(self._blocked(), lambda n: self._steps[n].describe(self._shop))
            raise DeadlockError(
                f"{source}: the plan would deadlock: {circle}; "
                f"change a priority on this circle, {remedy}"
            )
        return self._order

    def _next(self) -> int | None:
        while self._ready:
            node = heapq.heappop(self._ready)
            if self._destination(node) is None or self._may_go(node, early=node in self._fixed):
                return node
            self._held_back.add(node)
            if self._origin(node) in self._capacity or len(self._successors[node]) > 1:
                self._freeing.add(node)
        wanted = {self._destination(node) for node in self._freeing}
        wanted |= {m for m, there in self._present.items() if len(there) == self._capacity[m]}
        possible = (node for node in self._freeing if self._may_go(node, early=True))
        return min(possible, key=lambda n: (self._origin(n) not in wanted, n), default=None)

    def _part(self, node: int) -> int:
        return int(self._part_of[self._steps[node].operation])

    def _origin(self, node: int) -> int:
        return self._station[self._part(node)]

    def _destination(self, node: int) -> int | None:
        """The machine at which a step needs a place. After the store, an operation may need one."""
        kind, i = self._steps[node]
        machine = self._machine[i]
        comes = kind in (Kind.PART_TRIP, Kind.OPERATION) and self._origin(node) != machine
        return machine if comes and machine in self._capacity else None

    def _in_turn(self, machine: int) -> int | None:
        """The machine's first operation whose part is not there for it."""
        for node in self._on_machine[machine]:
            part, i = self._part(node), self._steps[node].operation
            if self._station[part] != machine or i > self._stays_until[part]:
                return node
        return None

    def _may_go(self, node: int, early: bool) -> bool:
        i = self._steps[node].operation
        machine = self._machine[i]
        there, capacity, turn = (
            self._present[machine],
            self._capacity[machine],
            self._in_turn(machine),
        )
        if len(there) == capacity and self._to_store(machine) is None:
            return False
        if turn is not None and self._steps[turn].operation == i:
            return True
        return early and sum(not finished for finished in there.values()) + 1 < capacity

    def _to_store(self, machine: int) -> int | None:
        """The finished part that is needed latest, among those that do not leave for LU anyway."""
        finished = [
            (next(n for n in own if self._steps[n].kind is Kind.OPERATION), part)
            for part, is_finished in self._present[machine].items()
            if self._has_store and is_finished
            if self._steps[(own := self._of_part[part])[0]].kind is not Kind.RETURN
        ]
        return max(finished)[1] if finished else None

    def _take(self, node: int) -> None:
        (kind, i), machine = self._steps[node], self._destination(node)
        part, changed = self._part_of[i], {self._origin(node), self._machine[i]}
        self._held_back.discard(node)
        self._freeing.discard(node)
        if machine is not None and len(self._present[machine]) == self._capacity[machine]:
            stored = self._to_store(machine)
            assert stored is not None
            self._move(stored, self._shop.part_fleet.home)
            self._order.append(
                Step(Kind.RETURN, self._steps[self._of_part[stored][0]].operation - 1)
            )
        if kind is Kind.OPERATION and machine is not None:
            self._order.append(Step(Kind.PART_TRIP, i))
        self._order.append(self._steps[node])
        if kind in OF_PART:
            self._advance(part, kind, i)
        for successor in self._successors[node]:
            self._waits[successor] -= 1
            if not self._waits[successor]:
                heapq.heappush(self._ready, successor)
        for station in changed & self._capacity.keys():
            self._release(station)

    def _advance(self, part: int, kind: Kind, operation: int) -> None:
        machine, own = self._machine[operation], self._of_part[part]
        station = self._shop.part_fleet.home if kind is Kind.RETURN else machine
        if station != self._station[part]:
            self._move(part, station)
            for node in own:
                if self._steps[node].kind is Kind.OPERATION:
                    self._stays_until[part] = self._steps[node].operation
                elif node != own[0]:
                    break
        own.popleft()
        if kind is Kind.OPERATION:
            self._on_machine[machine].popleft()
            if machine in self._present:
                self._present[machine][part] = True
        if not own:
            self._move(part, NOWHERE)

    def _move(self, part: int, station: int) -> None:
        self._present.get(self._station[part], {}).pop(part, None)
        self._present.get(station, {})[part] = False
        self._station[part] = station

    def _release(self, machine: int) -> None:
        """Look again at the steps that a change at this machine may let go."""
        turn = self._in_turn(machine)
        nodes = {node for node in self._freeing & self._fixed if self._destination(node) == machine}
        nodes |= set() if turn is None else {self._of_part[self._part(turn)][0]}
        for node in nodes & self._held_back:
            self._held_back.remove(node)
            self._freeing.discard(node)
            heapq.heappush(self._ready, node)

    def _blocked(self) -> dict[int, tuple[int, str]]:
        left = {node for node, waits in enumerate(self._waits) if waits} | self._held_back
        blocked = {second: (first, why) for first, second, why in self._arcs if first in left}
        for node in self._held_back:
            machine = self._machine[self._steps[node].operation]
            name, there = self._shop.machines[machine], self._present[machine]
            turn = self._in_turn(machine)
            if len(there) == self._capacity[machine]:
                blocked[node] = min(self._of_part[part][0] for part in there), f"{name} is full"
            elif turn is not None:
                blocked[node] = turn, f"it needs the place at {name} first"
        return blocked

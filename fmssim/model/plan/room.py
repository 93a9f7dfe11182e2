"""Taking the steps of a plan that names no places, so that no part goes to a full machine."""

import heapq
from typing import NamedTuple

from fmssim.model.plan.occupancy import NOWHERE, Occupancy
from fmssim.model.plan.precedence import Arc
from fmssim.model.plan.step import Kind, Step
from fmssim.model.scenario.shop import Shop

Passing = tuple[int, int]  # a trip to a machine, and another to it that has to wait for that one


class Deadlock(NamedTuple):
    """After `progress` steps, others wait in a cycle: `waits` has for what, and why.

    An order that keeps the passings in `causes` must have one of `passings`. The last of these
    departs least from the order of operations.
    """

    progress: int
    waits: dict[int, tuple[int, str]]
    passings: list[Passing]
    causes: set[Passing]


class Ordering:
    """Repeatedly takes the first step that waits for nothing and finds room.

    A part is *in turn* once the parts of all earlier operations on its next machine are there.
    It goes there sooner only on a trip that is `fixed`, or if nothing else can happen, and only if
    that leaves a place for those that are in turn.
    """

    def __init__(
        self, shop: Shop, machine: list[int], steps: list[Step], arcs: list[Arc], fixed: set[int]
    ) -> None:
        self._shop, self._given, self._room = shop, steps, Occupancy(shop, machine, steps)
        self._fixed = [int(node in fixed) for node in range(len(steps))]  # by how many orders
        self._successors: list[list[int]] = [[] for _ in steps]
        self._predecessors: list[list[tuple[int, str]]] = [[] for _ in steps]
        for first, second, why in arcs:
            self._successors[first].append(second)
            self._predecessors[second].append((first, why))
        self._waits = [len(own) for own in self._predecessors]
        self._taken = [0] * len(steps)  # as which step, from 1
        self._ready = [node for node, waits in enumerate(self._waits) if not waits]
        self._held_back: set[int] = set()  # ready, but for room or their turn
        self._freeing: set[int] = set()  # those of them for which another step may be waiting
        self.required: set[Passing] = set()
        self._history: list[tuple[int, int, int]] = []  # node; its part's origin and arrival
        self.steps: list[Step] = []
        self.work = 0

    def go_on(self) -> Deadlock | None:
        """Take all steps that can be taken."""
        while (node := self._next()) is not None:
            self._take(node)
        return self._deadlock() if len(self._history) < len(self._given) else None

    def require(self, passing: Passing) -> None:
        """Add a passing, and take back the steps from the one that is passed."""
        first, second = passing
        while self._taken[second] and not 0 < self._taken[first] < self._taken[second]:
            self._take_back()
        name = self._shop.machines[self._room.machine[first]]
        self._successors[first].append(second)
        self._predecessors[second].append((first, f"it needs the place at {name} first"))
        self._waits[second] += not self._taken[first]
        self._fixed[first] += 1
        self.required.add(passing)
        self.work += 1
        self._review(first, second)

    def drop(self, passing: Passing) -> None:
        """Withdraw the passing that was added last."""
        first, second = passing
        self._successors[first].pop()
        self._predecessors[second].pop()
        self._waits[second] -= not self._taken[first]
        self._fixed[first] -= 1
        self.required.remove(passing)
        self._review(second)

    def _next(self) -> int | None:
        room = self._room
        while self._ready:
            node = heapq.heappop(self._ready)
            if self._waits[node] or self._taken[node]:
                continue
            if room.destination(node) is None or room.may_go(node, early=self._fixed[node] > 0):
                return node
            self._held_back.add(node)
            if room.origin(node) in room.capacity or len(self._successors[node]) > 1:
                self._freeing.add(node)
        wanted = {room.machine[node] for node in self._freeing}
        possible = (node for node in self._freeing if room.may_go(node, early=True))
        return min(possible, key=lambda node: (room.origin(node) not in wanted, node), default=None)

    def _take(self, node: int) -> None:
        room, step = self._room, self._given[node]
        origin, machine = room.origin(node), room.destination(node)
        if machine is not None and room.is_full(machine):
            stored = room.to_store(node)
            assert stored is not None
            room.move(stored, self._shop.part_fleet.home)
            upcoming = self._given[room.upcoming[stored][0]]
            self.steps.append(Step(Kind.RETURN, upcoming.operation - 1))
        if machine is not None and step.kind is Kind.OPERATION:
            self.steps.append(Step(Kind.PART_TRIP, step.operation))
        self.steps.append(step)
        self._history.append((node, origin, room.arrival(node)))
        self._taken[node] = len(self._history)
        self._held_back.discard(node)
        self._freeing.discard(node)
        self.work += 1
        room.take(node)
        for successor in self._successors[node]:
            self._waits[successor] -= 1
            if not self._waits[successor]:
                heapq.heappush(self._ready, successor)
        self._release(origin, room.machine[node])

    def _take_back(self) -> None:
        node, origin, arrival = self._history.pop()
        self.steps.pop()
        self._taken[node] = 0
        self._room.take_back(node, origin, arrival)
        for successor in self._successors[node]:
            self._waits[successor] += 1
        self._review(node, *self._successors[node])
        self._release(origin, self._room.machine[node])

    def _release(self, *stations: int) -> None:
        """Look again at the steps that a change at these stations may let go."""
        room = self._room
        for machine in room.capacity.keys() & stations:
            if (turn := room.in_turn(machine)) is not None:
                nodes = [n for n in self._freeing if self._fixed[n] and room.machine[n] == machine]
                self._review(
                    *self._held_back.intersection([*nodes, room.upcoming[room.part[turn]][0]])
                )

    def _review(self, *nodes: int) -> None:
        """Have these steps looked at again, if they wait for no other."""
        for node in nodes:
            self._held_back.discard(node)
            self._freeing.discard(node)
            if not self._waits[node]:
                heapq.heappush(self._ready, node)

    def _deadlock(self) -> Deadlock:
        room, cycle = self._room, {}
        node = min(self._freeing or self._held_back, default=None)
        node = self._taken.index(0) if node is None else node
        while node not in cycle:
            cycle[node] = self._waits_for(node)[0]
            node = cycle[node][0]
        involved, seen, causes = [node], {node}, set()
        for member in involved:
            for other, _ in self._waits_for(member):
                causes |= {(other, member)} & self.required
                involved += {other} - seen
                seen.add(other)
        passings = [
            (trip, arrival)
            for trip in self._held_back.intersection(involved)
            if room.capacity[room.machine[trip]] > 1
            for arrival in room.present[room.machine[trip]].values()
            if arrival != NOWHERE  # a part that was there from the start cannot be passed
        ]
        passings.sort(key=lambda passing: (room.lead(*passing), passing))
        self.work += len(cycle) + len(involved)
        return Deadlock(len(self._history), cycle, passings, causes)

    def _waits_for(self, node: int) -> list[tuple[int, str]]:
        """Steps that are left, and the reasons. One of them at least must come before this one."""
        if self._waits[node]:
            return [next(arc for arc in self._predecessors[node] if not self._taken[arc[0]])]
        room, machine = self._room, self._room.machine[node]
        name, turn = self._shop.machines[machine], room.in_turn(machine)
        if room.is_full(machine) and room.to_store(node) is None:
            return sorted((room.upcoming[p][0], f"{name} is full") for p in room.present[machine])
        assert turn is not None
        return [(room.upcoming[room.part[turn]][0], f"it needs the place at {name} first")]

"""An order of steps in which no part goes to a full machine, for a plan that names no places."""

import heapq
from collections.abc import Iterator

from fmssim.model.plan.occupancy import Occupancy
from fmssim.model.plan.precedence import Arc, DeadlockError, describe_circle
from fmssim.model.plan.step import Kind, Step
from fmssim.model.scenario.shop import Shop

# The search takes at most this many steps, and as many more for each step that it has got to.
SEARCH_STEPS, SEARCH_STEPS_PER_STEP = 20_000, 20

Passing = tuple[int, int]  # a trip to a machine, and another to it that has to wait for that one


def order_with_room(
    shop: Shop, machine: list[int], steps: list[Step], arcs: list[Arc], fixed: set[int], source: str
) -> list[Step]:
    """The steps, and the trips to the store that make room. Refuses a deadlock.

    Without a store, a deadlock can only be avoided if a part that it holds up goes to its machine
    ahead of one that is there now. These passings are tried depth first.
    """
    assert shop.places
    order = _Ordering(shop, machine, steps, arcs, fixed)
    untried: list[Iterator[Passing]] = []
    tried: list[Passing] = []
    furthest, blocked = -1, {}
    while not order.go_on():
        waits, passings = order.deadlock()
        if len(order.steps) > furthest:
            furthest, blocked = len(order.steps), waits
        untried.append(iter([] if shop.places.store else passings))
        while (passing := next(untried[-1], None)) is None and tried:
            untried.pop()
            order.drop(tried.pop())
        if passing is None or order.work > SEARCH_STEPS + SEARCH_STEPS_PER_STEP * furthest:
            remedy = "add places" if shop.places.store else "add places, or allow buffers.store"
            circle = describe_circle(blocked, lambda node: steps[node].describe(shop))
            raise DeadlockError(
                f"{source}: the plan would deadlock: {circle}; "
                f"change a priority on this circle, {remedy}"
            )
        order.require(passing)
        tried.append(passing)
    return order.steps


class _Ordering:
    """Takes, again and again, the first step that waits for nothing and finds room.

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
        self._taken = [False] * len(steps)
        self._ready = [node for node, waits in enumerate(self._waits) if not waits]
        self._held_back: set[int] = set()  # ready, but for room or their turn
        self._freeing: set[int] = set()  # those of them for which another step may be waiting
        self._history: list[tuple[int, int, int]] = []  # node; its part's origin and arrival
        self.steps: list[Step] = []
        self.work = 0

    def go_on(self) -> bool:
        """Take all steps that can be taken. False if some are left."""
        while (node := self._next()) is not None:
            self._take(node)
        return len(self._history) == len(self._given)

    def deadlock(self) -> tuple[dict[int, tuple[int, str]], list[Passing]]:
        """What steps wait for, with a circle among them; and the passings that might break it."""
        room, circle = self._room, {}
        node = min(self._freeing or self._held_back, default=None)
        node = self._taken.index(False) if node is None else node
        while node not in circle:
            circle[node] = self._waits_for(node)[0]
            node = circle[node][0]
        involved, seen = [node], {node}
        for member in involved:
            others = [other for other, _ in self._waits_for(member) if other not in seen]
            involved += others
            seen.update(others)
        passings = [
            (trip, arrival)
            for trip in involved
            if trip in self._held_back and room.capacity[room.machine[trip]] > 1
            for arrival in room.present[room.machine[trip]].values()
        ]
        self.work += len(circle) + len(involved)
        return circle, sorted(passings, key=lambda passing: (-passing[1], passing[0]))

    def require(self, passing: Passing) -> None:
        """Add a passing, and take back the steps from the one that is passed."""
        first, second = passing
        while self._taken[second] and not self._taken[first]:
            self._take_back()
        name = self._shop.machines[self._room.machine[first]]
        self._successors[first].append(second)
        self._predecessors[second].append((first, f"it needs the place at {name} first"))
        self._waits[second] += not self._taken[first]
        self._fixed[first] += 1
        self._review(first, second)

    def drop(self, passing: Passing) -> None:
        """Withdraw the passing that was added last."""
        first, second = passing
        self._successors[first].pop()
        self._predecessors[second].pop()
        self._waits[second] -= not self._taken[first]
        self._fixed[first] -= 1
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
        self._taken[node] = True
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
        self._taken[node] = False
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

    def _waits_for(self, node: int) -> list[tuple[int, str]]:
        """Steps that are left, and the reasons. One of them at least must come before this one."""
        if self._waits[node]:
            return [min(arc for arc in self._predecessors[node] if not self._taken[arc[0]])]
        room, machine = self._room, self._room.machine[node]
        name, turn = self._shop.machines[machine], room.in_turn(machine)
        if room.is_full(machine) and room.to_store(node) is None:
            return sorted((room.upcoming[p][0], f"{name} is full") for p in room.present[machine])
        assert turn is not None
        return [(room.upcoming[room.part[turn]][0], f"it needs the place at {name} first")]

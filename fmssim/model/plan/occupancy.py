"""Where the parts are while a plan's steps are taken one by one, and which may go to a machine."""

from collections import deque
from itertools import pairwise

from fmssim.model.plan.step import OF_PART, Kind, Step
from fmssim.model.scenario.shop import Shop

NOWHERE = -1


class Occupancy:
    """A node is a position in `steps`. A part is *finished* once it has had an operation there.

    `present` has the parts at each machine with limited room, with the node that brought each.
    `upcoming` has each part's nodes that are still to come.
    """

    def __init__(self, shop: Shop, machine: list[int], steps: list[Step]) -> None:
        assert shop.places
        self.capacity, self._has_store = shop.places.capacity, shop.places.store
        self._steps, self._home, part_of = steps, shop.part_fleet.home, shop.part_of.tolist()
        self.part: list[int] = [part_of[i] for _, i in steps]
        self.machine = [machine[i] for _, i in steps]
        self.station = [start.station for start in shop.part_starts]
        self.present: dict[int, dict[int, int]] = {m: {} for m in self.capacity}
        for part in shop.past.places:
            self.present[self.station[part]][part] = NOWHERE
        self.upcoming: list[deque[int]] = [deque() for _ in shop.parts]
        self._finished = [False] * len(shop.parts)
        self._on_machine: list[deque[int]] = [deque() for _ in shop.machines]  # operations only
        for node, (kind, _) in enumerate(steps):
            if kind in OF_PART:
                self.upcoming[self.part[node]].append(node)
            if kind is Kind.OPERATION:
                self._on_machine[self.machine[node]].append(node)
        self._next_operation = list(range(len(steps)))  # a trip's is the one that follows it
        self._last_of_visit = list(range(len(steps)))  # the last operation before the next trip
        for own in self.upcoming:
            for later, node in pairwise(reversed(own)):
                if steps[node].kind is not Kind.OPERATION:
                    self._next_operation[node] = self._next_operation[later]
                elif steps[later].kind is Kind.OPERATION:
                    self._last_of_visit[node] = self._last_of_visit[later]

    def origin(self, node: int) -> int:
        return self.station[self.part[node]]

    def destination(self, node: int) -> int | None:
        """The machine at which a step needs a place. After the store, an operation may need one."""
        machine = self.machine[node]
        comes = self._steps[node].kind in (Kind.PART_TRIP, Kind.OPERATION)
        return (
            machine if comes and machine in self.capacity and self.origin(node) != machine else None
        )

    def is_full(self, machine: int) -> bool:
        return len(self.present[machine]) == self.capacity[machine]

    def in_turn(self, machine: int) -> int | None:
        """The machine's first operation whose part is not there for it."""
        for node in self._on_machine[machine]:
            part = self.part[node]
            if self.station[part] != machine or node > self._stays_until(part):
                return node
        return None

    def may_go(self, node: int, early: bool) -> bool:
        """Whether there is room. A part that is not in turn must be allowed to go `early`."""
        machine = self.machine[node]
        turn = self.in_turn(machine)
        assert turn is not None
        if self.is_full(machine) and self.to_store(node) is None:
            return False
        if turn == self._next_operation[node]:
            return True
        staying = (part for part in self.present[machine] if self._stays_until(part) > turn)
        kept = sum(not (self._has_store and self._finished[part]) for part in staying)
        return early and kept + 1 < self.capacity[machine]

    def to_store(self, node: int) -> int | None:
        """The finished part at a step's machine that is needed latest.

        One that leaves for LU anyway is spared, and so is one that has to be machined there first.
        """
        candidates = []
        for part in self.present[self.machine[node]] if self._has_store else ():
            step = self.upcoming[part][0]
            kind, needed = self._steps[step].kind, self._next_operation[step]
            goes_first = kind is Kind.OPERATION and needed < self._next_operation[node]
            if self._finished[part] and kind is not Kind.RETURN and not goes_first:
                candidates.append((needed, part))
        return max(candidates)[1] if candidates else None

    def lead(self, trip: int, other: int) -> int:
        """By how many steps the operation of one trip comes before that of another."""
        return self._next_operation[other] - self._next_operation[trip]

    def take(self, node: int) -> None:
        """Move a step's part, and mark the step as done."""
        kind, part, machine = self._steps[node].kind, self.part[node], self.machine[node]
        if kind not in OF_PART:
            return
        self.upcoming[part].popleft()
        station = self._home if kind is Kind.RETURN else machine
        if not self.upcoming[part]:
            self.move(part, NOWHERE)
        elif station != self.station[part]:
            self.move(part, station, node)
        self._finished[part] = kind is Kind.OPERATION
        if kind is Kind.OPERATION:
            self._on_machine[machine].popleft()

    def take_back(self, node: int, origin: int, arrival: int) -> None:
        """Undo the last step, where there is no store. `arrival` brought its part to `origin`."""
        kind, part = self._steps[node].kind, self.part[node]
        if kind in OF_PART:
            self.upcoming[part].appendleft(node)
            self.move(part, origin, arrival)
        if kind is Kind.OPERATION:
            self._on_machine[self.machine[node]].appendleft(node)

    def arrival(self, node: int) -> int:
        """The step that brought a step's part to where it is, if room is limited there."""
        return self.present.get(self.origin(node), {}).get(self.part[node], NOWHERE)

    def move(self, part: int, station: int, node: int = NOWHERE) -> None:
        self.present.get(self.station[part], {}).pop(part, None)
        self.present.get(station, {})[part] = node
        self.station[part] = station

    def _stays_until(self, part: int) -> int:
        """The last operation that a part has before its next trip, or NOWHERE if it has none."""
        node = self.upcoming[part][0]
        return self._last_of_visit[node] if self._steps[node].kind is Kind.OPERATION else NOWHERE

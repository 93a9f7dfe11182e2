"""What is in each machine's magazine, and which copies are unloaded to make room."""

import heapq
from collections.abc import Sequence

from fmssim.model.plan.choices import OPEN, Choices
from fmssim.model.plan.preloading import Copy
from fmssim.model.scenario.resources import ANYWHERE
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET
from fmssim.simulation.calendar import NEVER


class Magazines:
    """`operations` are in the plan's order, which says when a copy is needed next."""

    def __init__(self, shop: Shop, choices: Choices, operations: list[int]) -> None:
        self._slots, self._change = shop.tooling.slots.tolist(), shop.tooling.change
        self._content: list[set[Copy]] = [set() for _ in shop.machines]
        self.machine_of: dict[Copy, int] = {}
        self._operations, self._choices = operations, choices
        self._begun = [False] * len(operations)
        self._uses: dict[tuple[int, int, int], list[int]] = {}  # made once a magazine is full

    def has_slots(self, machine: int) -> bool:
        return bool(self._slots[machine] != SLOTS_UNSET)

    def missing(self, machine: int, copies: Sequence[Copy]) -> list[Copy]:
        """The copies among these that a setup has to load."""
        content = self._content[machine]
        return [copy for copy in copies if copy not in content]

    def put_in(self, machine: int, copy: Copy) -> None:
        self._content[machine].add(copy)
        self.machine_of[copy] = machine

    def take_out(self, copy: Copy) -> int:
        """Returns the machine that the copy was in."""
        machine = self.machine_of.pop(copy)
        self._content[machine].remove(copy)
        return machine

    def begin(self, operation: int, copies: Sequence[Copy]) -> list[Copy]:
        """Note that an operation begins. Returns the copies that its setup has to unload."""
        self._begun[operation] = True
        machine = self._choices.machine[operation]
        others = self._content[machine].difference(copies)
        if not self.has_slots(machine):
            return sorted(others)
        excess = len(others) + len(copies) - self._slots[machine]
        if excess <= 0:
            return []
        self._uses = self._uses or self._list_uses()
        return heapq.nsmallest(excess, others, key=lambda copy: self._worth_keeping(machine, copy))

    def _worth_keeping(self, machine: int, copy: Copy) -> tuple[int, ...]:
        """The sort key for unloading: the copy with the lowest key is unloaded first."""
        tool, number = copy
        here = self._next_use(tool, number, machine)
        is_next_here = here < NEVER and here == self._next_use(tool, number, ANYWHERE)
        return is_next_here, -here, self._change.item(machine, tool), -tool, -number

    def _next_use(self, tool: int, number: int, machine: int) -> int:
        """The position of the first operation, not yet begun, that names this copy or none."""
        first = NEVER
        for key in (tool, number, machine), (tool, OPEN, machine):
            positions = self._uses.get(key)
            while positions and self._begun[self._operations[positions[-1]]]:
                positions.pop()
            if positions and positions[-1] < first:
                first = positions[-1]
        return first

    def _list_uses(self) -> dict[tuple[int, int, int], list[int]]:
        """The positions of each tool's and copy's uses, last first: by machine, and ANYWHERE."""
        uses: dict[tuple[int, int, int], list[int]] = {}
        for position, operation in reversed(list(enumerate(self._operations))):
            for tool, number in self._choices.held(operation):
                for machine in self._choices.machine[operation], ANYWHERE:
                    uses.setdefault((tool, number, machine), []).append(position)
        return uses

"""The tool changes and renewals of a setup with kits, magazines or tool life, and its records."""

from collections.abc import Iterable, Sequence
from typing import Literal

from fmssim.model.plan.order import Order
from fmssim.model.plan.preloading import Copy
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import ToolRecord
from fmssim.simulation.clock import Clock
from fmssim.simulation.magazines import Magazines
from fmssim.simulation.tool_life import ToolLife


class Tooling:
    """Every magazine and every copy's life. `copies` are an operation's, in its kit's order.

    `operations` are all operations, in the order in which the control prefers them.
    """

    def __init__(self, shop: Shop, order: Order, operations: list[int], clock: Clock) -> None:
        self._shop, self._machine, self._clock = shop, order.choices.machine, clock
        self.magazines = Magazines(shop, order.choices, operations)
        self._life = ToolLife(shop, order.choices)
        self.records: list[ToolRecord] = []
        for copy, machine in shop.past.mounted.items():
            self.magazines.put_in(machine, copy)
        for copy, machine in sorted(order.preloaded.items(), key=lambda item: item[1]):
            self.magazines.put_in(machine, copy)
            self._record(machine, copy, "preloaded")

    def setup_time(self, operation: int, copies: Sequence[Copy]) -> int:
        """The changes and renewals in the shop's ticks, once the operation holds all it needs."""
        machine, times = self._machine[operation], self._shop.tooling
        missing, worn = self.magazines.missing(machine, copies), self._life.worn(operation, copies)
        changes: int = sum(times.change.item(machine, tool) for tool, _ in missing)
        renewals: int = sum(times.renew.item(machine, tool) for tool, _ in worn)
        return changes + renewals

    def set_up(self, operation: int, copies: Sequence[Copy]) -> None:
        """Take copies out, put copies in and renew them, at the instant when a setup begins."""
        shop, machine, magazines = self._shop, self._machine[operation], self.magazines
        served = shop.parts[shop.part_of.item(operation)], shop.operations[operation]
        missing = magazines.missing(machine, copies)
        self.pick_up(missing)  # where tools make no trips, they are still in other magazines
        for copy in magazines.begin(operation, copies):
            self._record(magazines.take_out(copy), copy, "out", *served)
        for copy in missing:
            magazines.put_in(machine, copy)
            self._record(machine, copy, "in", *served)
        for copy in self._life.worn(operation, copies):
            self._life.renew(copy)
            self._record(machine, copy, "renewed", *served)
        self._life.use_up(operation, copies)

    def pick_up(self, copies: Iterable[Copy]) -> None:
        """Copies that go to another machine leave their magazines."""
        for copy in copies:
            if copy in self.magazines.machine_of:
                self._record(self.magazines.take_out(copy), copy, "out")

    def _record(
        self,
        machine: int,
        copy: Copy,
        action: Literal["preloaded", "in", "out", "renewed"],
        part: str | None = None,
        operation: str | None = None,
    ) -> None:
        names = self._shop.machines[machine], self._shop.tools[copy[0]]
        self.records.append(
            ToolRecord(*names, copy[1] + 1, action, self._clock.now, part, operation)
        )

"""The shop's magazines, change times and lives, by resource and in the timeline's ticks."""

from collections.abc import Iterator
from itertools import repeat

from fmssim.analysis.timeline.activities import ScheduledOperation, ToolUse
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.shop import Shop
from fmssim.model.scenario.tooling import SLOTS_UNSET, UNLIMITED_LIFE

# With any of these, the order of operations no longer fixes the length of a setup.
LOADING_FEATURES = frozenset({Feature.MAGAZINES, Feature.PRELOADING, Feature.TOOL_LIFE})


class Tooling:
    """`life` has only the tools that wear out. `slots` is None where they are unset."""

    def __init__(self, shop: Shop, scale: int) -> None:
        self._data, self._scale, self._first = shop.tooling, scale, len(shop.machines)
        self._shop = shop
        self.has_choice = not LOADING_FEATURES.isdisjoint(shop.features)
        self.slots: list[int | None] = [
            None if slots == SLOTS_UNSET else slots for slots in self._data.slots.tolist()
        ]
        unlimited = enumerate(self._data.unlimited.tolist(), self._first)
        self.unlimited = {tool for tool, is_unlimited in unlimited if is_unlimited}
        lives = enumerate(self._data.life.tolist(), self._first)
        self.life = {tool: life * scale for tool, life in lives if life != UNLIMITED_LIFE}

    def change_time(self, machine: int, tool: int) -> int:
        return int(self._data.change.item(machine, tool - self._first)) * self._scale

    def renewal_time(self, machine: int, tool: int) -> int:
        return int(self._data.renew.item(machine, tool - self._first)) * self._scale

    def usage(self, operation: ScheduledOperation) -> Iterator[tuple[ToolUse, int]]:
        """How much of each tool's life the operation uses up."""
        if operation.option is None or not operation.kit:
            return zip(operation.tools, repeat(0))
        first = self._shop.option_needs.start.item(operation.option) + 1  # after the machine
        usages = self._shop.need_usage[first : first + len(operation.kit.tools)].tolist()
        return zip(operation.tools, (usage * self._scale for usage in usages), strict=True)

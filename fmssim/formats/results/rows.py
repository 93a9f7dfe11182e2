"""The names in the rows of a plan, schedule or record, while they are matched to a scenario's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from fmssim.model.scenario.shop import Shop

_SAME_TIME = 1e-9


class Option(NamedTuple):
    """`tool` is blank for none, and `time` is in the user's unit."""

    machine: str
    tool: str
    time: float

    def takes(self, duration: float) -> bool:
        return abs(self.time - duration) <= _SAME_TIME * max(self.time, 1)


@dataclass
class Rows:
    """A column is None if the table lacks it. Each problem has the position of its row.

    `starts` put the rows in order, and may be priorities. A duration or end is NaN if unknown.
    """

    part: list[str]
    operation: list[str] | None
    machine: list[str] | None
    tool: list[str] | None
    order: list[str] | None
    starts: Sequence[float]
    durations: Sequence[float]
    problems: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def in_order(self, positions: Sequence[int]) -> list[int]:
        """By start. Work of zero length comes first."""
        return sorted(positions, key=lambda at: (self.starts[at], self.durations[at] != 0))


class Work:
    """A shop's parts, operations and options by name. Options are looked up when first needed."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        starts = shop.part_start.tolist()
        self.operations = dict(zip(shop.parts, map(range, starts, starts[1:]), strict=True))
        self._options: dict[int, list[Option]] = {}

    def options(self, operation: int | None) -> list[Option]:
        """None has no options."""
        if operation is None:
            return []
        if operation not in self._options:
            shop, tools = self.shop, (*self.shop.kit_names, "")
            own = slice(*shop.option_start[operation : operation + 2])
            columns = (shop.option_machine[own], shop.option_kit[own], shop.option_time[own])
            self._options[operation] = [
                Option(shop.machines[machine], tools[kit], time / shop.resolution)
                for machine, kit, time in zip(*(c.tolist() for c in columns), strict=True)
            ]
        return self._options[operation]

    def options_of(self, part: str, operation: str) -> list[Option]:
        return self.options(self.shop.operation_index.get((part, operation)))

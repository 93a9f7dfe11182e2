"""The records of a history, by the numbers of its shop."""

from collections import defaultdict
from typing import NamedTuple, TypeVar

from fmssim.model.scenario.past import Copy
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import ChangeoverRecord, OperationRecord, Schedule, TripRecord

R = TypeVar("R", OperationRecord, TripRecord, ChangeoverRecord)


class Fact(NamedTuple):
    """An operation that has begun. It has a copy for each tool of its kit."""

    record: OperationRecord
    operation: int
    option: int
    machine: int
    copies: list[Copy]


class Facts:
    """Every list is in order of time. A copy that the shop no longer has may be among them."""

    def __init__(self, shop: Shop, history: Schedule) -> None:
        assert history.now is not None and history.resolution == shop.resolution
        self.shop, self.history, self.now = shop, history, history.now
        self.station = {name: i for i, name in reversed(list(enumerate(shop.stations)))}
        self.tool = {name: i for i, name in enumerate(shop.tools)}
        self._kit: dict[str | None, int] = {name: i for i, name in enumerate(shop.kit_names)}
        self.operations = list(map(self._fact, _in_order(history.operation_records)))
        self.of_part: dict[int, list[Fact]] = defaultdict(list)
        for fact in sorted(self.operations, key=lambda fact: fact.operation):
            self.of_part[shop.part_of.item(fact.operation)].append(fact)
        self.last_on = {fact.machine: fact for fact in self.operations}
        self.last_use = {copy: fact for fact in self.operations for copy in fact.copies}
        self.trips = _in_order(history.trip_records or ())
        self.part_trips: dict[str, list[TripRecord]] = defaultdict(list)
        self.copy_trips: dict[Copy, list[TripRecord]] = defaultdict(list)
        for trip in self.trips:
            if trip.item is not None and trip.fleet == "part":
                self.part_trips[trip.item].append(trip)
            elif trip.item in self.tool and trip.part is None:
                copy = self._copy(self.tool[trip.item], trip.copy, self.station[trip.destination])
                self.copy_trips[copy].append(trip)
        self.changeovers = _in_order(history.unused_changeovers)

    def option_of(self, record: OperationRecord | ChangeoverRecord) -> int | None:
        """None if the shop has no such operation, or no such option of it."""
        shop, operation = self.shop, self.shop.operation_index.get((record.part, record.operation))
        if operation is None:
            return None
        wanted = self.station[record.machine], self._kit.get(record.tool, NO_TOOL)
        options = range(*shop.option_start[operation : operation + 2])
        return next(
            (k for k in options if (shop.option_machine[k], shop.option_kit[k]) == wanted), None
        )

    def _fact(self, record: OperationRecord) -> Fact:
        shop, option, machine = self.shop, self.option_of(record), self.station[record.machine]
        assert option is not None
        kit = shop.option_kit.item(option)
        tools = () if kit == NO_TOOL else shop.kits[kit].tools
        named = record.copies or [record.copy] * len(tools)
        copies = [self._copy(t, number, machine) for t, number in zip(tools, named, strict=True)]
        return Fact(record, shop.operation_of.item(option), option, machine, copies)

    def _copy(self, tool: int, number: int | None, machine: int) -> Copy:
        if number:
            return tool, number - 1
        return tool, machine if self.shop.tooling.unlimited[tool] else 0


def _in_order(records: tuple[R, ...]) -> list[R]:
    return sorted(records, key=lambda record: (record.end, record.start))

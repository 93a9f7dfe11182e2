"""The parts and tool copies that the page's scripts follow, and what happens to the copies."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from fmssim import analysis
from fmssim.experiments.result import Result
from fmssim.model.scenario.shop import NO_FIXTURE
from fmssim.report.tool_room import CopyNames


class Items:
    """Numbers the parts, then the tool copies. Of a tool with unlimited copies, those in use.

    `held` has the copies of each operation record, and `carried` those of each trip record.
    """

    def __init__(self, result: Result) -> None:
        self.result, self.schedule, self.shop = result, result.schedule, result.scenario.shop
        self.name_of = CopyNames(self.shop)
        self.station = {name: i for i, name in enumerate(self.shop.stations)}
        self.part = {name: i for i, name in enumerate(self.shop.parts)}
        held = analysis.held_copies(result.scenario, self.schedule)
        carried = analysis.carried_copies(result.scenario, self.schedule)
        copies = {copy for listed in (*held, *carried) for copy in listed}
        copies.update((record.tool, record.copy) for record in self.schedule.tool_records or ())
        for tool, count in zip(self.shop.tools, self.shop.copies.tolist(), strict=True):
            if tool not in self.name_of.unlimited:
                copies.update((tool, copy) for copy in range(1, count + 1))
        order = {tool: i for i, tool in enumerate(self.shop.tools)}
        in_order = sorted(copies, key=lambda copy: (order[copy[0]], copy[1]))
        self.copy = {copy: i for i, copy in enumerate(in_order, len(self.part))}
        self.held, self.carried = list(map(self._numbers, held)), list(map(self._numbers, carried))

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """Each item's name, kind, first station, release, start, completion and kind of fixture."""
        shop, parts = self.shop, self.result.parts
        completion = dict(zip(parts["part"], parts["completion"].tolist(), strict=True))
        start = dict(zip(parts["part"], parts["start"].tolist(), strict=True))
        for name, release, row in zip(
            shop.parts, shop.release.tolist(), shop.part_fixture.tolist(), strict=True
        ):
            times = shop.time(release), start.get(name), completion.get(name)
            fixture = None if row == NO_FIXTURE else shop.resources[row].name
            yield name, "part", shop.part_fleet.home, *times, fixture
        homes, elsewhere = self._first_machines(), shop.tool_fleet.home
        for copy, item in self.copy.items():
            home = homes.get(item, None if shop.tools_preloaded else elsewhere)
            yield self.name_of(*copy), "tool", home, 0, None, None, None

    def by_setup(self) -> dict[tuple[str | None, str | None], dict[str, list[int]]]:
        """For each part and operation, the copies that its setup puts in, takes out and renews."""
        setups: dict[tuple[str | None, str | None], dict[str, list[int]]] = defaultdict(dict)
        for record in self.schedule.tool_records or ():
            actions = setups[record.part, record.operation]
            actions.setdefault(record.action, []).append(self.copy[record.tool, record.copy])
        return dict(setups)

    def _first_machines(self) -> dict[int, int]:
        """The stations of the copies that start at a machine."""
        homes = {}
        if self.shop.tools_preloaded:
            work = zip(self.schedule.operation_records, self.held, strict=True)
            for record, held in sorted(work, key=lambda pair: -pair[0].start):
                homes.update(dict.fromkeys(held, self.station[record.machine]))
        for event in self.schedule.tool_records or ():
            if event.action == "preloaded":
                homes[self.copy[event.tool, event.copy]] = self.station[event.machine]
        return homes

    def _numbers(self, copies: Iterable[tuple[str, int]]) -> list[int]:
        return [self.copy[copy] for copy in copies]

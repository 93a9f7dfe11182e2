"""A schedule read against its scenario: who did what, in which order, on every resource."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from fmssim.analysis.timeline.names import numbered
from fmssim.analysis.timeline.steps import Trip, Work
from fmssim.analysis.timeline.stops import stops_of
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.schedule import TIME_FIELDS, DowntimeRecord, OperationRecord, Schedule, TripRecord
from fmssim.model.ticks import Number, to_time

Record = TypeVar("Record", OperationRecord, TripRecord, DowntimeRecord)
Copy = tuple[int, int]  # a tool, and the copy's number


class Floor:
    """Takes any schedule: it leaves out repeated records, and those with unknown names.

    Its ticks are fine enough for both shop and schedule; `scale` of them make one of the shop's.
    """

    def __init__(self, scenario: Scenario, schedule: Schedule) -> None:
        self.scenario, self.schedule = scenario, schedule
        self.shop = shop = scenario.shop
        self.resolution = math.lcm(shop.resolution, schedule.resolution)
        self.scale = self.resolution // shop.resolution
        finer = self.resolution // schedule.resolution
        self.end = max(0, schedule.end * finer)
        self.lists_trips = schedule.trip_records is not None
        self.machine_number = _numbers(shop.machines)
        self.tool_number = _numbers(shop.tools)
        self.copies: list[int] = shop.copies.tolist()
        self.release: list[int] = [time * self.scale for time in shop.release.tolist()]
        self.fleets = {"part": shop.part_fleet, "tool": shop.tool_fleet}

        self.works = self._read_works(_refined(schedule.operation_records, finer))
        self.trips = self._read_trips(_refined(schedule.trip_records or (), finer))
        self.downtime = _refined(schedule.downtime_records or (), finer)
        self.on_part: list[list[Work]] = [[] for _ in shop.parts]
        self.on_machine: list[list[Work]] = [[] for _ in shop.machines]
        self.on_tool: list[list[Work]] = [[] for _ in shop.tools]
        self.on_copy: dict[Copy, list[Work]] = {}
        self.on_vehicle: dict[tuple[str, int], list[Trip]] = defaultdict(list)
        self._line_up_works()
        self._line_up_trips()
        # Under chance, work that was nominally to end after the makespan still had to fit.
        horizon = 2 * (self.end + max((work.nominal or 0 for work in self.works), default=0))
        self.stops = stops_of(scenario, self.scale, self.on_machine, self.downtime, horizon)

    def time(self, ticks: int) -> Number:
        """Ticks in the user's unit."""
        return to_time(ticks, self.resolution)

    def span(self, start: int, end: int) -> str:
        return f"{self.time(start)}-{self.time(end)}"

    def copy_name(self, tool: int, copy: int) -> str:
        return numbered(self.shop.tools[tool], copy, self.copies[tool])

    def drive(self, fleet: str, origin: int, destination: int) -> int:
        return int(self.fleets[fleet].travel.item(origin, destination)) * self.scale

    def handling(self, fleet: str) -> int:
        """At the pick-up and the drop-off together."""
        return 2 * self.fleets[fleet].handling * self.scale

    def give_copies(self, tool: int, numbers: Iterable[int]) -> None:
        """Say which copy serves each of a tool's operations."""
        for work, number in zip(self.on_tool[tool], numbers, strict=True):
            queue = self.on_copy.setdefault((tool, number), [])
            work.copy, work.after_on_copy = number, queue[-1] if queue else None
            queue.append(work)

    def _read_works(self, records: Sequence[OperationRecord]) -> list[Work]:
        """In the routing's order."""
        shop, part_of = self.shop, self.shop.part_of.tolist()
        found: dict[int, Work] = {}
        for index, record in enumerate(records):
            i = shop.operation_index.get((record.part, record.operation))
            machine = self.machine_number.get(record.machine)
            tool = NO_TOOL if record.tool is None else self.tool_number.get(record.tool)
            if i is not None and i not in found and machine is not None and tool is not None:
                start, end = record.start, record.end
                begin = start if record.setup_start is None else record.setup_start
                found[i] = Work(index, record, i, part_of[i], machine, tool, begin, start, end)
        machines, tools = np.full((2, len(shop.operations)), -1)
        machines[list(found)] = [work.machine for work in found.values()]
        tools[list(found)] = [work.tool for work in found.values()]
        owner = shop.operation_of
        used = (shop.option_machine == machines[owner]) & (shop.option_tool == tools[owner])
        for i, time in zip(owner[used].tolist(), shop.option_time[used].tolist(), strict=True):
            found[i].nominal = time * self.scale
        return [found[i] for i in sorted(found)]

    def _read_trips(self, records: Sequence[TripRecord]) -> list[Trip]:
        """In order of time."""
        station = _numbers(self.shop.stations)
        trips = [
            Trip(index, r, station[r.origin], station[r.destination], r.start, r.end)
            for index, r in enumerate(records)
            if r.fleet in self.fleets and r.origin in station and r.destination in station
        ]
        return sorted(trips, key=lambda trip: (trip.start, trip.end))

    def _line_up_works(self) -> None:
        for work in self.works:
            work.turn = work.index
            chain = self.on_part[work.part]
            if chain:
                work.after_on_part = chain[-1]
                if chain[-1].begin == work.end:  # the routing settles a tie within one part
                    work.turn = max(work.turn, chain[-1].turn)
            chain.append(work)
        for work in sorted(self.works, key=lambda work: (work.begin, work.end, work.turn)):
            queue = self.on_machine[work.machine]
            work.after_on_machine = queue[-1] if queue else None
            queue.append(work)
            if work.tool != NO_TOOL:
                self.on_tool[work.tool].append(work)
        self._read_copies()
        if not self.lists_trips:  # a table's rows may stand in any order
            for queue in (*self.on_machine, *self.on_copy.values()):
                for first, second in pairwise(queue):
                    if first.begin == first.end == second.begin == second.end:
                        first.tied = second.tied = True

    def _read_copies(self) -> None:
        """A tool's copies are known if it has but one, or if all its records name theirs."""
        unnamed = {
            trip.record.item
            for trip in self.trips
            if trip.record.fleet == "tool" and trip.record.copy is None
        }
        for tool, works in enumerate(self.on_tool):
            named = [work.record.copy for work in works if work.record.copy is not None]
            if self.copies[tool] == 1:
                self.give_copies(tool, [1] * len(works))
            elif len(named) == len(works) and self.shop.tools[tool] not in unnamed:
                self.give_copies(tool, named)

    def _line_up_trips(self) -> None:
        for trip in self.trips:
            fleet, vehicle = trip.record.fleet, trip.record.vehicle
            if vehicle is not None and self.fleets[fleet].size is not None:
                queue = self.on_vehicle[fleet, vehicle]
                trip.after_on_vehicle = queue[-1] if queue else None
                queue.append(trip)


def _numbers(names: Sequence[str]) -> dict[str, int]:
    return {name: number for number, name in enumerate(names)}


def _refined(records: Sequence[Record], factor: int) -> Sequence[Record]:
    """The records with `factor` ticks for each of theirs."""
    if factor == 1:
        return records

    def times(record: Record) -> dict[str, Any]:
        values = record._asdict().items()
        return {name: time * factor for name, time in values if name in TIME_FIELDS and time}

    return [record._replace(**times(record)) for record in records]

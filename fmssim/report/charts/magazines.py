"""Tooling in a Gantt chart: marks at changes and renewals, and a lane for each magazine slot."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fmssim.analysis import MagazineStay
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number
from fmssim.report import palette
from fmssim.report.charts.lanes import Bar, Lane, LaneGroup
from fmssim.report.tool_room import CopyNames

Marks = dict[str, list[Number]]  # the times of each action that has a mark


class Magazine(NamedTuple):
    """A machine's number, and its lanes. A slot's bars have a stay's index as their `record`."""

    machine: int
    group: LaneGroup


def tool_marks(shop: Shop, schedule: Schedule) -> dict[tuple[str, str], Marks]:
    """When tools are loaded and renewed, by the kind and name of a machine's or a copy's lane."""
    name_of = CopyNames(shop)
    marks: dict[tuple[str, str], Marks] = {}
    for record in schedule.tool_records or ():
        if record.action in palette.MARKS:
            time = schedule.time(record.time)
            for lane in (("machine", record.machine), ("tool", name_of(record.tool, record.copy))):
                times = marks.setdefault(lane, {}).setdefault(record.action, [])
                if times[-1:] != [time]:
                    times.append(time)
    return marks


def magazines(
    shop: Shop, stays: Sequence[MagazineStay], machine_lanes: Iterable[Lane], limit: int
) -> list[Magazine]:
    """For each machine that holds a tool: its own lane, then at most `limit` of its slots."""
    bars = defaultdict(list)
    for i, stay in enumerate(stays):
        bars[stay.machine].append(Bar(stay.start, stay.end, "in-magazine", i))
    work = {lane.name: [lane] for lane in machine_lanes}
    found = []
    for machine, name in enumerate(shop.machines):
        if slots := _packed(bars[name]):
            lanes = [Lane("slot", f"slot {i}", slot) for i, slot in enumerate(slots[:limit], 1)]
            title = f"{name}, the first {limit} of {len(slots):,} slots" if slots[limit:] else name
            found.append(Magazine(machine, LaneGroup(title, [*work.get(name, ()), *lanes])))
    return found


def _packed(bars: Iterable[Bar]) -> list[list[Bar]]:
    """A schedule names no slots, so each copy is shown in the lowest one that is free."""
    slots: list[list[Bar]] = []
    free: list[int] = []
    taken: list[tuple[Number, int]] = []
    for bar in sorted(bars, key=lambda bar: (bar.start, bar.end > bar.start)):
        while taken and taken[0][0] <= bar.start:
            heapq.heappush(free, heapq.heappop(taken)[1])
        if not free:
            free.append(len(slots))
            slots.append([])
        slot = heapq.heappop(free)
        slots[slot].append(bar)
        heapq.heappush(taken, (bar.end, slot))
    return slots

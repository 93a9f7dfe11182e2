"""A schedule as the lanes and bars of a Gantt chart, for both the page and the image."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import pandas as pd

from fmssim.analysis import copy_name, vehicle_name
from fmssim.model.errors import InputError
from fmssim.model.scenario.shop import Shop
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number
from fmssim.report import palette
from fmssim.report.resources import kind_title, shop_stations

OPERATION_STATES = ("processing", "setup")
TRIP_STATES = ("loaded", "empty", "travelling")
STOP_STATES = ("maintenance", "broken")
UNLIMITED_FLEET_LANES = 12  # the last one takes all further trips


class Bar(NamedTuple):
    """In the user's unit. `record` is the index of the operation or the trip; a stop has none."""

    start: Number
    end: Number
    state: str
    record: int | None = None


class Lane(NamedTuple):
    """A resource's bars in order of time."""

    kind: str
    name: str
    bars: list[Bar]


class LaneGroup(NamedTuple):
    """The lanes of one kind of resource."""

    title: str
    lanes: list[Lane]


def drawable(shop: Shop, schedule: Schedule) -> Schedule:
    """The schedule without records that name unknown resources, as an edited one may have."""
    parts, machines = {*shop.parts, None}, set(shop.machines)  # None is an empty leg's item
    copies = dict(zip(shop.tools, shop.copies.tolist(), strict=True))
    stations = {shop.stations[station] for station in shop_stations(shop)}

    def is_known_copy(tool: str | None, copy: int | None) -> bool:
        return tool is None or 0 < (copy or 1) <= copies.get(tool, 0)

    operations = tuple(
        record
        for record in schedule.operation_records
        if record.part in parts
        and record.machine in machines
        and is_known_copy(record.tool, record.copy)
    )
    trips = schedule.trip_records and tuple(
        trip
        for trip in schedule.trip_records
        if {trip.origin, trip.destination} <= stations
        and (is_known_copy(trip.item, trip.copy) if trip.fleet == "tool" else trip.item in parts)
    )
    if not operations:
        raise InputError("the schedule has no operation of this scenario; give one made for it")
    return replace(schedule, operation_records=operations, trip_records=trips)


def lane_groups(shop: Shop, schedule: Schedule, spans: pd.DataFrame, limit: int) -> list[LaneGroup]:
    """Machines, tools and both fleets, each with its `limit` busiest lanes.

    `spans` are the schedule's state spans.
    """
    bars: dict[tuple[str, str], list[Bar]] = defaultdict(list)
    for kind, name in spans[["kind", "name"]].drop_duplicates().itertuples(index=False):
        bars[kind, name] = []
    stops: dict[str, list[Bar]] = defaultdict(list)
    for _, name, state, start, end in spans[spans.state.isin(STOP_STATES)].to_numpy().tolist():
        stops[name].append(Bar(start, end, state))
        bars["machine", name].append(stops[name][-1])
    for kind, name, bar in (*_operation_bars(shop, schedule, stops), *_trip_bars(shop, schedule)):
        bars[kind, name].append(bar)
    groups = []
    for kind in palette.KINDS:
        lanes = [
            Lane(*key, sorted(lane_bars, key=_period))
            for key, lane_bars in bars.items()
            if key[0] == kind
        ]
        if any(lane.bars for lane in lanes):
            groups.append(LaneGroup(kind_title(kind, limit, len(lanes)), _busiest(lanes, limit)))
    return groups


def states_in(groups: Sequence[LaneGroup]) -> set[str]:
    """The states that a legend has to explain. A tool travels on a loaded trip."""
    states = {bar.state for group in groups for lane in group.lanes for bar in lane.bars}
    return states - {"travelling"}


def _period(bar: Bar) -> tuple[Number, Number]:
    return bar.start, bar.end


def _operation_bars(
    shop: Shop, schedule: Schedule, stops: dict[str, list[Bar]]
) -> Iterator[tuple[str, str, Bar]]:
    name_of = cache(partial(copy_name, shop))
    for i, record in enumerate(schedule.operation_records):
        start, end = schedule.time(record.start), schedule.time(record.end)
        begin = start if record.setup_start is None else schedule.time(record.setup_start)
        whole = [Bar(begin, start, "setup", i)] * (begin < start)
        whole.append(Bar(start, end, "processing", i))
        for bar in whole:
            for piece in _split_by_stops(bar, stops[record.machine]):
                yield "machine", record.machine, piece
                if record.tool is not None:
                    yield "tool", name_of(record.tool, record.copy or 1), piece


def _split_by_stops(bar: Bar, stops: Sequence[Bar]) -> Iterator[Bar]:
    """What is left of a bar between the stops that pause it."""
    start = bar.start
    for i in range(bisect_right(stops, start, key=lambda stop: stop.end), len(stops)):
        if stops[i].start >= bar.end:
            break
        if stops[i].start > start:
            yield bar._replace(start=start, end=stops[i].start)
        start = stops[i].end
    if start < bar.end or bar.start == bar.end:
        yield Bar(min(start, bar.end), bar.end, bar.state, bar.record)


def _trip_bars(shop: Shop, schedule: Schedule) -> Iterator[tuple[str, str, Bar]]:
    name_of = cache(partial(copy_name, shop))
    free_from = {"part": [0] * UNLIMITED_FLEET_LANES, "tool": [0] * UNLIMITED_FLEET_LANES}
    for i, trip in sorted(enumerate(schedule.trip_records or ()), key=lambda pair: pair[1].start):
        bar = Bar(schedule.time(trip.start), schedule.time(trip.end), "loaded", i)
        if trip.vehicle is None:
            ends = free_from[trip.fleet]
            lane = next((n for n, end in enumerate(ends) if end <= trip.start), len(ends) - 1)
            ends[lane] = max(ends[lane], trip.end)
            name = "further trips" if lane == len(ends) - 1 else f"trip lane {lane + 1}"
        else:
            name = vehicle_name(trip.fleet, trip.vehicle)
        yield f"{trip.fleet}-agv", name, bar if trip.item else bar._replace(state="empty")
        if trip.item and trip.fleet == "tool":
            yield "tool", name_of(trip.item, trip.copy or 1), bar._replace(state="travelling")


def _busiest(lanes: list[Lane], limit: int) -> list[Lane]:
    """The busiest lanes, in their original order."""
    loads = [sum(b.end - b.start for b in lane.bars if b.record is not None) for lane in lanes]
    return [lanes[i] for i in sorted(sorted(range(len(lanes)), key=lambda i: -loads[i])[:limit])]

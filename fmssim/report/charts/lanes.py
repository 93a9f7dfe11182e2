"""A schedule as the lanes and bars of a Gantt chart, for both the page and the image."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import pandas as pd

from fmssim.analysis import carried_copies, fixture_holds, held_copies, operator_work, vehicle_name
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import TOOLING_FEATURES
from fmssim.model.schedule import Schedule, TripRecord
from fmssim.model.ticks import Number
from fmssim.report import palette
from fmssim.report.resources import driven_trips, kind_title
from fmssim.report.tool_room import CopyNames

OPERATION_STATES = ("processing", "setup", "changeover", "attending")
TRIP_STATES = ("loaded", "empty", "travelling")
STOP_STATES = ("maintenance", "broken", "waiting-for-operator", "blocked", "away", "closed")
UNLIMITED_FLEET_LANES = 12  # the last one takes all further trips
TOOL_LANES = 20  # with a tooling rule, where there can be hundreds of tools to a machine


class Bar(NamedTuple):
    """In the user's unit. `record` is the index of the operation, trip or part; a stop has none.

    Nor has a changeover whose operation went elsewhere in a re-plan.
    """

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


def lane_groups(
    scenario: Scenario, schedule: Schedule, spans: pd.DataFrame, limit: int
) -> list[LaneGroup]:
    """Each kind of resource, with its `limit` busiest lanes.

    `spans` are the schedule's state spans. A tool with unlimited copies has no lane.
    """
    bars: dict[tuple[str, str], list[Bar]] = defaultdict(list)
    for kind, name in spans[["kind", "name"]].drop_duplicates().itertuples(index=False):
        bars[kind, name] = []
    stops: dict[str, list[Bar]] = defaultdict(list)
    for kind, name, state, start, end in spans[spans.state.isin(STOP_STATES)].to_numpy().tolist():
        bars[kind, name].append(stop := Bar(start, end, state))
        if kind == "machine":
            stops[name].append(stop)
    work = chain(
        _operation_bars(scenario, schedule, stops),
        _operator_and_fixture_bars(scenario, schedule),
        _trip_bars(scenario, schedule),
    )
    for kind, name, bar in work:
        bars[kind, name].append(bar)
    groups = []
    for kind in palette.KINDS:
        lanes = [
            Lane(*key, sorted(lane_bars, key=_period))
            for key, lane_bars in bars.items()
            if key[0] == kind
        ]
        if any(lane.bars for lane in lanes):
            few = kind == "tool" and scenario.features & TOOLING_FEATURES
            most = min(limit, TOOL_LANES) if few else limit
            groups.append(LaneGroup(kind_title(kind, most, len(lanes)), _busiest(lanes, most)))
    return groups


def states_in(groups: Sequence[LaneGroup]) -> set[str]:
    """The states that a legend has to explain. A tool travels on a loaded trip."""
    states = {bar.state for group in groups for lane in group.lanes for bar in lane.bars}
    return states - {"travelling"}


def _period(bar: Bar) -> tuple[Number, Number]:
    return bar.start, bar.end


def _operation_bars(
    scenario: Scenario, schedule: Schedule, stops: dict[str, list[Bar]]
) -> Iterator[tuple[str, str, Bar]]:
    name_of, held = CopyNames(scenario.shop), held_copies(scenario, schedule)
    for i, record in enumerate(schedule.operation_records):
        tools = name_of.limited(held[i])
        start, end = schedule.time(record.start), schedule.time(record.end)
        begin = start if record.setup_start is None else schedule.time(record.setup_start)
        whole = [Bar(begin, start, "setup", i)] * (begin < start)
        whole.append(Bar(start, end, "processing", i))
        for bar in whole:
            for piece in _split_by_stops(bar, stops[record.machine]):
                yield "machine", record.machine, piece
                yield from (("tool", name, piece) for name in tools)
        if record.changeover_start is not None and record.changeover_end is not None:
            times = schedule.time(record.changeover_start), schedule.time(record.changeover_end)
            for piece in _split_by_stops(Bar(*times, "changeover", i), stops[record.machine]):
                yield "machine", record.machine, piece
    for unused in schedule.unused_changeovers:
        bar = Bar(schedule.time(unused.start), schedule.time(unused.end), "changeover")
        for piece in _split_by_stops(bar, stops[unused.machine]):
            yield "machine", unused.machine, piece


def _operator_and_fixture_bars(
    scenario: Scenario, schedule: Schedule
) -> Iterator[tuple[str, str, Bar]]:
    for operator, state, operation, start, end in operator_work(scenario, schedule):
        yield "operator", operator, Bar(start, end, state, operation)
    for fixture, part, start, end in fixture_holds(scenario, schedule):
        yield "fixture", fixture, Bar(start, end, "held", part)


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


def _trip_bars(scenario: Scenario, schedule: Schedule) -> Iterator[tuple[str, str, Bar]]:
    name_of, carried = CopyNames(scenario.shop), carried_copies(scenario, schedule)
    trips = sorted(driven_trips(scenario.shop, schedule).items(), key=lambda pair: pair[1].start)
    for (i, trip), name in zip(trips, _vehicle_lanes([trip for _, trip in trips]), strict=True):
        bar = Bar(schedule.time(trip.start), schedule.time(trip.end), "loaded", i)
        yield f"{trip.fleet}-agv", name, bar if trip.item else bar._replace(state="empty")
        for tool in name_of.limited(carried[i]):
            yield "tool", tool, bar._replace(state="travelling")


def _vehicle_lanes(trips: Sequence[TripRecord]) -> Iterator[str]:
    """Each trip's lane. In an unlimited fleet that is the first free one, for a whole round."""
    free_from = {"part": [0] * UNLIMITED_FLEET_LANES, "tool": [0] * UNLIMITED_FLEET_LANES}
    journeys = [(t.part, t.operation) if t.part else i for i, t in enumerate(trips)]
    end_of = {journey: trip.end for journey, trip in zip(journeys, trips, strict=True)}
    lane_of: dict[object, str] = {}
    for journey, trip in zip(journeys, trips, strict=True):
        if trip.vehicle is None and journey not in lane_of:
            ends = free_from[trip.fleet]
            lane = next((n for n, end in enumerate(ends) if end <= trip.start), len(ends) - 1)
            ends[lane] = max(ends[lane], end_of[journey])
            lane_of[journey] = "further trips" if lane == len(ends) - 1 else f"trip lane {lane + 1}"
        yield lane_of[journey] if trip.vehicle is None else vehicle_name(trip.fleet, trip.vehicle)


def _busiest(lanes: list[Lane], limit: int) -> list[Lane]:
    """The busiest lanes, in their original order."""
    loads = [sum(b.end - b.start for b in lane.bars if b.record is not None) for lane in lanes]
    return [lanes[i] for i in sorted(sorted(range(len(lanes)), key=lambda i: -loads[i])[:limit])]

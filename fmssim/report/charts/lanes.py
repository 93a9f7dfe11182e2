"""A schedule as the lanes and bars of a Gantt chart, for both the page and the image."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from fmssim.analysis import carried_copies, fixture_holds, held_copies, operator_work, vehicle_name
from fmssim.analysis.statistics.state_layers import spans_by_unit
from fmssim.analysis.timeline.full_timeline import FullTimeline, full_timeline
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


def lane_groups(scenario: Scenario, schedule: Schedule, limit: int) -> list[LaneGroup]:
    """Each kind of resource, with its `limit` busiest lanes.

    A tool with unlimited copies has no lane.
    """
    groups, every = [], _lanes(full_timeline(scenario, schedule))
    for kind in palette.KINDS:
        lanes = [lane for lane in every if lane.kind == kind]
        if any(lane.bars for lane in lanes):
            few = kind == "tool" and scenario.features & TOOLING_FEATURES
            most = min(limit, TOOL_LANES) if few else limit
            groups.append(LaneGroup(kind_title(kind, most, len(lanes)), _busiest(lanes, most)))
    return groups


@lru_cache(maxsize=1)  # the image and the page have the same lanes
def _lanes(timeline: FullTimeline) -> list[Lane]:
    scenario, schedule, time = timeline.scenario, timeline.schedule, timeline.time
    bars: dict[tuple[str, str], list[Bar]] = defaultdict(list)
    stops: dict[str, list[Bar]] = defaultdict(list)
    for kind, name, spans in spans_by_unit(timeline):
        own = [Bar(time(a), time(b), state) for state, a, b in spans if state in STOP_STATES]
        if spans:
            bars[kind, name] += own
        if kind == "machine":
            stops[name] = own
    work = chain(
        _operation_bars(scenario, schedule, stops),
        _operator_and_fixture_bars(scenario, schedule),
        _trip_bars(scenario, schedule),
    )
    for kind, name, bar in work:
        bars[kind, name].append(bar)
    return [Lane(*key, sorted(own, key=attrgetter("start", "end"))) for key, own in bars.items()]


def states_in(groups: Sequence[LaneGroup]) -> set[str]:
    """The states that a legend has to explain. A tool travels on a loaded trip."""
    states = {bar.state for group in groups for lane in group.lanes for bar in lane.bars}
    return states - {"travelling"}


def _operation_bars(
    scenario: Scenario, schedule: Schedule, stops: dict[str, list[Bar]]
) -> Iterator[tuple[str, str, Bar]]:
    names_of, held = cache(CopyNames(scenario.shop).limited), held_copies(scenario, schedule)
    time = cache(schedule.time)
    for i, record in enumerate(schedule.operation_records):
        tools, own = names_of(held[i]), stops[record.machine]
        start, end = time(record.start), time(record.end)
        begin = start if record.setup_start is None else time(record.setup_start)
        whole = [Bar(begin, start, "setup", i)] * (begin < start)
        whole.append(Bar(start, end, "processing", i))
        for bar in whole:
            for piece in _split_by_stops(bar, own) if own else (bar,):
                yield "machine", record.machine, piece
                for name in tools:
                    yield "tool", name, piece
        if record.changeover_start is not None and record.changeover_end is not None:
            times = time(record.changeover_start), time(record.changeover_end)
            for piece in _split_by_stops(Bar(*times, "changeover", i), own):
                yield "machine", record.machine, piece
    for unused in schedule.unused_changeovers:
        bar = Bar(time(unused.start), time(unused.end), "changeover")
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
    names_of, carried = cache(CopyNames(scenario.shop).limited), carried_copies(scenario, schedule)
    time = cache(schedule.time)
    trips = sorted(driven_trips(scenario.shop, schedule).items(), key=lambda pair: pair[1].start)
    for (i, trip), name in zip(trips, _vehicle_lanes([trip for _, trip in trips]), strict=True):
        start, end = time(trip.start), time(trip.end)
        yield f"{trip.fleet}-agv", name, Bar(start, end, "loaded" if trip.item else "empty", i)
        for tool in names_of(carried[i]):
            yield "tool", tool, Bar(start, end, "travelling", i)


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
            lane_of[journey] = "other trips" if lane == len(ends) - 1 else f"trip lane {lane + 1}"
        yield lane_of[journey] if trip.vehicle is None else vehicle_name(trip.fleet, trip.vehicle)


def _busiest(lanes: list[Lane], limit: int) -> list[Lane]:
    """The busiest lanes, in their original order."""
    if len(lanes) <= limit:
        return lanes
    loads = [sum(b.end - b.start for b in lane.bars if b.record is not None) for lane in lanes]
    return [lanes[i] for i in sorted(sorted(range(len(lanes)), key=lambda i: -loads[i])[:limit])]

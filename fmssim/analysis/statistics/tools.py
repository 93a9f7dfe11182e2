"""Each tool's figures, each magazine's content over time, and the copies behind each record."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from fmssim.analysis.timeline.full_timeline import FullTimeline, full_timeline, known_unit
from fmssim.analysis.timeline.itineraries import copy_moves, used_copies
from fmssim.analysis.timeline.stays import Stays
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

NamedCopies = tuple[tuple[str, int], ...]  # tools by name, each with its copy from 1


class ToolFigures(NamedTuple):
    """All copies of one tool together. `usage` is the life that its operations use up.

    `waited_for` is the time in which an operation had its machine and its part, but not this tool.
    A wait for a copy's first use does not count, since no further copy would shorten it.
    """

    tool: str
    operations: int
    changes: int
    renewals: int
    moves: int
    usage: Number
    waited_for: Number


class MagazineStay(NamedTuple):
    """A copy is in a machine's magazine from `start` to `end`, in the user's unit."""

    machine: str
    tool: str
    copy: int
    start: Number
    end: Number


def tool_figures(scenario: Scenario, schedule: Schedule) -> list[ToolFigures]:
    """What `tool_statistics` shows, without the cost of a DataFrame."""
    timeline = full_timeline(scenario, schedule)
    usage: Counter[int] = Counter()
    waited: Counter[int] = Counter()
    for operation in timeline.operations:
        ready = timeline.ready_for_tools(operation)
        for use, used_up in timeline.tooling.usage(operation):
            usage[use.resource] += used_up
            if use.previous:
                arrival = min(timeline.tool_arrival(use), operation.start)
                waited[use.resource] += max(0, arrival - ready)
    changes, renewals, moves = (
        count(timeline) for count in (changes_by_tool, renewals_by_tool, moves_by_tool)
    )
    return [
        ToolFigures(
            tool=timeline.shop.resources[tool].name,
            operations=len(timeline.operation_usage.of_resource.get(tool, ())),
            changes=changes[tool],
            renewals=renewals[tool],
            moves=moves[tool],
            usage=timeline.time(usage[tool]),
            waited_for=timeline.time(waited[tool]),
        )
        for tool in timeline.shop.resources_of(ResourceKind.TOOL)
    ]


def tool_statistics(scenario: Scenario, schedule: Schedule) -> pd.DataFrame:
    """A row for each tool. It has `renewals` and `usage` only where some tool has a life."""
    table = pd.DataFrame(tool_figures(scenario, schedule), columns=list(ToolFigures._fields))
    wears = Feature.TOOL_LIFE in scenario.shop.features
    return table if wears else table.drop(columns=["renewals", "usage"])


def magazine_stays(scenario: Scenario, schedule: Schedule) -> list[MagazineStay]:
    """In the order of their starts; none without tool records. The last end at the makespan."""
    timeline = full_timeline(scenario, schedule)
    stays, time, recorded = [], timeline.time, Stays(timeline)
    for stay in recorded.all:
        record, start = stay.entered.record, stay.entered.time
        end = stay.left.time if stay.left else max(timeline.end, start)
        if timeline.now and not stay.left and recorded.is_gone(stay.entered.copy):
            holders = timeline.operation_usage.of_unit.get(stay.entered.copy, ())
            end = min(end, max([timeline.now, *(operation.end for operation in holders)]))
        stays.append(MagazineStay(record.machine, record.tool, record.copy, time(start), time(end)))
    return stays


def held_copies(scenario: Scenario, schedule: Schedule) -> list[NamedCopies]:
    """For each of the schedule's operation records, the copies that it holds."""
    timeline = full_timeline(scenario, schedule)
    held: list[NamedCopies] = [()] * len(schedule.operation_records)
    for operation in timeline.operations:
        held[operation.index] = _named(timeline, map(known_unit, operation.tools))
    return held


def carried_copies(scenario: Scenario, schedule: Schedule) -> list[NamedCopies]:
    """For each of the schedule's trip records, the copies that are on board."""
    timeline = full_timeline(scenario, schedule)
    carried: list[NamedCopies] = [()] * len(schedule.trip_records or ())
    for trip, copies in timeline.copies_carried.items():
        if trip.index is not None:
            carried[trip.index] = _named(timeline, copies)
    return carried


def changes_by_tool(timeline: FullTimeline) -> Counter[int]:
    """How often a copy is loaded during a setup, even if that takes no time."""
    if timeline.lists_tools:
        return Counter(event.copy[0] for event in timeline.tool_events if event.action == "in")
    return Counter(use.resource for use in timeline.loading.put_in)


def renewals_by_tool(timeline: FullTimeline) -> Counter[int]:
    if timeline.lists_tools:
        return Counter(event.copy[0] for event in timeline.tool_events if event.action == "renewed")
    return Counter(use.resource for use in timeline.loading.renewed)


def moves_by_tool(timeline: FullTimeline) -> Counter[int]:
    moves: Counter[int] = Counter()
    for copy in used_copies(timeline):
        moves[copy[0]] += len(copy_moves(timeline, copy))
    return moves


def _named(timeline: FullTimeline, copies: Iterable[Unit]) -> NamedCopies:
    return tuple((timeline.shop.resources[tool].name, copy) for tool, copy in copies)

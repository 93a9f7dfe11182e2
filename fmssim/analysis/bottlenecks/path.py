"""The critical path: the chain of activities and waits that ends at the makespan."""

from collections.abc import Iterator
from typing import NamedTuple

from fmssim.analysis.bottlenecks.waits import Step, Wait, WaitFinder
from fmssim.analysis.timeline.activities import NOT_LISTED, ScheduledTrip, Task
from fmssim.analysis.timeline.attendance import is_attended
from fmssim.analysis.timeline.full_timeline import FullTimeline, full_timeline
from fmssim.analysis.timeline.names import unit_name, vehicle_name
from fmssim.analysis.timeline.readiness import absences, operation_of
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

WAIT_KINDS = ("maintenance", "away", "release", "slack")


class Link(NamedTuple):
    """A segment of the critical path, in the user's unit.

    `kind` is processing, setup, changeover, loaded or empty, or else a wait: maintenance, away,
    release or slack. `operation` or `trip` is the index of its record; a wait has neither, and
    nor has an unused changeover.
    """

    kind: str
    resource: str
    start: Number
    end: Number
    operation: int | None = None
    trip: int | None = None


class Segment(NamedTuple):
    """A link in ticks. For a wait, `activity` is the one that it delayed."""

    kind: str
    activity: Step
    start: int
    end: int
    wait: Wait  # what the activity waited for
    unit: Unit | None = None  # of a `release`: the unit that was not yet available, if not the part


def critical_path(scenario: Scenario, schedule: Schedule) -> list[Link]:
    """Links that cover the time from 0 to the makespan, each starting where the last ended.

    In a re-planned schedule they begin at the re-planning time.
    """
    finder = WaitFinder(full_timeline(scenario, schedule))
    return [_link(finder, segment) for segment in segments(finder) if segment.start < segment.end]


def segments(finder: WaitFinder) -> list[Segment]:
    """The path in order of time. Only segments that end after their start take up any of it."""
    return list(_walk_back(finder))[::-1]


def _walk_back(finder: WaitFinder) -> Iterator[Segment]:
    timeline = finder.timeline
    candidates: list[Step] = [*timeline.operations, *timeline.returns.values()]
    activity = max(candidates, key=lambda activity: activity.end, default=None)
    until = activity.end if activity else 0
    seen: set[Step] = set()
    while activity is not None:
        seen.add(activity)
        if timeline.is_past(activity.start):
            for kind, start, end in reversed(list(_pieces(timeline, activity))):
                yield Segment(kind, activity, max(start, timeline.now), min(end, until), Wait(0))
            return
        wait = finder.last(activity, seen)
        pieces = [*finder.delays(activity, wait.time), *_pieces(timeline, activity)]
        for kind, start, end in reversed(pieces):
            yield Segment(kind, activity, start, min(end, until), wait)
        if wait.after is None:
            yield Segment("release", activity, timeline.now, wait.time, wait, wait.unit)
        activity, until = wait.after, wait.time


def _pieces(timeline: FullTimeline, activity: Step) -> Iterator[tuple[str, int, int]]:
    """The activity's segments in order. A pause for an off-shift operator is `away`."""
    start, end = activity.start, activity.end
    if isinstance(activity, ScheduledTrip):
        yield "loaded" if activity.loaded else "empty", start, end
        return
    if isinstance(activity, Task):
        whole = [("changeover", start, end, True)]
    else:
        middle, stays = activity.processing_start, is_attended(timeline, activity)
        whole = [("setup", start, middle, True), ("processing", middle, end, stays)]
    pauses = timeline.downtime[operation_of(activity).machine].pauses
    for kind, start, end, needs_operator in whole:
        for absence in absences(timeline, activity, start, end) if needs_operator else ():
            for leaves, returns in pauses.free_spans(*absence):
                yield from ((kind, start, leaves), ("away", leaves, returns))
                start = returns
        yield kind, start, end


def _link(finder: WaitFinder, segment: Segment) -> Link:
    timeline, kind, activity = finder.timeline, segment.kind, segment.activity
    start, end = timeline.time(segment.start), timeline.time(segment.end)
    if segment.unit:
        resource, unit = segment.unit
        return Link(kind, unit_name(timeline.shop.resources[resource], unit), start, end)
    if kind == "away" and not isinstance(activity, ScheduledTrip):
        return Link(kind, f"operator {activity.operator}", start, end)
    if kind in WAIT_KINDS:
        if (operation := finder.operation_served(activity)) is None:
            return Link(kind, "", start, end)
        record = operation.record
        return Link(kind, record.part if kind == "release" else record.machine, start, end)
    if isinstance(activity, ScheduledTrip):
        fleet, vehicle = activity.record.fleet, activity.record.vehicle
        name = vehicle_name(fleet, vehicle) if vehicle else f"{fleet} AGVs"
        return Link(kind, name, start, end, trip=activity.index)
    operation = operation_of(activity)
    index = None if operation.index == NOT_LISTED else operation.index
    return Link(kind, operation.record.machine, start, end, operation=index)

"""The critical path: the chain of activities and waits that ends at the makespan."""

from collections.abc import Iterator
from typing import NamedTuple

from fmssim.analysis.bottlenecks.waits import WaitFinder
from fmssim.analysis.timeline.activities import Activity, ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.full_timeline import full_timeline
from fmssim.analysis.timeline.names import unit_name, vehicle_name
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number

WAIT_KINDS = ("maintenance", "release", "slack")


class Link(NamedTuple):
    """A segment of the critical path, in the user's unit.

    `kind` is processing, setup, loaded or empty, or else a wait: maintenance, release or slack.
    `operation` or `trip` is the index of the schedule's record; a wait has neither.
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
    activity: Activity
    start: int
    end: int
    unit: Unit | None = None  # of a `release`: the unit that was not yet available, if not the part


def critical_path(scenario: Scenario, schedule: Schedule) -> list[Link]:
    """Links that cover the time from 0 to the makespan, each starting where the last ended."""
    finder = WaitFinder(full_timeline(scenario, schedule))
    return [_link(finder, segment) for segment in segments(finder)]


def segments(finder: WaitFinder) -> list[Segment]:
    """The path in order of time, without segments of zero length."""
    return [segment for segment in _walk_back(finder) if segment.start < segment.end][::-1]


def _walk_back(finder: WaitFinder) -> Iterator[Segment]:
    timeline = finder.timeline
    candidates: list[Activity] = [*timeline.operations, *timeline.returns.values()]
    activity = max(candidates, key=lambda activity: activity.end, default=None)
    seen = set()  # in an invalid schedule, activities of zero length can wait for each other
    while activity is not None:
        seen.add(activity)
        start, end = activity.start, activity.end
        if isinstance(activity, ScheduledOperation):
            yield Segment("processing", activity, activity.processing_start, end)
            yield Segment("setup", activity, start, activity.processing_start)
        else:
            yield Segment("loaded" if activity.loaded else "empty", activity, start, end)
        wait = finder.last(activity)
        circular = wait.after in seen
        for kind, start, end in reversed(finder.delays(activity, 0 if circular else wait.time)):
            yield Segment(kind, activity, start, end)
        if wait.after is None:
            yield Segment("release", activity, 0, wait.time, wait.unit)
        activity = None if circular else wait.after


def _link(finder: WaitFinder, segment: Segment) -> Link:
    timeline, kind, activity = finder.timeline, segment.kind, segment.activity
    start, end = timeline.time(segment.start), timeline.time(segment.end)
    if segment.unit:
        resource, unit = segment.unit
        return Link(kind, unit_name(timeline.shop.resources[resource], unit), start, end)
    if kind in WAIT_KINDS:
        if (operation := finder.operation_served(activity)) is None:
            return Link(kind, "", start, end)
        record = operation.record
        return Link(kind, record.part if kind == "release" else record.machine, start, end)
    if isinstance(activity, ScheduledTrip):
        fleet, vehicle = activity.record.fleet, activity.record.vehicle
        name = vehicle_name(fleet, vehicle) if vehicle else f"{fleet} AGVs"
        return Link(kind, name, start, end, trip=activity.index)
    return Link(kind, activity.record.machine, start, end, operation=activity.index)

"""What a check reports, and the phrases that its messages are built from."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation, ScheduledTrip, Task, ToolEvent
from fmssim.analysis.timeline.names import unit_text
from fmssim.analysis.timeline.required_moves import RequiredMove
from fmssim.analysis.timeline.timeline import Timeline

ACTION_PHRASES = {
    "preloaded": "preloaded on",
    "in": "loaded on",
    "out": "unloaded from",
    "renewed": "renewed on",
}


class Finding(NamedTuple):
    """A violation and the objects that it concerns, so that one mistake is reported only once.

    It is dropped if an earlier finding `blames` anything that this one `blames` or `involves`.
    """

    rule: str
    time: int
    message: str
    blames: tuple[Hashable, ...] = ()
    involves: tuple[Hashable, ...] = ()


Findings = Iterator[Finding]


def from_now(timeline: Timeline, findings: Iterable[Finding]) -> Findings:
    """Drop the findings about past work. A finding's time must be the start of its subject."""
    return (finding for finding in findings if not timeline.is_past(finding.time))


def conflict(rule: str, time: int, message: str, between: Sequence[Hashable]) -> Finding:
    """A finding that blames only the combination, so each member can be in other conflicts."""
    return Finding(rule, time, message, (frozenset(between),), tuple(between))


def operation_text(timeline: Timeline, operation: ScheduledOperation) -> str:
    """Such as `p1 operation 2 (m1, 3-6)`."""
    span = timeline.span_text(operation.start, operation.end)
    return f"{operation.name} ({operation.record.machine}, {span})"


def task_text(timeline: Timeline, task: Task) -> str:
    """Such as `the setup of p1 operation 2 (m1, 3-4)`."""
    span = timeline.span_text(task.start, task.end)
    return f"{task.name} ({task.operation.record.machine}, {span})"


def location_text(timeline: Timeline, operation: ScheduledOperation) -> str:
    """Such as `on m1 (p1 operation 2, 3-6)`."""
    span = timeline.span_text(operation.start, operation.end)
    return f"on {operation.record.machine} ({operation.name}, {span})"


def trip_text(timeline: Timeline, trip: ScheduledTrip) -> str:
    """Such as `the trip of part p1 (LU to m1, 0-4)`."""
    record, span = trip.record, timeline.span_text(trip.start, trip.end)
    noun = "kit" if trip.round_for else record.fleet
    what = f"the trip of {noun} {record.item}" if trip.loaded else "the empty trip"
    return f"{what} ({record.origin} to {record.destination}, {span})"


def copy_text(timeline: Timeline, tool: int, copy: int | None) -> str:
    """Such as `tool l1#2`. An unknown copy, or a machine's own, is given the tool's name."""
    resource = timeline.shop.resources[tool]
    if copy is None or tool in timeline.tooling.unlimited:
        return f"tool {resource.name}"
    return unit_text(resource, copy)


def event_text(timeline: Timeline, event: ToolEvent) -> str:
    """Such as `tool l1 is loaded on m1 at 3 for p1 operation 2`."""
    text = f"{copy_text(timeline, *event.copy)} is {ACTION_PHRASES[event.action]} "
    text += event.record.machine
    if event.time or event.action != "preloaded":
        text += f" at {timeline.when(event.time)}"
    return f"{text} for {event.operation.name}" if event.operation else text


def route_text(timeline: Timeline, move: RequiredMove) -> str:
    """Such as `from LU to m1`."""
    stations = timeline.shop.stations
    return f"from {stations[move.origin]} to {stations[move.destination]}"

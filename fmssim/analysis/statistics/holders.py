"""What each operator works on, and which part holds each fixture."""

from collections.abc import Iterator
from typing import NamedTuple

from fmssim.analysis.timeline.activities import NOT_LISTED, Hold, Task
from fmssim.analysis.timeline.full_timeline import FullTimeline, full_timeline, known_unit
from fmssim.analysis.timeline.names import unit_name
from fmssim.analysis.timeline.usage import Unit
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.resources import ResourceKind
from fmssim.model.schedule import Schedule
from fmssim.model.ticks import Number


class OperatorWork(NamedTuple):
    """Work without a pause, in the user's unit.

    `operation` is the index of its record, or None for an unused changeover.
    """

    operator: str
    state: str
    operation: int | None
    start: Number
    end: Number


class FixtureHold(NamedTuple):
    """In the user's unit. `part` is its number in the shop."""

    fixture: str
    part: int
    start: Number
    end: Number


def operator_work(scenario: Scenario, schedule: Schedule) -> list[OperatorWork]:
    """Operator by operator, in order of time."""
    timeline = full_timeline(scenario, schedule)
    resources, time = timeline.shop.resources, timeline.time
    return [
        OperatorWork(unit_name(resources[row], unit), state, _index(task), *map(time, span))
        for (row, unit), tasks in sorted(timeline.operator_usage.of_unit.items())
        for task in tasks
        for state, *span in task_pieces(timeline, task)
    ]


def fixture_holds(scenario: Scenario, schedule: Schedule) -> list[FixtureHold]:
    """In the order of the parts."""
    timeline = full_timeline(scenario, schedule)
    resources, time = timeline.shop.resources, timeline.time
    return [
        FixtureHold(unit_name(resources[row], unit), hold.part, time(hold.start), time(hold.end))
        for (row, unit), hold in held_fixtures(timeline)
    ]


def task_pieces(timeline: FullTimeline, task: Task) -> Iterator[tuple[str, int, int]]:
    """The operator's state between the task's pauses. One who stays also attends a breakdown."""
    operation = task.operation
    pauses = timeline.operators.planned_pauses(operation.machine, task.operator)
    if task.kind == "operation":
        middle = operation.processing_start
        whole = [("setup", task.start, middle), ("attending", middle, task.end)]
    else:
        whole = [(task.kind, task.start, task.end)]
    for state, start, end in whole:
        yield from ((state, *span) for span in pauses.free_spans(start, end))


def _index(task: Task) -> int | None:
    return None if task.operation.index == NOT_LISTED else task.operation.index


def held_fixtures(timeline: FullTimeline) -> Iterator[tuple[Unit, Hold]]:
    fixtures = set(timeline.shop.resources_of(ResourceKind.FIXTURE))
    for uses in timeline.part_uses if fixtures else ():
        yield from ((known_unit(use), use.holder) for use in uses if use.resource in fixtures)

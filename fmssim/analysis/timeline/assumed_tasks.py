"""The changeovers and operators that the statistics assume where a schedule gives none."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator

from fmssim.analysis.timeline.activities import BY_TIME, ScheduledOperation, Task
from fmssim.analysis.timeline.changeovers import (
    changeover_gaps,
    changeover_operators,
    earliest_changeover,
    unlisted_changeovers,
)
from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.analysis.timeline.tasks import operators_for, tasks
from fmssim.analysis.timeline.timeline import Timeline

Busy = dict[int | None, list[Span]]  # each operator's tasks so far, in order of time


def assume_tasks(timeline: Timeline) -> None:
    """Each task gets the lowest free operator whose hours fit. Then the changeovers are added.

    Each is as early as an operator is free. Where none is, tasks overlap.
    """
    busy: Busy = defaultdict(list)
    for task in sorted(tasks(timeline), key=lambda task: (not task.operator, *BY_TIME(task))):
        if not task.operator and (fitting := _fitting(timeline, task)):
            span = task.start, task.end
            free = (one for one in fitting if span in _free_spans(busy[one], [span]))
            task.operator = next(free, fitting[0])
            if task.kind != "changeover":
                task.operation.operator = task.operator
        insort(busy[task.operator], (task.start, task.end))
    for operation, time in unlisted_changeovers(timeline):
        operation.changeover = changeover = _changeover(timeline, operation, time, busy)
        if changeover and changeover.operator:
            insort(busy[changeover.operator], (changeover.start, changeover.end))


def _fitting(timeline: Timeline, task: Task) -> list[int]:
    """All that can do the task at its times; a setup that is not listed, with the least pauses."""
    operation, operators = task.operation, timeline.operators
    able = operators_for(timeline, task)
    if task.kind != "changeover" and operation.record.setup_start is None:
        span = operation.start, operation.processing_start
        worked = {one: operators.pauses(operation.machine, one).free_time(*span) for one in able}
        able = [one for one in able if worked[one] == max(worked.values())]
    return sorted(one for lowest in able for one in operators.alike[lowest])


def _changeover(
    timeline: Timeline, operation: ScheduledOperation, time: int, busy: Busy
) -> Task | None:
    """One that fits nowhere fills the last gap before its setup."""
    gaps, operators = (
        changeover_gaps(timeline, operation),
        changeover_operators(timeline, operation),
    )
    if not operation.record.changeover_operator and None not in operators:
        operators = range(1, timeline.operators.count + 1)
    for when_free in (True, False):
        found = []
        for operator in operators:
            free = _free_spans(busy[operator], gaps) if when_free and operator else gaps
            if span := earliest_changeover(timeline, operation.machine, operator, free, time):
                found.append(Task("changeover", operation, *span, operator))
        if found:
            return min(found, key=lambda task: task.end)
    return Task("changeover", operation, *gaps[-1], None) if gaps else None


def _free_spans(busy: list[Span], gaps: Iterable[Span]) -> Iterator[Span]:
    for start, end in gaps:
        near = busy[max(0, bisect_left(busy, (start, start)) - 1) : bisect_left(busy, (end, end))]
        yield from Spans(near).free_spans(start, end)

"""The work for which an operator is held."""

from collections.abc import Iterator

from fmssim.analysis.timeline.activities import BY_TIME, ScheduledOperation, Task
from fmssim.analysis.timeline.attendance import (
    is_attended,
    needs_operator,
    possible_operators,
    setup_end,
)
from fmssim.analysis.timeline.changeovers import changeover_operators, changeover_time
from fmssim.analysis.timeline.setups import setup_range
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Usage, Use


def operation_task(timeline: Timeline, operation: ScheduledOperation) -> Task | None:
    """Its setup, or all of it where an operator stays. None if it needs no operator."""
    if not needs_operator(timeline, operation):
        return None
    if is_attended(timeline, operation):
        return Task("operation", operation, operation.start, operation.end, operation.operator)
    end = max(operation.start, setup_end(timeline, operation))
    return Task("setup", operation, operation.start, end, operation.operator)


def tasks(timeline: Timeline) -> Iterator[Task]:
    """All that need an operator, of the changeovers and setups that the timeline has."""
    yield from (task for task in timeline.unused_changeovers if task.operator)
    for operation in timeline.in_order_of_time if timeline.shop.operators else ():
        if operation.changeover and timeline.operators.needed_at(operation.machine):
            yield operation.changeover
        if task := operation_task(timeline, operation):
            yield task


def operators_for(timeline: Timeline, task: Task) -> list[int]:
    """Those whose hours fit the task: the one that is named, or the lowest of those alike."""
    operation, operators = task.operation, timeline.operators
    if task.kind != "changeover":
        return possible_operators(timeline, operation, *setup_range(timeline, operation))
    time = changeover_time(timeline, operation)

    def fits(operator: int) -> bool:
        pauses = operators.planned_pauses(operation.machine, operator)
        works_at_both_ends = not (pauses.at(task.start) or pauses.at(task.end - 1))
        return works_at_both_ends and time in (None, pauses.free_time(task.start, task.end))

    return [one for one in changeover_operators(timeline, operation) if one and fits(one)]


def operator_usage(timeline: Timeline) -> Usage[Task]:
    """Each operator's tasks in order of time. Those without an operator are left out."""
    if not (operators := timeline.shop.operators):
        return Usage(())
    named = sorted((task for task in tasks(timeline) if task.operator), key=BY_TIME)
    return Usage(Use(task, operators.resource, task.operator, task.operator) for task in named)

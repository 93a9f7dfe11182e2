"""When each changeover and setup was ready to start, and what delayed it after that."""

from collections.abc import Iterator

from fmssim.analysis.timeline.activities import ScheduledOperation, Task
from fmssim.analysis.timeline.attendance import is_attended
from fmssim.analysis.timeline.changeovers import machine_free
from fmssim.analysis.timeline.full_timeline import FullTimeline
from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.analysis.timeline.tasks import operation_task

Work = ScheduledOperation | Task  # a task here is a changeover


def operation_of(work: Work) -> ScheduledOperation:
    return work.operation if isinstance(work, Task) else work


def ready_time(timeline: FullTimeline, work: Work) -> int:
    """The time from which the work waits only for an operator or for a gap between windows."""
    if isinstance(work, ScheduledOperation):
        changed_over = work.changeover.end if work.changeover else 0
        tools = map(timeline.tool_arrival, work.tools)
        return max(timeline.ready_for_tools(work), changed_over, *tools)
    operation = work.operation
    if timeline.scenario.settings.control.sequence != "priority":
        return machine_free(timeline, operation)
    return max([timeline.ready_for_tools(operation), *map(timeline.free_since, operation.tools)])


def too_close_to_maintenance(timeline: FullTimeline, work: Work, since: int) -> Iterator[Span]:
    """When, from `since` until its start, the work would have run into maintenance."""
    planned = timeline.downtime[operation_of(work).machine].planned_maintenance
    for i in planned.starting_within(since + 1, work.start + 1):
        window_start, _ = planned[i]
        yield max(since, _latest_start(timeline, work, window_start)), window_start


def absences(timeline: FullTimeline, work: Work, start: int, end: int) -> list[Span]:
    """When the work's operator is off shift between these times."""
    if not work.operator or end <= start:
        return []
    return list(timeline.operators.absences(work.operator).covered_spans(start, end))


def operator_waits(timeline: FullTimeline, operation: ScheduledOperation) -> Iterator[Span]:
    """When the operation or its changeover lacks only an operator, or is paused for one.

    The machine's own downtime is not taken out.
    """
    changeover = operation.changeover
    works: list[tuple[Work, Task | None]] = [(changeover, changeover)] if changeover else []
    for work, task in (*works, (operation, operation_task(timeline, operation))):
        if task and task.operator:
            ready = min(ready_time(timeline, work), work.start)
            yield from absences(timeline, work, ready, task.end)
            too_close = Spans(too_close_to_maintenance(timeline, work, ready))
            yield from too_close.free_spans(ready, work.start)


def _latest_start(timeline: FullTimeline, work: Work, end: int) -> int:
    """By nominal times, with the pauses that are known beforehand."""
    machine, operators = operation_of(work).machine, timeline.operators
    pauses = operators.planned_pauses(machine, work.operator)
    if isinstance(work, Task):
        return pauses.latest_start(end, pauses.free_time(work.start, work.end))
    stays = work.operator if is_attended(timeline, work) else None
    end = operators.planned_pauses(machine, stays).latest_start(end, work.nominal_time or 0)
    setup = timeline.setup_pauses(work).free_time(work.start, work.processing_start)
    return pauses.latest_start(end, setup)

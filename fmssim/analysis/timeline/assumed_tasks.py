"""The changeovers and operators that the statistics assume where a schedule gives none."""

from fmssim.analysis.timeline.activities import Task
from fmssim.analysis.timeline.changeovers import (
    changeover_gaps,
    earliest_changeover,
    unlisted_changeovers,
)
from fmssim.analysis.timeline.operator_search import OperatorSearch, Work, work_for_operators
from fmssim.analysis.timeline.tasks import tasks
from fmssim.analysis.timeline.timeline import Timeline


def assume_tasks(timeline: Timeline) -> bool:
    """Give each task an operator, and put each changeover as early as its operator is free.

    Returns whether a way was found in which no operator has two tasks at once.
    """
    unlisted, found = list(unlisted_changeovers(timeline)), True
    planned = (task for task in tasks(timeline) if not timeline.is_past(task.start))
    if timeline.shop.operators and (unlisted or not all(task.operator for task in planned)):
        found = _share_out(timeline)
    for operation, time in unlisted:
        if not operation.changeover and (gaps := changeover_gaps(timeline, operation)):
            span = earliest_changeover(timeline, operation.machine, None, gaps, time)
            operation.changeover = Task("changeover", operation, *(span or gaps[-1]), None)
    return found


def _share_out(timeline: Timeline) -> bool:
    works = [_with_least_pauses(timeline, one) for one in work_for_operators(timeline)]
    works = [work for work in works if work.operators and 0 <= work.gaps[0][0] < work.gaps[0][1]]
    search = OperatorSearch(timeline, works)
    if not (found := bool(search.run())):
        search = OperatorSearch(timeline, works)
        search.run_with_overlaps()
    for work, operator, start, end in search.turns:
        operation = work.task.operation
        if work.task.kind == "changeover":
            operation.changeover = Task("changeover", operation, start, end, operator)
        else:
            operation.operator = operator
    return found


def _with_least_pauses(timeline: Timeline, work: Work) -> Work:
    """A setup that is not listed has the start that it gets with the operators who pause least."""
    operation, pauses = work.task.operation, timeline.operators.pauses
    if work.task.kind != "changeover" and operation.record.setup_start is None:
        span = operation.start, operation.processing_start
        worked = {one: pauses(operation.machine, one).free_time(*span) for one in work.operators}
        work.operators = [one for one, time in worked.items() if time == max(worked.values())]
    return work

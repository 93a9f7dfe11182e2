"""An operator does one task at a time. Where none is named, there must be enough of them.

For operators and changeovers that are not listed, these are necessary conditions.
"""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fmssim.analysis.timeline.activities import BY_TIME, Task
from fmssim.analysis.timeline.changeovers import leeway, machine_free, unlisted_changeovers
from fmssim.analysis.timeline.tasks import operators_for, tasks
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Usage, Use
from fmssim.analysis.verification.checks.capacity import check_capacity
from fmssim.analysis.verification.findings import (
    Finding,
    Findings,
    conflict,
    counted,
    listed,
    task_text,
)
from fmssim.analysis.verification.matching import Demand, shortages


class Work(NamedTuple):
    """A task takes at least `time` of an operator's hours, between `earliest` and `latest`.

    `task` has the times at which it is certainly under way, if any. `operators` are the lowest of
    each group of alike operators that can do it.
    """

    task: Task
    operators: Sequence[int]
    earliest: int
    latest: int
    time: int


def check_workload(timeline: Timeline) -> Findings:
    """Named operators are checked one by one, and then all together if some are not named."""
    if not timeline.shop.operators:
        return
    resource, works = timeline.shop.operators.resource, list(_works(timeline))
    named = (work.task for work in works if work.task.operator and work.task.start < work.task.end)
    uses = (Use(task, resource, unit=task.operator) for task in sorted(named, key=BY_TIME))
    found = list(check_capacity(timeline, Usage(uses)))
    if not found and not all(work.task.operator for work in works):
        found = list(_check_each_instant(timeline, works))
    if not found and timeline.shop.changeovers and not timeline.lists_changeovers:
        found = list(_check_total_time(timeline, works))
    yield from found


def _works(timeline: Timeline) -> Iterator[Work]:
    operators = timeline.operators
    for task in tasks(timeline):
        able = [operators.lowest_alike[one] for one in operators_for(timeline, task)]
        time = min(operators.absences(one).free_time(task.start, task.end) for one in able)
        yield Work(task, able, task.start, task.end, time)
    for operation, time in unlisted_changeovers(timeline):
        if operators.needed_at(operation.machine) and (own := leeway(timeline, operation, time)):
            # However it is timed, it is under way from its latest start to its earliest end.
            span, named = (own.latest_start, own.earliest_end), operation.record.changeover_operator
            able = [operators.lowest_alike[one] for one in own.operators if one]
            task = Task("changeover", operation, *span, named)
            yield Work(task, able, machine_free(timeline, operation), operation.start, time)


def _check_each_instant(timeline: Timeline, works: Sequence[Work]) -> Findings:
    units = {lowest: len(alike) for lowest, alike in timeline.operators.alike.items()}
    demands = [Demand(work.task.start, work.task.end, work.operators) for work in works]
    for demand, rivals, _ in shortages(demands, units):
        at_once, time = [works[one].task for one in (*rivals, demand)], demands[demand].start
        count = counted(len(rivals), "operator")
        supply = f"only {count} can do them"
        if len(rivals) == timeline.operators.count:
            supply = f"the cell has {count}"
        message = (
            f"{listed([task_text(timeline, task) for task in at_once])} each need an operator "
            f"at {timeline.time(time)}, but {supply}"
        )
        yield conflict("operator", time, message, at_once)


def _check_total_time(timeline: Timeline, works: Sequence[Work]) -> Findings:
    """All work is in time if operators may share and interrupt it, and do the most urgent first."""
    operators = timeline.operators

    def hours(until: int) -> int:
        """Of all operators together."""
        alike = operators.alike.items()
        return sum(len(own) * operators.absences(one).free_time(0, until) for one, own in alike)

    coming = sorted((hours(work.earliest), i) for i, work in enumerate(works))[::-1]
    begun: list[tuple[int, int, int]] = []  # the latest end, position and remaining time of each
    spent = 0
    while coming or begun:
        if not begun:
            spent = coming[-1][0]
        while coming and coming[-1][0] <= spent:
            _, i = coming.pop()
            heapq.heappush(begun, (works[i].latest, i, works[i].time))
        latest, i, left = heapq.heappop(begun)
        if spent + left > hours(latest):
            message = (
                f"the operators have too little time for {works[i].task.name} "
                f"and all else that must be done by {timeline.time(latest)}"
            )
            yield Finding("operator", latest, message)
            return
        done = min(left, coming[-1][0] - spent) if coming else left
        spent += done
        if done < left:
            heapq.heappush(begun, (latest, i, left - done))

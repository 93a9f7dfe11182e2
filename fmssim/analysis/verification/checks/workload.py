"""An operator does one task at a time. If none are assigned, there must be enough of them.

Where operators or changeovers are not listed, two bounds come first, and then a search.
"""

import heapq
from collections.abc import Sequence

from fmssim.analysis.timeline.activities import BY_TIME
from fmssim.analysis.timeline.operator_search import OperatorSearch, Work, work_for_operators
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Usage, Use
from fmssim.analysis.timeline.words import MAX_NAMED, counted, listed
from fmssim.analysis.verification.checks.capacity import check_capacity
from fmssim.analysis.verification.findings import Finding, Findings, conflict, task_text
from fmssim.analysis.verification.matching import Demand, shortages


def check_workload(timeline: Timeline) -> Findings:
    """Assigned operators are checked one by one, and then together if anything is unassigned."""
    if not timeline.shop.operators:
        return
    resource, works = timeline.shop.operators.resource, list(work_for_operators(timeline))
    named = (work.task for work in works if work.task.operator and work.task.start < work.task.end)
    uses = (Use(task, resource, unit=task.operator) for task in sorted(named, key=BY_TIME))
    found = list(check_capacity(timeline, Usage(uses)))
    if any(work.time or not work.task.operator for work in works):
        for check in (_check_each_instant, _check_total_time, _check_any_way):
            found = found or list(check(timeline, works))
    yield from found


def _check_each_instant(timeline: Timeline, works: Sequence[Work]) -> Findings:
    units = {lowest: len(alike) for lowest, alike in timeline.operators.alike.items()}
    demands = [Demand(work.task.start, work.task.end, work.operators) for work in works]
    for demand, rivals, _ in shortages(demands, units):
        at_once, time = [works[one].task for one in (*rivals, demand)], demands[demand].start
        count = counted(len(rivals), "operator")
        supply = f"only {count} can do them"
        if len(rivals) == timeline.operators.count:
            supply = f"the cell has {count}"
        names = listed([task_text(timeline, one) for one in at_once[: MAX_NAMED + 1]], len(at_once))
        message = f"{names} each need an operator at {timeline.when(time)}, but {supply}"
        yield conflict("operator", time, message, at_once)


def _check_total_time(timeline: Timeline, works: Sequence[Work]) -> Findings:
    """A relaxation: all work must fit under preemptive earliest-deadline-first scheduling."""
    operators = timeline.operators

    def hours(until: int) -> int:
        """Of all operators together."""
        alike = operators.alike.items()
        return sum(len(own) * operators.absences(one).free_time(0, until) for one, own in alike)

    def least_time(work: Work) -> int:
        absences = map(operators.absences, work.operators)
        return work.time or min(own.free_time(*work.gaps[0]) for own in absences)

    coming = sorted((hours(work.gaps[0][0]), i) for i, work in enumerate(works))[::-1]
    begun: list[tuple[int, int, int]] = []  # the latest end, position and remaining time of each
    spent = 0
    while coming or begun:
        if not begun:
            spent = coming[-1][0]
        while coming and coming[-1][0] <= spent:
            _, i = coming.pop()
            heapq.heappush(begun, (works[i].gaps[-1][1], i, least_time(works[i])))
        latest, i, left = heapq.heappop(begun)
        if spent + left > hours(latest):
            message = (
                f"the operators have too little time for {works[i].task.name} "
                f"and the other work that must be done by {timeline.when(latest)}"
            )
            yield Finding("operator", latest, message)
            return
        done = min(left, coming[-1][0] - spent) if coming else left
        spent += done
        if done < left:
            heapq.heappush(begun, (latest, i, left - done))


def _check_any_way(timeline: Timeline, works: Sequence[Work]) -> Findings:
    search = OperatorSearch(timeline, works)
    if search.run() is False and search.stuck:
        name, latest = search.stuck.task.name, search.stuck.task.start
        message = (
            f"in every assignment of the work, no operator is free for {name}, "
            f"which must start by {timeline.when(latest)}"
        )
        yield Finding("operator", latest, message)

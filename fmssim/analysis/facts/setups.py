"""The setups, changeovers and operators that a record does not list."""

from fmssim.analysis.facts.draft import Draft
from fmssim.analysis.facts.magazines import Magazines
from fmssim.analysis.timeline.activities import BY_TIME, ScheduledOperation, Task
from fmssim.analysis.timeline.changeovers import changeover_time, machine_free
from fmssim.analysis.timeline.itineraries import itineraries
from fmssim.analysis.timeline.setups import loading_time
from fmssim.analysis.timeline.tasks import tasks
from fmssim.analysis.timeline.timeline import Timeline


def earliest_setups(timeline: Timeline) -> dict[ScheduledOperation, int]:
    """When each setup starts, or else from when the record leaves time for it."""
    arrivals = {operation: legs[-1].end for operation, legs in timeline.rounds.items()}
    for itinerary in itineraries(timeline):
        for move, trip in zip(itinerary.moves, itinerary.trips, strict=False):
            if move.next:
                arrivals[move.next] = max(trip.end, arrivals.get(move.next, 0))
    earliest = {}
    for operation in timeline.operations:
        before = [use.previous for use in operation.uses] + [operation.previous_of_part]
        ends = [
            work.end
            for work in (*before, operation.changeover, operation.unused_changeover)
            if work
        ]
        if timeline.releases[operation.part] <= operation.start:
            ends.append(timeline.releases[operation.part])
        free = min(operation.start, max([arrivals.get(operation, 0), *ends]))
        earliest[operation] = free if operation.record.setup_start is None else operation.start
    return earliest


def assume_setups(draft: Draft, has_tool_records: bool) -> None:
    """Each lies right before its processing."""
    if all(record.setup_start is not None for record in draft.operations):
        return
    timeline = draft.timeline()
    earliest = earliest_setups(timeline)
    for_tools = {} if has_tool_records else Magazines(timeline, earliest).times
    for operation in timeline.operations:
        if operation.record.setup_start is None:
            time = loading_time(timeline, operation) + for_tools.get(operation, 0)
            start = timeline.downtime[operation.machine].breaks.latest_start(operation.start, time)
            draft.update(operation, setup_start=max(start, earliest[operation]))
            if time:
                draft.note(
                    "The record has no setups: each is assumed to directly precede processing, "
                    "shortened if there was less time."
                )


def assume_changeovers(draft: Draft) -> None:
    """Each lies right before its setup, unless the record lists some."""
    given = draft.given
    listed = any(record.changeover_start is not None for record in given.operation_records)
    if not draft.shop.changeovers or listed or given.unused_changeovers:
        return
    timeline = draft.timeline()
    for operation in timeline.operations:
        if time := changeover_time(timeline, operation):
            breaks = timeline.downtime[operation.machine].breaks
            start = max(
                breaks.latest_start(operation.start, time), machine_free(timeline, operation)
            )
            end = min(breaks.earliest_end(start, time), operation.start)
            if start < end:
                draft.update(operation, changeover_start=start, changeover_end=end)
            draft.note(
                "The record has no changeovers: each is assumed to directly precede its setup, "
                "shortened if there was less time."
            )


def assume_operators(draft: Draft) -> None:
    """Each task goes to the lowest operator who is there and free, or else to one who is not."""
    if not (draft.shop.operators and draft.shop.operators.hours):
        return
    timeline = draft.timeline()
    operators, unused = timeline.operators, timeline.unused_changeovers
    position = {(one.machine, one.start): i for i, one in enumerate(draft.unused_changeovers)}
    unnamed = [
        one for one in unused if not one.operator and operators.needed_at(one.operation.machine)
    ]
    busy_until = dict.fromkeys(range(1, operators.count + 1), 0)

    def choose(task: Task) -> int:
        draft.note("The record lists no operators: each task is assigned to one who was free.")
        away = {one: bool(operators.absences(one).at(task.start)) for one in operators.alike}
        return min(
            busy_until,
            key=lambda one: (away[operators.lowest_alike[one]], max(busy_until[one], task.start)),
        )

    for task in sorted([*tasks(timeline), *unnamed], key=BY_TIME):
        operator, record = task.operator, task.operation.record
        column = "changeover_operator" if task.kind == "changeover" else "operator"
        if task.kind == "changeover" and task is not task.operation.changeover:
            i = position[record.machine, task.start]
            if draft.unused_changeovers[i].operator is None:
                operator = choose(task)
                draft.unused_changeovers[i] = draft.unused_changeovers[i]._replace(
                    operator=operator
                )
        elif getattr(record, column) is None:
            operator = choose(task)
            draft.update(task.operation, **{column: operator})
        if operator:
            busy_until[operator] = max(busy_until[operator], task.end)

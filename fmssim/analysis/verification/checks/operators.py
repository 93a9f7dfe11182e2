"""Checks of operators, for each task on its own: who does it, and within which hours."""

from functools import partial

from fmssim.analysis.timeline.activities import ScheduledOperation, Task
from fmssim.analysis.timeline.attendance import needs_operator
from fmssim.analysis.timeline.changeovers import changeover_time
from fmssim.analysis.timeline.tasks import operation_task, operators_for, tasks
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import counted
from fmssim.analysis.verification.findings import Finding, Findings, operation_text, task_text


def check_operators_exist(timeline: Timeline) -> Findings:
    """The operators assigned to an operation exist."""
    count = timeline.operators.count
    for operation in timeline.planned if timeline.shop.operators else ():
        for operator in (
            _planned_changeover_operator(timeline, operation),
            operation.record.operator,
        ):
            if operator is not None and not 1 <= operator <= count:
                message = (
                    f"{operation.name} is assigned to operator {operator}, "
                    f"but the cell has {counted(count, 'operator')}"
                )
                yield Finding("operator", 0, message, (operation.index, ("operator", operator)))


def check_operation_hours(timeline: Timeline) -> Findings:
    """An assigned operator is on shift at the start and at the end of the work."""
    for operation in timeline.operations if timeline.shop.operators else ():
        if task := operation_task(timeline, operation):
            yield from _check_hours(timeline, task, operation)


def check_changeover_hours(timeline: Timeline) -> Findings:
    """The same for a changeover."""
    for operation in timeline.operations if timeline.shop.operators else ():
        if operation.changeover:
            yield from _check_hours(timeline, operation.changeover, operation.changeover)


def check_work_has_operator(timeline: Timeline) -> Findings:
    """A task has an operator if others in its column do, and it fits some operator's shifts."""
    if not timeline.shop.operators:
        return
    names_changeovers = any(one.record.changeover_operator for one in timeline.operations)
    for task in tasks(timeline):
        named = names_changeovers if task.kind == "changeover" else timeline.names_operators
        if not timeline.operators.count:
            fault = "needs an operator, but the cell has none"
        elif named and not task.operator:
            fault = "needs an operator, but none is assigned"
        elif not operators_for(timeline, task):
            whose = f"operator {task.operator}'s shifts" if named else "any operator's shifts"
            fault = f"does not fit {whose}"
        else:
            continue
        yield Finding("operator", task.start, f"{task_text(timeline, task)} {fault}", (task,))


def check_operators_needed(timeline: Timeline) -> Findings:
    """No operator is assigned to work that needs none."""
    for operation in timeline.operations if timeline.shop.operators else ():
        record, needed = operation.record, timeline.operators.needed_at(operation.machine)
        may_have_setup = needed and record.setup_start is None
        may_have_changeover = operation.changeover or changeover_time(timeline, operation) != 0
        if record.operator and not (may_have_setup or needs_operator(timeline, operation)):
            fault = f"is assigned to operator {record.operator}"
        elif _planned_changeover_operator(timeline, operation) and not (
            needed and may_have_changeover
        ):
            fault = f"is assigned to operator {record.changeover_operator} for a changeover"
        else:
            continue
        message = f"{operation_text(timeline, operation)} {fault}, but needs none"
        yield Finding("operator", operation.start, message, (operation,))


def _planned_changeover_operator(timeline: Timeline, operation: ScheduledOperation) -> int | None:
    is_fact = operation.changeover and timeline.is_past(operation.changeover.start)
    return None if is_fact else operation.record.changeover_operator


def _check_hours(timeline: Timeline, task: Task, blamed: Task | ScheduledOperation) -> Findings:
    if not task.operator or not timeline.shop.operators:
        return
    subject, name = partial(task_text, timeline, task), f"operator {task.operator}"
    available = timeline.unit_start(timeline.shop.operators.resource, task.operator).time
    if task.start < available:
        message = f"{subject()} starts before {name} is available at {timeline.when(available)}"
        yield Finding("availability", task.start, message, (blamed,))
    instants = [("starts", task.start), ("ends", task.end - 1)]
    if task.kind == "operation":
        instants.insert(1, ("starts processing", task.operation.processing_start))
    for verb, instant in instants:
        if absence := timeline.operators.absences(task.operator).at(instant):
            message = (
                f"{subject()} {verb} while {name} is off shift, from {timeline.when(absence[0])}"
            )
            yield Finding("operator", task.start, message, (blamed,))

"""Checks of changeovers: their length, their position, breaks and maintenance."""

from collections import defaultdict
from collections.abc import Iterator

from fmssim.analysis.timeline.activities import BY_TIME, ScheduledOperation, Task
from fmssim.analysis.timeline.changeovers import (
    changeover_gaps,
    changeover_operators,
    changeover_time,
    leeway,
    machine_free,
    unlisted_changeovers,
)
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import listed
from fmssim.analysis.verification.checks.capacity import overloads
from fmssim.analysis.verification.findings import (
    Finding,
    Findings,
    conflict,
    operation_text,
    task_text,
)


def check_changeover_times(timeline: Timeline) -> Findings:
    """A changeover has a start and an end, and 0 <= start <= end."""
    for operation in timeline.operations if timeline.lists_changeovers else ():
        start, end = operation.record.changeover_start, operation.record.changeover_end
        if start is None and end is None:
            continue
        if start is None or end is None:
            fault = "has an end, but no start" if start is None else "has a start, but no end"
        elif not 0 <= start <= end:
            fault = f"starts at {timeline.when(start)} and ends at {timeline.when(end)}"
        else:
            continue
        message = f"the changeover for {operation.name} {fault}"
        yield Finding("times", 0, message, (operation.index,))


def check_unused_changeover_records(timeline: Timeline) -> Findings:
    """An unused changeover is on a known machine, and began before the re-planning time."""
    schedule = timeline.schedule
    for record in schedule.unused_changeovers:
        if record.machine not in timeline.shop.machines:
            fault = f"is on the unknown machine '{record.machine}'"
        elif not 0 <= record.start <= record.end:
            start, end = (timeline.when(t * timeline.factor) for t in (record.start, record.end))
            fault = f"starts at {start} and ends at {end}"
        elif record.start >= (schedule.now or 0):
            fault = "did not begin before the re-planning time"
        else:
            continue
        message = f"the unused changeover for {record.part} operation {record.operation} {fault}"
        yield Finding("changeover", 0, message)


def check_unused_changeovers(timeline: Timeline) -> Findings:
    """An unused changeover overlaps no other work on its machine."""
    on_machine: dict[int, list[Task | ScheduledOperation]] = defaultdict(list)
    for changeover in timeline.unused_changeovers:
        on_machine[changeover.operation.machine].append(changeover)
    for machine, unused in on_machine.items():
        work = sorted([*unused, *timeline.on_machine[machine]], key=BY_TIME)
        for position, (other,) in overloads(work, [0]):
            pair = work[other], work[position]
            if any(isinstance(one, Task) for one in pair):
                both = [f"{one.name} ({timeline.span_text(one.start, one.end)})" for one in pair]
                message = f"machine {timeline.shop.machines[machine]} runs {listed(both)} at once"
                yield conflict("machine", pair[1].start, message, pair)


def check_changeovers(timeline: Timeline) -> Findings:
    """Each listed changeover lies between two operations, and has the right net duration."""
    for operation in timeline.operations if timeline.lists_changeovers else ():
        time = changeover_time(timeline, operation)
        if changeover := operation.changeover:
            is_fact = timeline.is_past(changeover.start)
            faults = (
                _overlaps(timeline, changeover) if is_fact else _faults(timeline, changeover, time)
            )
            for rule, fault in faults:
                message = f"{task_text(timeline, changeover)} {fault}"
                yield Finding(rule, changeover.start, message, (changeover,))
        elif time and not operation.fact:
            message = (
                f"{operation_text(timeline, operation)} has no changeover, "
                f"but needs {_need_text(timeline, operation, time)}"
            )
            yield Finding("changeover", operation.start, message, (operation,))


def check_time_for_changeovers(timeline: Timeline) -> Findings:
    """A changeover that is not listed fits between the previous operation and the setup."""
    for operation, time in unlisted_changeovers(timeline):
        if not leeway(timeline, operation, time):
            gaps, machine = changeover_gaps(timeline, operation), operation.machine
            most, without_operator = (
                max(
                    timeline.operators.planned_pauses(machine, operator).free_time(*gap)
                    for operator in operators
                    for gap in gaps or [(0, 0)]
                )
                for operators in (changeover_operators(timeline, operation) or [None], [None])
            )
            within = " within an operator's shifts" if most < without_operator else ""
            message = (
                f"{operation_text(timeline, operation)} needs a changeover of "
                f"{_need_text(timeline, operation, time)}, but the time available"
                f"{within} is {timeline.time(most)}"
            )
            yield Finding("changeover", operation.start, message, (operation,))


def _faults(timeline: Timeline, changeover: Task, time: int | None) -> Iterator[tuple[str, str]]:
    """The more likely cause comes first."""
    operation, start, end = changeover.operation, changeover.start, changeover.end
    downtime = timeline.downtime[operation.machine]
    for verb, instant in (("starts", start), ("ends", end - 1)):
        if pause := downtime.breaks.at(instant):
            yield "break", f"{verb} during the break of {timeline.window_text(*pause)}"
    taken = timeline.changeover_pauses(operation).free_time(start, end)
    if time is not None and taken != time and not _fits_some_operator(timeline, changeover, time):
        besides = f" excluding pauses of {timeline.time(end - start - taken)}"
        need = _need_text(timeline, operation, time)
        yield (
            "changeover",
            f"takes {timeline.time(taken)}{besides * (taken < end - start)}, but needs {need}",
        )
    yield from _overlaps(timeline, changeover)
    for first, _ in downtime.maintenance.covered_spans(start, end):
        window = timeline.window_text(*downtime.maintenance.at(first) or (0, 0))
        verb = "starts during" if first == start else "runs into"
        yield "maintenance", f"{verb} the maintenance of {window}"
        break


def _overlaps(timeline: Timeline, changeover: Task) -> Iterator[tuple[str, str]]:
    operation, start = changeover.operation, changeover.start
    if start < (free := machine_free(timeline, operation)):
        if unused := operation.unused_changeover:
            yield "changeover", f"starts before {task_text(timeline, unused)} ends"
        elif previous := operation.previous_on_machine:
            yield "changeover", f"starts before {operation_text(timeline, previous)} ends"
        elif not timeline.is_past(start):
            machine, since = operation.record.machine, timeline.when(free)
            yield "availability", f"starts before machine {machine} is available at {since}"
    if changeover.end > operation.start:
        yield "changeover", f"ends after its operation starts at {timeline.when(operation.start)}"


def _fits_some_operator(timeline: Timeline, changeover: Task, time: int) -> bool:
    operation, pauses = changeover.operation, timeline.operators.planned_pauses
    return any(
        pauses(operation.machine, operator).free_time(changeover.start, changeover.end) == time
        for operator in changeover_operators(timeline, operation)
    )


def _need_text(timeline: Timeline, operation: ScheduledOperation, time: int) -> str:
    """Such as `4 after p1 operation 1`."""
    previous = operation.unused_changeover or operation.previous_on_machine
    after = f"after {previous.name}" if previous else "on an unused machine"
    return f"{timeline.time(time) if time else 'none'} {after}"

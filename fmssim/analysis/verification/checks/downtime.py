"""Checks of durations, breaks, maintenance and breakdowns."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.attendance import is_attended, processing_operators
from fmssim.analysis.timeline.spans import Span, Spans, partition
from fmssim.analysis.timeline.stochastic import (
    can_break_down,
    machines_with_unknown_breakdowns,
    processing_varies,
)
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import MAX_NAMED, listed
from fmssim.analysis.verification.findings import Finding, Findings, operation_text


def check_durations(timeline: Timeline) -> Findings:
    """Without its pauses, processing takes the routing's time, or the time that was drawn."""
    stochastic = processing_varies(timeline)
    may_take_longer = machines_with_unknown_breakdowns(timeline)
    for operation in timeline.planned:
        required = operation.record.drawn if stochastic else operation.nominal_time
        taken = timeline.processing_pauses(operation).free_time(
            operation.processing_start, operation.end
        )
        if required is None or taken == required:
            continue
        if taken > required and operation.record.machine in may_take_longer:
            continue
        unnamed = is_attended(timeline, operation) and not operation.operator
        if unnamed and processing_operators(timeline, operation):
            continue
        paused = operation.end - operation.processing_start - taken
        besides = f" excluding pauses of {timeline.time(paused)}" if paused else ""
        source = "its sampled time is" if stochastic else "the routing gives"
        message = (
            f"{operation_text(timeline, operation)} is processed for {timeline.time(taken)}"
            f"{besides}, but {source} {timeline.time(required)}"
        )
        if unnamed and taken > required:
            message += ", and no operator's shifts explain the difference"
        yield Finding("duration", operation.processing_start, message, (operation,))


def check_breaks(timeline: Timeline) -> Findings:
    """Nothing starts or ends inside a break."""
    for operations, downtime in zip(timeline.on_machine, timeline.downtime, strict=True):
        for operation in operations if downtime.breaks else ():
            if fault := _break_fault(operation, downtime.breaks):
                verb, span = fault[0], timeline.window_text(*fault[1])
                message = f"{operation_text(timeline, operation)} {verb} the break of {span}"
                yield Finding("break", operation.start, message, (operation,))


def check_maintenance(timeline: Timeline) -> Findings:
    """An operation must not start during maintenance, or run into it at its nominal time."""
    for operations, downtime in zip(timeline.on_machine, timeline.downtime, strict=True):
        for operation in operations if downtime.planned_maintenance else ():
            if faults := list(_maintenance_faults(timeline, operation)):
                message = f"{operation_text(timeline, operation)} {' and '.join(faults)}"
                yield Finding("maintenance", operation.start, message, (operation,))


def check_downtime_records(timeline: Timeline) -> Findings:
    """Downtime is on a known machine. A breakdown is on one that can fail, while it processes."""
    on_machine = dict(zip(timeline.shop.machines, timeline.on_machine, strict=True))
    for name, kind, start, end in timeline.downtime_records:
        operations = on_machine.get(name)
        if operations is not None and start <= end and kind != "breakdown":
            continue
        subject = f"the {kind} of {timeline.window_text(start, end)}"
        if operations is None:
            message = f"{subject} is on the unknown machine '{name}'"
            yield Finding("downtime", start, message, (name,))
        elif end < start:
            yield Finding("downtime", start, f"{subject} on {name} ends before it starts")
        else:
            # An earlier stage has ruled out overlaps, so only the last one to start can contain it.
            started = bisect_right(operations, start, key=lambda one: one.processing_start)
            during = operations[started - 1] if started else None
            if not can_break_down(timeline, name) and not (during and during.fact):
                message = f"{subject} is on {name}, which has no breakdowns in the scenario"
                yield Finding("breakdown", start, message, (name,))
            elif not during or during.end < end:
                message = f"{subject} on {name} does not lie within the processing of an operation"
                yield Finding("breakdown", start, message)


def check_listed_windows(timeline: Timeline) -> Findings:
    """From `now` to the makespan, the listed maintenance and breaks match the scenario."""
    if timeline.schedule.downtime_records is None:
        return
    records, past = defaultdict(list), [(0, timeline.now)]
    for name, kind, start, end in timeline.downtime_records:
        records[name, kind].append((start, end))
    for name, downtime in zip(timeline.shop.machines, timeline.downtime, strict=True):
        for kind, due in (("maintenance", downtime.maintenance), ("break", downtime.breaks)):
            given = records[name, kind]
            if given == list(due.covered_spans(0, timeline.end)):
                continue
            for first, second, fault in (
                (given, due, "is not listed"),
                (due, given, "is not in the scenario"),
            ):
                pieces = partition([past, first, second], timeline.end) if second else []
                if only_second := [(start, end) for layer, start, end in pieces if layer == 2]:
                    spans = listed([timeline.window_text(*span) for span in only_second])
                    message = f"the {kind} of {spans} on {name} {fault}"
                    yield Finding("downtime", only_second[0][0], message, ((name, kind),))


def _break_fault(operation: ScheduledOperation, breaks: Spans) -> tuple[str, Span] | None:
    start, processing_start, end = operation.start, operation.processing_start, operation.end
    if (pause := breaks.at(start)) and (pause[0] < start or start < end):
        return "starts during", pause
    if processing_start < end and (pause := breaks.at(processing_start)):
        return "starts processing during", pause
    if start < end and (pause := breaks.at(end - 1)):
        return "ends during", pause
    return None


def _maintenance_faults(timeline: Timeline, operation: ScheduledOperation) -> Iterator[str]:
    downtime, start = timeline.downtime[operation.machine], operation.start
    planned = downtime.planned_maintenance
    length = operation.nominal_time or downtime.pauses.free_time(start, operation.processing_start)
    current, coming = downtime.maintenance.at(start), planned.first_from(start)
    too_long = coming is not None and not _fits_before(timeline, operation, coming[0])
    if current and (current[0] < start or (length and not too_long)):
        yield f"starts during the maintenance of {timeline.window_text(*current)}"
    if coming and too_long:
        if reached := planned.starting_within(start, operation.end):
            spans = [timeline.window_text(*planned[i]) for i in reached[: MAX_NAMED + 1]]
            yield f"runs into the maintenance of {listed(spans, len(reached))}"
        else:
            span = timeline.window_text(*coming)
            yield f"would, at its nominal time, run into the maintenance of {span}"


def _fits_before(timeline: Timeline, operation: ScheduledOperation, time: int) -> bool:
    """Whether the operation ends by `time`, allowing for breaks and some operator's shifts."""
    machine, start, nominal = operation.machine, operation.processing_start, operation.nominal_time
    if time < start:
        return not nominal and not timeline.downtime[machine].breaks.free_time(time, start)
    free = timeline.downtime[machine].breaks.free_time(start, time)
    if timeline.shop.operators and is_attended(timeline, operation):
        pauses, possible = (
            timeline.operators.planned_pauses,
            processing_operators(timeline, operation),
        )
        free = max((pauses(machine, one).free_time(start, time) for one in possible), default=free)
    return free >= (nominal or 0)

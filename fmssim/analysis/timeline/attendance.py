"""Which operators can have done an operation's setup and processing, at the times that it has.

Operators that are alike are represented by the lowest of them, unless the schedule names one.
"""

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.stochastic import can_break_down, processing_varies
from fmssim.analysis.timeline.timeline import Timeline


def is_attended(timeline: Timeline, operation: ScheduledOperation) -> bool:
    """Whether its processing needs an operator."""
    stays = timeline.operators.stay_at(operation.machine)
    return stays and operation.processing_start < operation.end


def needs_operator(timeline: Timeline, operation: ScheduledOperation) -> bool:
    """Whether its setup, as the timeline has it, or its processing needs one."""
    if operation.start < operation.processing_start:
        return timeline.operators.needed_at(operation.machine)
    return is_attended(timeline, operation)


def setup_end(timeline: Timeline, operation: ScheduledOperation) -> int:
    """The end of a setup that takes time, unless an operator stays. Only a break may follow it."""
    breaks = timeline.downtime[operation.machine].breaks
    return breaks.latest_start(operation.processing_start, 1) + 1


def processing_operators(timeline: Timeline, operation: ScheduledOperation) -> list[int]:
    """Those with whose absences an attended operation is processed for the time that it needs."""
    operators, record = timeline.operators, operation.record
    start, end = operation.processing_start, operation.end
    required = record.drawn if processing_varies(timeline) else operation.nominal_time
    unlisted = timeline.schedule.downtime_records is None
    may_take_longer = unlisted and can_break_down(timeline, record.machine)

    def fits(operator: int) -> bool:
        absences = operators.absences(operator)
        if absences.at(start) or absences.at(end - 1):
            return False
        taken = operators.pauses(operation.machine, operator).free_time(start, end)
        return required is None or taken == required or (may_take_longer and taken > required)

    return list(filter(fits, [operation.operator] if operation.operator else operators.alike))


def possible_operators(
    timeline: Timeline, operation: ScheduledOperation, shortest: int, longest: int
) -> list[int]:
    """Those whose hours fit, if the operation needs one and its setup's time is in this range."""
    operators, start = timeline.operators, operation.start
    if timeline.names_operators and not operation.operator:
        return []
    if is_attended(timeline, operation):
        possible = processing_operators(timeline, operation)
    else:
        last = setup_end(timeline, operation) - 1
        possible = [operation.operator] if operation.operator else list(operators.alike)
        possible = [one for one in possible if not operators.absences(one).at(last)]
    if operation.record.setup_start is None or start == operation.processing_start:
        return possible

    def fits_setup(operator: int) -> bool:
        pauses = operators.pauses(operation.machine, operator)
        taken = pauses.free_time(start, operation.processing_start)
        return shortest <= taken <= longest and not operators.absences(operator).at(start)

    return list(filter(fits_setup, possible))


def setup_times(timeline: Timeline, operation: ScheduledOperation, start: int) -> set[int]:
    """The time for setup from `start` on, with each operator who can do it; 0 if none can."""
    machine, operators, end = operation.machine, timeline.operators, operation.processing_start
    if not operators.needed_at(machine) or start >= end:
        return {timeline.downtime[machine].pauses.free_time(start, end)}
    possible = possible_operators(timeline, operation, 0, end - start)
    return {operators.pauses(machine, one).free_time(start, end) for one in possible} or {0}


def latest_setup_start(timeline: Timeline, operation: ScheduledOperation, time: int) -> int:
    """When a setup of this time that is not listed starts, with the operator who pauses least."""
    machine, operators = operation.machine, timeline.operators
    end, needed = operation.processing_start, time and operators.needed_at(machine)
    if needed and (possible := possible_operators(timeline, operation, time, time)):
        return max(
            operators.planned_pauses(machine, one).latest_start(end, time) for one in possible
        )
    return timeline.downtime[machine].breaks.latest_start(end, time)

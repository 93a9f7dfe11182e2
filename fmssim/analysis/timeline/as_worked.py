"""For the statistics: the downtime and off-shift time for which past work actually paused."""

from collections.abc import Sequence

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.downtime import MachineDowntime
from fmssim.analysis.timeline.spans import Span, Spans
from fmssim.analysis.timeline.tasks import tasks
from fmssim.analysis.timeline.timeline import Timeline


def take_facts_as_worked(timeline: Timeline) -> None:
    """Work during downtime counts as work. It is not attributed to an off-shift operator."""
    for machine, operations in enumerate(timeline.on_machine):
        downtime = timeline.downtime[machine]
        facts = [operation for operation in operations if operation.fact]
        if facts and (downtime.breaks or downtime.maintenance):
            timeline.downtime[machine] = _as_worked(downtime, facts)
    for task in tasks(timeline):
        if task.operator and timeline.is_past(task.start):
            away = timeline.operators.absences(task.operator)
            if away.at(task.start) or away.at(task.end - 1):
                (task if task.kind == "changeover" else task.operation).operator = None


def _as_worked(downtime: MachineDowntime, facts: Sequence[ScheduledOperation]) -> MachineDowntime:
    """An operation paused for the stops inside it, unless it took just its nominal time."""
    stops, worked = Spans([*downtime.breaks, *downtime.maintenance]), list[Span]()
    for operation in facts:
        start, middle, end = operation.start, operation.processing_start, operation.end
        if end - middle == operation.nominal_time:
            worked.append((middle, end))
        for instant in (start, middle, end - 1):
            if start <= instant < end and (stop := stops.at(instant)):
                worked.append((max(start, stop[0]), min(end, stop[1])))
    busy, held = Spans(worked), Spans((operation.start, operation.end) for operation in facts)
    breaks, maintenance = (
        Spans(piece for span in own for piece in busy.free_spans(*span))
        for own in (downtime.breaks, downtime.maintenance)
    )
    paused = (piece for span in maintenance for piece in held.covered_spans(*span))
    pauses = Spans([*breaks, *paused, *downtime.breakdowns])
    return downtime._replace(breaks=breaks, maintenance=maintenance, pauses=pauses, worked=busy)

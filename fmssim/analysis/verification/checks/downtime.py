"""The rules of durations, breaks, maintenance and breakdowns."""

from bisect import bisect_right
from collections import defaultdict

from fmssim.analysis.timeline.floor import Floor
from fmssim.analysis.timeline.spans import Span, Spans, paint
from fmssim.analysis.timeline.steps import Work
from fmssim.analysis.verification.checks.finding import Finding, Findings, work_text
from fmssim.model.scenario.settings import Spread


def varies(spread: Spread | None) -> bool:
    return spread is not None and spread.cv > 0


def can_fail(floor: Floor, machine: str) -> bool:
    reliability = floor.scenario.settings.breakdowns.of(machine)
    return bool(reliability.mtbf and reliability.mttr)


def hides_breakdowns(floor: Floor) -> set[str]:
    """The machines that may have broken down without the schedule saying so."""
    if floor.schedule.downtime_records is not None:
        return set()
    return {machine for machine in floor.shop.machines if can_fail(floor, machine)}


def right_durations(floor: Floor) -> Findings:
    """Pauses aside, processing takes the routing's time, or the time that chance gave."""
    by_chance, hidden = (
        varies(floor.scenario.settings.variation.processing),
        hides_breakdowns(floor),
    )
    for work in floor.works:
        due = work.record.drawn if by_chance else work.nominal
        taken = floor.stops[work.machine].pauses.free_time(work.start, work.end)
        if due is None or taken == due or (taken > due and work.record.machine in hidden):
            continue
        paused = work.end - work.start - taken
        aside = f" besides pauses of {floor.time(paused)}" if paused else ""
        source = "its drawn time is" if by_chance else "the routing gives"
        message = (
            f"{work_text(floor, work)} is processed for {floor.time(taken)}{aside}, "
            f"but {source} {floor.time(due)}"
        )
        yield Finding("duration", work.start, message, (work,))


def breaks_kept(floor: Floor) -> Findings:
    """Nothing begins or ends inside a break."""
    for work in floor.works:
        breaks = floor.stops[work.machine].breaks
        if breaks and (fault := _break_fault(work, breaks)):
            verb, pause = fault
            message = f"{work_text(floor, work)} {verb} the break of {floor.span(*pause)}"
            yield Finding("break", work.begin, message, (work,))


def maintenance_kept(floor: Floor) -> Findings:
    """An operation does not start during maintenance, nor if its nominal time runs into it."""
    for work in floor.works:
        stops = floor.stops[work.machine]
        if not stops.planned:
            continue
        length = stops.pauses.free_time(work.begin, work.start) + (work.nominal or 0)
        current, coming = stops.maintenance.at(work.begin), stops.planned.first_from(work.begin)
        if coming and stops.breaks.free_time(work.begin, coming[0]) < length:
            verb = "runs into" if work.end > coming[0] else "would, at its nominal time, run into"
            window = coming
        elif current and (length or current[0] < work.begin):
            verb, window = "starts during", current
        else:
            continue
        message = f"{work_text(floor, work)} {verb} the maintenance of {floor.span(*window)}"
        yield Finding("maintenance", work.begin, message, (work,))


def real_breakdowns(floor: Floor) -> Findings:
    """Only a machine that can fail breaks down, and only while it is processing."""
    starts = [[work.start for work in works] for works in floor.on_machine]
    for name, kind, start, end in floor.downtime:
        machine = floor.machine_number.get(name)
        stop = f"the {kind} of {floor.span(start, end)}"
        if machine is None:
            yield Finding("downtime", start, f"{stop} is on the unknown machine '{name}'", (name,))
        elif end < start:
            yield Finding("downtime", start, f"{stop} on {name} ends before it starts")
        elif kind == "breakdown" and not can_fail(floor, name):
            message = f"{stop} is on {name}, which the scenario gives no breakdowns"
            yield Finding("breakdown", start, message, (name,))
        elif kind == "breakdown":
            latest = bisect_right(starts[machine], start) - 1
            if latest < 0 or floor.on_machine[machine][latest].end < end:
                message = f"{stop} on {name} does not lie within the processing of an operation"
                yield Finding("breakdown", start, message)


def windows_recorded(floor: Floor) -> Findings:
    """Up to the makespan, listed maintenance and breaks are those that the scenario gives."""
    if floor.schedule.downtime_records is None:
        return
    recorded = defaultdict(list)
    for name, kind, start, end in floor.downtime:
        recorded[name, kind].append((start, end))
    for name, stops in zip(floor.shop.machines, floor.stops, strict=True):
        for kind, due in (("maintenance", stops.maintenance), ("break", stops.breaks)):
            given = recorded[name, kind]
            for first, second, fault in ((given, due, "is not listed"), (due, given, "is not due")):
                pieces = paint([first, second], floor.end) if second else []
                if stray := next((piece[1:] for piece in pieces if piece[0] == 1), None):
                    message = f"the {kind} of {floor.span(*stray)} on {name} {fault}"
                    yield Finding("downtime", stray[0], message, ((name, kind),))


def _break_fault(work: Work, breaks: Spans) -> tuple[str, Span] | None:
    pause = breaks.at(work.begin)
    if pause and (pause[0] < work.begin or work.begin < work.end):
        return "starts during", pause
    if work.start < work.end and (pause := breaks.at(work.start)):
        return "starts processing during", pause
    if work.begin < work.end and (pause := breaks.at(work.end - 1)):
        return "ends during", pause
    return None

"""Whether there is time for the tool changes and renewals that a schedule does not list."""

from fmssim.analysis.timeline.attendance import setup_times
from fmssim.analysis.timeline.loading.decision import decide_loading
from fmssim.analysis.timeline.loading.problem import NO_TIME, Setup
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import counted
from fmssim.analysis.verification.checks.life import too_little_life
from fmssim.analysis.verification.findings import Finding, Findings, operation_text


def check_some_loading_fits(timeline: Timeline) -> Findings:
    """Each finding names the first operation that is infeasible for all earlier tool changes."""
    decision = decide_loading(timeline)
    for worn in decision.worn_out:
        yield too_little_life(
            timeline, worn, "after a renewal in every setup that has time for one"
        )
    for setup in decision.without_slots:
        operation = setup.operation
        slots = counted(timeline.tooling.slots[operation.machine] or 0, "slot")
        late = setup.preloadable and setup.time_if_fetched == NO_TIME
        message = (
            f"{operation_text(timeline, operation)} has no time to {'fetch or ' if late else ''}"
            f"load its tools, and with {slots}, {operation.record.machine} cannot keep enough "
            "of them in addition to the tools of earlier operations"
        )
        yield Finding("slots", operation.start, message, (operation,))
    for setup in decision.without_loading:
        message = (
            f"no choice of tool changes{' and renewals' if timeline.tooling.life else ''} fits "
            f"the setups up to that of {operation_text(timeline, setup.operation)}, "
            f"which {_length_text(timeline, setup)}"
        )
        yield Finding("setup", setup.operation.start, message, (setup.operation,))


def _length_text(timeline: Timeline, setup: Setup) -> str:
    operation = setup.operation
    listed = operation.record.setup_start is not None
    start = operation.start if listed else min(setup.earliest, operation.start)
    time = max(setup_times(timeline, operation, start))
    free = timeline.downtime[operation.machine].pauses.free_time(start, operation.processing_start)
    within = " within an operator's shifts" if time < free else ""
    return f"{'takes' if setup.exact else 'can take at most'} {timeline.time(time)}{within}"

"""Checks of preloading, for a schedule with tool records."""

from collections import defaultdict
from collections.abc import Sequence

from fmssim.analysis.timeline.activities import ToolEvent
from fmssim.analysis.timeline.preloading import follows_plan_order
from fmssim.analysis.timeline.stays import Stays
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import counted
from fmssim.analysis.verification.findings import Finding, Findings, event_text, operation_text


def check_preloading(timeline: Timeline, stays: Stays) -> Findings:
    """Copies start only in the magazine that uses them first, and only as many as fit."""
    on_machine = defaultdict(list)
    for stay in stays.all:
        if stay.entered.action == "preloaded":
            on_machine[stay.entered.machine].append(stay.entered)
    if on_machine and not timeline.shop.preloaded:
        first = event_text(timeline, next(iter(on_machine.values()))[0])
        message = f"{first}, but the scenario does not set tooling.preloaded"
        yield Finding("preloading", 0, message, tuple(on_machine))
        return
    for machine, events in on_machine.items():
        yield from _check_machine(timeline, machine, events)


def _check_machine(timeline: Timeline, machine: int, events: Sequence[ToolEvent]) -> Findings:
    operations, slots = timeline.on_machine[machine], timeline.tooling.slots[machine]
    which, eligible = "no operation there", operations
    if slots is None and follows_plan_order(timeline):
        which, eligible = "`slots` is not set, and no first operation there", operations[:1]
    needed = {use.resource for operation in eligible for use in operation.tools}
    for event in events:
        fault = _fault_of_copy(timeline, event)
        if not fault and event.copy[0] not in needed:
            fault = f"{which} needs that tool"
        if fault:
            message = f"{event_text(timeline, event)}, but {fault}"
            yield Finding("preloading", 0, message, (machine, event.copy))
    room = max((len(one.tools) for one in eligible), default=0) if slots is None else slots
    if len(events) > room:
        limit = f"it has {counted(room, 'slot')}"
        if slots is None:
            limit = "without `slots` it holds only the tools of one operation"
        copies = counted(len(events), "copy is", "copies are")
        message = f"{copies} preloaded on {timeline.shop.machines[machine]}, but {limit}"
        yield Finding("slots", 0, message, (machine,))


def _fault_of_copy(timeline: Timeline, event: ToolEvent) -> str | None:
    """The plan decides the first use, but a run can differ in its sequence or its copies."""
    tool, copy = event.copy
    if (tool, copy - 1) in timeline.shop.unit_starts:
        return "the initial state already gives its location"
    holders = timeline.operation_usage.of_unit.get(event.copy)
    as_planned = follows_plan_order(timeline) and not timeline.has_choice_of_copy(tool)
    if holders and as_planned and holders[0].machine != event.machine:
        return f"its first use is {operation_text(timeline, holders[0])}"
    return None

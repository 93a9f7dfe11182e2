"""Whether each tool record, taken alone, is valid."""

from typing import get_args, get_type_hints

from fmssim.analysis.timeline.activities import ToolEvent
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import counted
from fmssim.analysis.verification.findings import Finding, Findings, event_text
from fmssim.model.schedule import ToolRecord

ACTIONS = get_args(get_type_hints(ToolRecord)["action"])


def check_tool_record_names(timeline: Timeline) -> Findings:
    """A tool record has a known machine, action and operation, and a copy that exists there."""
    shop = timeline.shop
    machines = {name: number for number, name in enumerate(shop.machines, 1)}
    tools = {name: number for number, name in enumerate(shop.tools)}
    for number, record in enumerate(timeline.schedule.tool_records or (), 1):
        machine, tool, copy, action, time, part, operation = record
        planned = not timeline.is_past(time * timeline.factor)
        if machine not in machines:
            fault = f"names the unknown machine '{machine}'"
        elif tool not in tools:
            fault = f"names the unknown tool '{tool}'"
        elif action not in ACTIONS:
            fault = f"has the action '{action}', which is none of {', '.join(ACTIONS)}"
        elif planned and shop.tooling.unlimited[tools[tool]] and copy != machines[machine]:
            fault = f"names copy {copy} of tool {tool}, but {machine} has copy {machines[machine]}"
        elif planned and not 1 <= copy <= shop.copies[tools[tool]]:
            copies = counted(int(shop.copies[tools[tool]]), "copy", "copies")
            fault = f"names copy {copy} of tool {tool}, which has {copies}"
        elif (part or operation) and (part, operation) not in shop.operation_index:
            fault = f"names the unknown operation '{operation or ''}' of part '{part or ''}'"
        else:
            continue
        yield Finding("tool-record", 0, f"tool record {number} {fault}", (fault,))


def check_tool_record_setups(timeline: Timeline) -> Findings:
    """Copies are loaded and renewed in the setup of an operation that uses them."""
    held = {(use.holder, use.resource): use.unit for one in timeline.events_of for use in one.tools}
    for event in timeline.tool_events:
        fault = _fault_in_setup(timeline, event) if event.operation else _fault_outside(event)
        if not fault and event.operation and not event.operation.fact and event.action != "out":
            tool, copy = event.copy
            if held.get((event.operation, tool), 0) not in (copy, None):
                fault = "that operation does not use it"
            elif event.action == "renewed" and tool not in timeline.tooling.life:
                fault = "that tool does not wear out"
        if fault:
            message = f"{event_text(timeline, event)}, but {fault}"
            yield Finding("tool-record", event.time, message, (event.operation or event,))


def _fault_in_setup(timeline: Timeline, event: ToolEvent) -> str | None:
    operation = event.operation
    assert operation
    if event.action == "preloaded":
        return "preloading cannot be part of a setup"
    if event.machine != operation.machine:
        return f"that operation runs on {operation.record.machine}"
    if event.time != operation.start:
        return f"that setup starts at {timeline.when(operation.start)}"
    return None


def _fault_outside(event: ToolEvent) -> str | None:
    if event.action == "preloaded":
        return "preloading is at time 0" if event.time else None
    if event.action != "out":
        return "that requires a setup, and the record gives no operation"
    return "that is before time 0" if event.time < 0 else None

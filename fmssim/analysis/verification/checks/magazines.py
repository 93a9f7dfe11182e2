"""Checks of magazines, for a schedule with tool records. Any feasible loading passes.

After one fault a magazine's content is unknown, so each finding blames its machine.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, pairwise
from operator import attrgetter

from fmssim.analysis.timeline.activities import ScheduledOperation, ToolUse
from fmssim.analysis.timeline.past import was_taken_away
from fmssim.analysis.timeline.setups import stays_mounted
from fmssim.analysis.timeline.stays import Stay, Stays
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Unit
from fmssim.analysis.timeline.words import counted, listed
from fmssim.analysis.verification.checks.preloading import check_preloading
from fmssim.analysis.verification.findings import (
    Finding,
    Findings,
    copy_text,
    event_text,
    from_now,
    operation_text,
)

_START = attrgetter("start")


def check_magazines(timeline: Timeline) -> Findings:
    """In order of time, so that each magazine's first fault is the one that is reported."""
    if not timeline.lists_tools:
        return
    stays = Stays(timeline)
    last_use: dict[Stay, int] = {}  # the position of the last operation that holds the copy
    findings = [
        *(() if timeline.now else check_preloading(timeline, stays)),
        *from_now(timeline, _contradictions(timeline, stays)),
        *from_now(timeline, _missing_copies(timeline, stays, last_use)),
        *from_now(timeline, _needless_changes(timeline)),
        *_in_two_magazines(timeline, stays),
        *_overfilled(timeline, stays, last_use),
    ]
    yield from sorted(findings, key=attrgetter("time"))


def _contradictions(timeline: Timeline, stays: Stays) -> Findings:
    for event in stays.contradictions:
        state = "is not" if event.action == "out" else "already is"
        message = f"{event_text(timeline, event)}, but it {state} in the magazine"
        yield Finding("magazine", event.time, message, (event.machine, event.copy))


def _missing_copies(timeline: Timeline, stays: Stays, last_use: dict[Stay, int]) -> Findings:
    """Each copy that an operation holds is in the magazine until its end. Fills `last_use`."""
    for operation in timeline.in_order_of_time:
        for use in operation.tools:
            stay = stays.latest(use)
            if stay and timeline.now and stay.first < operation.position:
                stay = None if not stay.left and was_taken_away(timeline, use) else stay
            if stay and stay.lasts_through(operation):
                last_use[stay] = operation.position
                continue
            left = stay.left if stay else None
            reason = f"is unloaded at {timeline.when(left.time)}" if left else "is not loaded"
            message = (
                f"{operation_text(timeline, operation)} needs "
                f"{copy_text(timeline, use.resource, use.unit)} in the magazine, but it {reason}"
            )
            blames = operation.machine, (use.resource, use.unit)
            time = left.time if left and operation.fact else operation.start
            yield Finding("magazine", time, message, blames)


def _needless_changes(timeline: Timeline) -> Findings:
    """If `slots` is not set, a copy that was just used on this machine must not be loaded again."""
    past = {one.copy: one.action for one in timeline.tool_events if timeline.is_past(one.time)}

    def was_taken_out(use: ToolUse) -> bool:
        last_action = past.get((use.resource, use.unit or 0))
        return bool(use.previous and use.previous.fact) and last_action == "out"

    for operation, events in timeline.events_of.items():
        uses = (use for use in operation.tools if stays_mounted(timeline, use))
        mounted = {use.resource for use in uses if not was_taken_out(use)}
        for event in events:
            if event.action == "in" and event.copy[0] in mounted:
                message = f"{event_text(timeline, event)}, but it is still mounted"
                yield Finding("magazine", event.time, message, (event.machine, event.copy))


def _in_two_magazines(timeline: Timeline, stays: Stays) -> Findings:
    of_copy: dict[Unit, list[Stay]] = defaultdict(list)
    for stay in stays.all:
        if _end(stay) >= timeline.now:
            of_copy[stay.entered.copy].append(stay)
    for copy, own in of_copy.items():
        own.sort(key=lambda stay: (stay.entered.time, stay.first >= 0, _end(stay)))
        for earlier, later in pairwise(own):
            if _end(earlier) > later.entered.time:
                machine = earlier.entered.machine
                message = (
                    f"{event_text(timeline, later.entered)}, but it is still in the magazine "
                    f"of {timeline.shop.machines[machine]}"
                )
                yield Finding("magazine", later.entered.time, message, (machine, copy))
                break


def _overfilled(timeline: Timeline, stays: Stays, last_use: dict[Stay, int]) -> Findings:
    """Copies are loaded only in setups, so a magazine's content is counted once per operation."""
    positions: dict[int, dict[Stay, range]] = defaultdict(dict)
    for stay in (stay for stay in stays.all if not stays.is_gone(stay.entered.copy)):
        machine = stay.entered.machine
        end = max(_first_without(stay, timeline.on_machine[machine]), last_use.get(stay, -1) + 1)
        positions[machine][stay] = range(max(stay.first, 0), end)
    for machine, covered in positions.items():
        operations, slots = timeline.on_machine[machine], timeline.tooling.slots[machine]
        steps = [0] * (len(operations) + 1)
        for span in filter(None, covered.values()):
            steps[span.start] += 1
            steps[span.stop] -= 1
        for operation, count in zip(operations, accumulate(steps), strict=False):
            if not operation.fact and count > (len(operation.tools) if slots is None else slots):
                content = [s.entered.copy for s, at in covered.items() if operation.position in at]
                yield _too_many(timeline, operation, content)
                break


def _too_many(
    timeline: Timeline, operation: ScheduledOperation, content: Sequence[Unit]
) -> Finding:
    slots, held = (
        timeline.tooling.slots[operation.machine],
        {u.resource: u for u in operation.tools},
    )
    others = [copy for copy in content if copy[0] not in held or held[copy[0]].unit != copy[1]]
    names = listed([copy_text(timeline, *copy) for copy in others])
    limit = "without `slots` it holds only that operation's tools"
    if slots is not None:
        limit = f"it has {counted(slots, 'slot')}"
    message = (
        f"the magazine holds {counted(len(content), 'copy', 'copies')} during "
        f"{operation_text(timeline, operation)}, but {limit}; it still holds {names}"
    )
    return Finding("slots", operation.start, message, (operation.machine,))


def _first_without(stay: Stay, operations: Sequence[ScheduledOperation]) -> int:
    """The position of the first operation that may have begun after the copy left."""
    if stay.left is None:
        return len(operations)
    if stay.left.operation:
        return stay.left.operation.position
    return bisect_left(operations, stay.left.time, key=_START)


def _end(stay: Stay) -> float:
    return stay.left.time if stay.left else float("inf")

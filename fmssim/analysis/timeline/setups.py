"""The setup that each operation needs, given what came before it on its machine and its tools."""

from collections.abc import Iterator

from fmssim.analysis.timeline.activities import ScheduledOperation, ToolUse
from fmssim.analysis.timeline.attendance import latest_setup_start
from fmssim.analysis.timeline.past import was_taken_away
from fmssim.analysis.timeline.preloading import may_be_preloaded
from fmssim.analysis.timeline.timeline import Timeline

# What has to be done (a verb and its object), its time, and whether it is certain to be needed.
# It is uncertain where the schedule leaves out a copy, an order or the tool records.
SetupTask = tuple[str, str, int, bool]


def setup_tasks(timeline: Timeline, operation: ScheduledOperation) -> Iterator[SetupTask]:
    """The tasks that take time. The verifier and the statistics know setups only from here."""
    in_order = not (timeline.has_unknown_order and has_unknown_predecessor(operation))
    if timeline.lists_tools:
        yield from _recorded_tasks(timeline, operation)
    elif operation.kit:
        yield from _possible_tasks(timeline, operation, in_order)
    if time := loading_time(timeline, operation) if in_order else timeline.part_load:
        yield "load", operation.record.part, time, in_order


def setup_range(timeline: Timeline, operation: ScheduledOperation) -> tuple[int, int]:
    """The shortest and the longest setup that the rules can require."""
    shortest = longest = 0
    for _, _, time, certain in setup_tasks(timeline, operation):
        shortest += time if certain else 0
        longest += time
    return shortest, longest


def loading_time(timeline: Timeline, operation: ScheduledOperation) -> int:
    """The time to load the part, unless it is still on the machine."""
    previous = operation.previous_on_machine
    return 0 if previous and previous is operation.previous_of_part else timeline.part_load


def previous_use(timeline: Timeline, use: ToolUse) -> ScheduledOperation | None:
    """The copy's previous operation. Where the copy is unknown: the tool's on this machine."""
    return use.previous if use.unit else timeline.earlier_on_machine.get(use)


def needs_mounting(timeline: Timeline, use: ToolUse) -> bool:
    """Whether the tool must be put in, however the magazine is loaded."""
    operation, earlier = use.holder, previous_use(timeline, use)
    keeps_others = timeline.tooling.slots[operation.machine] is not None
    if timeline.now and was_taken_away(timeline, use):
        return True
    if earlier:
        if keeps_others:
            return earlier.machine != operation.machine
        return earlier is not operation.previous_on_machine
    if not may_be_preloaded(timeline, use) or (operation.position and not keeps_others):
        return True
    if use.unit is None or operation.by_round:
        return False
    return timeline.preloaded.get((use.resource, use.unit)) != operation.machine


def stays_mounted(timeline: Timeline, use: ToolUse) -> bool:
    """Whether the copy is certainly not put in: slots are unset, and it was just used here."""
    if use.previous is None or use.previous is not use.holder.previous_on_machine:
        return False
    if timeline.now and was_taken_away(timeline, use):
        return False
    return timeline.tooling.slots[use.holder.machine] is None


def has_unknown_predecessor(operation: ScheduledOperation) -> bool:
    """Whether a tie leaves open which operation came before, on any of its units."""
    return operation.order_unknown or any(
        use.previous and use.previous.order_unknown for use in operation.uses
    )


def assume_shortest_setups(timeline: Timeline) -> bool:
    """Where a record has no `setup_start`, put the shortest setup right before its processing.

    Returns whether any operation now starts sooner.
    """
    changed = False
    for operation in timeline.planned:
        if operation.record.setup_start is None:
            shortest, _ = setup_range(timeline, operation)
            operation.start = operation.processing_start
            if shortest:
                operation.start = latest_setup_start(timeline, operation, shortest)
            changed |= shortest > 0
    return changed


def _recorded_tasks(timeline: Timeline, operation: ScheduledOperation) -> Iterator[SetupTask]:
    tooling = timeline.tooling
    for event in timeline.events_of.get(operation, ()):
        where = event.machine, event.copy[0]
        if event.action == "in" and (time := tooling.change_time(*where)):
            yield "mount", event.record.tool, time, True
        elif event.action == "renewed" and (time := tooling.renewal_time(*where)):
            yield "renew", event.record.tool, time, True


def _possible_tasks(
    timeline: Timeline, operation: ScheduledOperation, in_order: bool
) -> Iterator[SetupTask]:
    tooling, machine = timeline.tooling, operation.machine
    for use in operation.tools:
        tool = use.resource
        name, change = timeline.shop.resources[tool].name, tooling.change_time(machine, tool)
        if change and not (in_order and stays_mounted(timeline, use)):
            yield "mount", name, change, in_order and needs_mounting(timeline, use)
        if tool in tooling.life and (time := tooling.renewal_time(machine, tool)):
            yield "renew", name, time, False

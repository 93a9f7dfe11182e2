"""The setup that each operation needs, given what came before it on its machine and its tools."""

from collections.abc import Iterator

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.usage import Use

# What has to be done (a verb and its object), its time in the shop's ticks, and whether it is
# certain to be needed. It is uncertain where the schedule leaves out a copy or an order.
SetupTask = tuple[str, str, int, bool]


def setup_tasks(timeline: Timeline, operation: ScheduledOperation) -> Iterator[SetupTask]:
    """The tasks that take time. The verifier and the statistics know setups only from here."""
    shop, previous = timeline.shop, operation.previous_on_machine
    in_order = not (timeline.has_unknown_order and _has_unknown_predecessor(operation))
    for use in operation.tools:
        tool = shop.resources[use.resource]
        if tool.change:
            certain = in_order and needs_mounting(use)
            if certain or not in_order or use.unit is None:
                yield "mount", tool.name, tool.change, certain
    still_loaded = in_order and previous is not None and previous is operation.previous_of_part
    if shop.part_load and not still_loaded:
        yield "load", operation.record.part, shop.part_load, in_order


def setup_range(timeline: Timeline, operation: ScheduledOperation) -> tuple[int, int]:
    """The shortest and the longest setup that the rules can require."""
    shortest = longest = 0
    for _, _, time, certain in setup_tasks(timeline, operation):
        shortest += time if certain else 0
        longest += time
    return shortest * timeline.scale, longest * timeline.scale


def needs_mounting(use: Use[ScheduledOperation]) -> bool:
    """Whether the tool must be mounted. Where the copy is unknown: whether any copy must be."""
    previous = use.holder.previous_on_machine
    if previous is None:
        return True
    if use.unit is None:
        return all(other.resource != use.resource for other in previous.tools)
    return use.previous is not previous


def assume_shortest_setups(timeline: Timeline) -> bool:
    """Where a record has no `setup_start`, put the shortest setup right before its processing.

    Returns whether any operation now starts sooner.
    """
    changed = False
    for operation in timeline.operations:
        if operation.record.setup_start is None:
            shortest, _ = setup_range(timeline, operation)
            breaks = timeline.downtime[operation.machine].breaks
            operation.start = breaks.latest_start(operation.processing_start, shortest)
            changed |= shortest > 0
    return changed


def _has_unknown_predecessor(operation: ScheduledOperation) -> bool:
    """Whether a tie leaves open which operation came before, on any of its units."""
    return operation.order_unknown or any(
        use.previous and use.previous.order_unknown for use in operation.uses
    )

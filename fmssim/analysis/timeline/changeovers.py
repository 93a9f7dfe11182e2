"""The changeover that each operation needs, and when one that is not listed can be done."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fmssim.analysis.timeline.activities import ScheduledOperation
from fmssim.analysis.timeline.spans import Span
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.model.scenario.changeovers import NO_TABLE, UNUSED


class Leeway(NamedTuple):
    """Who can do a changeover that is not listed, and the bounds of its times."""

    operators: list[int | None]  # the lowest of those that are alike; None if none is needed
    earliest_end: int
    latest_start: int


def changeover_time(timeline: Timeline, operation: ScheduledOperation) -> int | None:
    """Without pauses. None where the operation before it, or its own option, is unknown."""
    given, previous = timeline.shop.changeovers, operation.previous_on_machine
    if given is None:
        return 0
    if operation.unused_changeover:
        previous = operation.unused_changeover.operation
    if operation.option is None or operation.order_unknown:
        return None
    family, before, repeats = given.option_family.item(operation.option), UNUSED, False
    if previous:
        if previous.option is None or previous.order_unknown:
            return None
        before, source = given.option_family.item(previous.option), given.operation_source
        repeats = source.item(previous.number) == source.item(operation.number)
    if (table := given.table.item(operation.machine)) != NO_TABLE:
        time = given.tables.item(table, before, family)
    else:
        time = 0 if before in (UNUSED, family) else given.single.item(operation.machine)
    return (
        int(time + (0 if repeats else given.option_setup.item(operation.option))) * timeline.scale
    )


def machine_free(timeline: Timeline, operation: ScheduledOperation) -> int:
    """When the machine's previous work ends, or else when the machine is available.

    Of operations whose order is unknown, each may be the first.
    """
    if operation.unused_changeover:
        return operation.unused_changeover.end
    previous = operation.previous_on_machine
    while previous and operation.order_unknown and previous.start == operation.end:
        previous = previous.previous_on_machine
    return previous.end if previous else timeline.unit_start(operation.machine, 1).time


def unlisted_changeovers(timeline: Timeline) -> Iterator[tuple[ScheduledOperation, int]]:
    """In a schedule that lists no changeover, those that are certain, with their times."""
    if timeline.shop.changeovers and not timeline.lists_changeovers:
        for operation in timeline.in_order_of_time:
            if not operation.fact and (time := changeover_time(timeline, operation)):
                yield operation, time


def changeover_end(timeline: Timeline, operation: ScheduledOperation) -> int:
    """When its changeover ends; if none are listed, the earliest. 0 if it has none that fits."""
    if operation.changeover:
        return operation.changeover.end
    time = None if timeline.lists_changeovers else changeover_time(timeline, operation)
    return own.earliest_end if time and (own := leeway(timeline, operation, time)) else 0


def changeover_operators(timeline: Timeline, operation: ScheduledOperation) -> Sequence[int | None]:
    """Who may do it: the one that is named, or else the lowest of all that are alike."""
    if not timeline.operators.needed_at(operation.machine):
        return [None]
    named = operation.record.changeover_operator
    return [named] if named in timeline.operators.lowest_alike else list(timeline.operators.alike)


def changeover_gaps(timeline: Timeline, operation: ScheduledOperation) -> list[Span]:
    """The times without maintenance from when the machine is free until the setup."""
    free, maintenance = machine_free(timeline, operation), timeline.downtime[operation.machine]
    return list(maintenance.maintenance.free_spans(free, max(free, operation.start)))


def earliest_changeover(
    timeline: Timeline, machine: int, operator: int | None, gaps: Iterable[Span], time: int
) -> Span | None:
    """From its first instant of work to its last, in the first gap that is long enough."""
    pauses = timeline.operators.planned_pauses(machine, operator)
    for start, end in gaps:
        if pauses.free_time(start, end) >= time:
            return pauses.earliest_end(start, 1) - 1, pauses.earliest_end(start, time)
    return None


def leeway(timeline: Timeline, operation: ScheduledOperation, time: int) -> Leeway | None:
    """None if there is no room for a changeover of this time."""
    gaps, operators, ends, starts = changeover_gaps(timeline, operation), [], [], []
    for operator in changeover_operators(timeline, operation):
        pauses = timeline.operators.planned_pauses(operation.machine, operator)
        if fitting := [gap for gap in gaps if pauses.free_time(*gap) >= time]:
            operators.append(operator)
            ends.append(pauses.earliest_end(fitting[0][0], time))
            starts.append(pauses.latest_start(fitting[-1][1], time))
    return Leeway(operators, min(ends), max(starts)) if operators else None

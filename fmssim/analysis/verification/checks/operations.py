"""Checks of operations: their order, their machines and tools, the policy and setups."""

from collections.abc import Iterator, Sequence

from fmssim.analysis.timeline.activities import BY_TIME, ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.names import unit_text
from fmssim.analysis.timeline.setups import setup_range, setup_tasks
from fmssim.analysis.timeline.timeline import Timeline
from fmssim.analysis.timeline.words import listed
from fmssim.analysis.verification.checks.capacity import check_capacity, in_sequence, overloads
from fmssim.analysis.verification.findings import (
    Finding,
    Findings,
    conflict,
    location_text,
    operation_text,
)
from fmssim.model.scenario.resources import ResourceKind


def check_part_starts(timeline: Timeline) -> Findings:
    """No planned operation starts before its part is released and available."""
    for operations, (available, _) in zip(timeline.of_part, timeline.part_starts, strict=True):
        first = next((operation for operation in operations if not operation.fact), None)
        if first and first.start < available:
            rule, limit = "release", f"its part's release at {timeline.when(available)}"
            if available > timeline.releases[first.part]:
                rule, limit = "availability", f"its part is available at {timeline.when(available)}"
            message = f"{operation_text(timeline, first)} starts before "
            yield Finding(rule, first.start, message + (limit if available else "time 0"), (first,))


def check_part_order(timeline: Timeline) -> Findings:
    """An operation follows the previous one of its part, and overlaps no other."""
    for operations in timeline.of_part:
        if in_sequence(operations):
            continue
        pairs = [
            (i, i + 1) for i in range(len(operations) - 1) if not in_sequence(operations[i : i + 2])
        ]
        by_start = sorted(range(len(operations)), key=lambda i: BY_TIME(operations[i]))
        for position, (other,) in overloads([operations[i] for i in by_start], [0]):
            pairs.append((by_start[other], by_start[position]))
        for pair in pairs:
            earlier, later = operations[min(pair)], operations[max(pair)]
            first, second = operation_text(timeline, earlier), operation_text(timeline, later)
            message = f"{second} starts before {first} ends"
            yield conflict("order", later.start, message, (earlier, later))


def check_machines_and_tools(timeline: Timeline) -> Findings:
    """Each machine and tool copy serves one operation at a time."""
    return check_capacity(timeline, timeline.operation_usage)


def check_policy(timeline: Timeline) -> Findings:
    """A part or tool copy that the policy keeps on one machine does not move."""
    for requirement, operations, allowed in _kept_on_one_machine(timeline):
        visits = first_on_each_machine(operations)
        if len(visits) > allowed:
            locations = listed([location_text(timeline, operation) for operation in visits])
            message = (
                f"under the policy {timeline.shop.policy}, {requirement}, but it is {locations}"
            )
            yield Finding("policy", visits[allowed].start, message)


def check_setups(timeline: Timeline) -> Findings:
    """A recorded setup lasts as long as its tasks take."""
    for operation in timeline.operations:
        if operation.record.setup_start is None:
            continue
        taken = timeline.setup_pauses(operation).free_time(
            operation.start, operation.processing_start
        )
        shortest, longest = setup_range(timeline, operation)
        if shortest <= taken <= longest or _fits_some_operator(timeline, operation):
            continue
        required = f"{timeline.time(shortest)}-{timeline.time(longest)}"
        if shortest == longest:
            tasks = [f"{verb} {name}" for verb, name, _, _ in setup_tasks(timeline, operation)]
            required = f"{timeline.time(shortest)}{' to ' + listed(tasks) if tasks else ''}"
        message = (
            f"{operation_text(timeline, operation)} has a setup of {timeline.time(taken)}, "
            f"but needs {required}"
        )
        yield Finding("setup", operation.start, message, (operation,))


def _fits_some_operator(timeline: Timeline, operation: ScheduledOperation) -> bool:
    """Whether no operator is named, and the absences of one explain the setup's length."""
    machine, operators = operation.machine, timeline.operators
    if operation.operator or not operators.needed_at(machine):
        return False
    shortest, longest = setup_range(timeline, operation)
    span = operation.start, operation.processing_start
    times = (operators.pauses(machine, one).free_time(*span) for one in operators.alike)
    return any(time and shortest <= time <= longest for time in times)


def first_on_each_machine(operations: Sequence[ScheduledOperation]) -> list[ScheduledOperation]:
    """The first of these operations on each machine, in order of time."""
    firsts: dict[int, ScheduledOperation] = {}
    for operation in operations:
        firsts.setdefault(operation.machine, operation)
    return sorted(firsts.values(), key=lambda operation: operation.start)


def _kept_on_one_machine(
    timeline: Timeline,
) -> Iterator[tuple[str, Sequence[ScheduledOperation], int]]:
    """Each requirement in words, the operations that it covers, and how many machines it allows."""
    shop, usage = timeline.shop, timeline.operation_usage
    if shop.policy == "tool-movement":
        for name, operations in zip(shop.parts, timeline.of_part, strict=True):
            trips = timeline.trips_carrying.get(("part", name), [])
            yield f"part {name} stays on one machine", _since_last_fact(operations, trips), 1
    elif shop.policy == "part-movement":
        for (number, unit), operations in sorted(usage.of_unit.items()):
            if (tool := shop.resources[number]).kind is ResourceKind.TOOL:
                trips = timeline.past_tool_trips.get((number, unit), []) if timeline.now else []
                requirement = f"{unit_text(tool, unit)} stays on one machine"
                yield requirement, _since_last_fact(operations, trips), 1
        for number in sorted(usage.with_unknown_units):
            if (tool := shop.resources[number]).kind is ResourceKind.TOOL:
                requirement = f"tool {tool.name} has {tool.units} copies, for one machine each"
                planned = [one for one in usage.holders(number) if not one.fact]
                yield requirement, planned, tool.units or 0


def _since_last_fact(
    operations: Sequence[ScheduledOperation], trips: Sequence[ScheduledTrip]
) -> Sequence[ScheduledOperation]:
    """An item stays on the machine of its last past operation, or where a past trip took it."""
    planned = [operation for operation in operations if not operation.fact]
    last = [operation for operation in operations if operation.fact][-1:]
    later = [trip for trip in trips if trip.fact and last and trip.start >= last[0].end]
    if planned and later and later[-1].destination == planned[0].machine:
        return planned
    return last + planned

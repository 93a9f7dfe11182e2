"""Turn a schedule's records into activities. Only here do columns become resources and units.

Records that are repeated or have unknown names are left out; the verifier reports them.
"""

from collections.abc import Mapping, Sequence
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from fmssim.analysis.timeline.activities import (
    BY_TIME,
    NOT_LISTED,
    ScheduledOperation,
    ScheduledTrip,
    Task,
    ToolEvent,
    ToolUse,
)
from fmssim.analysis.timeline.usage import Use
from fmssim.model.scenario.resources import Resource, ResourceKind
from fmssim.model.scenario.routing import NO_TOOL
from fmssim.model.scenario.shop import Fleet, Shop
from fmssim.model.scenario.tooling import Kit
from fmssim.model.schedule import (
    TIME_FIELDS,
    ChangeoverRecord,
    DowntimeRecord,
    OperationRecord,
    ToolRecord,
    TripRecord,
)

Record = TypeVar(
    "Record", OperationRecord, TripRecord, DowntimeRecord, ToolRecord, ChangeoverRecord
)
ByName = Mapping[tuple[str | None, str | None], ScheduledOperation]  # by part and label


def resource_numbers(shop: Shop, kind: ResourceKind) -> dict[str, int]:
    """The resources of one kind, by name."""
    return {shop.resources[resource].name: resource for resource in shop.resources_of(kind)}


def fleets_of(shop: Shop) -> dict[str, Fleet]:
    """The fleets, by their name in trip records."""
    return {"part": shop.part_fleet, "tool": shop.tool_fleet}


def rescaled(records: Sequence[Record], factor: int) -> Sequence[Record]:
    """The records with all times multiplied by `factor`."""
    if factor == 1:
        return records

    def times(record: Record) -> dict[str, Any]:
        values = record._asdict().items()
        return {name: time * factor for name, time in values if name in TIME_FIELDS and time}

    return [record._replace(**times(record)) for record in records]


def with_setup_starts(
    records: Sequence[OperationRecord], tool_records: Sequence[ToolRecord]
) -> Sequence[OperationRecord]:
    """The tool records of a setup say when it starts, where the operation's own record does not."""
    if not tool_records:
        return records
    starts = {(one.part, one.operation): one.time for one in reversed(tool_records)}
    return [
        record._replace(setup_start=starts.get((record.part, record.operation)))
        if record.setup_start is None
        else record
        for record in records
    ]


def read_operations(
    shop: Shop, records: Sequence[OperationRecord], scale: int
) -> list[ScheduledOperation]:
    """In the routing's order. `scale` ticks of the records make one of the shop."""
    machines = resource_numbers(shop, ResourceKind.MACHINE)
    kits: dict[str | None, int] = {name: number for number, name in enumerate(shop.kit_names)}
    kits[None] = NO_TOOL
    part_of = shop.part_of.tolist()
    found: dict[int, ScheduledOperation] = {}
    for index, record in enumerate(records):
        i = shop.operation_index.get((record.part, record.operation))
        machine, number = machines.get(record.machine), kits.get(record.tool)
        if i is None or i in found or machine is None or number is None:
            continue
        start = record.start if record.setup_start is None else record.setup_start
        kit = None if number == NO_TOOL else shop.kits[number]
        found[i] = operation = ScheduledOperation(
            index, record, part_of[i], machine, kit, [], start, record.start, record.end, i
        )
        operation.uses.append(Use(operation, machine))
        if kit:
            for tool, copy in zip(kit.tools, recorded_copies(shop, record, kit), strict=True):
                operation.uses.append(Use(operation, len(machines) + tool, copy))
    _look_up_nominal_times(shop, found, kits, scale)
    return [found[i] for i in sorted(found)]


def read_tasks(shop: Shop, operations: Sequence[ScheduledOperation]) -> None:
    """Give the operations their changeovers, and the operators that exist and work there."""
    for operation in operations:
        record = operation.record
        if record.operator is not None:
            operation.operator = _known_operator(shop, record.operator, operation.machine)
        start, end = record.changeover_start, record.changeover_end
        if start is not None and end is not None and start < end:
            operator = _known_operator(shop, record.changeover_operator, operation.machine)
            operation.changeover = Task("changeover", operation, start, end, operator)


def read_unused_changeovers(shop: Shop, records: Sequence[ChangeoverRecord]) -> list[Task]:
    """In order of time. The operation of each is not in the timeline, and may be unknown."""
    machines, tasks = resource_numbers(shop, ResourceKind.MACHINE), []
    for name, part, label, tool, start, end, operator in records:
        if (machine := machines.get(name)) is None:
            continue
        record = OperationRecord(part, label, name, tool, None, end, end, end)
        number = shop.operation_index.get((part, label), NOT_LISTED)
        operation = ScheduledOperation(
            NOT_LISTED, record, NOT_LISTED, machine, None, [], end, end, end, number, fact=True
        )
        operation.uses.append(Use(operation, machine, unit=1))
        if number != NOT_LISTED:
            operation.option = options_of(shop, number).get((name, tool))
        operator = _known_operator(shop, operator, machine)
        tasks.append(Task("changeover", operation, start, end, operator))
    return sorted(tasks, key=BY_TIME)


def options_of(shop: Shop, operation: int) -> dict[tuple[str, str | None], int]:
    """An operation's options, by the names of their machine and their kit."""
    options = {}
    for option in range(*shop.option_start[operation : operation + 2].tolist()):
        machine, kit = shop.option_machine.item(option), shop.option_kit.item(option)
        options[shop.machines[machine], None if kit == NO_TOOL else shop.kit_names[kit]] = option
    return options


def recorded_part_unit(record: OperationRecord, resource: Resource) -> int | None:
    """Which unit the record's part holds, of a resource in `shop.part_needs`."""
    return {ResourceKind.PALLET: record.pallet, ResourceKind.FIXTURE: record.fixture}[resource.kind]


def read_trips(shop: Shop, records: Sequence[TripRecord], by_name: ByName) -> list[ScheduledTrip]:
    """In order of time."""
    stations = {name: number for number, name in enumerate(shop.stations)}
    fleets = fleets_of(shop)
    limited = {name: fleet.resource for name, fleet in fleets.items() if fleet.size is not None}
    trips = []
    for index, record in enumerate(records):
        fleet, vehicle = record.fleet, record.vehicle
        origin, destination = stations.get(record.origin), stations.get(record.destination)
        if fleet not in fleets or origin is None or destination is None:
            continue
        loaded = record.item is not None
        trip = ScheduledTrip(index, record, origin, destination, record.start, record.end, loaded)
        if vehicle is not None and fleet in limited:
            trip.vehicle = Use(trip, limited[fleet], vehicle, vehicle)
        if record.operation is not None and fleet == "tool":
            served = by_name.get((record.part, record.operation))
            if served and served.by_round and served.record.tool == record.item:
                trip.round_for = served
        trips.append(trip)
    return sorted(trips, key=BY_TIME)


def read_tool_events(shop: Shop, records: Sequence[ToolRecord], by_name: ByName) -> list[ToolEvent]:
    """In order of time."""
    if not records:
        return []
    machines = resource_numbers(shop, ResourceKind.MACHINE)
    tools = resource_numbers(shop, ResourceKind.TOOL)
    events = []
    for record in records:
        machine, tool = machines.get(record.machine), tools.get(record.tool)
        if machine is not None and tool is not None:
            operation, copy = by_name.get((record.part, record.operation)), (tool, record.copy)
            events.append(ToolEvent(record, machine, copy, record.action, record.time, operation))
    return sorted(events, key=attrgetter("time"))


def identify_units(
    shop: Shop, uses: Sequence[ToolUse], trips: Sequence[ScheduledTrip], unlimited: set[int]
) -> None:
    """A resource's units are known if it has only one, or if all its records name theirs.

    Of the tools that are `unlimited`, each machine uses its own copy. A fact may have used a copy
    that is gone.
    """
    single = [resource.units == 1 for resource in shop.resources]
    tools = resource_numbers(shop, ResourceKind.TOOL)
    unnamed = {use.resource for use in uses if use.recorded_unit is None}
    singly = (trip.record for trip in trips if trip.record.fleet == "tool" and not trip.round_for)
    carried = {record.item for record in singly if record.copy is None}
    unnamed.update(resource for name, resource in tools.items() if name in carried)
    for use in uses:
        if single[use.resource]:
            use.unit = (use.holder.fact and use.recorded_unit) or 1
        elif use.resource in unlimited:
            use.unit = use.holder.machine + 1
        elif use.resource not in unnamed:
            use.unit = use.recorded_unit


def _known_operator(shop: Shop, operator: int | None, machine: int) -> int | None:
    given = shop.operators
    needed = given and given.attendance[machine] != "never"
    return operator if given and needed and 1 <= (operator or 0) <= len(given.hours) else None


def recorded_copies(shop: Shop, record: OperationRecord, kit: Kit) -> Sequence[int | None]:
    """On a kit's row, `copy` holds for each tool that has so many and no entry in `copies`."""
    copy, given = record.copy, record.copies
    if kit.plain and not given:
        return (copy,)
    if not given or len(given) != len(kit.tools):
        given = (None,) * len(kit.tools)
    if copy is None:
        return given
    return [
        copy
        if own is None and copy <= shop.copies[tool] and not shop.tooling.unlimited[tool]
        else own
        for tool, own in zip(kit.tools, given, strict=True)
    ]


def _look_up_nominal_times(
    shop: Shop, found: dict[int, ScheduledOperation], kits: Mapping[str | None, int], scale: int
) -> None:
    """An operation runs the option that has its machine and its kit."""
    machine, kit = np.full((2, len(shop.operations)), -1)
    machine[list(found)] = [operation.machine for operation in found.values()]
    kit[list(found)] = [kits[operation.record.tool] for operation in found.values()]
    owner = shop.operation_of
    chosen = (shop.option_machine == machine[owner]) & (shop.option_kit == kit[owner])
    columns = owner[chosen], np.flatnonzero(chosen), shop.option_time[chosen]
    for i, option, time in zip(*(column.tolist() for column in columns), strict=True):
        found[i].option, found[i].nominal_time = option, time * scale

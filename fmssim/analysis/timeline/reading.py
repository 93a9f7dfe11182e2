"""Turn a schedule's records into activities. Only here do columns become resources and units.

Records that are repeated or have unknown names are left out; the verifier reports them.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np

from fmssim.analysis.timeline.activities import BY_TIME, ScheduledOperation, ScheduledTrip
from fmssim.analysis.timeline.usage import Use
from fmssim.model.scenario.resources import Resource, ResourceKind
from fmssim.model.scenario.shop import Fleet, Shop
from fmssim.model.schedule import TIME_FIELDS, DowntimeRecord, OperationRecord, TripRecord

Record = TypeVar("Record", OperationRecord, TripRecord, DowntimeRecord)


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


def read_operations(
    shop: Shop, records: Sequence[OperationRecord], scale: int
) -> list[ScheduledOperation]:
    """In the routing's order. `scale` ticks of the records make one of the shop."""
    machines = resource_numbers(shop, ResourceKind.MACHINE)
    tools = resource_numbers(shop, ResourceKind.TOOL)
    part_of = shop.part_of.tolist()
    found: dict[int, ScheduledOperation] = {}
    for index, record in enumerate(records):
        i = shop.operation_index.get((record.part, record.operation))
        machine = machines.get(record.machine)
        unknown_tool = record.tool is not None and record.tool not in tools
        if i is None or i in found or machine is None or unknown_tool:
            continue
        start = record.start if record.setup_start is None else record.setup_start
        found[i] = operation = ScheduledOperation(
            index, record, part_of[i], machine, [], start, record.start, record.end
        )
        operation.uses.append(Use(operation, machine))
        if record.tool is not None:
            operation.uses.append(Use(operation, tools[record.tool], record.copy))
    _look_up_nominal_times(shop, found, scale)
    return [found[i] for i in sorted(found)]


def recorded_part_unit(record: OperationRecord, resource: Resource) -> int | None:
    """Which unit the record's part holds, of a resource in `shop.part_needs`."""
    return {ResourceKind.PALLET: record.pallet}[resource.kind]


def read_trips(shop: Shop, records: Sequence[TripRecord]) -> list[ScheduledTrip]:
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
        trips.append(trip)
    return sorted(trips, key=BY_TIME)


def identify_units(
    shop: Shop, uses: Sequence[Use[ScheduledOperation]], trips: Sequence[TripRecord]
) -> None:
    """A resource's units are known if it has only one, or if all its records name theirs."""
    single = [resource.units == 1 for resource in shop.resources]
    tools = resource_numbers(shop, ResourceKind.TOOL)
    unnamed = {use.resource for use in uses if use.recorded_unit is None}
    carried = {trip.item for trip in trips if trip.copy is None and trip.fleet == "tool"}
    unnamed.update(resource for name, resource in tools.items() if name in carried)
    for use in uses:
        if single[use.resource]:
            use.unit = 1
        elif use.resource not in unnamed:
            use.unit = use.recorded_unit


def _look_up_nominal_times(shop: Shop, found: dict[int, ScheduledOperation], scale: int) -> None:
    """An operation runs the option that needs exactly the resources that it holds."""
    needs, width = shop.option_needs, len(shop.resources)
    # Each pair of an operation and a resource is encoded as one number.
    pairs = [i * width + use.resource for i, operation in found.items() for use in operation.uses]
    held = np.array(pairs, dtype=np.int64)
    needed = shop.operation_of[needs.owner] * width + needs.resource
    met = np.bincount(needs.owner[np.isin(needed, held)], minlength=len(shop.option_time))
    held_count = np.bincount(held // width, minlength=len(shop.operations))
    chosen = (met == np.diff(needs.start)) & (met == held_count[shop.operation_of])
    times = shop.option_time[chosen].tolist()
    for i, time in zip(shop.operation_of[chosen].tolist(), times, strict=True):
        found[i].nominal_time = time * scale

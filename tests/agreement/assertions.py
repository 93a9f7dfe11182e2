"""What must hold between a plan, its schedule, the decoder and the verifier."""

from collections import defaultdict

import pytest

from fmssim.analysis import resource_times, totals, verify
from fmssim.planning.decoding.planned_times import decode
from fmssim.simulation import simulate


def assert_verifies(scenario, schedule):
    """The verifier finds nothing, and each resource's states add up to the makespan."""
    violations = verify(scenario, schedule)
    assert violations == [], violations
    for resource in resource_times(scenario, schedule):
        assert sum(resource.states.values()) == pytest.approx(schedule.makespan, abs=1e-9), resource
        assert 0 <= resource.utilization <= 1, resource


def assert_decoder_agrees(scenario, plan):
    """Decoder and simulation give the same times and value. Returns the verified schedule."""
    shop = scenario.shop
    schedule, decoded = simulate(scenario, plan), decode(shop, plan)
    assert len(schedule.operation_records) == len(shop.operations)
    for record in schedule.operation_records:
        i = shop.operation_index[record.part, record.operation]
        times = decoded.setup_start[i], decoded.start[i], decoded.end[i]
        assert (record.setup_start, record.start, record.end) == times, (record, times)
    simulated = schedule.makespan, totals(scenario, schedule)["value"]
    planned = shop.time(decoded.makespan), shop.value(decoded.value)
    assert simulated == planned, (simulated, planned)
    assert_verifies(scenario, schedule)
    return schedule


def assert_uses_planned_options(plan, schedule):
    """Under every control, each operation runs once, on the machine and tool of its row."""
    planned = {row[:4] for row in plan.assignments}
    records = [record[:4] for record in schedule.operation_records]
    assert len(records) == len(planned) and set(records) == planned, (records, planned)


def assert_follows_rows(shop, plan, schedule):
    """Under the default control, a schedule does all that the rows of a full plan say.

    This reads the rows themselves and not `order_of`, which decoder and simulation share.
    """
    assert_uses_planned_options(plan, schedule)
    row_of = {(row.part, row.operation): row for row in plan.assignments}
    priorities = defaultdict(list)  # for each machine and vehicle, in the order served
    served = defaultdict(list)  # the rows of each part and copy, in the order served
    for record in schedule.operation_records:
        row = row_of[record.part, record.operation]
        assert (record.copy, record.pallet) == (row.copy, row.pallet), (record, row)
        priorities[row.machine].append(row.priority)
        served["part", row.part, None].append(row)
        served["tool", row.tool, row.copy].append(row)
    trips = {item: _planned_trips(shop, item, rows) for item, rows in served.items() if item[1]}
    for trip in schedule.trip_records:
        if trip.item is not None:
            destination, vehicle, priority = trips[trip.fleet, trip.item, trip.copy].pop(0)
            assert (trip.destination, trip.vehicle) == (destination, vehicle), (trip, vehicle)
            if vehicle is not None:
                priorities[trip.fleet, vehicle].append(priority)
    assert not any(trips.values()), f"trips that were not made: {trips}"
    for resource, in_turn in priorities.items():
        assert in_turn == sorted(in_turn), (resource, in_turn)


def _planned_trips(shop, item, rows):
    """The destination, vehicle and priority of each trip that a part or copy needs."""
    fleet, name, copy = item
    if getattr(shop, f"{fleet}_fleet").instant:
        return []
    if fleet == "part":
        start = shop.part_starts[shop.parts.index(name)]
    else:
        start = shop.unit_start(len(shop.machines) + shop.tools.index(name), copy - 1)
    first = shop.stations[start.station] if start.station >= 0 else rows[0].machine
    trips = [
        (row.machine, getattr(row, f"{fleet}_vehicle"), getattr(row, f"{fleet}_trip"))
        for origin, row in zip([first, *(row.machine for row in rows)], rows, strict=False)
        if origin != row.machine
    ]
    if fleet == "part" and shop.return_parts:
        trips.append(("LU", rows[-1].return_vehicle, rows[-1].return_trip))
    return trips

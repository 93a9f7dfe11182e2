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
    rows = [row_of[record.part, record.operation] for record in schedule.operation_records]
    priorities = defaultdict(list)  # for each machine, operator and vehicle, in the order served
    for record, row in zip(schedule.operation_records, rows, strict=True):
        copy = _copies(shop, row)[0][1] if row.tool and _kit(shop, row).plain else None
        assert (record.copy, record.copies, record.pallet) == (copy, row.copies, row.pallet), record
        assert record.fixture == row.fixture, record
        assert record.operator in (None, row.operator), record
        assert record.changeover_operator in (None, row.changeover_operator), record
        priorities[row.machine].append(row.priority)
        if record.operator:
            priorities["operator", record.operator].append(row.priority)
    trips = _part_trips(shop, rows) | _tool_trips(shop, rows, schedule)
    for trip in schedule.trip_records:
        if trip.item is not None:
            key = trip.fleet, trip.item, trip.copy, trip.part, trip.operation
            origins, destination, vehicle, priority = trips[key][0]
            origins.remove(trip.origin)
            assert trip.destination in (origins or [destination]), (trip, origins, destination)
            assert trip.vehicle == vehicle, (trip, vehicle)
            if not origins:
                del trips[key][0]
            if vehicle is not None:
                priorities[trip.fleet, vehicle].append(priority)
    assert not any(trips.values()), f"trips that were not made: {trips}"
    for resource, in_turn in priorities.items():
        assert in_turn == sorted(in_turn), (resource, in_turn)
    if shop.places:
        _assert_follows_places(rows, schedule)


def _assert_follows_places(rows, schedule):
    """A part sets off for its place only once the part before it there has left."""
    upcoming = defaultdict(list)  # each part's trips
    for trip in schedule.trip_records:
        if trip.fleet == "part" and trip.item:
            upcoming[trip.item].append(trip)
    ends = {record.part: record.end for record in schedule.operation_records}
    free_from = {}
    for row in (row for row in rows if row.place):
        own = upcoming[row.part]
        while (arrival := own.pop(0)).destination != row.machine:
            pass
        assert arrival.start >= free_from.get((row.machine, row.place), 0), (row, arrival)
        free_from[row.machine, row.place] = own[0].start if own else ends[row.part]


def _kit(shop, row):
    return shop.kits[shop.kit_names.index(row.tool)]


def _copies(shop, row):
    """Each tool of a full plan's row, with its copy from 1."""
    tools, own = _kit(shop, row).tools, shop.machines.index(row.machine) + 1
    named = zip(tools, row.copies or [row.copy] * len(tools), strict=True)
    return [(tool, own if shop.tooling.unlimited[tool] else copy or 1) for tool, copy in named]


def _part_trips(shop, rows):
    """For each part, the origins, destination, vehicle and priority of each trip that it needs."""
    trips = defaultdict(list)
    for part, start in zip(shop.parts, shop.part_starts, strict=True):
        own, station = trips["part", part, None, None, None], shop.stations[start.station]
        for row in (row for row in rows if row.part == part):
            if station != row.machine:
                own.append(({station}, row.machine, row.part_vehicle, row.part_trip))
            station = "LU" if row.store else row.machine
            if row.store:
                own.append(({row.machine}, "LU", row.return_vehicle, row.return_trip))
        if shop.return_parts and not shop.part_fleet.instant:
            own.append(({station}, "LU", row.return_vehicle, row.return_trip))
        if shop.part_fleet.instant:
            own[:] = [(*trip[:2], None, None) for trip in own if shop.places]
    return trips


def _tool_trips(shop, rows, schedule):
    """The same for each copy of a plain tool, and for the round of each operation with a kit."""
    trips = defaultdict(list)
    station = {
        (shop.tools.index(record.tool), record.copy): record.machine
        for record in schedule.tool_records or ()
        if record.action == "preloaded"
    }
    for row in (row for row in rows if row.tool):
        origins = set()
        for tool, copy in _copies(shop, row):
            start = shop.unit_start(len(shop.machines) + tool, copy - 1).station
            first = shop.stations[start] if start >= 0 else row.machine
            origins |= {station.get((tool, copy), first)} - {row.machine}
            station[tool, copy] = row.machine
        if origins:
            served = (copy, None, None) if _kit(shop, row).plain else (None, *row[:2])
            trip = origins, row.machine, row.tool_vehicle, row.tool_trip
            trips["tool", row.tool, *served].append(trip)
    return {} if shop.tool_fleet.instant else trips

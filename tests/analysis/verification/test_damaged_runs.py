"""Random simulated runs are damaged so that a known rule must break, and the verifier names it."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from fmssim.analysis import verify
from fmssim.simulation import simulate
from tests.analysis.initial_states import starting_from
from tests.analysis.schedules import edited
from tests.strategies import FEATURES, WHOLE_TIMES, plans, scenarios

OPERATIONS, TRIPS = "operation_records", "trip_records"
# A break would change the duration of an operation that is moved, which is reported first.
WITHOUT_WINDOWS = [feature for feature in FEATURES if feature != "windows"]


def moved(schedule, index, setup_start):
    record = schedule.operation_records[index]
    shift = setup_start - record.setup_start
    times = {name: getattr(record, name) + shift for name in ("setup_start", "start", "end")}
    return edited(schedule, OPERATIONS, index, **times)


def successive(records, key):
    """The positions of each two records that follow each other and have the same key."""
    groups = defaultdict(list)
    for i in sorted(range(len(records)), key=lambda i: (records[i].start, records[i].end)):
        groups[key(records[i])].append(i)
    return [pair for name, group in groups.items() if name for pair in pairwise(group)]


def damaged_operations(schedule):
    records = schedule.operation_records
    for i, record in enumerate(records):
        yield "operations", replace(schedule, operation_records=records[:i] + records[i + 1 :])
        yield "duration", edited(schedule, OPERATIONS, i, end=record.end + 1)
        if record.tool:
            yield "copies", edited(schedule, OPERATIONS, i, copy=3)
        if record.setup_start < record.start:
            yield "setup", edited(schedule, OPERATIONS, i, setup_start=record.setup_start + 1)
    for rule, key in (
        ("order", lambda record: record.part),
        ("machine", lambda record: record.machine),
        ("tool", lambda record: record.tool and (record.tool, record.copy)),
    ):
        for i, j in successive(records, key):
            first, second = records[i], records[j]
            # A pair that shares several things is reported once, under the first of these rules.
            same_part, same_machine = first.part == second.part, first.machine == second.machine
            expected = "order" if same_part else "machine" if same_machine else "tool"
            if rule == expected and first.start < first.end and second.start < second.end:
                yield rule, moved(schedule, i, second.end - 1)


def damaged_trips(schedule):
    records = schedule.trip_records
    for i, trip in enumerate(records):
        without = replace(schedule, trip_records=records[:i] + records[i + 1 :])
        is_return = trip.fleet == "part" and trip.destination == "LU"
        yield "empty-leg" if not trip.item else "return" if is_return else "trip", without
        if not trip.item:
            yield "travel", edited(schedule, TRIPS, i, end=trip.end + 1)
        if trip.vehicle:
            yield "fleet", edited(schedule, TRIPS, i, vehicle=3)
        if not trip.item and trip.start < trip.end:
            yield "vehicle", replace(schedule, trip_records=(*records, trip))


def damaged_pallets(scenario, schedule):
    for i in range(len(schedule.operation_records)) if scenario.shop.pallets else ():
        yield "pallets", edited(schedule, OPERATIONS, i, pallet=scenario.shop.pallets + 1)


def first_uses(schedule):
    """When each part, machine, copy, pallet and vehicle is first used."""
    times = defaultdict(list)
    for record in schedule.operation_records:
        names = [record.part, record.machine]
        names += [f"{record.tool}#{record.copy}"] if record.tool else []
        names += [f"pallet#{record.pallet}"] if record.pallet else []
        for name in names:
            times[name].append(record.setup_start)
    for trip in schedule.trip_records:
        if trip.vehicle:
            times[f"{trip.fleet}-agv#{trip.vehicle}"].append(trip.start)
    return {name: min(starts) for name, starts in times.items()}


@pytest.fixture(scope="module")
def runs():
    found = []

    @settings(max_examples=60, phases=[Phase.generate])
    @given(scenarios(WITHOUT_WINDOWS, times=WHOLE_TIMES), st.data())
    def collect(scenario, data):
        found.append((scenario, simulate(scenario, data.draw(plans(scenario)))))

    collect()
    return found


def test_each_kind_of_damage_breaks_its_rule(runs):
    seen = set()
    for scenario, schedule in runs:
        assert verify(scenario, schedule) == []
        for rule, damaged in (
            *damaged_operations(schedule),
            *damaged_trips(schedule),
            *damaged_pallets(scenario, schedule),
        ):
            assert rule in {violation.rule for violation in verify(scenario, damaged)}
            seen.add(rule)
    of_operations = {"operations", "duration", "copies", "setup", "order", "machine", "tool"}
    of_trips = {"trip", "return", "empty-leg", "travel", "fleet", "vehicle"}
    assert seen == {*of_operations, *of_trips, "pallets"}


def test_nothing_can_be_used_one_tick_before_it_is_available(runs):
    for scenario, schedule in runs:
        for name, time in first_uses(schedule).items():
            found = verify(starting_from(scenario, f"{name} {time + 1}"), schedule)
            assert {violation.rule for violation in found} == {"availability"}

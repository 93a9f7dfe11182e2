"""Random runs with the rules of the floor stay valid with fewer columns, but not when damaged."""

import random
from dataclasses import replace
from itertools import permutations

import pytest

from fmssim.analysis import verify
from fmssim.model.errors import NoScheduleError
from fmssim.model.scenario.features import Feature
from fmssim.model.schedule import Schedule
from fmssim.simulation import simulate
from tests.analysis.schedules import edited
from tests.random_cases import (
    AROUND_THE_FLOOR,
    CONTROLS,
    full_plan,
    open_plan,
    random_floor_scenario,
)

OPERATIONS = "operation_records"
FEATURES = AROUND_THE_FLOOR | {Feature.VARIATION, Feature.BREAKDOWNS}
COLUMNS = [
    ("setup_start",),
    ("pallet", "fixture"),
    ("drawn",),
    ("operator",),
    ("changeover_start", "changeover_end"),
    ("changeover_operator",),
]


def random_runs(count):
    rng = random.Random(1)
    for _ in range(count):
        scenario = random_floor_scenario(rng, FEATURES)
        plan = rng.choice([open_plan, full_plan])(rng, scenario.shop)
        scenario = scenario.changed(rng.choice(CONTROLS))
        try:
            yield scenario, simulate(scenario, plan)
        except NoScheduleError:
            continue


@pytest.fixture(scope="module")
def runs():
    return list(random_runs(40))


def damaged_changeovers(scenario, schedule):
    """Each damage has a name, and the rules of which it may break any."""
    records = schedule.operation_records
    changing = [i for i, record in enumerate(records) if record.changeover_start is not None]
    for i in changing:
        start, end = records[i].changeover_start, records[i].changeover_end
        rules = {"changeover", "break", "operator"}
        yield "short", rules, edited(schedule, OPERATIONS, i, changeover_end=end - 1)
        yield "long", rules, edited(schedule, OPERATIONS, i, changeover_end=end + 1)
        late = records[i].setup_start + 1 - end
        times = {"changeover_start": start + late, "changeover_end": end + late}
        yield "late", rules, edited(schedule, OPERATIONS, i, **times)
        if len(changing) > 1:
            yield "none", {"changeover"}, edited(schedule, OPERATIONS, i, **dict.fromkeys(times))


def damaged_operators(scenario, schedule):
    records, tasks = schedule.operation_records, []
    for column, field in (("operator", "setup_start"), ("changeover_operator", "changeover_start")):
        named = [i for i, record in enumerate(records) if getattr(record, column)]
        tasks += [(i, column, getattr(records[i], field)) for i in named]
        for i in named if len(named) > 1 else ():
            yield "unnamed", {"operator"}, edited(schedule, OPERATIONS, i, **{column: None})
    for (i, own, start), (j, other, other_start) in permutations(tasks, 2):
        if start == other_start:
            busy = {own: getattr(records[j], other)}
            rules = {"operator", "duration", "setup", "changeover", "maintenance"}
            yield "busy", rules, edited(schedule, OPERATIONS, i, **busy)


def damaged_fixtures(scenario, schedule):
    records, shop = schedule.operation_records, scenario.shop
    kind = dict(zip(shop.parts, shop.part_fixture, strict=True))
    for one, other in permutations((record for record in records if record.fixture), 2):
        if kind[one.part] == kind[other.part] and one.start <= other.start < min(
            one.end, other.end
        ):
            shared = (
                r._replace(fixture=one.fixture) if r.part == other.part else r for r in records
            )
            yield "shared", {"fixtures"}, replace(schedule, operation_records=tuple(shared))


def damaged_places(scenario, schedule):
    """A part sets off a tick before the one that makes room for it."""
    shop, trips = scenario.shop, schedule.trip_records
    capacity = shop.places.capacity if shop.places else {}
    last, freed = {}, set()
    loaded = [(i, trip) for i, trip in enumerate(trips) if trip.fleet == "part" and trip.item]
    for _, trip in sorted(loaded, key=lambda pair: (pair[1].start, pair[1].end)):
        if last.get(trip.item, trip.start) < trip.start:
            freed.add((trip.origin, trip.start))
        last[trip.item] = trip.start
    for i, trip in loaded:
        machine = shop.stations.index(trip.destination)
        if capacity.get(machine) == 1 and (trip.destination, trip.start) in freed:
            sooner = edited(schedule, "trip_records", i, start=trip.start - 1, end=trip.end - 1)
            yield "full", {"places", "trip", "vehicle", "empty-leg"}, sooner


def test_each_kind_of_damage_is_caught(runs, each=4):
    rng, seen, rules_seen = random.Random(1), set(), set()
    for scenario, schedule in runs:
        assert verify(scenario, schedule) == []
        for damage in (damaged_changeovers, damaged_operators, damaged_fixtures, damaged_places):
            every = list(damage(scenario, schedule))
            for name, rules, damaged in rng.sample(every, min(len(every), each)):
                found = {violation.rule for violation in verify(scenario, damaged)}
                assert found & rules, name
                seen.add(name)
                rules_seen |= found
    assert seen == {"short", "long", "late", "none", "unnamed", "busy", "shared", "full"}
    assert rules_seen >= {"changeover", "operator", "fixtures", "places"}


def test_each_visit_to_the_store_is_caught_in_a_cell_without_one(runs):
    total = 0
    for scenario, schedule in runs:
        trips = [trip for trip in schedule.trip_records if trip.fleet == "part" and trip.item]
        if visits := max(0, sum(trip.origin == "LU" for trip in trips) - len(scenario.shop.parts)):
            found = verify(scenario.changed({"buffers.store": False}), schedule)
            assert [violation.rule for violation in found] == ["store"] * visits
            total += visits
    assert total


def test_a_run_stays_valid_as_a_table_with_fewer_columns_in_any_order(runs):
    rng = random.Random(1)
    for scenario, schedule in runs:
        for dropped in (COLUMNS, rng.sample(COLUMNS, 2), rng.sample(COLUMNS, 4)):
            blanks = dict.fromkeys(name for names in dropped for name in names)
            records = [record._replace(**blanks) for record in schedule.operation_records]
            rng.shuffle(records)
            assert verify(scenario, Schedule(schedule.resolution, tuple(records))) == []

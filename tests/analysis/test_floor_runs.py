"""The statistics of random runs with changeovers, operators, fixtures and places."""

import random
from functools import cache

import pytest

from fmssim import analysis
from fmssim.model.scenario.features import FLOOR_FEATURES, SIMULATION_ONLY
from fmssim.model.schedule import OperationRecord, Schedule
from fmssim.simulation import simulate
from tests.analysis.schedules import NUMBER_FIELDS, edited
from tests.analysis.test_simulated_runs import check_path, check_statistics
from tests.random_cases import AROUND_THE_FLOOR, full_plan, open_plan, random_floor_scenario

CASES = 50
WAITS = ["waiting_for_operator", "waiting_for_fixture", "waiting_for_room", "in_store"]


@cache
def run(seed):
    rng = random.Random(seed)
    scenario = random_floor_scenario(rng, AROUND_THE_FLOOR | SIMULATION_ONLY)
    return scenario, simulate(scenario, rng.choice([open_plan, full_plan])(rng, scenario.shop))


def total(rows, kind, state, names=None):
    chosen = (row for row in rows if row.kind == kind and (names is None or row.name in names))
    return sum(row.states.get(state, 0) for row in chosen)


def check_run(scenario, schedule):
    assert check_statistics(scenario, schedule) == schedule.makespan
    check_path(scenario, schedule, schedule.makespan)
    assert min(share.time for share in analysis.bottleneck(scenario, schedule).makeup) > 0
    rows, parts = (
        analysis.resource_times(scenario, schedule),
        analysis.part_rows(scenario, schedule),
    )
    for state in ("processing", "setup"):
        assert sum(part[state] for part in parts) == pytest.approx(total(rows, "machine", state))
    for part in parts:
        waits = [part.get(name, 0) for name in WAITS]
        assert min(waits) >= 0
        assert sum(waits) <= part["waiting"] + 1e-6
    if operators := scenario.shop.operators:
        needs = dict(zip(scenario.shop.machines, operators.attendance, strict=True))
        served = [machine for machine, need in needs.items() if need != "never"]
        for state in ("changeover", "setup"):
            at_machines = total(rows, "machine", state, served)
            assert total(rows, "operator", state) == pytest.approx(at_machines)


def test_states_add_up_and_agree_between_machines_operators_and_parts():
    for seed in range(CASES):
        check_run(*run(seed))
    assert FLOOR_FEATURES.issubset(set().union(*(run(seed)[0].features for seed in range(CASES))))


def scrambled(rng, schedule):
    """With a random number in one field of a few records."""
    for table in ("operation_records", "trip_records") * 2:
        if records := getattr(schedule, table):
            i = rng.randrange(len(records))
            field = rng.choice([name for name in records[i]._fields if name in NUMBER_FIELDS])
            value = rng.randint(-2, rng.choice([3, schedule.end]))
            schedule = edited(schedule, table, i, **{field: value})
    return schedule


def test_the_states_of_a_scrambled_schedule_add_up():
    for seed in range(CASES):
        scenario, schedule = run(seed)
        schedule = scrambled(random.Random(seed), schedule)
        check_statistics(scenario, schedule)
        assert analysis.bottleneck(scenario, schedule).sentence


def test_the_states_of_a_plain_table_add_up():
    for scenario, schedule in map(run, range(CASES)):
        records = schedule.operation_records
        plain = tuple(OperationRecord(*one[:4], None, None, one.start, one.end) for one in records)
        check_statistics(scenario, Schedule(schedule.resolution, plain))

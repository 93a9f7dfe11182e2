"""The analysis of random runs: as simulated, as plain tables, and damaged."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fmssim import analysis
from fmssim.model.schedule import Schedule
from fmssim.simulation import simulate
from tests.analysis.schedules import NUMBER_FIELDS, edited
from tests.strategies import FEATURES, plans, scenarios

STOCHASTIC_SETTINGS = [
    {},
    {},
    {"variation.processing.cv": 0.5, "variation.travel.cv": 0.5},
    {"breakdowns.mtbf": 4, "breakdowns.mttr": 3},
]


@st.composite
def runs(draw):
    scenario = draw(scenarios((*FEATURES, "control"))).changed(
        draw(st.sampled_from(STOCHASTIC_SETTINGS))
    )
    return scenario, simulate(scenario, draw(plans(scenario)))


def damaged(scenario, schedule):
    """Every schedule that one small edit makes, if that edit must make it invalid."""
    operations, trips = schedule.operation_records, schedule.trip_records
    for i, record in enumerate(operations):
        yield replace(schedule, operation_records=operations[:i] + operations[i + 1 :])
        yield edited(schedule, "operation_records", i, end=record.end + 1)
        yield edited(schedule, "operation_records", i, setup_start=record.setup_start - 1)
        if record.tool:
            yield edited(schedule, "operation_records", i, copy=3)
    for i, trip in enumerate(trips):
        yield replace(schedule, trip_records=trips[:i] + trips[i + 1 :])
        yield replace(schedule, trip_records=trips[: i + 1] + trips[i:])
        yield edited(schedule, "trip_records", i, end=trip.end + 1)
        yield edited(schedule, "trip_records", i, origin=trip.destination)


def check_statistics(scenario, schedule):
    makespan = analysis.totals(scenario, schedule)["makespan"]
    for row in analysis.resource_times(scenario, schedule):
        assert sum(row.states.values()) == pytest.approx(makespan)
    assert len(analysis.waited_for(scenario, schedule)) == len(schedule.operation_records)
    return makespan


def check_path(scenario, schedule, makespan):
    path = analysis.critical_path(scenario, schedule)
    edges = [0, *(link.end for link in path)]
    assert [(link.start, link.end) for link in path] == list(pairwise(edges))
    assert edges[-1] == makespan
    shares = analysis.bottleneck(scenario, schedule).makeup
    assert sum(share.time for share in shares) == pytest.approx(makespan)


@settings(max_examples=90)
@given(runs())
def test_a_simulated_run_is_valid_and_its_figures_add_up(run):
    scenario, schedule = run
    assert analysis.verify(*run) == analysis.unchecked(*run) == []
    assert check_statistics(*run) == schedule.makespan
    check_path(scenario, schedule, schedule.makespan)
    parts = analysis.part_times(*run)
    machines = [row for row in analysis.resource_times(*run) if row.kind == "machine"]
    assert min(part.waiting for part in parts) >= 0
    for state in ("processing", "setup"):
        on_machines = sum(machine.states[state] for machine in machines)
        assert sum(getattr(part, state) for part in parts) == pytest.approx(on_machines)


@settings(max_examples=90)
@given(runs(), st.sets(st.sampled_from(["copy", "setup_start", "pallet", "drawn"])), st.data())
def test_a_valid_run_stays_valid_as_a_table_with_fewer_columns_in_any_order(run, kept, data):
    scenario, schedule = run
    blanks = dict.fromkeys({"copy", "setup_start", "pallet", "drawn"} - kept)
    records = data.draw(st.permutations(schedule.operation_records))
    table = Schedule(schedule.resolution, tuple(record._replace(**blanks) for record in records))
    assert analysis.verify(scenario, table) == []
    check_statistics(scenario, table)


@settings(max_examples=40)
@given(runs())
def test_every_damaging_edit_is_caught_under_any_control_and_downtime(run):
    scenario, schedule = run
    for wrong in damaged(scenario, schedule):
        assert analysis.verify(scenario, wrong)


@settings(max_examples=40)
@given(scenarios([feature for feature in FEATURES if feature != "windows"]), st.data())
def test_no_operation_on_the_critical_path_can_start_a_tick_sooner(scenario, data):
    schedule = simulate(scenario, data.draw(plans(scenario)))
    path = analysis.critical_path(scenario, schedule)
    critical = {
        link.operation
        for before, link in pairwise(path)
        if link.operation is not None and before.kind != "slack"
    }
    assume(critical and not scenario.shop.pallets)
    for i in critical:
        record = schedule.operation_records[i]
        times = {name: getattr(record, name) - 1 for name in ("setup_start", "start", "end")}
        assert analysis.verify(scenario, edited(schedule, "operation_records", i, **times))


@settings(max_examples=60)
@given(runs(), st.data())
def test_a_scrambled_schedule_never_crashes_the_analysis(run, data):
    scenario, schedule = run
    shop = scenario.shop
    names = st.sampled_from([*shop.stations, *shop.parts, *shop.tools, "1", "part", "tool", "?"])
    for table in ("operation_records", "trip_records", "downtime_records") * 2:
        if (records := getattr(schedule, table)) and data.draw(st.booleans()):
            i = data.draw(st.integers(0, len(records) - 1))
            field = data.draw(st.sampled_from(records[i]._fields))
            numeric = field in NUMBER_FIELDS
            value = data.draw(st.integers(-2, 30) if numeric else names)
            schedule = edited(schedule, table, i, **{field: value})
    assert all(violation.message for violation in analysis.verify(scenario, schedule))
    check_statistics(scenario, schedule)
    assert analysis.bottleneck(scenario, schedule).sentence

"""The analysis of random runs under the tooling rules: as simulated, as tables, and damaged."""

import os
import random
from dataclasses import replace

import pytest

from fmssim import analysis
from fmssim.model.scenario.features import Feature
from fmssim.simulation import simulate
from tests.analysis.schedules import NUMBER_FIELDS, edited
from tests.analysis.test_simulated_runs import check_path, check_statistics
from tests.random_cases import (
    AROUND_TOOLS,
    full_plan,
    open_plan,
    random_scenario,
    random_tooled_scenario,
)


def runs(count):
    for seed in range(int(os.environ.get("AGREEMENT_EXAMPLES", count))):
        rng = random.Random(seed)
        others = {feature for feature in Feature if rng.random() < 0.3}
        features = AROUND_TOOLS | others - {Feature.PARTS_STAY, Feature.TOOLS_STAY}
        scenario = rng.choice([random_scenario, random_tooled_scenario])(rng, features)
        schedule = simulate(scenario, rng.choice([open_plan, full_plan])(rng, scenario.shop))
        if schedule.tool_records:
            yield seed, rng, scenario, schedule


def check_tool_figures(scenario, schedule):
    totals, figures = analysis.totals(scenario, schedule), analysis.tool_figures(scenario, schedule)
    assert sum(tool.changes for tool in figures) == totals["tool_changes"]
    assert all(stay.start <= stay.end for stay in analysis.magazine_stays(scenario, schedule))


def test_the_figures_of_a_run_add_up_and_nothing_is_left_unchecked():
    for seed, _, scenario, schedule in runs(150):
        assert analysis.unchecked(scenario, schedule) == [], seed
        assert check_statistics(scenario, schedule) == schedule.makespan, seed
        check_path(scenario, schedule, schedule.makespan)
        check_tool_figures(scenario, schedule)


def test_the_critical_path_of_a_full_plan_has_no_unexplained_wait():
    for seed in range(100):
        rng = random.Random(seed)
        scenario = random_tooled_scenario(rng, AROUND_TOOLS)
        schedule = simulate(scenario, full_plan(rng, scenario.shop))
        path = analysis.critical_path(scenario, schedule)
        assert "slack" not in {link.kind for link in path}, seed


@pytest.mark.parametrize(
    "tables", [["tool_records"], ["trip_records"], ["tool_records", "trip_records"]], ids="+".join
)
def test_a_valid_run_stays_valid_without_some_tables_and_columns(tables):
    for seed, rng, scenario, schedule in runs(150):
        columns = [["setup_start"], ["copy", "copies"]]
        blanks = {name: None for names in columns if rng.random() < 0.5 for name in names}
        records = [record._replace(**blanks) for record in schedule.operation_records]
        if len(tables) == 2:
            rng.shuffle(records)
        table = replace(schedule, operation_records=tuple(records), **dict.fromkeys(tables))
        assert analysis.verify(scenario, table) == [], (seed, blanks)
        check_statistics(scenario, table)
        check_tool_figures(scenario, table)


def damaged(schedule):
    """Each change, renewal and leg of a round is needed, and happens once."""
    tools, trips = schedule.tool_records, schedule.trip_records
    for i, record in enumerate(tools):
        if record.action in ("in", "renewed") or (record.action == "out" and not record.part):
            yield replace(schedule, tool_records=tools[:i] + tools[i + 1 :])
        if record.action != "renewed":
            yield replace(schedule, tool_records=tools[: i + 1] + tools[i:])
        if record.part or record.action == "preloaded":
            yield edited(schedule, "tool_records", i, time=record.time + 1)
    for i, trip in enumerate(trips):
        if trip.operation:
            yield replace(schedule, trip_records=trips[:i] + trips[i + 1 :])
            yield replace(schedule, trip_records=trips[: i + 1] + trips[i:])
            yield edited(schedule, "trip_records", i, end=trip.end + 1)


def test_every_damaging_edit_is_caught():
    for seed, rng, scenario, schedule in runs(60):
        edits = list(damaged(schedule))
        for wrong in rng.sample(edits, min(len(edits), 20)):
            assert analysis.verify(scenario, wrong), seed


def test_any_edit_gives_a_verdict_and_statistics():
    for _, rng, scenario, schedule in runs(150):
        shop = scenario.shop
        names = [*shop.stations, *shop.parts, *shop.tools, *shop.kit_names, "1", "in", "out", "?"]
        for table in ("operation_records", "trip_records", "tool_records"):
            if (records := getattr(schedule, table)) and rng.random() < 0.5:
                field = rng.choice([name for name in records[0]._fields if name != "copies"])
                numeric = field in NUMBER_FIELDS
                value = rng.randint(-2, 30) if numeric else rng.choice(names)
                schedule = edited(schedule, table, rng.randrange(len(records)), **{field: value})
        for given in schedule, replace(schedule, tool_records=None, trip_records=None):
            assert all(violation.message for violation in analysis.verify(scenario, given))
            assert all(analysis.unchecked(scenario, given))
            check_statistics(scenario, given)
            assert analysis.bottleneck(scenario, given).sentence

"""Sweeps over changeovers, operators, fixtures and places."""

import pytest

from fmssim import simulate, sweep
from fmssim.experiments.fixed_units import with_fixed_units
from fmssim.experiments.sweep.axes import read_axis
from fmssim.report.charts.sweep import plot_sweep
from tests.builders import listed_plan, scenario_of
from tests.floor_examples import EXAMPLES

RULE = {"solver": "rule", "workers": 1}


@pytest.mark.parametrize(
    ("example", "key", "values", "makespans", "title"),
    [
        ("one operator", "operators.0.count", "1,2", [9, 7], "Operators"),
        ("one fixture", "fixtures.F", "1,2,unlimited", [12, 8, 8], "Fixtures of type F"),
        ("no swap", "buffers.places", "0,1", [12, 6], "Buffer places per machine"),
        ("no swap", "machines.m1.places", "0,unlimited", [12, 6], "Buffer places at m1"),
        ("no swap", "buffers.store", "false,true", [12, 6], "Central buffer"),
        ("families", "setup.changeover", "4,1,0", [13, 10, 9], "Changeover time"),
        ("setup column", "setup.changeover_scale", "1,0", [12, 6], "Changeover time factor"),
    ],
)
def test_each_key_of_the_floor_can_be_swept(example, key, values, makespans, title):
    table = sweep(EXAMPLES[example].scenario, {key: values}, **RULE)
    assert table["makespan"].tolist() == makespans
    assert plot_sweep(table).get_xlabel().startswith(title)


@pytest.mark.parametrize(
    ("key", "tight_to_loose"),
    [
        ("operators.0.count", [1, 2]),
        ("operators.0.duration", [6, 8]),
        ("operators.0.every", [24, 12]),
        ("fixtures.F", [1, 2, "unlimited"]),
        ("buffers.places", [0, 1, "unlimited"]),
        ("buffers.store", [False, True]),
        ("machines.m1.operator", ["always", "setup", "never"]),
        ("setup.changeover_scale", [1, 0.5]),
    ],
)
def test_plans_pass_from_less_of_a_resource_to_more(key, tight_to_loose):
    axis = read_axis(key, tight_to_loose[::-1], EXAMPLES["one fixture"].scenario)
    assert [axis.values[i] for i in axis.tight_to_loose()] == tight_to_loose


@pytest.mark.parametrize(
    ("example", "key", "values", "makespans"),
    [
        ("one operator", "operators.0.count", [1, 2], [9, 7]),
        ("one fixture", "fixtures.F", [1, 2], [12, 8]),
        ("blocking", "buffers.places", [0, 1], [15, 11]),
    ],
)
def test_a_held_plan_may_use_what_is_added(example, key, values, makespans):
    scenario, plan, _ = EXAMPLES[example]
    full = with_fixed_units(scenario, plan, simulate(scenario, plan))
    assert sweep(scenario, {key: values}, plan=full, workers=1)["makespan"].tolist() == makespans


def test_a_held_plan_that_would_deadlock_fails_only_its_point():
    scenario, plan, _ = EXAMPLES["swap with a place"]
    tight, loose = sweep(scenario, {"buffers.places": [0, 1]}, plan=plan).to_dict("records")
    assert (tight["status"], loose["makespan"]) == ("failed", 6)
    assert "deadlock" in tight["reason"]


def test_the_late_shift_keeps_its_work_when_the_early_one_grows():
    shifts = [{"duration": 1, "every": 50}, {"start": 5, "duration": 1, "every": 50}]
    cell = scenario_of("p1 1 m1 - 4; p2 1 m1 - 4", setup={"part_load": 1}, operators=shifts)
    plan = listed_plan(cell)
    full = with_fixed_units(cell, plan, simulate(cell, plan))
    table = sweep(cell, {"operators.0.count": [1, 2]}, plan=full, workers=1)
    assert table["makespan"].tolist() == [10, 10]

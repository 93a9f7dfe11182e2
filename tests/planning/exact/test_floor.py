"""Changeovers, operators, fixtures and places in the exact solvers, and against brute force."""

import random
from dataclasses import replace

import pytest

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.scenario.features import FLOOR_FEATURES, TOOLING_FEATURES, Feature
from fmssim.planning.exact import cpsat
from fmssim.planning.solve import solve
from tests.benchmarks.floor_shops import routing_rows
from tests.brute_force import optimum
from tests.builders import listed_plan, scenario_of
from tests.exact_models import (
    needs_ortools,
    proved_optimum,
    solver_module,
    task_for,
    updates_of,
    verified_value,
)
from tests.floor_examples import EXAMPLES
from tests.tiny_floors import ALL_RULES, tiny_floors

REFUSED = {
    "hours": "operators' hours",
    "one place": "a limit of 1 or more buffer places, which m1 has",
    "swap by the store": "the central buffer",
}


def model_optimum(scenario):
    try:
        return proved_optimum("cpsat", scenario)
    except NoScheduleError as error:
        assert error.proved
        return None


@needs_ortools
@pytest.mark.parametrize("name", [name for name in EXAMPLES if name not in REFUSED])
def test_cpsat_proves_the_worked_examples(name):
    scenario, plan, makespan = EXAMPLES[name]
    assert cpsat.supports(scenario.shop)
    assert proved_optimum("cpsat", scenario) == makespan
    task, solver = task_for(scenario, plan), solver_module("cpsat")
    assert solver.hint_start(solver.build_model(task), task.start)


@pytest.mark.parametrize("name", REFUSED)
def test_cpsat_refuses_the_others_by_name(name):
    with pytest.raises(InputError, match=f"cpsat does not support {REFUSED[name]}"):
        solve(EXAMPLES[name].scenario, solver="cpsat", iterations=0)


@pytest.mark.parametrize("feature", sorted(FLOOR_FEATURES, key=str))
def test_milp_refuses_each_rule_by_name(feature):
    scenario = next(e.scenario for e in EXAMPLES.values() if feature in e.scenario.features)
    with pytest.raises(InputError, match=f"milp does not support .*{feature.label}"):
        solve(scenario, solver="milp", iterations=0)


@needs_ortools
def test_three_parts_cannot_rotate_within_one_instant():
    rows = [(f"p{p}", str(n), f"m{(p + n) % 3}", None, 3) for p in range(3) for n in (1, 2)]
    scenario = scenario_of(rows, buffers={"places": 0, "store": False})
    assert proved_optimum("cpsat", scenario) == optimum(scenario) == 12


@needs_ortools
def test_an_operator_changes_a_machine_over_long_before_its_part_comes():
    """The only operator is free before p1's release, and is needed for p1 from then on."""
    first = {"families": ["p2"], "times": [[0]], "first": [3]}
    scenario = scenario_of(
        "p1 1 m1 - 9; p2 1 m2 - 4",
        parts={"p1": {"release": 3}, "p2": {"release": 8}},
        machines={"m1": {"operator": "always"}, "m2": {"changeover": first}},
        operators=[{"count": 1}],
    )
    assert proved_optimum("cpsat", scenario) == 12


@needs_ortools
def test_cpsat_proves_a_blocking_job_shop_with_little_search():
    rows = list(routing_rows(random.Random(1), 7, 5, 1))
    scenario = scenario_of(rows, buffers={"places": 0, "store": False})
    task = replace(task_for(scenario, listed_plan(scenario)), iterations=30)
    updates = updates_of("cpsat", task)
    best = [update.plan for update in updates if update.plan][-1]
    assert updates[-1].bound == verified_value(scenario, best) == 779


def test_the_memetic_solver_never_beats_brute_force_and_nearly_always_meets_it():
    """It gives operators their work in the order of the operations, which can miss the optimum."""
    met = []
    for scenario in tiny_floors(25, ALL_RULES - TOOLING_FEATURES - {Feature.TOOL_COPIES}):
        best = optimum(scenario)
        try:
            value = verified_value(scenario, solve(scenario, iterations=20, workers=1))
        except NoScheduleError:
            assert best is None, scenario.settings
        else:
            assert value >= best, scenario.settings
            met.append(value == best)
    assert sum(met) >= 0.9 * len(met) > 0


@needs_ortools
def test_cpsat_matches_brute_force():
    for scenario in tiny_floors(40, cpsat.SUPPORTED):
        if cpsat.supports(scenario.shop):
            assert model_optimum(scenario) == optimum(scenario), scenario.settings

"""Changeovers, operators, fixtures and places in the exact solvers, and against brute force."""

import pytest

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.scenario.features import FLOOR_FEATURES
from fmssim.planning.exact import cpsat
from fmssim.planning.solve import solve
from tests.brute_force import optimum
from tests.builders import scenario_of
from tests.exact_models import needs_ortools, proved_optimum, solver_module, task_for
from tests.floor_examples import EXAMPLES
from tests.tiny_floors import tiny_floors

REFUSED = {
    "hours": "operators' hours",
    "one place": "a limit of 1 or more places, which m1 has",
    "swap by the store": "the store",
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
def test_cpsat_matches_brute_force():
    for scenario in tiny_floors(60, cpsat.SUPPORTED):
        if cpsat.supports(scenario.shop):
            assert model_optimum(scenario) == optimum(scenario), scenario.settings

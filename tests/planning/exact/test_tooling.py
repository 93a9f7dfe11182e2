"""Brute force holds cpsat and the memetic solver under kits, magazines and tool life."""

import pytest
from hypothesis import assume, given, settings

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.planning.exact import cpsat
from fmssim.planning.solve import solve
from tests.brute_force import optimum
from tests.builders import scenario_of
from tests.exact_models import (
    needs_ortools,
    proved_optimum,
    solver_module,
    task_for,
    verified_value,
)
from tests.planning.exact.test_one_optimum import EVERY_SETTING, memetic_optimum, model_optimum
from tests.tooling_strategies import IN_CPSAT, tooled_scenarios

TWO_KITS = "p1 1 m1 K1 5; p2 1 m2 K2 5"
SHARE_B = {"kits": {"K1": ["a", "b"], "K2": ["b", "c"]}}
ABA = "p1 1 m1 a 3; p1 2 m1 b 3; p1 3 m1 a 3"
ABCAB = "p1 1 m1 a 1; p1 2 m1 b 1; p1 3 m1 c 1; p1 4 m1 a 1; p1 5 m1 b 1"
ROUND = "p1 1 m1 a 1; p1 2 m2 b 1; p1 3 m3 K 1"
ONE_AGV = {"tooling": {"kits": {"K": ["a", "b"]}}, "transport": {"tool_travel": 4, "tool_agvs": 1}}
THREE = {"parts": {"p1": {"quantity": 3}}}
CHANGE = {"setup": {"tool_change": 2}}


@pytest.mark.parametrize(
    ("rows", "keys", "makespan"),
    [
        (TWO_KITS, {"tooling": SHARE_B}, 10),
        (TWO_KITS, {"tooling": SHARE_B, "tools": {"b": {"copies": 2}}}, 5),
        (ABA, CHANGE, 15),
        (ABA, CHANGE | {"tooling": {"slots": 2}}, 13),
        (ABA, CHANGE | {"tooling": {"slots": 2, "preloaded": True}}, 9),
        (ABCAB, {"setup": {"tool_change": 1}, "tooling": {"slots": 2}}, 9),
        (ROUND, ONE_AGV, 22),
        ("p1 1 m1 a 4", THREE | {"tools": {"a": {"life": 10, "renew": 3}}}, 15),
        ("p1 1 m1 a 4", THREE | {"tools": {"a": {"life": 10, "renew": 3, "copies": 2}}}, 12),
        ("p1 1 m1 - 5", {"parts": {"p1": {"quantity": 4}}, "machines": {"m1": {"count": 2}}}, 10),
    ],
)
def test_brute_force_gives_the_worked_examples(rows, keys, makespan):
    assert optimum(scenario_of(rows, **keys)) == makespan


@settings(max_examples=25)
@given(EVERY_SETTING)
def test_both_searches_of_brute_force_agree_on_plain_tools(scenario):
    assert optimum(scenario, order_first=True) == optimum(scenario)


@needs_ortools
@settings(max_examples=25)
@given(tooled_scenarios(IN_CPSAT))
def test_cpsat_matches_brute_force(scenario):
    assume(cpsat.supports(scenario.shop))
    assert model_optimum("cpsat", scenario) == optimum(scenario)


@settings(max_examples=40)
@given(tooled_scenarios())
def test_the_memetic_solver_matches_brute_force(scenario):
    assert memetic_optimum(scenario) == optimum(scenario)


@needs_ortools
@settings(max_examples=10)
@given(tooled_scenarios(IN_CPSAT))
def test_cpsat_accepts_a_plan_with_kits_as_a_hint(scenario):
    assume(cpsat.supports(scenario.shop))
    try:
        task = task_for(scenario, solve(scenario, solver="rule"))
    except NoScheduleError:
        assume(False)
    model = solver_module("cpsat")
    assert model.hint_start(model.build_model(task), task.start)


@needs_ortools
def test_cpsat_changes_only_the_tools_that_the_next_kit_adds():
    rows = "p1 1 m1 K1 1; p2 1 m1 K3 1; p3 1 m1 K2 1"
    tooling = {"kits": SHARE_B["kits"] | {"K3": ["c", "d"]}, "copies": "unlimited"}
    assert proved_optimum("cpsat", scenario_of(rows, tooling=tooling, **CHANGE)) == 3 + 4 * 2


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tooling": {"slots": 2}}, r"magazines \(set by tooling.slots\)"),
        ({"tooling": {"preloaded": True}}, "preloaded magazines"),
        ({"tools": {"a": {"life": 9}}}, r"tool life \(set by tools.a.life\)"),
        (ONE_AGV, "tool rounds, which the kit K needs"),
    ],
)
def test_cpsat_refuses_by_name_and_milp_does_not_suggest_it(keys, words):
    scenario = scenario_of(ROUND, **keys)
    with pytest.raises(InputError, match=f"cpsat does not support {words}"):
        solve(scenario, solver="cpsat", iterations=0)
    with pytest.raises(InputError, match=r"milp does not support .*; use --solver memetic"):
        solve(scenario, solver="milp", iterations=0)


@pytest.mark.parametrize(
    ("tooling", "words"), [(SHARE_B, "kits"), ({"copies": "unlimited"}, "unlimited copies")]
)
def test_milp_refuses_what_cpsat_models(tooling, words):
    with pytest.raises(InputError, match=f"milp does not support {words} .* use --solver cpsat"):
        solve(scenario_of(TWO_KITS, tooling=tooling), solver="milp", iterations=0)


def test_milp_plans_for_identical_machines():
    scenario = scenario_of("p1 1 m1 - 5", machines={"m1": {"count": 2}}, **THREE)
    assert proved_optimum("milp", scenario) == 10
    assert verified_value(scenario, solve(scenario, solver="milp", iterations=0)) == 10

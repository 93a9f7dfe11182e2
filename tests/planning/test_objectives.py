"""Weights, the objectives with due dates and the tie-break, through every solver."""

import pytest

from fmssim.analysis import totals
from fmssim.model.errors import InputError
from fmssim.planning import lower_bound, solve
from fmssim.planning.bounds import part_costs
from fmssim.planning.request import Request
from fmssim.simulation import simulate
from tests.builders import paper_example, scenario_of
from tests.exact_models import needs_ortools, proved_optimum

SOLVERS = ["memetic", "rule", "ea", pytest.param("cpsat", marks=needs_ortools)]
WORKED_EXAMPLE = [("tardiness", 4), ("late-parts", 1), ("max-lateness", 4), ("flow-time", 20)]


def two_parts(objective, due=4, weights=(1, 3), **settings):
    parts = {name: {"due": due, "weight": w} for name, w in zip("ab", weights, strict=True)}
    return scenario_of("a 1 m1 - 4; b 1 m1 - 4", objective=objective, parts=parts, **settings)


def solved(scenario, solver="memetic", **options):
    """The search's record, once the simulation has confirmed its value."""
    plan = solve(scenario, solver=solver, iterations=5, workers=1, **options)
    assert totals(scenario, simulate(scenario, plan))["value"] == plan.search.value
    return plan.search


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("objective", "value"), WORKED_EXAMPLE)
def test_the_worked_example(solver, objective, value):
    search = solved(two_parts(objective), solver)
    assert search.value == search.lower_bound == search.history[-1].best == value


@pytest.mark.parametrize(("objective", "value"), [("tardiness", 0.45), ("late-parts", 0.1)])
def test_decimal_weights_are_exact_and_late_parts_is_no_time(objective, value):
    search = solved(two_parts(objective, weights=(0.1, 0.3)).changed({"parts.a.due": 3.5}))
    assert search.value == search.lower_bound == value


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_maximum_lateness_may_be_negative(solver):
    search = solved(two_parts("max-lateness", due=10.5), solver)
    assert search.value == search.lower_bound == -2.5


@needs_ortools
def test_the_interval_model_proves_a_negative_optimum():
    assert proved_optimum("cpsat", two_parts("max-lateness", due=11)) == -3


def test_a_search_goes_on_below_0_and_stops_at_a_negative_target():
    parts = {name: {"due": 100} for name in ("p1", "p2", "p3")}
    scenario = paper_example(
        objective="max-lateness",
        parts=parts,
        transport={"travel": 4, "part_agvs": 1, "tool_agvs": 1},
    )
    by_rule = solved(scenario, "rule").value
    assert solved(scenario).value < by_rule < 0
    assert solved(scenario, target=by_rule).iterations == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_due_date_may_be_negative(solver):
    parts = {"a": {"due": -2}, "b": {"due": 10}}
    scenario = scenario_of("a 1 m1 - 3; b 1 m1 - 4", objective="tardiness", parts=parts)
    assert solved(scenario, solver).value == 5


@pytest.mark.parametrize("solver", ["memetic", "ea"])
@pytest.mark.parametrize("objective", ["late-parts", "max-lateness"])
def test_without_due_dates_the_value_is_0(solver, objective):
    assert solved(two_parts(objective, due=None), solver).value == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_of_two_plans_with_one_value_the_shorter_is_kept(solver):
    """With `short` first on m1 the makespan is 12, and nothing is late either way."""
    scenario = scenario_of(
        "short 1 m1 - 1; long 1 m1 - 2; long 2 m2 - 9",
        objective="tardiness",
        parts={"short": {"due": 50}},
    )
    search = solved(scenario, solver)
    assert (search.value, search.makespan) == (0, 11)


def test_at_the_objectives_bound_the_budget_is_spent_only_at_the_makespans():
    request = Request(two_parts("tardiness"), 1, 1, None, None, 4, None, makespan_bound=8)
    request.record(1, 4, 4, makespan=9)
    assert not request.spent
    request.record(2, 4, 4, makespan=8)
    assert request.spent
    request.record(3, 4, 4)  # a solver that does not break ties
    assert request.spent


@pytest.mark.parametrize(
    ("objective", "named"),
    [("late-parts", "late-parts, weights of parts"), ("max-lateness", r"max-lateness \(set by")],
)
def test_milp_refuses_by_name(objective, named):
    with pytest.raises(InputError, match=f"milp does not support the objective {named}"):
        solve(two_parts(objective), solver="milp")


@pytest.mark.parametrize(("objective", "value"), WORKED_EXAMPLE)
def test_a_large_shops_bound_needs_no_assignment(monkeypatch, objective, value):
    monkeypatch.setattr(part_costs, "MAX_ASSIGNED_PARTS", 0)
    assert lower_bound(two_parts(objective)) == value


def test_the_largest_weights_do_not_overflow_in_the_search():
    parts = {name: {"due": -(10**7), "weight": 10**9} for name in ("p1", "p2", "p3")}
    search = solved(paper_example(objective="tardiness", parts=parts, transport={"travel": 2}))
    assert search.iterations and 3 * 10**16 < search.lower_bound <= search.value < 4 * 10**16

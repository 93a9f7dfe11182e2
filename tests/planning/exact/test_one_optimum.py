"""Brute force, both exact models and the memetic solver agree on tiny scenarios."""

from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.model.errors import NoScheduleError
from fmssim.planning.solve import solve
from tests.brute_force import optimum
from tests.builders import listed_plan
from tests.exact_models import (
    both_solvers,
    needs_ortools,
    proved_optimum,
    solver_module,
    task_for,
    verified_value,
)
from tests.strategies import FEATURES, WHOLE_TIMES, scenarios

EVERYTHING = [*FEATURES, "policy"]
EVERY_SETTING = st.one_of(
    scenarios(EVERYTHING, parts=2, operations=2, options=2),
    scenarios(EVERYTHING, parts=4, operations=1, options=2, times=st.sampled_from([0, 0, 1, 9])),
).filter(lambda scenario: len(scenario.shop.operations) <= 4)
PAPERS_ASSUMPTIONS = scenarios(
    ["windows", "policy"], parts=3, operations=2, options=2, times=WHOLE_TIMES
)


@st.composite
def maybe_infeasible(draw):
    """Scenarios that may have no schedule: short gaps, no tool vehicle, no copy of a tool."""
    scenario = draw(EVERY_SETTING)
    window = st.fixed_dictionaries(
        {
            "start": st.integers(0, 9),
            "duration": st.integers(1, 2),
            "every": st.sampled_from([3, 4, 6]),
            "pauses": st.booleans(),
        }
    )
    changes = {"maintenance": draw(st.lists(window, max_size=2))}
    if draw(st.booleans()):
        changes["transport.tool_agvs"] = 0
    if scenario.shop.tools and draw(st.booleans()):
        changes[f"tools.{scenario.shop.tools[-1]}.copies"] = draw(st.sampled_from([0, 3]))
    return scenario.changed(changes)


def without_tool_agvs(scenario):
    changes = {"tool_travel": 1, "tool_agvs": 0, "tools_preloaded": True}
    return scenario.changed({"transport": changes})


def memetic_optimum(scenario):
    try:
        return verified_value(scenario, solve(scenario, iterations=30, workers=1))
    except NoScheduleError:
        return None


def model_optimum(solver, scenario):
    try:
        return proved_optimum(solver, scenario)
    except NoScheduleError as error:
        assert error.proved
        return None


@both_solvers
@settings(max_examples=40)
@given(PAPERS_ASSUMPTIONS | PAPERS_ASSUMPTIONS.map(without_tool_agvs))
def test_the_models_match_brute_force_under_the_papers_assumptions(solver, scenario):
    assert model_optimum(solver, scenario) == optimum(scenario)


@needs_ortools
@settings(max_examples=80)
@given(EVERY_SETTING)
def test_cpsat_matches_brute_force_in_every_setting(scenario):
    assert model_optimum("cpsat", scenario) == optimum(scenario)


@settings(max_examples=120)
@given(PAPERS_ASSUMPTIONS | EVERY_SETTING)
def test_the_memetic_solver_matches_brute_force(scenario):
    assert memetic_optimum(scenario) == optimum(scenario)


@needs_ortools
@settings(max_examples=25)
@given(maybe_infeasible())
def test_cpsat_says_none_exists_exactly_where_brute_force_finds_none(scenario):
    assert model_optimum("cpsat", scenario) == optimum(scenario)


@settings(max_examples=15)
@given(scenarios(["windows"], parts=3, operations=2, options=2, times=WHOLE_TIMES))
@both_solvers
def test_a_poor_start_does_not_hide_the_optimum(solver, scenario):
    assert proved_optimum(solver, scenario, listed_plan(scenario)) == optimum(scenario)


@needs_ortools
@settings(max_examples=25)
@given(scenarios(parts=3, operations=2, options=2))
def test_cpsat_accepts_any_plan_as_a_hint(scenario):
    cpsat = solver_module("cpsat")
    for plan in (listed_plan(scenario), solve(scenario, solver="rule")):
        task = task_for(scenario, plan)
        assert cpsat.hint_start(cpsat.build_model(task), task.start)

"""Both exact solvers as `solve` runs them."""

import signal
import sys
from types import SimpleNamespace

import pytest

from fmssim.formats import generate
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.planning.exact import cpsat, milp
from fmssim.planning.exact.starting_plan import find_starting_plan
from fmssim.planning.search import search as memetic_search
from fmssim.planning.solve import solve
from tests.builders import paper_example, scenario_of
from tests.exact_models import both_solvers, needs_ortools, verified_value

ENOUGH = 10**6  # iterations
# Only the first gap on m1 is long enough for an operation of 6.
ONE_LONG_GAP = [{"machine": "m1", "start": 7, "duration": 1, "every": 5}]


@pytest.fixture(autouse=True)
def weak_start(monkeypatch):
    """Leave the work to the models."""
    monkeypatch.setattr(cpsat, "MAX_START_ITERATIONS", 0)


@both_solvers
def test_the_plan_comes_with_its_proof(solver):
    scenario = paper_example(policy="tool-movement")
    plan = solve(scenario, solver=solver, iterations=ENOUGH)
    assert plan.search.history[0].best > 20
    assert verified_value(scenario, plan) == plan.search.value == plan.search.lower_bound == 20


def test_the_models_bound_replaces_a_weaker_quick_one():
    rows = "p1 1 m1 - 3; p2 1 m1 - 3; p3 1 m1 - 3"
    scenario = scenario_of(rows, maintenance=[{"start": 4, "duration": 3}])
    assert solve(scenario, solver="milp", iterations=0).search.lower_bound == 12
    assert solve(scenario, solver="milp", iterations=ENOUGH).search.lower_bound == 13


def test_ctrl_c_stops_the_search_for_a_starting_plan():
    presses = []

    def press_once(progress):
        if not presses:
            presses.append(progress)
            signal.raise_signal(signal.SIGINT)

    def solver(request):
        request.progress = press_once
        return find_starting_plan(request, memetic_search, iterations=20).plan

    search = solve(generate("p(8)o(5)m(4)l(6)"), solver=solver, iterations=20).search
    assert (search.interrupted, search.iterations) == (True, 0)
    assert search.value > search.lower_bound


def test_none_exists_is_said_only_once_it_is_proved():
    scenario = scenario_of("p1 1 m1 - 6; p2 1 m1 - 6", maintenance=ONE_LONG_GAP)
    with pytest.raises(NoScheduleError) as stopped:
        solve(scenario, solver="milp", iterations=0)
    with pytest.raises(NoScheduleError, match="maintenance windows") as finished:
        solve(scenario, solver="milp", iterations=ENOUGH)
    assert (stopped.value.proved, finished.value.proved) == (False, True)


@both_solvers
def test_parameters_are_refused(solver):
    with pytest.raises(InputError, match="population: the exact solvers have no parameters"):
        solve(paper_example(), solver=solver, parameters={"population": 5})


@pytest.mark.parametrize("module", [None, SimpleNamespace()], ids=["absent", "empty"])
def test_without_ortools_one_line_says_how_to_install_it(monkeypatch, module):
    monkeypatch.setitem(sys.modules, "ortools", module)
    with pytest.raises(InputError, match=r"^[^\n]*pip install 'fmssim\[exact\]'$"):
        solve(paper_example(), solver="cpsat")


@pytest.mark.parametrize("version", ["9.14.6206", "9.9.3963"])
def test_an_old_ortools_is_refused_by_its_version(monkeypatch, version):
    monkeypatch.setitem(sys.modules, "ortools", SimpleNamespace(__version__=version))
    with pytest.raises(InputError, match=f"OR-Tools 9.15 or later, but {version} is installed"):
        solve(paper_example(), solver="cpsat")


@pytest.mark.parametrize("version", ["9.15.6755", "10.0.1rc1"])
def test_a_newer_ortools_is_accepted(monkeypatch, version):
    monkeypatch.setitem(sys.modules, "ortools", SimpleNamespace(__version__=version))
    assert solve(paper_example(), solver="cpsat", iterations=0).search.solver == "cpsat"


@pytest.mark.parametrize(
    ("solver", "rows", "settings"),
    [
        ("milp", "p1 1 m1 l1 100.001; p2 1 m1 l1 200", {}),
        pytest.param(
            "cpsat",
            "p1 1 m1 l1 3",
            {"parts": {"p1": {"quantity": 3000}}, "transport": {"travel": 1, "part_agvs": 2}},
            marks=needs_ortools,
        ),
    ],
)
def test_a_model_too_large_is_refused_before_any_search(solver, rows, settings, monkeypatch):
    monkeypatch.setattr(milp, "rule_search", pytest.fail)
    monkeypatch.setattr(cpsat, "memetic_search", pytest.fail)
    with pytest.raises(InputError, match=f"the {solver} model would have .* exceeds the limit"):
        solve(scenario_of(rows, **settings), solver=solver)

"""Both exact solvers as `solve` runs them, each in its own process."""

import os
import signal
import sys

import pytest

from fmssim.formats import generate
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.planning.exact import cpsat, search
from fmssim.planning.exact.process import ModelProcess
from fmssim.planning.solve import solve
from tests.builders import paper_example, scenario_of
from tests.exact_models import ticks_of

BOTH = pytest.mark.parametrize("solver", ["milp", "cpsat"])
ENOUGH = 10**6  # iterations
# Only the first gap on m1 is long enough for an operation of 6.
ONE_LONG_GAP = [{"machine": "m1", "start": 7, "duration": 1, "every": 5}]


@pytest.fixture(autouse=True)
def weak_start(monkeypatch):
    """Leave the work to the models."""
    monkeypatch.setattr(cpsat, "MAX_START_ITERATIONS", 0)


@pytest.fixture
def hard():
    return generate("p(8)o(2,8,3,3,4,6,5,5)m(4)l(6)")


@pytest.fixture
def children(monkeypatch):
    """Each solver process that has been sent its task, and what to do at that moment."""
    processes, actions = [], []
    send = ModelProcess.send

    def watched(self, message):
        send(self, message)
        if isinstance(message, search.Task):
            processes.append(self._process)
            for action in actions:
                action(self._process)

    monkeypatch.setattr(ModelProcess, "send", watched)
    return processes, actions


@BOTH
def test_the_plan_comes_with_its_proof(solver):
    scenario = paper_example(policy="tool-movement")
    plan = solve(scenario, solver=solver, iterations=ENOUGH)
    assert plan.search.history[0].best > 20
    assert ticks_of(scenario, plan) == plan.search.value == plan.search.lower_bound == 20


def test_ctrl_c_ends_the_model_and_keeps_the_best_plan(hard, children):
    processes, actions = children
    actions.append(lambda _: signal.raise_signal(signal.SIGINT))
    plan = solve(hard, solver="milp", iterations=ENOUGH)
    assert plan.search.interrupted
    assert plan.search.lower_bound < plan.search.value == ticks_of(hard, plan)
    assert [process.poll() is None for process in processes] == [False]


def test_a_model_that_does_not_answer_is_ended_when_time_is_up(hard, children):
    processes, actions = children
    requests = []

    def freeze_and_use_up_the_time(process):
        os.kill(process.pid, signal.SIGSTOP)
        requests[0].began -= 1000

    def solver(request):
        requests.append(request)
        return cpsat.search(request)

    actions.append(freeze_and_use_up_the_time)
    plan = solve(hard, solver=solver, time_limit=1000)
    assert plan.search.value == ticks_of(hard, plan)
    assert processes[0].returncode == -signal.SIGKILL


def test_a_model_that_dies_leaves_the_starting_plan(hard, children):
    children[1].append(lambda process: process.kill())
    with pytest.warns(UserWarning, match="ended early"):
        plan = solve(hard, solver="milp", iterations=ENOUGH)
    assert plan == solve(hard, solver="rule")


def test_none_exists_is_said_only_once_it_is_proved():
    scenario = scenario_of("p1 1 m1 - 6; p2 1 m1 - 6", maintenance=ONE_LONG_GAP)
    with pytest.raises(NoScheduleError) as stopped:
        solve(scenario, solver="milp", iterations=0)
    with pytest.raises(NoScheduleError, match="maintenance windows") as finished:
        solve(scenario, solver="milp", iterations=ENOUGH)
    assert (stopped.value.proved, finished.value.proved) == (False, True)


@BOTH
def test_parameters_are_refused(solver):
    with pytest.raises(InputError, match="population: the exact solvers have no parameters"):
        solve(paper_example(), solver=solver, parameters={"population": 5})


def test_without_the_extra_one_line_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match=r"^[^\n]*pip install 'fmssim\[exact\]'$"):
        solve(paper_example(), solver="cpsat")


@pytest.mark.parametrize(
    ("solver", "rows", "settings"),
    [
        ("milp", "p1 1 m1 l1 100.001; p2 1 m1 l1 200", {}),
        (
            "cpsat",
            "p1 1 m1 l1 3",
            {"parts": {"p1": {"quantity": 3000}}, "transport": {"travel": 1, "part_agvs": 2}},
        ),
    ],
)
def test_a_model_too_large_is_refused_before_any_search(solver, rows, settings, monkeypatch):
    monkeypatch.delattr(search, "solve")
    with pytest.raises(InputError, match=f"the {solver} model would have .* past the limit"):
        solve(scenario_of(rows, **settings), solver=solver)

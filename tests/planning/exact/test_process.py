"""The model's child process: how it ends, and how its failures are reported."""

import os
import signal
import subprocess
import sys
from functools import partial

import pytest

from fmssim.model.errors import NoScheduleError
from fmssim.planning.construction.initial_solutions import search as rule_search
from fmssim.planning.exact.process import ModelProcess, Notice
from fmssim.planning.exact.search import ExactSolver, search_exactly
from fmssim.planning.exact.starting_plan import find_starting_plan
from fmssim.planning.exact.task import SolverUpdate
from fmssim.planning.solve import solve
from tests.builders import scenario_of
from tests.exact_models import task_for

FAKE_MODEL = "tests.planning.exact.fake_model"
RULE_START = partial(find_starting_plan, heuristic=rule_search)
# The optimum is 18, but the quick bound is 15, so the model is always started.
UNPROVED = scenario_of(
    "p1 1 m1 - 4; p2 1 m1 - 4; p3 1 m1 - 4", maintenance=[{"start": 7, "duration": 3}]
)
MAX_POLLS = 5000  # only so that a hang fails the test
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

# A user's script, without a main guard. Its model runs for minutes, and reports nothing meanwhile.
SCRIPT = """
import fmssim
from fmssim.planning.exact.process import ModelProcess

def announce(self, task, solve=ModelProcess.solve):
    solve(self, task)
    print("solving", flush=True)

ModelProcess.solve = announce
scenario = fmssim.generate("p(8)o(2,8,3,3,4,6,5,5)m(4)l(6)")
fmssim.solve(scenario, solver="milp", time_limit=300)
"""


@pytest.fixture
def fake_solver(monkeypatch):
    """Makes a solver whose model behaves as named; see `fake_model.py`."""

    def make(behaviour, find_start=RULE_START):
        monkeypatch.setenv("FAKE_MODEL", behaviour)
        solver = ExactSolver("fake", FAKE_MODEL, lambda task: None, find_start)
        return partial(search_exactly, solver=solver)

    return make


@pytest.fixture
def children(monkeypatch):
    """Every child process that is started."""
    started, enter = [], ModelProcess.__enter__
    monkeypatch.setattr(
        ModelProcess, "__enter__", lambda self: started.append(self._process) or enter(self)
    )
    return started


def next_message(process):
    return next(filter(None, (process.receive() for _ in range(MAX_POLLS))))


@pytest.mark.parametrize(
    ("behaviour", "cause"),
    [
        ("exception", "it raised AttributeError: no such method"),
        ("broken import", "it raised ImportError: a library is damaged"),
        ("memory", "it ran out of memory"),
        ("exit", "its process ended with exit status 3"),
        ("false proof", "its bound contradicts a known plan"),
        pytest.param("killed", "its process was killed, .* ran out of memory", marks=posix_only),
        pytest.param("terminated", "its process was ended by signal 15", marks=posix_only),
    ],
)
def test_a_failure_is_named_and_leaves_the_starting_plan_and_bound(fake_solver, behaviour, cause):
    with pytest.warns(UserWarning, match=f"solver fake ended early, because {cause}") as warned:
        plan = solve(UNPROVED, solver=fake_solver(behaviour), iterations=1)
    assert ("memory" in str(warned[0].message)) == ("memory" in cause)
    assert plan == solve(UNPROVED, solver="rule")
    assert (plan.search.value, plan.search.lower_bound) == (18, 15)


def test_a_failure_without_a_plan_is_no_proof_that_none_exists(fake_solver):
    solver = fake_solver("exception", find_start=lambda request: None)
    with pytest.raises(NoScheduleError, match="AttributeError: no such method") as raised:
        solve(UNPROVED, solver=solver, iterations=1)
    assert not raised.value.proved


@pytest.mark.parametrize("ctrl_c", [True, False], ids=["Ctrl-C", "time is up"])
def test_a_model_that_hangs_is_killed_and_the_best_plan_is_kept(fake_solver, children, ctrl_c):
    def solver(request):
        def stop_once_the_model_runs(progress):
            if request.iteration == 1 and not request.halted:
                if ctrl_c:
                    signal.raise_signal(signal.SIGINT)
                else:
                    request.began -= request.time_limit

        request.progress = stop_once_the_model_runs
        return fake_solver("hang")(request)

    plan = solve(UNPROVED, solver=solver, time_limit=1000)
    assert plan == solve(UNPROVED, solver="rule")
    assert plan.search.interrupted == ctrl_c
    assert [child.poll() is None for child in children] == [False]


def test_no_read_of_stdin_is_pending_while_the_model_imports(monkeypatch):
    monkeypatch.setenv("FAKE_MODEL", "import as on Windows")
    task = task_for(scenario_of("p1 1 m1 - 5"))
    with ModelProcess(FAKE_MODEL) as process:
        process.prepare(task.shop)
        assert next_message(process) is Notice.READY
        process.solve(task)
        assert next_message(process) == SolverUpdate(0, 1)
        assert next_message(process) is Notice.DONE


def test_the_model_ends_when_its_parent_is_killed(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, script], env=environment, text=True, **pipes) as parent:
        first_line = parent.stdout.readline()
        parent.kill()
        # The child inherits stderr, so the pipe closes only once the child has ended too.
        _, errors = parent.communicate(timeout=60)
    assert (first_line, errors) == ("solving\n", "")

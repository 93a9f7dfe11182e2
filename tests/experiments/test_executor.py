import os
import signal
import subprocess
import sys
from itertools import count

import pytest

from fmssim.experiments.parallel.executor import WorkerLostError, open_executor
from fmssim.model.errors import InputError, NoScheduleError

# No main guard, and a function that exists nowhere but here.
BUSY_SCRIPT = """
import os, time
from fmssim.experiments.parallel.executor import open_executor

def work(_):
    os.write(2, f"{os.getpid()}\\n".encode())
    time.sleep(600)

try:
    with open_executor(2) as executor:
        list(executor.map(work, range(9)))
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.fixture(scope="module")
def pool():
    with open_executor(2) as executor:
        yield executor


def test_one_worker_is_this_process():
    with open_executor(1) as executor:
        assert list(executor.map(lambda _: os.getpid(), "a")) == [(0, os.getpid())]


def test_results_come_with_their_indices_whatever_a_task_prints(pool):
    def square(x):
        print("chatter")
        return x * x

    assert dict(pool.map(square, [3, 3, 5, 7])) == {0: 9, 1: 9, 2: 25, 3: 49}


def test_tasks_are_drawn_only_as_they_are_needed(pool):
    endless = count()
    next(pool.map(abs, endless))
    assert next(endless) == 4


def test_an_error_arrives_whole(pool):
    def refuse(_):
        raise NoScheduleError("no pallets", proved=True)

    with pytest.raises(NoScheduleError, match="no pallets") as caught:
        list(pool.map(refuse, [1]))
    assert caught.value.proved


def test_the_task_of_a_dead_worker_is_run_again(pool, tmp_path):
    def die_once(x):
        if x == 2 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return -x

    assert dict(pool.map(die_once, range(5))) == {x: -x for x in range(5)}
    assert (tmp_path / "died").exists()


def test_a_task_that_kills_every_worker_costs_no_other(pool):
    def deadly(x):
        return x if x else os._exit(1)

    assert dict(pool.map(deadly, range(3), lost=lambda _: "lost")) == {0: "lost", 1: 1, 2: 2}
    with pytest.raises(WorkerLostError, match="memory"):
        list(pool.map(deadly, [0]))


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_worker_outlives_an_unguarded_script_or_prints_a_traceback(tmp_path, ending):
    (tmp_path / "busy.py").write_text(BUSY_SCRIPT, encoding="utf-8")
    with subprocess.Popen(
        [sys.executable, tmp_path / "busy.py"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell has the jobs that it starts in the background ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as script:
        workers = {int(script.stderr.readline()) for _ in range(2)}
        os.killpg(script.pid, signal.Signals[ending])
        # The workers share the script's stderr, so it ends only once they are gone.
        output = script.communicate(timeout=60)
    assert output == ("stopped\n" if ending == "SIGINT" else "", "")
    assert len(workers - {script.pid}) == 2


@pytest.mark.parametrize("workers", [0, 10**6])
def test_a_senseless_number_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="workers"), open_executor(workers):
        pass

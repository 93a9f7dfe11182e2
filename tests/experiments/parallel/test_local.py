import os
import signal
import subprocess
import sys
import time
from itertools import count

import psutil
import pytest

from fmssim.experiments.parallel import local
from fmssim.experiments.parallel.executor import ExecutorError, WorkerLostError
from fmssim.experiments.parallel.selection import open_executor
from fmssim.model.errors import NoScheduleError

# No main guard, and a function that exists nowhere but here.
BUSY_SCRIPT = """
import os, time
from fmssim.experiments.parallel.selection import open_executor

def work(_):
    os.write(2, f"{os.getpid()}\\n".encode())
    time.sleep(600)

try:
    with open_executor(2) as executor:
        list(executor.map(work, range(9)))
except KeyboardInterrupt:
    print("stopped")
"""

# Its tasks print, crash and grow in memory, and it may open few files.
NOISY_SCRIPT = """
import os, resource, signal, time
from contextlib import closing
from fmssim.experiments.parallel.local import LocalExecutor
from fmssim.experiments.parallel.selection import open_executor

def work(task):
    if task == "crash":
        os.kill(os.getpid(), signal.SIGSEGV)
    if task == "print":
        print("printed", flush=True)
    return task

def grow(size):
    os.kept = getattr(os, "kept", []) + [b"x" * size]
    time.sleep(1.1 * (size > 0))
    return os.getpid()

resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_NOFILE, (16, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
with open_executor(2) as executor:
    print(sorted(executor.map(work, ["crash", "print"], lost=lambda _: "lost")))
with closing(LocalExecutor(1)) as executor:
    pids = [pid for size in (0, 320_000_000, 0, 0) for _, pid in executor.map(grow, [size])]
    print(len(set(pids)))
"""

POSIX_ONLY = pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")


@pytest.fixture(scope="module")
def pool():
    with open_executor(2) as executor:
        yield executor


def test_results_come_with_their_indices(pool):
    assert dict(pool.map(lambda x: x * x, [3, 3, 5, 7])) == {0: 9, 1: 9, 2: 25, 3: 49}


def test_tasks_are_consumed_lazily(pool):
    endless = count()
    next(pool.map(abs, endless))
    assert next(endless) == 4


def test_an_error_keeps_its_type_and_attributes(pool):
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
    def crash_on_zero(x):
        return x if x else os._exit(1)

    assert dict(pool.map(crash_on_zero, range(3), lost=lambda _: "lost")) == {0: "lost", 1: 1, 2: 2}
    with pytest.raises(WorkerLostError, match="memory"):
        list(pool.map(crash_on_zero, [0]))


def test_a_dead_worker_does_not_restart_the_task_of_another(pool, tmp_path):
    def wait_for(name):
        while not (tmp_path / name).exists():
            time.sleep(0.01)

    def work(task):
        if task == "long":
            with (tmp_path / "starts").open("a") as file:
                file.write("x")
            wait_for("retried")
        elif (tmp_path / "died").exists():
            (tmp_path / "retried").touch()
        else:
            wait_for("starts")
            (tmp_path / "died").touch()
            os._exit(1)
        return task

    assert dict(pool.map(work, ["long", "dies"])) == {0: "long", 1: "dies"}
    assert (tmp_path / "starts").read_text() == "x"


def test_closing_ends_workers_that_are_busy_with_large_tasks():
    def work(task):
        time.sleep(600 if task else 0)
        return os.getpid()

    with open_executor(2) as executor:
        _, pid = next(executor.map(work, [b"", *[bytes(2**22)] * 3]))
    assert not psutil.pid_exists(pid)


def test_a_worker_that_cannot_start_is_one_message(monkeypatch):
    def refuse(*_, **__):
        raise OSError(38, "Function not implemented")  # as on a system without semaphores

    monkeypatch.setattr(local, "ProcessPoolExecutor", refuse)
    with open_executor(2) as executor, pytest.raises(ExecutorError, match="cannot be started"):
        list(executor.map(abs, [1]))


def start_script(folder, text):
    """Its working folder has a module with the name of one of Python's own."""
    (folder / "script.py").write_text(text, encoding="utf-8")
    (folder / "data").mkdir()
    (folder / "data/signal.py").write_text("raise SystemExit('the wrong signal.py')")
    return subprocess.Popen(
        [sys.executable, folder / "script.py"],
        cwd=folder / "data",
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell has the jobs that it starts in the background ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@POSIX_ONLY
def test_only_what_tasks_print_reaches_the_terminal_and_only_on_stderr(tmp_path):
    with start_script(tmp_path, NOISY_SCRIPT) as script:
        output = script.communicate(timeout=60)
    assert output == ("[(0, 'lost'), (1, 'print')]\n1\n", "printed\n")


@POSIX_ONLY
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_worker_outlives_an_unguarded_script_or_prints_a_traceback(tmp_path, ending):
    with start_script(tmp_path, BUSY_SCRIPT) as script:
        workers = {int(script.stderr.readline()) for _ in range(2)}
        # A terminal sends Ctrl-C to the whole group. A kill reaches only the script.
        (os.killpg if ending == "SIGINT" else os.kill)(script.pid, signal.Signals[ending])
        # The workers share the script's stderr, so it ends only once they are gone.
        output = script.communicate(timeout=60)
    assert output == ("stopped\n" if ending == "SIGINT" else "", "")
    assert len(workers - {script.pid}) == 2


@POSIX_ONLY
def test_ctrl_c_while_a_worker_starts_prints_no_traceback(tmp_path, monkeypatch):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(
        "import os, sys, time\n"
        "if '--process-name' in sys.orig_argv:\n"
        "    os.write(2, b'starting\\n')\n"
        "    time.sleep(600)\n"
    )
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path / "site"), *sys.path]))
    with start_script(tmp_path, BUSY_SCRIPT) as script:
        assert [script.stderr.readline() for _ in range(2)] == ["starting\n"] * 2
        os.killpg(script.pid, signal.SIGINT)
        assert script.communicate(timeout=60) == ("stopped\n", "")

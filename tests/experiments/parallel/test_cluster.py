"""A real scheduler and worker processes on loopback, with the dashboard off."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import pytest
from pandas.testing import assert_frame_equal

import fmssim
from fmssim.experiments.parallel import cluster as cluster_module
from fmssim.experiments.parallel.selection import open_executor
from fmssim.model.errors import InputError
from tests.builders import listed_plan, paper_example

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys
from distributed import Worker

async def main():
    options = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    async with Worker(sys.argv[1], nthreads=1, death_timeout=60, **options) as worker:
        await worker.finished()

asyncio.run(main())
"""
CELL = paper_example(transport={"travel": 2, "tool_agvs": 1}, variation={"processing": {"cv": 0.2}})
REQUEST = {"vary": {"part_agvs": "0..5"}, "iterations": 4, "replications": 4}


class Cluster:
    """A scheduler in this process, whose workers a test starts and kills."""

    def __init__(self, folder):
        self.scheduler = distributed.LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            dashboard_address=None,
        )
        self.address, self.folder, self.workers = self.scheduler.scheduler_address, folder, []

    def add_workers(self, count):
        command = [sys.executable, "-c", WORKER, self.address]
        for _ in range(count):
            self.workers += [subprocess.Popen(command, cwd=self.folder, stderr=subprocess.DEVNULL)]
        self._wait_for_scheduler()

    def kill_workers(self, count):
        for _ in range(count):
            with self.workers.pop() as worker:
                worker.kill()
        self._wait_for_scheduler()

    def _wait_for_scheduler(self):
        while len(self.scheduler.scheduler.workers) != len(self.workers):
            assert all(worker.poll() is None for worker in self.workers)
            time.sleep(0.02)


@contextmanager
def running_cluster(folder, workers):
    cluster = Cluster(folder)
    with cluster.scheduler:
        try:
            cluster.add_workers(workers)
            yield cluster
        finally:
            for worker in cluster.workers:
                with worker:
                    worker.kill()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """One worker, for the tests that leave it alive."""
    with running_cluster(tmp_path_factory.mktemp("workers"), 1) as cluster:
        yield cluster


def at_step(step, action):
    return lambda done, _: action() if done == step else None


def test_a_sweep_gives_the_local_rows_however_workers_leave_and_join(tmp_path, monkeypatch):
    local = fmssim.sweep(CELL, **REQUEST, workers=1)
    monkeypatch.setattr(cluster_module, "RECOUNT_SECONDS", 0)
    (tmp_path / "workers").mkdir()
    with running_cluster(tmp_path / "workers", 2) as cluster:
        remote = REQUEST | {"cluster": cluster.address}
        kill_one = at_step(1, lambda: cluster.kill_workers(1))
        assert_frame_equal(fmssim.sweep(CELL, **remote, progress=kill_one), local)
        assert len(cluster.workers) == 1

        remote["journal"] = tmp_path / "journal"
        with monkeypatch.context() as patch:
            patch.setattr(cluster_module, "NO_WORKERS_SECONDS", 0.2)
            with pytest.raises(InputError, match=r"no workers for 0\.2 s; start some"):
                fmssim.sweep(CELL, **remote, progress=at_step(3, lambda: cluster.kill_workers(1)))
        (journal,) = remote["journal"].glob("*.jsonl")
        assert journal.read_text().count('["search ') == 3

        messages, new_worker = [], threading.Thread(target=cluster.add_workers, args=(1,))
        new_worker.start()
        assert_frame_equal(fmssim.sweep(CELL, **remote, notify=messages.append), local)
        new_worker.join()
        assert "resuming" in messages[0]
    assert not list((tmp_path / "workers").iterdir())


def test_a_worker_that_joins_gets_tasks_although_results_keep_coming(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "RECOUNT_SECONDS", 0)
    with open_executor(cluster=cluster.address) as executor:
        results = executor.map(lambda _: os.getpid(), range(200))
        pids = {next(results)[1]}
        cluster.add_workers(1)
        pids.update(pid for _, pid in results)
        assert (pids, executor.workers) == ({worker.pid for worker in cluster.workers}, 2)
    cluster.kill_workers(1)


def test_replications_on_a_cluster_are_the_local_ones(cluster):
    plan = listed_plan(CELL)
    here = fmssim.execute(CELL, plan, replications=20, workers=1).replications
    there = fmssim.execute(CELL, plan, replications=20, cluster=cluster.address).replications
    assert there.makespans.tolist() == here.makespans.tolist()


def test_a_tasks_own_timeout_is_its_error(cluster):
    def time_out(_):
        raise TimeoutError("the task's own")

    with open_executor(cluster=cluster.address) as executor:
        assert dict(executor.map(abs, [-1, -1])) == {0: 1, 1: 1}
        with pytest.raises(TimeoutError, match="the task's own"):
            list(executor.map(time_out, [1]))


def test_ctrl_c_during_a_fetch_ends_the_map_and_leaves_no_thread_waiting(cluster, monkeypatch):
    fetching, fetch = [], distributed.Future.result

    def interrupted_fetch(future, timeout=None):
        fetching.append(threading.current_thread())
        if len(fetching) == 3:
            signal.raise_signal(signal.SIGINT)
        return fetch(future, timeout)

    monkeypatch.setattr(distributed.Future, "result", interrupted_fetch)
    with pytest.raises(KeyboardInterrupt), open_executor(cluster=cluster.address) as executor:
        list(executor.map(abs, range(100)))
    assert fetching == [threading.current_thread()] * 3


def test_a_worker_with_another_version_is_named(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "__version__", "99")
    with pytest.raises(InputError, match=f"has fmssim {fmssim.__version__}; install version 99"):
        fmssim.sweep(CELL, **REQUEST, cluster=cluster.address)


def test_a_scheduler_without_workers_or_one_that_stops_is_named(tmp_path, monkeypatch):
    with running_cluster(tmp_path, 0) as cluster:
        with monkeypatch.context() as patch, pytest.raises(InputError, match="no workers"):
            patch.setattr(cluster_module, "NO_WORKERS_SECONDS", 0)
            fmssim.sweep(CELL, **REQUEST, cluster=cluster.address)
        cluster.add_workers(1)
        with open_executor(cluster=cluster.address) as executor:
            cluster.scheduler.close()
            with pytest.raises(InputError, match="the scheduler stopped responding"):
                list(executor.map(abs, [-1]))


def test_an_address_where_no_scheduler_answers_is_named(monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{address}: no scheduler responds"):
            fmssim.sweep(CELL, **REQUEST, cluster=address)


def test_without_the_extra_one_line_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"fmssim\[cluster\]"):
        fmssim.sweep(CELL, **REQUEST, cluster="unused")

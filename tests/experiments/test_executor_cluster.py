"""A real scheduler and two worker processes on loopback, with the dashboard off."""

import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest
from pandas.testing import assert_frame_equal

import fmssim
from fmssim.experiments.parallel import cluster as executor_cluster
from fmssim.experiments.parallel.executor import open_executor
from fmssim.model.errors import InputError
from tests.builders import paper_example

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
REQUEST = {"vary": {"part_agvs": "0..3"}, "iterations": 4, "replications": 4}


def scheduler():
    return distributed.LocalCluster(
        n_workers=0,
        host="127.0.0.1",
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        dashboard_address=None,
    )


@contextmanager
def two_workers(cluster, folder):
    command = [sys.executable, "-c", WORKER, cluster.scheduler_address]
    workers = [subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) for _ in range(2)]
    try:
        with distributed.Client(cluster, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield workers
    finally:
        for worker in workers:
            worker.kill()
            worker.wait()


def test_a_cluster_gives_the_local_rows_also_with_a_worker_killed_midway(tmp_path):
    local = fmssim.sweep(CELL, **REQUEST, workers=1)
    plan = fmssim.solve(CELL, solver="rule")
    with scheduler() as cluster, two_workers(cluster, tmp_path) as workers:
        address = cluster.scheduler_address
        assert_frame_equal(fmssim.sweep(CELL, **REQUEST, cluster=address), local)

        here = fmssim.execute(CELL, plan, replications=20, workers=1).replications
        there = fmssim.execute(CELL, plan, replications=20, cluster=address).replications
        assert there.makespans.tolist() == here.makespans.tolist()

        def kill_one(done, _):
            if done == 3:
                workers[0].kill()

        assert_frame_equal(fmssim.sweep(CELL, **REQUEST, cluster=address, progress=kill_one), local)
        assert workers[0].poll() is not None

        with open_executor(cluster=address) as executor:
            assert dict(executor.map(abs, [-1, -1])) == {0: 1, 1: 1}
            cluster.close()
            with pytest.raises(InputError, match="the scheduler stopped answering"):
                list(executor.map(abs, [-1]))
    assert not list(tmp_path.iterdir())


def test_a_scheduler_without_workers_is_named(monkeypatch):
    monkeypatch.setattr(executor_cluster, "WORKERLESS_SECONDS", 0)
    with scheduler() as cluster, pytest.raises(InputError, match="has no workers; start some"):
        fmssim.sweep(CELL, **REQUEST, cluster=cluster.scheduler_address)


def test_an_address_where_no_scheduler_answers_is_named(monkeypatch):
    monkeypatch.setattr(executor_cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{address}: no scheduler answers"):
            fmssim.sweep(CELL, **REQUEST, cluster=address)


def test_without_the_extra_one_line_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"fmssim\[cluster\]"):
        fmssim.sweep(CELL, **REQUEST, cluster="unused")

import multiprocessing
import os

import pytest

from fmssim.experiments.parallel.selection import open_executor
from fmssim.model.errors import InputError


def process_of_a_task(workers):
    with open_executor(workers) as executor:
        ((_, pid),) = executor.map(lambda _: os.getpid(), "a")
    return pid


def test_one_worker_is_this_process():
    assert process_of_a_task(1) == os.getpid()


def test_a_worker_of_the_callers_own_pool_runs_the_tasks_itself(monkeypatch):
    monkeypatch.setattr(multiprocessing.current_process(), "daemon", True)
    assert process_of_a_task(2) == os.getpid()


@pytest.mark.parametrize("workers", [0, 10**6, 1.5, "2"])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(InputError, match="workers"):
        process_of_a_task(workers)

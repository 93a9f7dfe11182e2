"""One way to run many independent tasks: here, on local processes, or on a cluster."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

import cloudpickle

from fmssim.model.errors import FmssimError, InputError
from fmssim.planning.cores import available_cores

T = TypeVar("T")
R = TypeVar("R")

TASKS_PER_WORKER = 2  # in flight: one running, and one ready so that the worker never idles
MAX_WORKERS = 1024


class WorkerLostError(FmssimError):
    """Every worker that took up one task died of it."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message or "every worker that took up one run died; it may need more memory"
        )


class Executor:
    """Runs tasks one after another in this process."""

    workers = 1

    def map(
        self, function: Callable[[T], R], tasks: Iterable[T], lost: Callable[[T], R] | None = None
    ) -> Iterator[tuple[int, R]]:
        """Each task's index and result, as they finish. Tasks are drawn only as they are needed.

        A task's exception is raised here. A task whose worker dies is run again; if it keeps
        killing workers, `lost(task)` stands in for its result, or `WorkerLostError` is raised.
        """
        return enumerate(map(function, tasks))


class PooledExecutor(Executor):
    """Keeps a few tasks in flight on workers elsewhere, so that memory stays flat."""

    def submit(self, function: bytes, task: bytes) -> "Future[Any]":
        """Start a pickled function on a pickled task."""
        raise NotImplementedError

    def check(self) -> None:
        """Called while nothing finishes. Raises if nothing ever will."""

    def map(
        self, function: Callable[[T], R], tasks: Iterable[T], lost: Callable[[T], R] | None = None
    ) -> Iterator[tuple[int, R]]:
        pickled = cloudpickle.dumps(function)
        upcoming = enumerate(tasks)
        flying: dict[Future[Any], tuple[int, T]] = {}
        try:
            while True:
                for index, task in islice(upcoming, TASKS_PER_WORKER * self.workers - len(flying)):
                    flying[self.submit(pickled, cloudpickle.dumps(task))] = index, task
                if not flying:
                    return
                done, _ = wait(flying, timeout=1, return_when=FIRST_COMPLETED)
                if not done:
                    self.check()
                for future in done:
                    index, task = flying.pop(future)
                    if lost and isinstance(future.exception(), WorkerLostError):
                        yield index, lost(task)
                    else:
                        yield index, future.result()
        finally:
            for future in flying:
                future.cancel()


@contextmanager
def open_executor(workers: int | None = None, cluster: str | None = None) -> Iterator[Executor]:
    """An executor on the dask scheduler at `cluster`, or else on `workers` local cores.

    The default is every core. Leaving the block stops whatever is still running.
    """
    if workers is None:
        workers = available_cores()
    elif not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"workers: {workers} is not allowed; give 1 to {MAX_WORKERS:,}")
    if cluster is not None:
        from fmssim.experiments.parallel.cluster import open_cluster

        with open_cluster(cluster) as remote:
            yield remote
    elif workers == 1:
        yield Executor()
    else:
        from fmssim.experiments.parallel.local import open_processes

        with open_processes(workers) as local:
            yield local

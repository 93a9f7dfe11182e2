"""What all executors have in common, and the one that runs tasks in this process."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future
from itertools import islice
from typing import Any, TypeVar

import cloudpickle

from fmssim.model.errors import FmssimError, InputError

T = TypeVar("T")
R = TypeVar("R")

TASKS_PER_WORKER = 2  # one running, and one queued so that the worker never idles


class WorkerLostError(FmssimError):
    """Every worker that attempted a task died."""

    def __init__(self, message: str = "") -> None:
        super().__init__(
            message
            or "every worker that attempted this run crashed or was killed; "
            "the run may need more memory"
        )


class ExecutorError(InputError):
    """No more tasks can be run. This ends an experiment, and is never the result of one task."""


class Executor:
    """Runs tasks one after another in this process."""

    workers = 1

    def map(
        self, function: Callable[[T], R], tasks: Iterable[T], lost: Callable[[T], R] | None = None
    ) -> Iterator[tuple[int, R]]:
        """Each task's index and result, as they finish. `tasks` is consumed lazily.

        A task's exception is raised here. A task whose worker dies is run again; if it keeps
        killing workers, its result is `lost(task)`, or `WorkerLostError` is raised.
        """
        return enumerate(map(function, tasks))


class PooledExecutor(Executor, ABC):
    """Runs tasks in other processes. It submits only a few at a time, which bounds memory."""

    @abstractmethod
    def submit(self, function: bytes, task: bytes) -> "Future[Any]":
        """Start a pickled function on a pickled task."""

    @abstractmethod
    def wait(self, futures: "Collection[Future[Any]]") -> "Collection[Future[Any]]":
        """The futures that are done, if any, after a short wait. This may change `workers`."""

    def map(
        self, function: Callable[[T], R], tasks: Iterable[T], lost: Callable[[T], R] | None = None
    ) -> Iterator[tuple[int, R]]:
        pickled = cloudpickle.dumps(function)
        upcoming = enumerate(tasks)
        submitted: dict[Future[Any], tuple[int, T]] = {}
        try:
            while True:
                # After workers have left, the number of submitted tasks can exceed the limit.
                room = max(TASKS_PER_WORKER * self.workers - len(submitted), 0)
                for index, task in islice(upcoming, room):
                    submitted[self.submit(pickled, cloudpickle.dumps(task))] = index, task
                if not submitted:
                    return
                for future in self.wait(submitted):
                    index, task = submitted.pop(future)
                    if lost and isinstance(future.exception(), WorkerLostError):
                        yield index, lost(task)
                    else:
                        yield index, future.result()
        finally:
            for future in submitted:
                future.cancel()

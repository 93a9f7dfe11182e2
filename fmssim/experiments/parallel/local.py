"""Local worker processes.

They are plain subprocesses, because a multiprocessing pool runs an unguarded script again, cannot
see a notebook's functions, breaks as a whole when one worker dies, and outlives a killed parent.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from fmssim.experiments.parallel.executor import PooledExecutor, WorkerLostError

ATTEMPTS = 3


class _Worker:
    def __init__(self) -> None:
        # In a group of its own a worker is spared the terminal's Ctrl-C; the parent stops it.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fmssim.experiments.parallel.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def ask(self, function: bytes, task: bytes) -> bytes | None:
        """The pickled answer, or None if the worker died."""
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump((function, task), self.process.stdin)
            self.process.stdin.flush()
            return bytes(pickle.load(self.process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            return None

    def close(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()
        self.process.wait()


class _Processes(PooledExecutor):
    """Each thread waits on one worker, which it starts when first needed."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._threads = ThreadPoolExecutor(workers)
        self._running: dict[int, _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: bytes, task: bytes) -> "Future[Any]":
        return self._threads.submit(self._run, function, task)

    def _run(self, function: bytes, task: bytes) -> Any:
        thread = threading.get_ident()
        for _ in range(ATTEMPTS):
            with self._lock:
                if self._closed:
                    break
                if thread not in self._running:
                    self._running[thread] = _Worker()
            if answer := self._running[thread].ask(function, task):
                result, error = pickle.loads(answer)
                if error:
                    raise error
                return result
            with self._lock:
                self._running.pop(thread).close()
        raise WorkerLostError

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._running.values():
                worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._running.values():
            worker.close()


@contextmanager
def open_processes(workers: int) -> Iterator[PooledExecutor]:
    """An executor on up to `workers` processes."""
    processes = _Processes(workers)
    try:
        yield processes
    finally:
        processes.close()

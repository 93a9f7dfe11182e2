"""Worker processes on this machine, run by loky.

Each worker is a loky pool of one process. In a shared pool, one worker's death would end the tasks
of all the others, and nothing would tell which task had caused it.
"""

import os
import signal
import sys
import threading
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker as standard_tracker
from typing import Any

from loky import ProcessPoolExecutor
from loky.backend import resource_tracker as loky_tracker
from loky.process_executor import TerminatedWorkerError

from fmssim.experiments.parallel import worker
from fmssim.experiments.parallel.executor import ExecutorError, PooledExecutor, WorkerLostError

MAX_ATTEMPTS = 3
WAIT_SECONDS = 0.2  # on Windows, Ctrl-C takes effect only between two waits
FILES_PER_WORKER = 8  # the ends of a pool's pipes
OTHER_FILES = 256


class LocalExecutor(PooledExecutor):
    """Each thread serves one worker process, which it starts when it gets its first task."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._threads = ThreadPoolExecutor(workers)
        self._pools: dict[int, ProcessPoolExecutor] = {}  # by thread
        self._lock = threading.Lock()
        self._closed = False

    def submit(self, function: bytes, task: bytes) -> "Future[Any]":
        return self._threads.submit(self._run, function, task)

    def wait(self, futures: "Collection[Future[Any]]") -> "Collection[Future[Any]]":
        return wait(futures, WAIT_SECONDS, FIRST_COMPLETED).done

    def close(self) -> None:
        """Kill the workers, whatever they are running."""
        with self._lock:
            self._closed = True
            while self._pools:
                self._pools.popitem()[1].shutdown(kill_workers=True)
        self._threads.shutdown(cancel_futures=True)

    def _run(self, function: bytes, task: bytes) -> Any:
        thread = threading.get_ident()
        for _ in range(MAX_ATTEMPTS):
            try:
                return self._send(thread, function, task).result()
            except TerminatedWorkerError:
                with self._lock:
                    if broken := self._pools.pop(thread, None):
                        broken.shutdown()
        raise WorkerLostError

    def _send(self, thread: int, function: bytes, task: bytes) -> Any:
        with self._lock:
            if self._closed:
                raise CancelledError
            try:
                if thread not in self._pools:
                    _allow_open_files(OTHER_FILES + FILES_PER_WORKER * self.workers)
                    self._pools[thread] = _new_pool()
                return self._pools[thread].submit(worker.call, function, task)
            except OSError as error:
                raise ExecutorError(
                    f"workers: a worker process cannot be started ({error.strerror or error}); "
                    "use fewer workers, or 1 to run without worker processes"
                ) from None


def _new_pool() -> ProcessPoolExecutor:
    """A pool whose process is started by the calling thread, at the first `submit`."""
    # New processes import what this one does, and no module from the working folder.
    imports = {"PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    # The trackers remove a killed parent's semaphores, and would warn that they did.
    with _environment(imports | {"PYTHONWARNINGS": "ignore"}):
        loky_tracker.ensure_running()
        if os.name == "posix":
            standard_tracker.ensure_running()
    if hasattr(signal, "pthread_sigmask"):
        # The worker inherits this thread's mask, so Ctrl-C cannot interrupt its start-up either.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    quiet = {
        "PYTHONFAULTHANDLER": os.environ.get("PYTHONFAULTHANDLER", ""),  # no traceback on a crash
        "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # a large task is no reason for a restart
    }
    return ProcessPoolExecutor(
        1, initializer=worker.initialize, initargs=(os.getpid(),), env=imports | quiet
    )


@contextmanager
def _environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            os.environ.pop(name, None)
        os.environ.update(before)


def _allow_open_files(count: int) -> None:
    """Raise the soft limit on open files, whose default is too low for a machine of many cores."""
    with suppress(ImportError, ValueError):  # Windows has no such limit; the hard one may be lower
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < count:
            resource.setrlimit(resource.RLIMIT_NOFILE, (count, hard))

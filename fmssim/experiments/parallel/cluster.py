"""Workers of a dask.distributed scheduler. Tasks and results are sent, so no disk is shared.

Only the caller's thread talks to the client. A thread that is fetching a result when Ctrl-C closes
the client never returns, and Python would wait for that thread at exit.
"""

import logging
import time
from collections.abc import Collection, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager, suppress
from typing import Any
from weakref import WeakKeyDictionary

from fmssim import __version__
from fmssim.experiments.parallel.executor import ExecutorError, PooledExecutor, WorkerLostError
from fmssim.model.errors import InputError

CONNECT_SECONDS = 5.0
NO_WORKERS_SECONDS = 30.0  # long enough for a supervisor to restart a worker
FETCH_SECONDS = 2.0  # doubled after each timeout, so that a slow network only delays a result
RECOUNT_SECONDS = 0.5
POLL_SECONDS = 0.005
# These log tracebacks for errors that reach the user as one message.
SILENCED_LOGGERS = ("distributed.client", "tornado.application")


class ClusterExecutor(PooledExecutor):
    """`workers` counts the cluster's threads, and follows it as workers join and leave."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        # dask cancels a task once nothing refers to its future.
        self._remote: WeakKeyDictionary[Future[Any], Any] = WeakKeyDictionary()
        self._checked_workers: set[str] = set()
        self._empty_since: float | None = None
        self._counted_at = 0.0
        self._fetch_seconds = FETCH_SECONDS
        while not self._count_workers():
            time.sleep(RECOUNT_SECONDS)

    def submit(self, function: bytes, task: bytes) -> "Future[Any]":
        # A nested function is pickled by value, so the scheduler can read it without fmssim.
        def run(function: bytes, task: bytes) -> Any:
            from fmssim.experiments.parallel.worker import call

            return call(function, task)

        self._check_connection()
        future: Future[Any] = Future()
        self._remote[future] = self._client.submit(run, function, task, pure=False)
        return future

    def wait(self, futures: "Collection[Future[Any]]") -> "Collection[Future[Any]]":
        if time.monotonic() - self._counted_at >= RECOUNT_SECONDS:
            self._count_workers()
        for future in futures:
            if self._remote[future].status not in ("pending", "lost") and self._fetch(future):
                return [future]
        time.sleep(POLL_SECONDS)
        return []

    def _fetch(self, future: "Future[Any]") -> bool:
        """Give a future its task's result or error. False if it timed out, as a lost one does."""
        from distributed import KilledWorker

        remote = self._remote[future]
        try:
            future.set_result(remote.result(timeout=self._fetch_seconds))
        except KilledWorker:
            future.set_exception(WorkerLostError())
        except CancelledError:
            raise self._disconnected() from None
        except Exception as error:
            self._check_connection()
            if isinstance(error, TimeoutError) and remote.status != "error":
                self._fetch_seconds *= 2
                return False
            self._count_workers()  # the cause may be a new worker with another version
            future.set_exception(error)
        return True

    def _count_workers(self) -> int:
        """Update `workers`. Raises if there has been none for too long."""
        self._check_connection()
        try:
            threads: dict[str, int] = self._client.nthreads()
            self._check_versions([name for name in threads if name not in self._checked_workers])
        except OSError:
            raise self._disconnected() from None
        self.workers = max(sum(threads.values()), 1)
        self._counted_at = now = time.monotonic()
        self._empty_since = None if threads else self._empty_since or now
        if self._empty_since is not None and now - self._empty_since >= NO_WORKERS_SECONDS:
            raise ExecutorError(
                f"cluster {self._address}: the scheduler has had no workers for "
                f"{NO_WORKERS_SECONDS:g} s; start some with `dask worker {self._address}`, "
                "and repeat the command"
            )
        return len(threads)

    def _check_versions(self, workers: list[str]) -> None:
        # Nested, so that it also runs on a worker without fmssim.
        def installed() -> str:
            try:
                return str(__import__("fmssim").__version__)
            except (ImportError, AttributeError):
                return ""

        found = self._client.run(installed, workers=workers, on_error="ignore") if workers else {}
        for worker, version in found.items():
            if version != __version__:
                has = f"has fmssim {version}" if version else "does not have fmssim"
                raise ExecutorError(
                    f"cluster {self._address}: the worker {worker} {has}; "
                    f"install version {__version__} on every worker"
                )
        self._checked_workers.update(workers)

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._disconnected()

    def _disconnected(self) -> ExecutorError:
        return ExecutorError(
            f"cluster {self._address}: the scheduler stopped responding; "
            "restart it, and repeat the command"
        )


@contextmanager
def open_cluster(address: str) -> Iterator[ClusterExecutor]:
    """An executor on the scheduler at `address`, such as tcp://127.0.0.1:8786."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a cluster needs dask.distributed; install it with: pip install 'fmssim[cluster]'"
        ) from None
    with ExitStack() as stack:
        for log in map(logging.getLogger, SILENCED_LOGGERS):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            raise InputError(
                f"cluster {address}: no scheduler responds at this address; start one with "
                "`dask scheduler`, and give the address that it prints, as tcp://HOST:PORT"
            ) from None
        try:
            yield ClusterExecutor(client, address)
        finally:
            with suppress(OSError):  # a scheduler that no longer answers must not hide the result
                client.close()

"""Workers of a dask.distributed scheduler. Tasks and results travel whole: no disk is shared."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import Any

from fmssim import __version__
from fmssim.experiments.parallel.executor import PooledExecutor, WorkerLostError
from fmssim.experiments.parallel.worker import call
from fmssim.model.errors import InputError

CONNECT_SECONDS = 5.0
WORKERLESS_SECONDS = 30.0  # long enough for a supervisor to bring a worker back


class _Cluster(PooledExecutor):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._flying: set[Any] = set()  # dask drops a task whose future nobody holds
        self._staffed = time.monotonic()
        while not self._count_workers():
            self.check()
            time.sleep(0.1)
        self._check_versions()

    def submit(self, function: bytes, task: bytes) -> "Future[Any]":
        from distributed import KilledWorker

        local: Future[Any] = Future()

        def settle(remote: Any) -> None:
            with suppress(InvalidStateError):
                try:
                    local.set_result(remote.result())
                except KilledWorker:
                    local.set_exception(WorkerLostError())
                except CancelledError:
                    local.set_exception(self._gone())
                except Exception as error:
                    local.set_exception(error if self._connected else self._gone())
            self._flying.discard(remote)

        if not self._connected:
            raise self._gone()
        self._staffed = time.monotonic()
        remote = self._client.submit(call, function, task, pure=False)
        self._flying.add(remote)
        remote.add_done_callback(settle)
        return local

    def check(self) -> None:
        if self._count_workers():
            self._staffed = time.monotonic()
        elif time.monotonic() - self._staffed > WORKERLESS_SECONDS:
            raise InputError(
                f"cluster {self._address}: the scheduler has no workers; "
                f"start some with `dask worker {self._address}`"
            )

    @property
    def _connected(self) -> bool:
        return bool(self._client.status == "running")

    def _gone(self) -> InputError:
        return InputError(
            f"cluster {self._address}: the scheduler stopped answering; "
            "start it again, and repeat the command"
        )

    def _count_workers(self) -> int:
        if not self._connected:
            raise self._gone()
        try:
            threads: int = sum(self._client.nthreads().values())
        except OSError:
            raise self._gone() from None
        self.workers = max(threads, 1)
        return threads

    def _check_versions(self) -> None:
        # Nested, so that it travels by value and runs on a worker that lacks the package.
        def installed() -> str:
            try:
                return str(__import__("fmssim").__version__)
            except (ImportError, AttributeError):
                return "no version"

        for worker, found in self._client.run(installed, on_error="ignore").items():
            if found != __version__:
                raise InputError(
                    f"cluster {self._address}: the worker {worker} has {found} of fmssim; "
                    f"install {__version__} on every worker"
                )


@contextmanager
def open_cluster(address: str) -> Iterator[PooledExecutor]:
    """An executor on the scheduler at `address`, such as tcp://127.0.0.1:8786."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a cluster needs dask.distributed; install it with: pip install 'fmssim[cluster]'"
        ) from None
    # Our one message says what went wrong; dask would log tracebacks around it.
    log = logging.getLogger("distributed.client")
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError):
            raise InputError(
                f"cluster {address}: no scheduler answers there; start one with "
                "`dask scheduler`, and give the address that it prints, as tcp://HOST:PORT"
            ) from None
        with client:
            yield _Cluster(client, address)
    finally:
        log.setLevel(level)

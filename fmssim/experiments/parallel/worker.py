"""The code that runs in a worker process. It imports little, so that a worker starts quickly."""

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

import psutil

PARENT_POLL_SECONDS = 0.2


def call(function: bytes, task: bytes) -> Any:
    """Run a pickled function on a pickled task."""
    return _unpickled(function)(pickle.loads(task))


@lru_cache(maxsize=1)
def _unpickled(function: bytes) -> Callable[[Any], Any]:
    loaded: Callable[[Any], Any] = pickle.loads(function)
    return loaded


def initialize(parent_pid: int) -> None:
    """Set up a local worker: it leaves Ctrl-C to its parent, and exits when the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # What a task prints goes to stderr, and so not into the parent's --json.
    with suppress(OSError):  # a program without a console has neither stream
        os.dup2(2, 1)
    threading.Thread(target=_exit_after, args=(parent_pid,), daemon=True).start()


def _exit_after(pid: int) -> None:
    """Polls, because on Windows a thread that blocks on a pipe can hang the import of NumPy."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        while process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(PARENT_POLL_SECONDS)
    os._exit(1)

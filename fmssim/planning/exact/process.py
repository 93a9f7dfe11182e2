"""Running an exact model in a child process.

Neither HiGHS nor CP-SAT can be relied on to stop on time, and HiGHS ignores Ctrl-C. A process can
be killed at any moment, even while it builds the model, and then returns all of its memory.

A process pool would not do: results must arrive while the model runs, and a pool cannot start
inside a daemon process such as a cluster's worker.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from enum import Enum, auto
from types import TracebackType
from typing import IO, NamedTuple, Self, cast

from fmssim.model.scenario.shop import Shop
from fmssim.planning.exact.task import SolverUpdate, Task

POLL_SECONDS = 0.02


class Notice(Enum):
    """READY: imports and compiling are over. DONE: the solver has returned."""

    READY = auto()
    DONE = auto()
    HEARTBEAT = auto()


class Failure(NamedTuple):
    """The process stopped before the solver returned. `cause` is a clause for a message."""

    cause: str


Message = Notice | SolverUpdate | Failure


class ModelProcess:
    """Runs `module.solve_model` in a child process. Call `prepare`, await READY, then `solve`."""

    def __init__(self, module: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fmssim.planning.exact.worker", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Keep the terminal's Ctrl-C away from the child, on POSIX and on Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        threading.Thread(target=self._read_messages, daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._process.kill()
        self._process.wait()
        self._close_input()

    def prepare(self, shop: Shop) -> None:
        """Let the child compile what this shop needs."""
        self._send(shop)

    def solve(self, task: Task) -> None:
        """Start the solver. The child gets no further input."""
        self._send(task)
        self._close_input()

    def receive(self) -> Message | None:
        """The next message, or None if none arrives within POLL_SECONDS."""
        try:
            return self._messages.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return None

    def _send(self, data: Shop | Task) -> None:
        with contextlib.suppress(OSError):  # the child has ended, which `receive` reports
            pickle.dump(data, self._input)
            self._input.flush()

    def _close_input(self) -> None:
        with contextlib.suppress(OSError):
            self._input.close()

    def _read_messages(self) -> None:
        with cast(IO[bytes], self._process.stdout) as output:
            try:
                while True:
                    if (message := pickle.load(output)) is not Notice.HEARTBEAT:
                        self._messages.put(message)
            except EOFError:
                cause = _describe_exit(self._process.wait())
            except Exception as error:  # unpickling can raise almost anything
                cause = f"its output could not be read ({type(error).__name__}: {error})"
        self._messages.put(Failure(cause))


def _describe_exit(status: int) -> str:
    if status >= 0:
        return f"its process ended with exit status {status}"
    if status == -signal.SIGKILL:
        return "its process was killed, possibly because the system ran out of memory"
    return f"its process was ended by signal {-status} ({signal.strsignal(-status)})"

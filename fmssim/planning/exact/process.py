"""A process of its own for an exact model.

Neither HiGHS nor CP-SAT can be relied on to stop on time, and HiGHS ignores Ctrl-C. A process can
be ended at any moment, also while the model is being built, and gives all of its memory back.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from types import TracebackType
from typing import IO, Any, Self, cast

READY, DONE, LOST, SILENT = "ready", "done", "lost", "silent"
POLL_SECONDS = 0.02


class ModelProcess:
    """Runs `module.prove` on the task that it is sent, and passes on what that reports."""

    def __init__(self, module: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "fmssim.planning.exact.worker", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # the terminal's Ctrl-C is for the parent alone
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._input.close()

    def send(self, message: object) -> None:
        with contextlib.suppress(OSError):  # `receive` tells of a lost process
            pickle.dump(message, self._input)
            self._input.flush()

    def receive(self) -> Any:
        """The next finding or signal; SILENT if there is none for a moment."""
        try:
            return self._messages.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return SILENT

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as output:
            try:
                while True:
                    self._messages.put(pickle.load(output))
            except (EOFError, pickle.UnpicklingError):
                self._messages.put(LOST)

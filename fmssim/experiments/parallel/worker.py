"""A local worker process: reads tasks on stdin and answers on stdout, until stdin closes."""

import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from functools import lru_cache
from queue import SimpleQueue
from typing import Any

import cloudpickle


@lru_cache(maxsize=1)
def _unpickled(function: bytes) -> Callable[[Any], Any]:
    loaded: Callable[[Any], Any] = pickle.loads(function)
    return loaded


def call(function: bytes, task: bytes) -> Any:
    """Run a pickled function on a pickled task."""
    return _unpickled(function)(pickle.loads(task))


def _listen(inbox: SimpleQueue[tuple[bytes, bytes]]) -> None:
    """The pipe closes however the parent ends, even by a kill, and the worker ends with it."""
    try:
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(function: bytes, task: bytes) -> bytes:
    try:
        return bytes(cloudpickle.dumps((call(function, task), None)))
    except Exception as error:
        error.add_note("In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        return bytes(cloudpickle.dumps((None, error)))


def _serve() -> None:
    # Whatever a task prints must neither garble the answers nor land in the parent's --json.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    inbox: SimpleQueue[tuple[bytes, bytes]] = SimpleQueue()
    threading.Thread(target=_listen, args=(inbox,), daemon=True).start()
    while True:
        answer = _answer(*inbox.get())
        try:
            pickle.dump(answer, answers)
            answers.flush()
        except OSError:
            os._exit(0)


if __name__ == "__main__":
    _serve()

"""The far end of a `ModelProcess`: given a shop it compiles, and given a task it solves."""

import importlib
import os
import pickle
import signal
import sys
import threading

from fmssim.planning.exact.process import DONE, READY
from fmssim.planning.exact.timing import compile_timing


def main(module: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the solvers print, even when told not to
    lock = threading.Lock()

    def send(message: object) -> None:
        with lock:
            pickle.dump(message, output)
            output.flush()

    prove = importlib.import_module(module).prove
    shop = pickle.load(sys.stdin.buffer)
    if any(shop.windows):
        compile_timing(shop)
    send(READY)
    task = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    prove(task, send)
    send(DONE)


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    try:
        main(sys.argv[1])
    except (EOFError, BrokenPipeError):  # the parent is gone
        os._exit(1)

"""The program that a `ModelProcess` runs: it reads a shop, compiles, reads a task and solves it.

On Windows, importing NumPy can hang while another thread waits on a piped stdin. So only the main
thread reads stdin, and the end of the parent is detected by writing to it.
"""

import importlib
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable

from fmssim.planning.exact.process import Failure, Message, Notice

HEARTBEAT_SECONDS = 0.1

Send = Callable[[Message], None]


def main(module: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    send = _connect_to_parent()
    threading.Thread(target=_send_heartbeats, args=[send], daemon=True).start()
    try:
        _solve(module, send)
    except MemoryError:
        send(Failure("it ran out of memory"))
    except Exception as error:
        send(Failure(f"it raised {type(error).__name__}: {error}"))
    else:
        send(Notice.DONE)


def _solve(module: str, send: Send) -> None:
    # Imported here, so that a failure to import Numba is reported like any other.
    from fmssim.planning.exact.timing import compile_timing

    solve_model = importlib.import_module(module).solve_model
    shop = pickle.load(sys.stdin.buffer)
    if any(shop.windows):
        compile_timing(shop)
    send(Notice.READY)
    solve_model(pickle.load(sys.stdin.buffer), send)


def _connect_to_parent() -> Send:
    """A function that sends a message from any thread, and exits if the parent is gone."""
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # the solvers print, even when told not to
    lock = threading.Lock()

    def send(message: Message) -> None:
        data = pickle.dumps(message)
        try:
            with lock:
                output.write(data)
                output.flush()
        except OSError:
            os._exit(1)

    return send


def _send_heartbeats(send: Send) -> None:
    while True:
        send(Notice.HEARTBEAT)
        time.sleep(HEARTBEAT_SECONDS)


if __name__ == "__main__":
    main(sys.argv[1])

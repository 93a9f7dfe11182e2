"""A stand-in for an exact model in the child process. FAKE_MODEL names what it does."""

import math
import os
import signal
import sys
import threading
from importlib import import_module

from fmssim.planning.exact.task import SolverUpdate

BEHAVIOUR = os.environ["FAKE_MODEL"]
if BEHAVIOUR == "broken import":
    raise ImportError("a library is damaged")


def solve_model(task, report):
    match BEHAVIOUR:
        case "exception":
            raise AttributeError("no such method")
        case "memory":
            raise MemoryError
        case "exit":
            os._exit(3)
        case "killed":
            os.kill(os.getpid(), signal.SIGKILL)
        case "terminated":
            os.kill(os.getpid(), signal.SIGTERM)
        case "false proof":
            report(SolverUpdate(task.start.value - 1, 0))
            report(SolverUpdate(math.inf, 0))
        case "hang":
            report(SolverUpdate(0, 1))
            threading.Event().wait()
        case "import as on Windows":
            # There, loading a library waits for every pending read of a piped stdin.
            sys.stdin.buffer.read()
            import_module("scipy.linalg")
            report(SolverUpdate(0, 1))

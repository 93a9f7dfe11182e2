import gc
import os
import signal

import pytest
from hypothesis import HealthCheck, settings

# Without this, compiled code can read outside an array and raise no error.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
# Compiling is most of the suite's time, and is a third quicker with fewer optimizations.
os.environ["NUMBA_OPT"] = "1"
# Numba leaves millions of objects, which every full collection would go through.
gc.set_threshold(50_000, 20, 100)

pytest.register_assert_rewrite("tests.agreement.assertions", "tests.simulation.runs")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart():
    """Parallel workers share the compiling out, or each would compile the same kernels."""
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        from tests.compiling import compile_share

        compile_share(int(worker.removeprefix("gw")), int(os.environ["PYTEST_XDIST_WORKER_COUNT"]))


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell starts a background job with SIGINT ignored, and the tests of Ctrl-C would hang."""
    signal.signal(signal.SIGINT, signal.default_int_handler)

import os

import pytest
from hypothesis import HealthCheck, settings

# Without this, compiled code can read outside an array and raise no error.
os.environ["NUMBA_BOUNDSCHECK"] = "1"

pytest.register_assert_rewrite("tests.agreement.assertions", "tests.simulation.runs")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

"""A machine whose breaks cover all the time."""

import pytest

from fmssim.model.errors import NoScheduleError
from fmssim.planning.bounds.objective import lower_bounds
from tests.builders import scenario_of


@pytest.mark.parametrize(
    ("routing", "cause"),
    [("a 1 m1 - 6", "m1 is never open"), ("a 1 m1 - 6; a 1 m2 - 6", "m1 and m2 are never open")],
)
def test_a_machine_that_is_never_open_is_named(routing, cause):
    breaks = [
        {"start": start, "duration": duration, "every": 24, "pauses": True}
        for start, duration in [(0, 8), (8, 16)]
    ]
    with pytest.raises(NoScheduleError, match=f"{cause}, so a operation 1 cannot be done"):
        lower_bounds(scenario_of(routing, maintenance=breaks).shop)

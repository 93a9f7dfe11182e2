import numpy as np
import pytest

from fmssim.planning.search.pallets import within_pallets
from tests.builders import scenario_of
from tests.planning.starts import start_of

# Steps 0 and 1 are a's, 2 and 3 are b's, and 4 and 5 are c's.
SHOP = scenario_of("a 1 m - 1; a 2 m - 1; b 1 m - 1; b 2 m - 1; c 1 m - 1; c 2 m - 1")
ON_FIXTURE = {"fixtures.F": 1, "parts.a.fixture": "F", "parts.c.fixture": "F"}


@pytest.mark.parametrize(
    ("settings", "order"),
    [
        ({"pallets": 3}, [0, 4, 2, 3, 1, 5]),
        ({"pallets": 2}, [0, 4, 1, 2, 3, 5]),
        ({"pallets": 1}, [0, 1, 4, 5, 2, 3]),
        (ON_FIXTURE, [0, 2, 3, 1, 4, 5]),
        (ON_FIXTURE | {"pallets": 1}, [0, 1, 4, 5, 2, 3]),
    ],
)
def test_parts_take_pallets_and_fixtures_in_the_order_in_which_they_ask(settings, order):
    scenario = SHOP.changed(settings)
    problem, _ = start_of(scenario)
    assert within_pallets(scenario.shop, problem, np.array([0, 4, 2, 3, 1, 5])).tolist() == order

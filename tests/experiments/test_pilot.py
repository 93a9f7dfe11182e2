import pytest

from fmssim.experiments.pilot import SIMULATIONS_PER_SEARCH, Costs
from fmssim.experiments.trial import Budget


@pytest.mark.parametrize(
    ("budget", "searching"),
    [
        (Budget(10, None), 10),
        (Budget(1, None), 2),
        (Budget(None, 8), 6),
        (Budget(5, 8), 5),
        (Budget(10, None, "rule"), 2),
    ],
)
def test_a_trial_costs_its_preparation_and_its_simulations_whatever_its_limit(budget, searching):
    costs = Costs(preparation=2, iteration=0.5, simulation=1)
    assert costs.search(budget) == searching + SIMULATIONS_PER_SEARCH

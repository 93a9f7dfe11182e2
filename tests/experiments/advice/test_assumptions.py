import random
from itertools import pairwise

from hypothesis import example, given, settings
from hypothesis import strategies as st

from fmssim.experiments.advice.assumptions import NOT_A_STEP, STEPS, steps_from_ideal
from fmssim.model.scenario.features import Feature
from tests.benchmarks.advice import with_prices
from tests.builders import scenario_of
from tests.random_cases import AROUND_THE_FLOOR, random_floor_scenario
from tests.strategies import scenarios
from tests.tooling_strategies import tooled_scenarios

FLOORS = st.integers(0, 10**6).map(
    lambda n: random_floor_scenario(random.Random(n), AROUND_THE_FLOOR)
)


def test_every_feature_is_a_step_or_has_a_reason_not_to_be():
    covered = {feature for assumption in STEPS for feature in assumption.features}
    assert set(Feature) - covered == set(NOT_A_STEP)
    assert all(NOT_A_STEP.values())


@example(
    scenario_of(
        "p1 1 m1 K 1",
        tooling={"kits": {"K": ["a"]}},
        tools={"a": {"change": 0}},
        setup={"tool_change": 3},
    )
)
@settings(max_examples=100)
@given(scenarios() | tooled_scenarios() | FLOORS)
def test_the_steps_lead_from_the_ideal_to_the_scenario(real):
    real = with_prices(real)  # they name tools and fixtures that the ideal does not have
    steps = [scenario for _, scenario in steps_from_ideal(real)]
    assert steps[0].features == real.features & set(NOT_A_STEP)
    assert steps[-1] == real
    assert all(before != after for before, after in pairwise(steps))

from typing import get_args

import pytest

from fmssim.model.errors import InputError
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.objectives import OBJECTIVE_KINDS, Objective, gap
from tests.builders import paper_example


def test_every_objective_is_described():
    assert tuple(OBJECTIVE_KINDS) == get_args(Objective)


def test_weights_become_whole_units_for_each_piece():
    parts = {"p1": {"weight": 0.1, "quantity": 2}, "p2": {"weight": 2.25}}
    scenario = paper_example(objective="flow-time", parts=parts)
    assert (scenario.shop.weight.tolist(), scenario.shop.weight_resolution) == ([2, 2, 45, 20], 20)
    assert scenario.ideal().features == {Feature.FLOW_TIME, Feature.WEIGHTS}
    assert not scenario.warnings


@pytest.mark.parametrize("objective", ["makespan", "max-lateness"])
def test_an_objective_that_ignores_weights_says_so(objective):
    scenario = paper_example(objective=objective, parts={"p1": {"weight": 2, "due": 1}})
    assert Feature.WEIGHTS not in scenario.features
    assert [text.split(";")[0] for text in scenario.warnings] == [
        f"objective: {objective} ignores the parts' weights"
    ]


@pytest.mark.parametrize(
    ("part", "message"),
    [
        ({"weight": -1}, "parts.p1.weight: -1 is negative"),
        ({"weight": "high"}, "parts.p1.weight: .* must be a number"),
        ({"weight": 1 / 3}, "parts.p1.weight: .* round it to 6 decimals"),
        ({"weight": 1e10}, "parts.p1.weight: .* less than or equal to 1000000000"),
        ({"due": -1e10}, "parts.p1.due: .* greater than or equal to -1000000000"),
        (
            {"weight": 1e9, "due": -1e9, "quantity": 2},
            "too large to compute exactly.*smaller weights",
        ),
    ],
)
def test_a_bad_weight_or_due_date_is_refused(part, message):
    with pytest.raises(InputError, match=message):
        paper_example(objective="tardiness", parts={"p1": part})


@pytest.mark.parametrize(
    ("value", "reference", "expected"),
    [(5, 4, 0.25), (-3, -4, 0.25), (2, -4, 1.5), (-5, -4, -0.25), (0, 0, 0), (1, 0, None)],
)
def test_a_gap_is_positive_wherever_the_value_is_worse(value, reference, expected):
    assert gap(value, reference) == expected

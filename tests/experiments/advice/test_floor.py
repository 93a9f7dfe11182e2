"""Advice on the worked examples of the floor, in each of which one rule binds."""

import pytest

from fmssim import advise
from tests.builders import scenario_of
from tests.floor_examples import EXAMPLES

QUICK = {"iterations": 1, "workers": 1}


def costs(advice):
    return dict(advice.assumptions[["step", "cost"]].values[1:].tolist())


def test_the_routings_setup_column_has_a_cost():
    assert costs(advise(EXAMPLES["setup column"].scenario, **QUICK)) == {"changeovers": 6}


@pytest.mark.parametrize(
    ("example", "step", "change", "gain"),
    [
        ("always attended", "operators", "one more operator", 7),
        ("one fixture", "fixtures", "one more fixture F", 4),
        ("no swap", "the limit on places", "one more place at each machine", 6),
    ],
)
def test_what_binds_is_named_and_one_more_confirms_it(example, step, change, gain):
    advice = advise(EXAMPLES[example].scenario, **QUICK)
    assert costs(advice)[step] == gain
    assert advice.additions.iloc[0][["change", "gain", "verdict"]].tolist() == [
        change,
        gain,
        "gain",
    ]
    assert f"A trial confirms this: {change} gives a clear gain." in str(advice)
    assert ("buffers have no limit" in str(advice)) == (example != "no swap")


def test_a_long_night_is_confirmed_by_operators_who_are_always_there():
    cell = scenario_of(
        "p1 1 m1 - 4; p2 1 m1 - 4", setup={"part_load": 1}, operators=[{"duration": 2, "every": 50}]
    )
    advice = advise(cell, **QUICK)
    assert costs(advice) == {"part loading": 2, "operators": 0, "operators' hours": 45}
    assert "operators who are always there save 45." in str(advice)
    assert advice.additions["verdict"].tolist() == ["no clear gain"]

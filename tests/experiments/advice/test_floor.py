"""Advice on the worked examples of the floor, in each of which one rule binds."""

import pytest

from fmssim import advise
from tests.builders import scenario_of
from tests.floor_examples import EXAMPLES

QUICK = {"iterations": 1, "workers": 1}
CELLS = {name: example.scenario for name, example in EXAMPLES.items()} | {
    "far store": scenario_of(
        "p1 1 m1 - 5; p2 1 m1 - 5; p3 1 m1 - 5", buffers={"places": 0}, transport={"travel": 6}
    )
}


def costs(advice):
    return dict(advice.assumptions[["step", "cost"]].values[1:].tolist())


def test_the_routings_setup_column_has_a_cost():
    assert costs(advise(CELLS["setup column"], **QUICK)) == {"changeovers": 6}


@pytest.mark.parametrize(
    ("example", "step", "change", "gain"),
    [
        ("always attended", "operators", "one more operator", 7),
        ("one fixture", "fixtures", "one more fixture F", 4),
        ("far store", "the limit on buffer places", "one more place at m1", 11),
    ],
)
def test_what_binds_is_named_and_one_more_confirms_it(example, step, change, gain):
    advice = advise(CELLS[example], **QUICK)
    assert costs(advice)[step] >= gain
    best = advice.additions[advice.additions["gain"] == advice.additions["gain"].max()]
    assert [change, gain, "gain"] in best[["change", "gain", "verdict"]].values.tolist()
    assert f"A test confirms this: {change} gives a clear gain." in str(advice)
    assert ("buffers are unlimited" in str(advice)) == (example != "far store")


def test_a_long_night_is_confirmed_by_operators_who_are_always_there():
    cell = scenario_of(
        "p1 1 m1 - 4; p2 1 m1 - 4", setup={"part_load": 1}, operators=[{"duration": 2, "every": 50}]
    )
    advice = advise(cell, **QUICK)
    assert costs(advice) == {"part loading": 2, "operators": 0, "operators' hours": 45}
    assert "having operators on shift at all times saves 45." in str(advice)
    assert "There is no clear gain from one more operator." in str(advice)

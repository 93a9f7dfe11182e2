import pytest

from fmssim import check
from fmssim.experiments.overview import NOT_STATED, STATEMENTS
from fmssim.model.scenario.features import Feature
from tests.builders import scenario_of
from tests.floor_examples import EXAMPLES

ROWS = "p1 1 m1 l1 5; p2 1 m2 l1 5"


def test_every_feature_ends_a_statement_or_has_a_reason_not_to():
    stated = {feature for statement in STATEMENTS for feature in statement.features}
    assert set(Feature) - stated == set(NOT_STATED)
    assert all(NOT_STATED.values())


@pytest.mark.parametrize(
    ("values", "ended"),
    [
        ({"travel": 1, "transport.tool_travel": 0}, ["parts travel in no time"]),
        ({"part_agvs": 2}, ["part AGVs are unlimited"]),
        (
            {"transport.tool_travel": 1, "tool_agvs": 0},
            ["tools travel in no time", "tool AGVs are unlimited"],
        ),
        ({"tools.l1.copies": 0}, ["there is one copy of each tool"]),
        ({"tools.l1.copies": 2}, ["there is one copy of each tool"]),
        ({"tooling.copies": "unlimited"}, ["there is one copy of each tool"]),
        ({"tooling.kits.l1": ["a", "b"]}, ["an operation needs at most one tool"]),
        ({"tooling.slots": 2}, ["a machine keeps only its last operation's tools"]),
        ({"tools.l1.life": 9}, ["tools never wear out"]),
        ({"pallets": 1}, ["there is a pallet for every part"]),
        ({"parts.p1.release": 1}, ["every part is available from the start"]),
        ({"variation.processing.cv": 0.1}, ["times never vary and machines never fail"]),
        ({"setup.changeover": 2}, ["machines need no changeovers"]),
        (
            {"machines.m1.operator": "always", "operators.0.count": 1},
            ["no work waits for an operator"],
        ),
        ({"fixtures.F": 1, "parts.p1.fixture": "F"}, ["no part waits for a fixture"]),
        ({"buffers": {"places": 0, "store": False}}, ["buffers have no limit"]),
        ({"policy": "part-movement"}, []),
    ],
)
def test_a_setting_ends_only_its_own_assumptions(values, ended):
    ideal = scenario_of(ROWS)
    left = check(ideal.changed(values))["assumptions"]
    assert [text for text in check(ideal)["assumptions"] if text not in left] == ended


def test_a_shop_without_tools_has_no_assumptions_about_them():
    assumptions = check(scenario_of("p1 1 m1 - 5"))["assumptions"]
    assert [text for text in assumptions if "tool" in text] == []


def test_kits_and_slots_are_shown_only_where_they_apply():
    plain = scenario_of(f"{ROWS}; p2 2 washer - 1")
    assert not {"kits", "slots"} & set(check(plain))
    values = {"tooling.kits.l1": ["b", "a"], "tooling.slots": "unlimited", "machines.m2.slots": 2}
    found = check(plain.changed(values))
    assert (found["kits"], found["slots"]) == ({"l1": ["b", "a"]}, {"m1": "unlimited", "m2": 2})


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        (
            "families",
            {"changeovers": {"families": ["A", "B"], "setup_column": False, "at_most": 4}},
        ),
        ("setup column", {"changeovers": {"families": [], "setup_column": True, "at_most": 6}}),
        (
            "hours",
            {
                "operators": [{"count": 1, "duration": 6, "every": 20}],
                "attendance": {"m1": "setup"},
            },
        ),
        ("two fixtures", {"fixtures": {"F": {"count": 2, "parts": 3}}}),
        ("one place", {"places": {"m1": 1, "m2": 1}, "store": False}),
    ],
)
def test_each_rule_of_the_floor_is_shown_only_where_it_applies(example, expected):
    found, plain = check(EXAMPLES[example].scenario), check(scenario_of(ROWS))
    assert {key: found[key] for key in found if key not in plain} == expected

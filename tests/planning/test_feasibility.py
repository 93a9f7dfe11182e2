import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from fmssim.model.errors import NoScheduleError
from fmssim.planning.bounds import lower_bound_ticks
from fmssim.planning.feasibility import usable_options
from tests.brute_force import optimum
from tests.builders import scenario_of
from tests.strategies import WHOLE_TIMES, scenarios

GAPS_OF_6 = [{"start": 6, "duration": 2, "every": 8}]
ONE = "p1 1 m1 l1 5"


@pytest.mark.parametrize(
    ("rows", "lifted", "cause"),
    [
        (ONE, {"pallets": 0}, "pallets is 0"),
        (ONE, {"transport": {"travel": 1, "part_agvs": 0}}, "part_agvs is 0"),
        (ONE, {"transport": {"handling": 1, "tool_agvs": 0}}, "l1, but transport.tool_agvs is 0"),
        (ONE, {"tools": {"l1": {"copies": 0}}}, "p1 operation 1 needs the tool l1, .* 0 copies"),
        ("p1 1 m1 - 7", {"maintenance": GAPS_OF_6}, "p1 operation 1 takes at least 7"),
        (ONE, {"maintenance": GAPS_OF_6, "setup": {"part_load": 2}}, "takes at least 7"),
        (
            "p1 1 m1 l1 5; p2 1 m1 l1 5",
            {"maintenance": GAPS_OF_6, "setup": {"tool_change": 3}},
            "takes at least 8",
        ),
        ("p1 1 m1 - 1; p2 1 m1 - 1; p2 2 m2 - 1", {"policy": "tool-movement"}, "the part p2"),
    ],
)
def test_the_cause_is_named(rows, lifted, cause):
    scenario = scenario_of(rows, **lifted)
    with pytest.raises(NoScheduleError, match=cause) as raised:
        usable_options(scenario.shop)
    assert raised.value.proved
    assert optimum(scenario) is None


@pytest.mark.parametrize(
    ("rows", "lifted", "usable"),
    [
        (ONE, {"transport": {"part_agvs": 0, "tool_agvs": 0}}, [True]),
        (ONE, {"transport": {"travel": 1, "tool_agvs": 0, "tools_preloaded": True}}, [True]),
        (f"{ONE}; p1 1 m1 - 9", {"transport": {"travel": 1, "tool_agvs": 0}}, [False, True]),
        (f"{ONE}; p1 1 m1 l2 9", {"tools": {"l1": {"copies": 0}}}, [False, True]),
        ("p1 1 m1 - 7; p1 1 m2 - 6", {"maintenance": GAPS_OF_6}, [False, True]),
        ("p1 1 m1 - 7", {"maintenance": [GAPS_OF_6[0] | {"pauses": True}]}, [True]),
        (
            f"{ONE}; p2 1 m1 l1 1",
            {"maintenance": GAPS_OF_6, "setup": {"tool_change": 3}},
            [True, True],
        ),
        ("p1 1 m1 - 1; p1 1 m2 - 1; p1 2 m2 - 1", {"policy": "tool-movement"}, [False, True, True]),
    ],
)
def test_only_what_cannot_be_used_is_ruled_out(rows, lifted, usable):
    scenario = scenario_of(rows, **lifted)
    assert usable_options(scenario.shop).tolist() == usable
    assert optimum(scenario) is not None


@settings(max_examples=40)
@given(
    scenarios(("setup", "dates", "policy"), parts=2, operations=2, times=WHOLE_TIMES),
    st.integers(0, 12),
    st.integers(2, 9),
)
def test_tight_windows_neither_hide_a_schedule_nor_spoil_the_bound(scenario, start, every):
    scenario = scenario.changed({"maintenance": [{"start": start, "duration": 1, "every": every}]})
    best = optimum(scenario)
    assume(best is not None)
    assert lower_bound_ticks(scenario.shop) <= best


TWO = "p1 1 m1 l1 2; p2 1 m1 l1 2"
NOBODY = {"operators": [{"count": 0}]}
ONE_SHIFT = {"operators": [{"start": 1, "duration": 3}]}


def changeover(first, between):
    times = [[0, between], [between, 0]]
    return {"setup.changeover": {"families": ["p1", "p2"], "times": times, "first": first}}


@pytest.mark.parametrize(
    ("rows", "changes", "cause"),
    [
        (TWO, {"fixtures.F": 0, "parts.p2.fixture": "F"}, "p2 needs the fixture F, but fixtures.F"),
        (TWO, NOBODY | {"machines.m1.operator": "always"}, "at m1 for at least 2, but there are 0"),
        (TWO, NOBODY | {"setup.part_load": 1}, "p1 operation 1 needs an operator at m1"),
        (TWO, NOBODY | {"setup.tool_change": 3}, "needs an operator at m1 for at least 3"),
        (TWO, NOBODY | changeover([0, 4], 5), "p2 operation 1 needs an operator .* at least 4"),
        (TWO, NOBODY | {"setup.changeover": 4}, "at least 4 of work, but there are 0"),
        (ONE, ONE_SHIFT | {"machines.m1.operator": "always"}, "none is there for more than 3"),
        (TWO, ONE_SHIFT | {"setup.part_load": 2}, "4 of work, but their hours add up to only 3"),
        (
            TWO,
            {"maintenance": GAPS_OF_6} | changeover([0, 8], 7),
            "p2 operation 1 needs a changeover of at least 7, which is longer than every gap",
        ),
        (
            TWO,
            {"maintenance": GAPS_OF_6, "setup.changeover": 7},
            "one of the families p1 and p2 needs a changeover of at least 7",
        ),
    ],
)
def test_what_the_floor_rules_out_is_named(rows, changes, cause):
    scenario = scenario_of(rows).changed(changes)
    with pytest.raises(NoScheduleError, match=cause) as raised:
        usable_options(scenario.shop)
    assert raised.value.proved
    assert optimum(scenario) is None


def test_a_machine_that_needs_an_operator_is_left_out_where_there_is_none():
    scenario = scenario_of("p1 1 m1 - 1; p1 1 m2 - 5", machines={"m1": {"operator": "always"}})
    assert usable_options(scenario.changed(NOBODY).shop).tolist() == [False, True]


def test_a_changeover_that_is_too_long_may_be_avoided_by_way_of_another_family():
    scenario = scenario_of(TWO, maintenance=GAPS_OF_6).changed(changeover([0, 8], 4))
    assert usable_options(scenario.shop).all()
    assert optimum(scenario) == 10

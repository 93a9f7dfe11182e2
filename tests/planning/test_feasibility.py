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

from collections import Counter

import pytest
from hypothesis import given, settings

from fmssim import analysis
from fmssim.report.charts.lanes import UNLIMITED_FLEET_LANES, lane_groups
from fmssim.simulation import simulate
from tests.builders import listed_plan
from tests.report.results import result_of, small_cell, with_kits, with_many_tools
from tests.strategies import scenarios


def groups_of(scenario, schedule, limit=99):
    return lane_groups(scenario, schedule, limit)


def bars_of(result):
    groups = groups_of(result.scenario, result.schedule)
    return {lane.name: [bar[:3] for bar in lane.bars] for _, lanes in groups for lane in lanes}


def test_a_break_cuts_the_operation_on_its_machine_and_its_tool():
    bars = bars_of(small_cell())
    work = [(2, 3, "setup"), (3, 5, "processing"), (7, 9, "processing")]
    assert bars["m1"][:4] == [*work[:2], (5, 7, "maintenance"), work[2]]
    assert bars["l1"] == [(0, 2, "travelling"), *work]


def test_an_operation_of_no_length_keeps_its_bar():
    assert bars_of(result_of("p1 1 m1 - 0"))["m1"] == [(0, 0, "processing")]


def test_an_unlimited_fleet_shows_every_trip_in_a_few_lanes():
    result = result_of([(f"p{i}", "1", "m1", "-", 1) for i in range(30)], transport={"travel": 1})
    lanes = groups_of(result.scenario, result.schedule)[-1].lanes
    assert len(lanes) == UNLIMITED_FLEET_LANES
    assert sorted(bar.record for lane in lanes for bar in lane.bars) == list(range(30))


def test_too_many_lanes_are_cut_to_the_busiest_and_the_title_says_so():
    result = result_of("p1 1 m1 - 3; p2 1 m2 - 1; p3 1 m3 - 5")
    ((title, lanes),) = groups_of(result.scenario, result.schedule, limit=2)
    assert title == "Machines, busiest 2 of 3"
    assert [lane.name for lane in lanes] == ["m1", "m3"]


@settings(max_examples=40)
@given(scenarios())
def test_the_bars_add_up_to_the_times_by_state(scenario):
    schedule = simulate(scenario, listed_plan(scenario))
    drawn = Counter()
    for _, lanes in groups_of(scenario, schedule):
        for kind, name, bars in lanes:
            for bar in bars:
                drawn[kind, name, bar.state] += bar.end - bar.start
    for kind, name, _, states in analysis.resource_times(scenario, schedule):
        for state, time in states.items():
            if not state.startswith(("waiting", "idle")):
                assert drawn[kind, name, state] == pytest.approx(time)


def test_each_tool_of_a_kit_has_the_operation_and_its_share_of_the_round():
    bars = bars_of(with_kits())
    work = [(18, 20, "travelling"), (20, 22, "setup"), (22, 26, "processing")]
    assert bars["d"] == work
    assert bars["c"][-4:] == [(16, 18, "travelling"), *work]


def test_a_round_of_an_unlimited_fleet_keeps_to_one_lane():
    result = with_kits("unlimited")
    trips, lanes = result.schedule.trip_records, groups_of(result.scenario, result.schedule)[-1][1]
    legs = [lane.name for lane in lanes for bar in lane.bars if trips[bar.record].item == "K3"]
    assert len(legs) == 2
    assert len(set(legs)) == 1


@pytest.mark.parametrize(
    ("copies", "titles"), [(1, ["Tools, busiest 20 of 300"]), ("unlimited", [])]
)
def test_hundreds_of_tools_get_few_lanes(copies, titles):
    result = with_many_tools(copies)
    assert [title for title, _ in groups_of(result.scenario, result.schedule)[1:]] == titles

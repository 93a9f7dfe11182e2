"""Cells built so that the bottleneck is known."""

import pytest
from pandas.testing import assert_frame_equal

from fmssim import InputError, NoScheduleError, advise
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.trial import Budget
from fmssim.report.text.advice import shown_table
from tests.builders import paper_example, scenario_of

QUICK = {"iterations": 2, "workers": 1}
FOUR_PARTS = "p1 1 m1 - 5; p2 1 m2 - 5; p3 1 m3 - 5; p4 1 m4 - 5"
ONE_TOOL = "p1 1 m1 T.1 9; p2 1 m2 T.1 9; p3 1 m3 l2 1"


def verdicts(table):
    return dict(zip(table["set"], table["verdict"], strict=True))


def test_one_vehicle_for_four_parts():
    advice = advise(scenario_of(FOUR_PARTS, transport={"travel": 4, "part_agvs": 1}), **QUICK)
    assert advice.assumptions[["step", "makespan"]].values.tolist() == [
        ["the paper's ideal", 5],
        ["part travel", 9],
        ["the limit on part AGVs", 33],
    ]
    assert advice.bottleneck.kind == "part-agv"
    assert advice.additions[["set", "gain"]].values.tolist() == [["transport.part_agvs=2", 16]]
    assert advice.smallest_fleets == {"part_agvs": 4}
    for words in ("One more part AGV saves 16 (48.5%).", "confirms this", "buffers", "traffic"):
        assert words in str(advice)


def test_one_tool_for_two_machines():
    cell = scenario_of(ONE_TOOL, pallets=4, tools={"l2": {"copies": 2}})
    advice = advise(cell, **QUICK)
    assert (advice.bottleneck.kind, advice.bottleneck.name) == ("tool", "T.1")
    assert list(verdicts(advice.additions).items()) == [
        ('tools."T.1".copies=2', "gain"),
        ("pallets=5", "no clear gain"),
    ]
    assert verdicts(advice.removals) == {"pallets=3": "no cost", "tools.l2.copies=1": "no cost"}


def test_two_pallets_for_four_parts():
    advice = advise(scenario_of(FOUR_PARTS + "; p5 1 m5 - 5", pallets=2), **QUICK)
    assert advice.bottleneck.kind == "pallets"
    assert advice.additions[["gain", "verdict"]].values.tolist() == [[5, "gain"]]
    assert advice.removals[["cost", "verdict"]].values.tolist() == [[10, "cost"]]


def test_one_machine_for_everything_makes_vehicles_spare():
    rows = "p1 1 m1 - 50; p2 1 m1 - 50; p3 1 m1 - 50"
    advice = advise(scenario_of(rows, transport={"travel": 1, "part_agvs": 3}), **QUICK)
    assert (advice.bottleneck.kind, advice.bottleneck.name) == ("machine", "m1")
    assert verdicts(advice.additions) == {
        "machines.m1.count=2": "gain",
        "transport.part_agvs=4": "no clear gain",
    }
    assert verdicts(advice.removals) == {"transport.part_agvs=2": "no cost"}
    assert advice.smallest_fleets == {"part_agvs": 1}
    assert "A test confirms this: one more machine m1 gives a clear gain." in str(advice)


def test_two_fleets_that_hide_each_others_gain_are_sized_together():
    fleets = {"travel": 4, "part_agvs": 1, "tool_agvs": 1}
    advice = advise(scenario_of("p1 1 m1 l1 5; p2 1 m2 l2 5", transport=fleets), **QUICK)
    assert set(advice.additions["verdict"]) == {"no clear gain"}
    assert "The bottleneck is" not in str(advice)
    assert advice.smallest_fleets == {"part_agvs": 2, "tool_agvs": 2}


def test_every_assumption_is_a_step_and_the_costs_add_up():
    cell = scenario_of(
        "p1 1 m1 l1 5; p2 1 m2 l1 5",
        policy="part-movement",
        pallets=1,
        tools={"l1": {"copies": 2, "change": 2}},
        setup={"part_load": 1},
        transport={"travel": 1, "tool_travel": 3, "handling": 1, "return_parts": True}
        | {"part_agvs": 1, "tool_agvs": 1},
        control={"vehicles": "fifo"},
    )
    advice = advise(cell, **QUICK)
    steps = advice.assumptions
    assert steps["cost"].tolist()[1:9] == [-5, 0, 2, 1, 1, 2, 2, 3]
    assert len(steps) == 13
    assert steps["value"][0] == 10 == advice.value - steps["cost"].sum()
    assert verdicts(advice.removals) == {"tools.l1.copies=1": "no schedule"}


def test_with_stochastic_times_a_gain_is_a_paired_difference():
    cell = scenario_of(ONE_TOOL, variation={"processing": {"cv": 0.2}})
    advice = advise(cell, replications=30, **QUICK)
    best = advice.additions.iloc[0]
    assert (best["gain"], best["verdict"]) == (9, "gain")
    assert 7 < best["chance_low"] < best["chance_gain"] < best["chance_high"] < 9
    assert advice.assumptions["step"].iloc[-1] == "chance"
    assert shown_table(advice, "assumptions")["step"].iloc[-1] == "randomness"


def test_the_baseline_gets_the_search_of_each_alternative_in_any_order(monkeypatch):
    cell = paper_example(transport={"travel": 2, "part_agvs": 1})
    with monkeypatch.context() as patch:
        in_order = Executor.map
        patch.setattr(Executor, "map", lambda *arguments: reversed(list(in_order(*arguments))))
        backwards = advise(cell, iterations=1, workers=1)
    searches, search = {}, Budget.search

    def recorded(budget, scenario, seed, start=None):
        if start:
            searches.setdefault(repr(scenario.settings), []).append((seed, budget.iterations))
        return search(budget, scenario, seed, start)

    monkeypatch.setattr(Budget, "search", recorded)
    here = advise(cell, iterations=1, workers=1)
    for setting in (cell, cell.changed({"part_agvs": 2})):
        assert searches[repr(setting.settings)] == [(1, 1), (2, 1), (3, 1)]
    for name, table in here.tables.items():
        assert_frame_equal(table, backwards.tables[name])


def test_a_cell_without_a_schedule_gets_no_advice():
    with pytest.raises(NoScheduleError, match="pallets") as caught:
        advise(scenario_of(FOUR_PARTS, pallets=0), **QUICK)
    assert caught.value.proved


@pytest.mark.parametrize("options", [{"seeds": 2}, {"iterations": 0}])
def test_too_little_to_measure_noise_is_refused(options):
    with pytest.raises(InputError, match="variation between seeds"):
        advise(scenario_of(FOUR_PARTS), **options)

"""Advice with a budget."""

import pytest
from pandas.testing import assert_frame_equal

from fmssim import InputError, advise
from fmssim.experiments.advice.baskets import proposals
from fmssim.experiments.trial import Budget
from tests.builders import scenario_of
from tests.every_basket import curve_of, priced_cell, true_curve
from tests.exact_models import needs_ortools

QUICK = {"iterations": 1, "workers": 1}
# Two parts need the same tool and the same vehicle, so one more of either alone gains nothing.
TOGETHER = scenario_of(
    "p1 1 m1 a 8; p2 1 m2 a 8",
    transport={"travel": 4, "tool_travel": 0, "part_agvs": 1},
    prices={"part_agv": 80, "tools": {"a": 9}},
)
ONE_MACHINE = scenario_of(
    "p1 1 mill - 6", parts={"p1": {"quantity": 4}}, prices={"machines": {"mill": 10}}
)


def test_a_second_tool_pays_only_with_a_second_vehicle():
    advice = advise(TOGETHER, budget=100, **QUICK)
    assert advice.additions["gain"].tolist() == [0, 0]
    assert advice.baskets[["cost", "value", "settings"]].values.tolist() == [
        [0, 20, {}],
        [89, 12, {"transport.part_agvs": 2, "tools.a.copies": 2}],
    ]
    assert [(r.verified, r.value) for r in advice.basket_results] == [(True, 20), (True, 12)]
    assert curve_of(advise(TOGETHER, budget=88, **QUICK)) == [(0, 20)]


@pytest.mark.parametrize("listed", [3000, 1])
def test_several_units_are_bought_although_the_third_alone_gains_nothing(listed, monkeypatch):
    monkeypatch.setattr(proposals, "MAX_LISTED", listed)
    assert curve_of(advise(ONE_MACHINE, budget=99, **QUICK)) == [(0, 24), (10, 12), (30, 6)]


def test_five_tools_of_a_kit_are_found_among_too_many_baskets_to_list(monkeypatch):
    monkeypatch.setattr(proposals, "MAX_LISTED", 1)
    rows = "p1 1 m1 K 9; p2 1 m2 K 9; p3 1 m3 L 2; p4 1 m4 L 2"
    kits = {"K": list("abcde"), "L": list("fg")}
    prices = {"tools": dict.fromkeys("abcdefg", 1)}
    advice = advise(scenario_of(rows, tooling={"kits": kits}, prices=prices), budget=6, **QUICK)
    assert advice.basket_trials.searched < advice.basket_trials.baskets / 4
    assert advice.baskets["change"].tolist() == [
        "nothing",
        "one more copy each of tools a, b, c, d and e",
    ]


def test_what_is_free_is_bought_only_as_far_as_it_is_used():
    free = ONE_MACHINE.changed({"prices.machines.mill": 0, "pallets": 2, "prices.pallet": 1})
    settings = advise(free, budget=0, **QUICK).baskets["settings"]
    assert settings.tolist() == [{}, {"machines.mill.count": 2}]


def test_keys_that_name_a_machine_hold_for_the_one_that_is_bought():
    cell = scenario_of(
        "pin 1 mill - 1; cap 1 lathe - 1",
        time_unit="h",
        start="2027-03-05T14:00:00",
        calendar={"open": ["Mon-Fri 06:00-22:00"]},
        orders=[{"order": "W1", "part": "pin", "quantity": 10, "lot": 5}],
        maintenance=[{"machine": "mill", "start": 0, "duration": 2}],
        transport={"speed": 10, "layout": {"paths": [["LU", "mill", 10], ["mill", "LU", 10]]}},
        prices={"machines": {"mill": 7, "lathe": 1}},
    )
    advice = advise(cell, budget=7, **QUICK)
    assert curve_of(advice) == [(0, 68), (7, 7)]
    assert advice.warnings == (
        "prices.machines.lathe: ignored, because no order needs that machine",
    )
    steps = advise(cell.changed({"maintenance": []}), **QUICK).assumptions
    assert steps[["step", "value"]].values.tolist() == [
        ["the paper's ideal", 66],
        ["part travel", 67],
    ]


def test_a_machine_breaks_down_at_the_same_times_when_it_gets_a_twin():
    rows = "p1 1 mill - 20; p1 2 mill - 20"
    cell = scenario_of(rows, breakdowns={"mtbf": 10, "mttr": 5}, prices={"machines": {"mill": 1}})
    row = advise(cell, budget=1, replications=5, **QUICK).additions.iloc[0]
    assert row[["chance_low", "chance_high"]].tolist() == [0, 0]


def test_with_stochastic_times_each_point_has_a_paired_gain():
    cell = TOGETHER.changed({"variation.processing.cv": 0.1})
    first, best = advise(cell, budget=100, replications=20, **QUICK).baskets.to_dict("records")
    assert (best["value"], best["verdict"]) == (12, "gain")
    assert 6 < best["chance_low"] < first["mean"] - best["mean"] < best["chance_high"] < 9


def test_an_interrupted_run_resumes_with_only_the_missing_searches(tmp_path, monkeypatch):
    searches, search = [], Budget.search
    monkeypatch.setattr(Budget, "search", lambda *a, **k: searches.append(1) or search(*a, **k))
    whole, needed = advise(ONE_MACHINE, budget=99, **QUICK), len(searches)

    def interrupt(done, _):
        if done == 7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        advise(ONE_MACHINE, budget=99, journal=tmp_path, progress=interrupt, **QUICK)
    assert needed < len(searches) < 2 * needed
    resumed = advise(ONE_MACHINE, budget=99, journal=tmp_path, **QUICK)
    assert len(searches) == 2 * needed
    assert_frame_equal(resumed.baskets, whole.baskets)


@needs_ortools
def test_the_curve_is_that_of_cpsat_on_every_basket():
    cell, budget, offers = priced_cell(6, parts=3, purchases=4, objectives=["makespan"])
    curve, _ = true_curve(cell, budget, offers)
    assert len(curve) > 2
    assert curve_of(advise(cell, budget=budget, iterations=6, workers=1)) == curve


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"budget": -1}, "budget: -1 is not allowed"),
        ({"budget": float("inf")}, "budget: inf is not allowed"),
        ({"total_time": 0}, "total_time: 0 is not allowed"),
        ({"total_time": 9, "iterations": 1}, "give only one of them"),
    ],
)
def test_a_bad_request_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        advise(TOGETHER, **options)

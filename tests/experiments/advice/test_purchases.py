"""Prices: what they buy, how they rank, and which are of no use."""

import pytest

from fmssim import advise
from fmssim.experiments.advice.baskets.catalogue import Catalogue
from fmssim.experiments.advice.price_warnings import price_warnings
from fmssim.experiments.advice.purchases import PRICE_KEYS, purchases_in
from fmssim.model.scenario.settings import Prices
from tests.builders import scenario_of

ROWS = "p1 1 m1 a 5; p2 1 m1 b 5; p3 1 m1 c 5; p4 1 m2 a 5; p5 1 m2 b 5"
FLOOR = {
    "pallets": 2,
    "transport": {"travel": 1, "part_agvs": 1, "tool_agvs": 1},
    "tooling": {"slots": 1},
    "buffers": {"places": 0},
    "setup": {"tool_change": 1},
    "operators": [{"count": 1}, {"count": 0, "start": 9}],
    "fixtures": {"F": 1},
    "parts": {"p1": {"fixture": "F"}, "p2": {"fixture": "F"}},
}
PRICES = dict.fromkeys(("part_agv", "tool_agv", "pallet", "operator", "place", "slot"), 1)
PRICES |= {"tools": {"a": 1}, "machines": {"m1": 1}, "fixtures": {"F": 1}}


def catalogue_of(cell, budget):
    return Catalogue(cell, tuple(purchases_in(cell)[0]), budget)


def warnings_of(cell):
    return list(price_warnings(cell, *purchases_in(cell)))


def test_every_price_buys_one_unit_in_one_place():
    assert set(PRICE_KEYS.values()) == set(Prices.model_fields) == set(PRICES)
    cell = scenario_of(ROWS, prices=PRICES, **FLOOR)
    found = {p.supply.key: (p.supply.units, p.most) for p in purchases_in(cell)[0]}
    assert found == {
        "transport.part_agvs": (1, 4),
        "transport.tool_agvs": (1, 4),
        "pallets": (2, 3),
        "tools.a.copies": (1, 1),
        "machines.m1.count": (1, 2),
        "fixtures.F": (1, 1),
        "operators.0.count": (1, 4),
        "operators.1.count": (0, 5),
        "machines.m1.slots": (1, 2),
        "machines.m2.slots": (1, 1),
        "machines.m1.places": (0, 4),
        "machines.m2.places": (0, 4),
    }
    assert warnings_of(cell) == []


def test_a_machine_that_is_bought_does_not_get_the_slot_that_is_bought():
    cell = scenario_of(ROWS, prices={"machines": {"m1": 5}, "slot": 1}, **FLOOR)
    catalogue = catalogue_of(cell, 9)
    assert catalogue.settings((0, 1, 0)) == {"machines.m1.slots": 2}
    assert catalogue.settings((1, 2, 0)) == {"machines.m1.count": 2, "machines.m1#1.slots": 3}
    assert catalogue.scenario((1, 2, 0)).shop.tooling.slots.tolist() == [3, 1, 1]
    assert catalogue.describe((1, 2, 0)) == "one more machine m1 and 2 more slots at m1"


def test_identical_machines_give_each_basket_once_unless_a_key_names_one():
    cell = scenario_of(
        ROWS.partition("; p4")[0], prices={"slot": 0.1}, machines={"m1": {"count": 2}}, **FLOOR
    )
    assert catalogue_of(cell, 0.3).every_basket(99).tolist() == [
        [0, 0],
        [1, 0],
        [1, 1],
        [2, 0],
        [2, 1],
    ]
    assert (
        len(catalogue_of(cell.changed({"machines.m1#2.tool_change": 2}), 0.3).every_basket(99)) == 8
    )


def test_a_tool_that_lasts_is_bought_only_for_a_machine_without_a_copy():
    cell = scenario_of("p1 1 m1 a 5; p2 1 m1 a 5; p3 1 m1 a 5", prices={"tools": {"a": 1}})
    assert "there is already a copy for every" in warnings_of(cell)[0]
    assert catalogue_of(cell.changed({"tools.a.life": 5}), 9).most.tolist() == [2]
    both = catalogue_of(cell.changed({"prices.machines.m1": 5}), 9)
    assert both.every_basket(99).tolist() == [[0, 0], [0, 1], [1, 1]]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"part_agvs": "unlimited"}, "prices.part_agv: ignored, because part AGVs are unlimited"),
        ({"transport.tool_travel": 0}, "prices.tool_agv: ignored, because tool transport takes no"),
        ({"pallets": 5}, "prices.pallet: ignored, because the cell already has as many as any"),
        ({"operators": []}, "prices.operator: ignored, because operators are not limited"),
        ({"tooling.slots": None}, "prices.slot: ignored, because no machine has a magazine"),
        ({"buffers": {}}, "prices.place: ignored, because buffer places are unlimited"),
        (
            {"tooling.copies": "unlimited"},
            "prices.tools.a: ignored, because tool copies are unlimited",
        ),
        ({"fixtures.F": "unlimited"}, "prices.fixtures.F: ignored, because fixtures of that type"),
        ({"machines.m2.count": 2, "prices.machines.m2#1": 1}, "give prices.machines.m2"),
        (
            {"machines.m1.count": 2}
            | {"travel": {"stations": ["LU", "m1#1", "m1#2", "m2"], "times": [[1] * 4] * 4}},
            "one more is not allowed: transport.travel: the table is missing the station m1",
        ),
    ],
)
def test_a_price_that_cannot_be_used_gets_a_warning(changes, words):
    (warning,) = warnings_of(scenario_of(ROWS, prices=PRICES, **FLOOR).changed(changes))
    assert words in warning


def test_purchases_rank_by_gain_for_their_price_and_equals_cannot_be_told_apart():
    rows = "p1 1 m1 a 9; p2 1 m2 a 9; p3 1 m3 - 4; p4 1 m3 - 4"
    cell = scenario_of(
        rows, objective="flow-time", prices={"tools": {"a": 90}, "machines": {"m3": 20}}
    )
    advice = advise(cell, iterations=1, workers=1)
    assert advice.additions[["set", "gain", "price", "gain_per_price"]].values.tolist() == [
        ["machines.m3.count=2", 4, 20, 0.2],
        ["tools.a.copies=2", 9, 90, 0.1],
    ]
    assert "The best value for money is one more machine m3." in str(advice)
    equal = advise(cell.changed({"prices.machines.m3": 40}), iterations=1, workers=1)
    assert equal.first_choices == ("one more machine m3", "one more copy of tool a")
    assert "the best value for money cannot be told apart" in str(equal)

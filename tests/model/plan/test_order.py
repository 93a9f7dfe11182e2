import pytest

from fmssim.model.errors import InputError
from fmssim.model.plan.order import order_of
from fmssim.model.plan.steps import Kind
from tests.builders import plan_of, scenario_of

CROSSING = "a 1 m1 - 1; a 2 m2 - 1; b 1 m2 - 1; b 2 m1 - 1"
ONE_VEHICLE = {"travel": 1, "part_agvs": 1, "tool_agvs": 1}


def names(scenario, order):
    return [scenario.shop.describe(i).replace(" operation ", "") for i in order.operations]


def test_priorities_may_be_numbered_machine_by_machine():
    scenario = scenario_of(CROSSING)
    order = order_of(scenario.shop, plan_of("a 1 m1 - 2; a 2 m2 - 2; b 1 m2 - 1; b 2 m1 - 1"))
    assert names(scenario, order) == ["b1", "b2", "a1", "a2"]


def test_a_circle_is_named():
    plan = plan_of("a 1 m1 - 2; a 2 m2 - 1; b 1 m2 - 2; b 2 m1 - 1")
    with pytest.raises(InputError, match=r"cyclic: a operation 1 waits for b operation 2 \(on m1"):
        order_of(scenario_of(CROSSING).shop, plan)


def test_a_circle_through_trips_is_named():
    scenario = scenario_of("a 1 m1 - 1; a 2 m2 - 1", transport=ONE_VEHICLE)
    plan = plan_of("a 1 m1 - 1; a 2 m2 - 2", part_vehicle=[1, 1], part_trip=[2, 1])
    with pytest.raises(InputError, match="on part AGV 1"):
        order_of(scenario.shop, plan)


def test_a_circle_through_pallets_is_named():
    plan = plan_of("a 1 m1 - 1; a 2 m2 - 3; b 1 m2 - 2; b 2 m1 - 4", pallet=[1, 1, 1, 1])
    with pytest.raises(InputError, match="same pallet"):
        order_of(scenario_of(CROSSING, pallets=1).shop, plan)


def test_a_part_is_put_off_until_a_pallet_is_free():
    scenario = scenario_of(CROSSING, pallets=1)
    order = order_of(scenario.shop, plan_of("a 1 m1 - 1; a 2 m2 - 3; b 1 m2 - 2; b 2 m1 - 4"))
    assert names(scenario, order) == ["a1", "a2", "b1", "b2"]
    assert "postponed" in order.notes[0]


def test_an_order_of_trips_that_needs_more_pallets_is_left_open():
    scenario = scenario_of("a 1 m1 - 1; b 1 m1 - 1", transport=ONE_VEHICLE, pallets=1)
    plan = plan_of("a 1 m1 - 1; b 1 m1 - 2", part_vehicle=[1, 1], part_trip=[2, 1])
    order = order_of(scenario.shop, plan)
    assert [step.operation for step in order.steps] == [0, 0, 1, 1]
    assert "is not followed" in order.notes[0]


def test_an_order_of_trips_that_needs_more_copies_is_left_open():
    scenario = scenario_of("a 1 m1 l1 1; b 1 m2 l1 1", transport=ONE_VEHICLE)
    plan = plan_of("a 1 m1 l1 1; b 1 m2 l1 2", copy=[1, 2], tool_vehicle=[1, 1], tool_trip=[2, 1])
    steps = order_of(scenario.shop, plan).steps
    assert [step.operation for step in steps if step.kind is Kind.TOOL_TRIP] == [0, 1]


def test_a_round_waits_only_for_the_earlier_uses_of_the_copies_that_it_carries():
    kits = {"kits": {"ab": ["a", "b"], "ac": ["a", "c"]}}
    for machine, circular in ("m1", False), ("m2", True):
        rows = f"p 1 m1 ab 1; q 1 {machine} ac 2"
        shop = scenario_of(rows, transport=ONE_VEHICLE, tooling=kits).shop
        plan = plan_of(rows, tool_trip=[2, 1])
        if circular:
            with pytest.raises(InputError, match="same tool"):
                order_of(shop, plan)
        else:
            steps = order_of(shop, plan).steps
            assert [step.operation for step in steps if step.kind is Kind.TOOL_TRIP] == [1, 0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a 1 m1 - 1", "a operation 2 is missing"),
        ("a 1 m2 - 1; a 2 m2 - 2", "does not allow a operation 1 on m2 with no tool; use m1"),
        ("a 1 m1 - 1; a 1 m1 - 2; a 2 m2 - 3", "row 2: a operation 1 is also in row 1"),
        ("A 1 m1 - 1; a 2 m2 - 2", "no part 'A'; did you mean 'a'"),
    ],
)
def test_a_malformed_plan_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        order_of(scenario_of("a 1 m1 - 1; a 2 m2 - 1").shop, plan_of(rows))


def test_a_plan_against_the_policy_is_refused():
    scenario = scenario_of("a 1 m1 - 1; a 2 m2 - 1", policy="tool-movement")
    with pytest.raises(InputError, match="part a is planned on m1 and m2"):
        order_of(scenario.shop, plan_of("a 1 m1 - 1; a 2 m2 - 2"))


def test_an_order_is_built_again_only_for_another_shop_or_other_rows():
    scenario = scenario_of("p1 1 m1 - 5; p2 1 m1 - 4")
    rows = [("p1", "1", "m1", None, 1), ("p2", "1", "m1", None, 2)]
    plan, other_shop = plan_of(rows), scenario.changed({"pallets": 1}).shop
    order = order_of(scenario.shop, plan)
    assert order_of(scenario.shop, plan) is order
    assert order_of(other_shop, plan).choices is not order.choices
    assert order_of(other_shop, plan_of([(*rows[0][:4], 3), rows[1]])).operations == [1, 0]

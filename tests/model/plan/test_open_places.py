import random
from collections import Counter

import pytest

from fmssim.model.plan import open_places
from fmssim.model.plan.order import order_of
from fmssim.model.plan.precedence import DeadlockError
from fmssim.model.plan.steps import Kind
from tests.builders import plan_of, scenario_of
from tests.model.plan.crowded_shops import (
    can_be_carried_out,
    crowded_shop,
    plan_for_unlimited_places,
    tight_plan,
)

CROSSING = "a 1 m1 - 1; a 2 m2 - 1; b 1 m2 - 1; b 2 m1 - 1"
SIDE_BY_SIDE = "a 1 m1 - 0; b 1 m2 - 1; a 2 m2 - 2; b 2 m1 - 3"
BLOCKING = {"places": 0, "store": False}


def assert_finds_room(shop, plan):
    """The order keeps the plan's priorities on each machine, and no machine is ever too full."""
    order = order_of(shop, plan)
    station, upcoming, latest = {}, shop.part_start[:-1].tolist(), {}
    for kind, i in order.steps:
        part, row = shop.part_of[i], order.choices.rows[i]
        if kind is Kind.OPERATION:
            assert (station[part], upcoming[part]) == (row.machine, i)
            assert row.priority > latest.get(row.machine, -1)
            upcoming[part], latest[row.machine] = i + 1, row.priority
            if i + 1 == shop.part_start[part + 1]:
                del station[part]
        elif kind is Kind.RETURN:
            assert shop.places.store and upcoming[part] == i + 1
            del station[part]
        else:
            assert station.get(part) != row.machine and upcoming[part] == i
            station[part] = row.machine
            assert [*station.values()].count(row.machine) <= min(shop.places.capacity.values())
    assert upcoming == shop.part_start[1:].tolist()


def trips(scenario, plan):
    steps = order_of(scenario.shop, plan).steps
    return [
        scenario.shop.describe(i).replace(" operation ", "") + (" store" * (kind is Kind.RETURN))
        for kind, i in steps
        if kind is not Kind.OPERATION
    ]


def test_a_swap_between_full_machines_is_refused_with_its_circle():
    with pytest.raises(DeadlockError) as raised:
        order_of(scenario_of(CROSSING, buffers=BLOCKING).shop, plan_of(SIDE_BY_SIDE))
    assert str(raised.value) == (
        "plan: the plan would deadlock: the part's trip to a operation 2 waits for the part's "
        "trip to b operation 2 (m2 is full), which waits for the part's trip to a operation 2 (m1 "
        "is full); "
        "change the priority of one of these steps, add buffer places, or set buffers.store = true"
    )


def test_a_circle_through_a_tool_is_named():
    rows = "a 1 m1 - {}; a 2 m2 l1 {}; b 1 m1 l1 {}"
    scenario = scenario_of(rows.format(1, 1, 1) + "; c 1 m2 - 1; c 2 m2 l1 1", buffers=BLOCKING)
    plan = plan_of(rows.format(0, 4, 2) + "; c 1 m2 - 1; c 2 m2 l1 3")
    with pytest.raises(DeadlockError, match=r"m1 is full.*m2 is full.*same tool"):
        order_of(scenario.shop, plan)


def test_the_finished_part_that_is_needed_latest_goes_to_the_store():
    rows = "a 1 m1 - {}; b 1 m1 - {}; c 1 m1 - {}; b 2 m2 - {}; a 2 m2 - {}"
    scenario = scenario_of(rows.format(*[1] * 5), buffers={"places": 1}, transport={"travel": 1})
    assert trips(scenario, plan_of(rows.format(*range(5))))[:4] == ["a1", "b1", "a1 store", "c1"]


def test_a_part_that_goes_to_the_store_between_two_operations_on_one_machine_comes_back():
    rows = "a 1 m1 - {}; b 1 m1 - {}; a 2 m1 - {}"
    scenario = scenario_of(rows.format(1, 1, 1), buffers={"places": 0}, transport={"travel": 1})
    assert trips(scenario, plan_of(rows.format(0, 1, 2))) == ["a1", "a1 store", "b1", "a2"]


def test_a_part_goes_ahead_of_its_turn_where_that_avoids_a_deadlock():
    """With d beside a at m1, and b and c at m2, no part could move."""
    rows = "a 1 m1 - {}; b 1 m2 - {}; c 1 m2 - {}; d 1 m1 - {}; a 2 m2 - {}; b 2 m1 - {}; "
    rows += "c 2 m1 - {}; d 2 m2 - {}"
    scenario = scenario_of(rows.format(*[1] * 8), buffers={"places": 1, "store": False})
    assert trips(scenario, plan_of(rows.format(*range(8))))[3:6] == ["b2", "a2", "d1"]


def test_without_a_store_a_small_plan_is_refused_only_if_it_cannot_be_carried_out():
    outcomes = Counter()
    for seed in range(100):
        rng = random.Random(seed)
        places, tools = rng.choice([0, 1, 1, 2]), rng.choice([(), ["l1"]])
        scenario = crowded_shop(rng, 2 + 2 * places, rng.randint(2, 3), 3, places, tools=tools)
        plan = plan_for_unlimited_places(rng, scenario)
        is_feasible = can_be_carried_out(scenario, plan)
        outcomes[places, is_feasible] += 1
        if is_feasible:
            assert_finds_room(scenario.shop, plan)
        else:
            with pytest.raises(
                DeadlockError, match=r"waits for .* \(m\d is full\)|needs the place"
            ):
                order_of(scenario.shop, plan)
    assert len(outcomes) == 6, outcomes


def test_a_plan_that_needs_every_place_is_carried_out_but_not_without_the_search(monkeypatch):
    cases = []
    for seed in range(15):
        rng = random.Random(seed)
        scenario = crowded_shop(rng, 20, 5, 5, places=1)
        cases.append((scenario.shop, tight_plan(rng, scenario)))
        assert_finds_room(*cases[-1])
    monkeypatch.setattr(open_places, "SEARCH_STEPS", -(10**6))
    with pytest.raises(DeadlockError):
        for shop, plan in cases:
            order_of(shop, plan)


def test_with_a_store_no_plan_deadlocks():
    for seed in range(25):
        rng = random.Random(seed)
        scenario = crowded_shop(rng, 8, 3, 4, rng.choice([0, 1, 2]), store=True, tools=["l1"])
        assert_finds_room(scenario.shop, plan_for_unlimited_places(rng, scenario))


def test_an_order_is_found_where_most_parts_must_let_others_pass():
    steps = [
        "f1",
        "a1",
        "b1",
        "c1",
        "d1",
        "b2",
        "c2",
        "a2",
        "d2",
        "e1",
        "e2",
        "f2",
        "e3",
        "f3",
        "b3",
        "d3",
        "a3",
        "c3",
    ]
    on_m1 = {"f1", "d1", "e1", "d3", "a3", "c3"}
    rows = [(*step, "m1" if step in on_m1 else "m2", None) for step in steps]
    scenario = scenario_of([(*row, 1) for row in rows], buffers={"places": 2, "store": False})
    assert_finds_room(scenario.shop, plan_of([(*row, i) for i, row in enumerate(rows)]))

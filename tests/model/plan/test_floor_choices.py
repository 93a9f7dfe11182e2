"""Plans that were made for more or fewer places, operators or fixtures than the shop has."""

import pytest

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.plan.choices import OPEN
from fmssim.model.plan.order import order_of
from fmssim.model.plan.steps import Kind
from tests.builders import plan_of, scenario_of

ROWS = "a 1 m1 - {}; b 1 m1 - {}; a 2 m2 - {}; c 1 m1 - {}"
TRAVEL = {"transport": {"travel": 1}}
ON_FIXTURES = {"parts": {part: {"fixture": "F"} for part in "abc"}}


def order(columns, **settings):
    """Columns are in the order a1, b1, a2, c1; choices in the order a1, a2, b1, c1."""
    shop = scenario_of(ROWS.format(1, 1, 1, 1), **settings).shop
    return order_of(shop, plan_of(ROWS.format(0, 1, 2, 3), **columns))


def test_places_that_the_machines_have_are_kept():
    result = order({"place": [1, 2, 1, 1]}, buffers={"places": 1}, **TRAVEL)
    assert (result.choices.place, result.notes) == ([0, 0, 1, 0], ())


@pytest.mark.parametrize("places", [[1, 3, 1, 1], [1, None, 1, 1]])
def test_places_are_left_open_unless_each_part_has_one_that_there_is(places):
    result = order({"place": places}, buffers={"places": 1}, **TRAVEL)
    assert result.choices.place == [OPEN] * 4
    assert result.notes == (
        "the plan does not give every part one of the buffer places at m1, so places are "
        "reassigned",
    )


def test_places_that_would_deadlock_are_left_open():
    columns = {"place": [1, 1, 1, 1], "part_trip": [0, 1, 2, 3]}
    result = order(columns, buffers={"places": 1}, transport={"travel": 1, "part_agvs": 1})
    assert result.notes == (
        "the plan's buffer places would cause a deadlock, so they are reassigned",
    )


def test_an_order_of_trips_that_needs_more_places_is_left_open():
    buffers, transport = {"places": 0, "store": False}, {"travel": 1, "part_agvs": 1}
    result = order({"part_trip": [0, 1, 2, 3]}, buffers=buffers, transport=transport)
    assert [i for kind, i in result.steps if kind is Kind.PART_TRIP] == [0, 1, 2, 3]
    assert "order of trips or operators needs more buffer places" in result.notes[0]


@pytest.mark.parametrize(
    ("buffers", "reason"),
    [({}, "no machine is ever full"), ({"places": 1, "store": False}, "buffers.store is false")],
)
def test_parts_do_not_go_to_a_store_that_is_not_in_force(buffers, reason):
    result = order({"store": [1, None, None, None]}, buffers=buffers, **TRAVEL)
    assert Kind.RETURN not in {kind for kind, _ in result.steps}
    assert reason in result.notes[0]


@pytest.mark.parametrize(("count", "expected"), [(1, [OPEN] * 4), (3, [0, 0, 1, 1])])
def test_operators_are_left_open_only_if_the_plan_names_more_than_there_are(count, expected):
    result = order({"operator": [1, 2, 1, 2]}, operators=[{"count": count}], setup={"part_load": 1})
    assert result.choices.operator == expected
    assert bool(result.notes) == (count == 1)


def test_with_fewer_fixtures_pallets_are_left_open_too_and_parts_are_put_off():
    columns = {"fixture": [1, 2, 1, 1], "pallet": [1, 2, 1, 1]}
    result = order(columns, fixtures={"F": 1}, pallets=2, **ON_FIXTURES)
    assert result.operations == [0, 1, 2, 3]
    assert result.notes == (
        "the plan does not put every part on one of its fixtures, so pallets and fixtures are "
        "reassigned",
        "postponed until a fixture was free: b (1 in all)",
    )


def test_a_part_with_two_fixtures_is_refused():
    with pytest.raises(
        InputError, match="a has both fixture 1 and fixture 2; give it the same one"
    ):
        order({"fixture": [1, 2, 2, 1]}, fixtures={"F": 2}, **ON_FIXTURES)


def test_a_kind_of_fixture_with_no_unit_rules_out_every_schedule():
    with pytest.raises(NoScheduleError, match=r"a needs the fixture F, but fixtures\.F is 0"):
        order({}, fixtures={"F": 0}, **ON_FIXTURES)

import datetime

import pytest

import fmssim
from fmssim.formats.scenario.inline import scenario_to_data
from fmssim.formats.scenario.loading import scenario_from_data
from fmssim.model.errors import InputError
from fmssim.model.scenario.windows import Window, from_time_zero

ROUTING = [["pin", "1", "m1", "a", 1], ["pin", "2", "m2", "", 1], ["cap", "1", "m3", "b", 5]]
MONDAY = {"start": datetime.datetime(2027, 3, 1, 6), "time_unit": "h"}


def scenario(routing=ROUTING, **keys):
    return scenario_from_data({"routing": routing, **keys}, "s")


def verified(scenario):
    result = fmssim.run(scenario, solver="rule", workers=1)
    assert result.verified
    return result


def test_only_what_is_ordered_is_made_and_parts_have_the_names_of_their_orders():
    lines = [{"order": "W1", "part": "pin", "quantity": 2}, {"order": "W2", "part": "pin"}]
    shop = scenario(orders=lines, machines={"m3": {"count": 2}}).shop
    assert (shop.parts, shop.machines, shop.tools) == (("W1#1", "W1#2", "W2"), ("m1", "m2"), ("a",))
    assert (shop.part_orders, shop.part_products) == (("W1", "W1", "W2"), ("pin",) * 3)


def test_the_lines_of_one_order_are_told_apart_by_product_and_then_by_number():
    lines = [{"order": "W", "part": name} for name in ("pin", "cap", "pin")]
    assert scenario(orders=lines).shop.parts == ("W/pin#1", "W/cap", "W/pin#2")


def test_a_lot_moves_as_one_part_and_the_last_has_the_rest():
    lots = scenario(ROUTING[:2], parts={"pin": {"quantity": 10, "lot": 4}})
    assert lots.shop.part_pieces.tolist() == [4, 4, 2]
    assert lots.shop.option_time.tolist() == [4, 4, 4, 4, 2, 2]
    assert verified(lots).makespan == 14
    assert verified(lots.changed({"parts.pin.lot": "all"})).makespan == 20


def test_each_piece_of_a_lot_wears_its_tools():
    worn = scenario(
        ROUTING[:1],
        parts={"pin": {"quantity": 8, "lot": 4}},
        tooling={"kits": {"a": {"a": 0.5}}},
        tools={"a": {"life": 3, "renew": 7}},
    )
    result = verified(worn)
    assert (result.makespan, result.planned_makespan, result.lower_bound) == (15, 15, 15)
    with pytest.raises(fmssim.NoScheduleError, match="a for 4"):
        verified(worn.changed({"parts.pin.lot": "all"}))


def test_a_key_wins_over_the_order_list_even_at_its_default_and_saving_keeps_the_rest():
    lines = [{"order": name, "part": "pin", "quantity": 4, "weight": 3, "lot": 2} for name in "VW"]
    keyed = scenario(orders=lines, parts={"pin": {"weight": 1}, "W": {"lot": 4}})
    assert [(o.quantity, o.weight, o.lot) for o in keyed.settings.orders] == [(4, 1, 2), (4, 1, 4)]
    assert scenario_from_data(scenario_to_data(keyed), "s") == keyed
    assert len(keyed.changed({"parts.V.lot": 1}).shop.parts) == 5


def test_an_order_for_an_unknown_product_is_refused():
    with pytest.raises(InputError, match=r"W is for 'pins', which .* did you mean 'pin'"):
        scenario(orders=[{"order": "W", "part": "pins"}])


def test_machines_pause_outside_their_hours_and_on_closed_days():
    friday = scenario(
        [["a", "1", "m1", "", 10]],
        start=datetime.datetime(2027, 3, 5, 14),
        time_unit="h",
        calendar={"open": ["Mon-Fri 06:00-22:00"]},
    )
    assert verified(friday).makespan == 66
    assert friday.shop.when(66) == "66 (Mon 2027-03-08 08:00)"
    holidays = [datetime.date(2027, 3, 8), "2027-03-09..2027-03-10", "2026-12-24"]
    assert verified(friday.changed({"calendar.closed": holidays})).makespan == 66 + 72
    assert verified(friday.changed({"machines.m1.open": "daily"})).makespan == 10


def test_a_due_day_lasts_to_its_end_and_an_earlier_release_is_time_0():
    day = datetime.date(2027, 3, 2)
    parts = {
        "pin": {"release": day, "due": day},
        "cap": {"release": "2027-02-01", "due": "2027-03-01T05:30"},
    }
    dated = scenario(parts=parts, **MONDAY)
    assert list(map(dated.shop.time, [*dated.shop.release, *dated.shop.due])) == [18, 0, 42, -0.5]
    assert scenario_from_data(scenario_to_data(dated), "s") == dated
    assert dated.changed({"start": "2027-03-02T06:30"}).shop.due.tolist() == [35, -50]
    with pytest.raises(InputError, match=r"parts.pin.release: the date 2027-03-02 needs .* start"):
        scenario(parts=parts, time_unit="h")


@pytest.mark.parametrize(
    ("window", "expected"),
    [
        ((-2, 5, 0), [(0, 3, 0)]),
        ((-5, 5, 0), []),
        ((-22, 5, 10), [(0, 3, 0), (8, 5, 10)]),
        ((-20, 5, 10), [(0, 5, 10)]),
    ],
)
def test_a_window_that_began_before_time_0_keeps_its_later_stops(window, expected):
    assert [own[:3] for own in from_time_zero(Window(*window, True))] == expected


def test_travel_is_the_shortest_way_over_the_speed_and_a_new_travel_replaces_it():
    paths = [["LU", "j", 30], ["j", "m1", 20], ["LU", "m1", 80], ["m1", "LU", 10]]
    hall = scenario([["a", "1", "m1", "", 3]], transport={"layout": {"paths": paths}, "speed": 10})
    assert verified(hall).makespan == 8
    assert hall.changed({"transport.speed": 3}).shop.resolution == 1000
    flat = hall.changed({"transport.travel": 1})
    assert (verified(flat).makespan, flat.warnings) == (4, ())
    with pytest.raises(InputError, match="there is no route from m1 to LU"):
        hall.changed({"transport.layout.paths": paths[:3]})

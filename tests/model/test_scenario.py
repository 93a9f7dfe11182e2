import pytest

from fmssim.model.errors import InputError
from fmssim.model.ticks import resolution_of
from tests.builders import paper_example, scenario_of


@pytest.mark.parametrize(
    ("times", "resolution"),
    [([3, 5], 1), ([0.1, 0.2, 30.55], 20), ([1 / 3, 0.5], 6), ([0.1 * 3], 10)],
)
def test_the_resolution_is_the_fewest_ticks_that_make_every_time_whole(times, resolution):
    assert resolution_of(times) == resolution


@pytest.mark.parametrize(
    ("labels", "order"),
    [
        ("10 2", "2 10"),
        ("OP100 OP20", "OP20 OP100"),
        ("turn mill", "turn mill"),
        ("b2 a1", "b2 a1"),
    ],
)
def test_operations_run_in_numeric_order_only_where_labels_differ_in_a_number(labels, order):
    scenario = scenario_of([("p", label, "m1", None, 1) for label in labels.split()])
    assert scenario.shop.operations == tuple(order.split())


def test_a_quantity_makes_copies_that_share_their_dates():
    shop = scenario_of(
        "a 1 m1 - 2; a 2 m2 - 3; b 1 m1 - 4", parts={"a": {"quantity": 2, "release": 1.5}}
    ).shop
    assert shop.parts == ("a#1", "a#2", "b")
    assert [shop.time(t) for t in shop.option_time] == [2, 3, 2, 3, 4]
    assert [shop.time(t) for t in shop.release] == [1.5, 1.5, 0]


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"transport.travl": 1}, "transport.travl: unknown key; did you mean 'travel'"),
        ({"handling": 1}, "did you mean 'transport.handling'"),
        ({"transport.travel": -1}, "transport.travel: -1 is negative"),
        ({"pallets": 1.5}, "pallets: 1.5 is not a count"),
        ({"tools.l9.copies": 2}, "the routing has no tool 'l9'"),
        ({"maintenance.0.start": 3}, "maintenance.0.duration: this key is required"),
        ({"breakdowns.mtbf": 5}, "only one of mtbf .* and mttr .* is set"),
        ({"transport.handling": 1e-9}, "needs a resolution finer than"),
        ({"parts.p1.quantity": 10**9}, "exceed the limit"),
        (
            {"travel": {"stations": ["LU", "m1", "m9"], "times": [[0] * 3] * 3}},
            "unknown station m9",
        ),
    ],
)
def test_a_bad_setting_is_named(values, message):
    with pytest.raises(InputError, match=message):
        paper_example().changed(values)


def test_a_station_that_no_operation_uses_is_only_a_warning():
    table = {"stations": ["LU", "m1", "m9"], "times": [[0, 1, 2], [3, 0, 4], [5, 6, 0]]}
    scenario = scenario_of("p 1 m1 - 1", transport={"travel": table})
    assert "m9" in scenario.warnings[0]
    assert scenario.shop.part_fleet.travel[:2, :2].tolist() == [[0, 3], [1, 0]]


def test_the_ideal_scenario_keeps_the_work_and_the_maintenance():
    window = {"start": 4, "duration": 3}
    kept = {"parts": {"p1": {"due": 9}}, "maintenance": [window]}
    real = paper_example(transport={"travel": 2}, setup={"part_load": 1}, pallets=1, **kept)
    assert real.ideal().lifted() == paper_example(**kept).lifted()


def test_a_notebook_shows_names_as_text():
    assert "&lt;b&gt;" in paper_example(name="<b>")._repr_html_()

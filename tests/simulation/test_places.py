import pytest

from fmssim.model.errors import NoScheduleError
from tests.random_cases import CONTROLS
from tests.simulation.runs import run, starts, trips

CROSSING = "p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m2 - 3; p2 2 m1 - 3"
SIDE_BY_SIDE = "p1 1 m1 - 0; p2 1 m2 - 1; p1 2 m2 - 2; p2 2 m1 - 3"
BLOCKING = {"places": 0, "store": False}
TWO_FIXTURES = {
    "parts": {"p1": {"fixture": "F"}, "p2": {"fixture": "F"}, "p3": {"fixture": "G"}},
    "fixtures": {"F": 1, "G": 1},
}

each_control = pytest.mark.parametrize(
    "control", [{key.split(".")[1]: value for key, value in own.items()} for own in CONTROLS]
)


@pytest.mark.parametrize("part_agvs", [0, 1, "unlimited"])
def test_trips_that_take_no_time_are_recorded_and_need_no_vehicle(part_agvs):
    transport = {"part_agvs": part_agvs, "return_parts": True}
    schedule = run("p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m1 - 1", buffers=BLOCKING, transport=transport)
    assert trips(schedule) == [
        (None, "p1", "LU", "m1", 0, 0),
        (None, "p1", "m1", "m2", 3, 3),
        (None, "p2", "LU", "m1", 3, 3),
    ]


@each_control
def test_a_place_is_free_from_the_start_of_the_trip_that_takes_its_part_away(control):
    transport = {"travel": 2, "return_parts": True}
    schedule = run(
        "p1 1 m1 - 3; p2 1 m1 - 1", buffers=BLOCKING, transport=transport, control=control
    )
    assert trips(schedule)[1:3] == [(None, "p1", "m1", "LU", 5, 7), (None, "p2", "LU", "m1", 5, 7)]


@each_control
def test_a_finished_part_goes_to_the_store_to_make_room(control):
    settings = {"buffers": {"places": 0}, "transport": {"travel": 1}, "control": control}
    assert trips(run(CROSSING, SIDE_BY_SIDE, **settings))[2:] == [
        (None, "p2", "m2", "LU", 4, 5),
        (None, "p1", "m1", "m2", 4, 5),
        (None, "p2", "LU", "m1", 5, 6),
    ]


@each_control
def test_every_control_keeps_the_plans_order_of_places(control):
    settings = {"buffers": BLOCKING, "parts": {"p1": {"release": 4}}, "control": control}
    assert starts(run("p1 1 m1 - 3; p2 1 m1 - 1", **settings)) == {"p1.1": 4, "p2.1": 7}


@each_control
def test_every_control_keeps_a_planned_visit_to_the_store(control):
    schedule = run(
        "p1 1 m1 - 1; p1 2 m1 - 1; p2 1 m2 - 1",
        "p1 1 m1 - 0; p1 2 m1 - 1; p2 1 m2 - 2",
        columns={"store": [1, None, None]},
        buffers={"places": 0},
        transport={"travel": 1},
        control=control,
    )
    assert starts(schedule)["p1.2"] == 4


@pytest.mark.parametrize(("places", "second"), [("unlimited", 0), (0, 7)])
def test_under_priority_control_pallets_keep_their_order_only_with_limited_places(places, second):
    schedule = run(
        "p1 1 m1 - 3; p2 1 m2 - 1",
        pallets=1,
        buffers={"places": places, "store": False},
        parts={"p1": {"release": 4}},
        control={"sequence": "priority"},
    )
    assert starts(schedule)["p2.1"] == second


@pytest.mark.parametrize(("vehicles", "second_trip"), [("plan", 5), ("fifo", 7)])
def test_under_a_vehicle_rule_a_part_calls_only_once_it_has_its_place(vehicles, second_trip):
    transport, control = {"travel": 2, "part_agvs": 1}, {"vehicles": vehicles}
    schedule = run(
        "p1 1 m1 - 3; p2 1 m1 - 1", buffers=BLOCKING, transport=transport, control=control
    )
    assert trips(schedule)[-1][1:5] == ("p2", "LU", "m1", second_trip)


@each_control
def test_a_part_with_another_fixture_passes_one_that_waits(control):
    rows = "p1 1 m1 - 1; p1 2 m2 - 5; p2 1 m1 - 1; p3 1 m1 - 1"
    plan = "p1 1 m1 - 0; p2 1 m1 - 1; p3 1 m1 - 2; p1 2 m2 - 3"
    schedule = run(rows, plan, pallets=2, control=control, **TWO_FIXTURES)
    assert starts(schedule) == {"p1.1": 0, "p1.2": 1, "p3.1": 1, "p2.1": 6}
    assert {record.fixture for record in schedule.operation_records} == {1}


def test_a_stuck_run_names_the_places_and_fixtures_that_parts_wait_for():
    windows = [{"start": 1, "duration": 1, "every": 3}]
    with pytest.raises(NoScheduleError) as raised:
        run(
            "p1 1 m1 - 5; p2 1 m2 - 1; p3 1 m1 - 1",
            buffers=BLOCKING,
            maintenance=windows,
            **TWO_FIXTURES,
        )
    assert str(raised.value).splitlines()[2:] == [
        "  p2 operation 1 waits for the fixture F (held for p1 operation 1)",
        "  p3 operation 1 waits for a buffer place at m1 (held for p1 operation 1)",
    ]

import pytest

from tests.simulation.runs import line, run, starts, trips

TWO_PARTS = "p1 1 m1 - 5; p2 1 m2 - 5"
ONE_AGV = {"travel": 4, "part_agvs": 1}


def test_a_vehicle_drives_back_empty_and_handles_only_loads():
    assert trips(run(TWO_PARTS, transport=ONE_AGV | {"handling": 1})) == [
        (1, "p1", "LU", "m1", 0, 6),
        (1, None, "m1", "LU", 6, 10),
        (1, "p2", "LU", "m2", 10, 16),
    ]


def test_a_table_is_read_from_row_to_column_and_never_shortened():
    table = {"stations": ["LU", "m1", "m2"], "times": [[0, 1, 50], [7, 0, 1], [3, 1, 0]]}
    transport = {"travel": table, "part_agvs": 1, "scale": 0.5}
    assert [trip[4:] for trip in trips(run(TWO_PARTS, transport=transport))] == [
        (0, 0.5),
        (0.5, 4),
        (4, 29),
    ]


@pytest.mark.parametrize(
    ("vehicles", "pick_up", "waiting_since"), [("plan", 20, 8), ("fifo", 24, 24)]
)
def test_only_under_the_plan_does_a_vehicle_set_off_early(vehicles, pick_up, waiting_since):
    schedule = run(
        TWO_PARTS, transport=ONE_AGV, parts={"p2": {"release": 20}}, control={"vehicles": vehicles}
    )
    last = schedule.trip_records[-1]
    assert (last.start, last.waiting_since) == (pick_up, waiting_since)


@pytest.mark.parametrize(("vehicles", "start"), [("plan", 22), ("fifo", 4)])
def test_only_under_the_plan_does_a_ready_part_wait_its_turn(vehicles, start):
    schedule = run(
        TWO_PARTS, transport=ONE_AGV, parts={"p1": {"release": 10}}, control={"vehicles": vehicles}
    )
    assert starts(schedule)["p2.1"] == start


def test_a_full_plan_orders_a_vehicles_trips():
    columns = {"part_vehicle": [2, 2], "part_trip": [2, 1]}
    schedule = run(TWO_PARTS, TWO_PARTS, columns=columns, transport=ONE_AGV | {"part_agvs": 3})
    assert [trip[:2] for trip in trips(schedule)] == [(2, "p2"), (2, None), (2, "p1")]


def test_a_trip_queued_for_a_busy_vehicle_holds_up_no_open_trip():
    rows = TWO_PARTS + "; p3 1 m3 - 5"
    columns = {"part_vehicle": [1, 1, None]}
    schedule = run(rows, rows, columns=columns, transport=ONE_AGV | {"part_agvs": 2})
    assert starts(schedule) == {"p1.1": 4, "p2.1": 12, "p3.1": 4}


def test_an_open_trip_takes_the_nearest_of_the_vehicles_that_come_free_together():
    table = {"stations": ["LU", "m1", "m2"], "times": [[0, 2, 2], [9, 0, 1], [3, 1, 0]]}
    schedule = run(TWO_PARTS + "; p3 1 m1 - 1", transport={"travel": table, "part_agvs": 2})
    assert trips(schedule)[-1] == (2, "p3", "LU", "m1", 5, 7)


def test_a_trip_of_no_length_still_needs_a_vehicle():
    schedule = run(TWO_PARTS, transport={"travel": line(LU=0, m1=3, m2=0), "part_agvs": 1})
    assert trips(schedule)[-1] == (1, "p2", "LU", "m2", 6, 6)


def test_where_moving_takes_no_time_there_are_no_trips_and_no_vehicle_is_needed():
    transport = {"part_agvs": 0, "tool_agvs": 0, "return_parts": True}
    schedule = run("p1 1 m1 l1 5; p1 2 m2 l1 5", transport=transport)
    assert (schedule.makespan, schedule.trip_records) == (10, ())


def test_a_fleet_without_work_may_be_empty():
    assert run(TWO_PARTS, transport={"travel": 4, "tool_agvs": 0}).makespan == 9

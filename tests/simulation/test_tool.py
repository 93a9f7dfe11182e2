from tests.simulation.runs import line, run, starts, times, trips

TWO_COPIES = {"l1": {"copies": 2}}


def copies(schedule):
    return {record.part: record.copy for record in schedule.operation_records}


def test_a_tool_makes_no_trip_between_two_operations_on_one_machine():
    schedule = run("p1 1 m1 l1 1; p2 1 m1 l1 1", transport={"travel": 2, "tool_agvs": 1})
    assert trips(schedule, "tool") == [(1, "l1", "crib", "m1", 0, 2)]


def test_a_tool_travels_ahead_of_its_part():
    schedule = run(
        "p1 1 m1 l1 1; p2 1 m2 l1 1", transport={"travel": 2}, parts={"p2": {"release": 9}}
    )
    assert trips(schedule, "tool")[1] == (None, "l1", "m1", "m2", 3, 5)


def test_tools_start_at_load_unload_where_there_is_no_crib():
    schedule = run("p1 1 m1 l1 1", transport={"travel": line(LU=0, m1=3)})
    assert trips(schedule, "tool") == [(None, "l1", "LU", "m1", 0, 3)]


def test_each_preloaded_copy_starts_at_its_first_machine():
    transport = {"tool_travel": 9, "tool_agvs": 1, "tools_preloaded": True}
    schedule = run("p1 1 m1 l1 5; p2 1 m2 l1 5", transport=transport, tools=TWO_COPIES)
    assert (schedule.makespan, schedule.trip_records) == (5, ())


def test_an_open_request_takes_the_first_copy_to_come_free():
    schedule = run("p1 1 m1 l1 9; p2 1 m2 l1 2; p3 1 m3 l1 1", tools=TWO_COPIES)
    assert copies(schedule) == {"p1": 1, "p2": 2, "p3": 2}
    assert starts(schedule)["p3.1"] == 2


def test_of_copies_that_come_free_together_the_nearest_is_taken():
    schedule = run(
        "p1 1 m1 l1 5; p2 1 m2 l1 1; p3 1 m3 l1 1",
        tools=TWO_COPIES,
        transport={"tool_travel": line(crib=0, m1=1, m2=5, m3=6)},
    )
    assert copies(schedule) == {"p1": 1, "p2": 2, "p3": 2}


def test_the_copy_in_the_spindle_is_nearest_even_where_moving_is_free():
    schedule = run(
        "p1 1 m1 l1 1; p2 1 m2 l1 1; p3 1 m2 l1 1", tools=TWO_COPIES, setup={"tool_change": 2}
    )
    assert times(schedule)["p3.1"] == (3, 3, 4)


def test_a_named_copy_is_waited_for_while_another_lies_idle():
    rows = "p1 1 m1 l1 5; p2 1 m2 l1 5"
    schedule = run(rows, rows, columns={"copy": [2, 2]}, tools=TWO_COPIES)
    assert (schedule.makespan, copies(schedule)) == (10, {"p1": 2, "p2": 2})


def test_a_vehicle_skips_the_trip_of_an_open_copy_that_is_already_there():
    schedule = run(
        "p1 1 m1 l1 1; p2 1 m2 l1 20; p3 1 m1 l1 1; p4 1 m3 l2 1",
        tools=TWO_COPIES,
        transport={"tool_travel": 2, "tool_agvs": 1},
    )
    loaded = [(trip[1], trip[3], trip[5]) for trip in trips(schedule, "tool") if trip[1]]
    assert loaded == [("l1", "m1", 2), ("l1", "m2", 6), ("l2", "m3", 10)]

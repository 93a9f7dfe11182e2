from tests.simulation.runs import run, starts, times, trips


def test_a_part_starts_at_load_unload_and_not_before_its_release():
    schedule = run("p1 1 m1 - 5", transport={"travel": 4}, parts={"p1": {"release": 2}})
    assert trips(schedule) == [(None, "p1", "LU", "m1", 2, 6)]
    assert starts(schedule) == {"p1.1": 6}


def test_a_part_is_loaded_again_only_if_something_came_between():
    rows = "p1 1 m1 - 1; p1 2 m1 - 1; p1 3 m1 - 1; p2 1 m1 - 1"
    schedule = run(
        rows, "p1 1 m1 - 1; p1 2 m1 - 2; p2 1 m1 - 3; p1 3 m1 - 4", setup={"part_load": 2}
    )
    assert times(schedule) == {
        "p1.1": (0, 2, 3),
        "p1.2": (3, 3, 4),
        "p2.1": (4, 6, 7),
        "p1.3": (7, 9, 10),
    }


def test_the_next_part_in_the_routing_is_not_taken_for_the_one_on_the_machine():
    assert run("p1 1 m1 - 1; p2 1 m1 - 1", setup={"part_load": 2}).makespan == 6


def test_a_part_that_comes_back_to_a_machine_pays_both_setups_again():
    schedule = run(
        "p1 1 m1 l1 1; p1 2 m2 l1 1; p1 3 m1 l1 1",
        setup={"part_load": 2, "tool_change": 9},
        tools={"l1": {"change": 3}},
    )
    assert times(schedule) == {"p1.1": (0, 5, 6), "p1.2": (6, 11, 12), "p1.3": (12, 17, 18)}


def test_options_that_are_not_chosen_cost_nothing():
    schedule = run(
        "p1 1 m1 l1 1; p1 1 m2 l2 1", "p1 1 m2 l2 1", tools={"l1": {"change": 7, "copies": 0}}
    )
    assert times(schedule) == {"p1.1": (0, 0, 1)}


def test_an_operation_of_no_length_takes_its_turn():
    schedule = run("p1 1 m1 l1 5; p2 1 m2 l1 0; p3 1 m2 - 1")
    assert starts(schedule) == {"p1.1": 0, "p2.1": 5, "p3.1": 5}


def test_a_pallet_is_held_until_its_part_is_back():
    transport = {"travel": 2, "return_parts": True}
    schedule = run("p1 1 m1 - 1; p2 1 m2 - 1", pallets=1, transport=transport)
    assert starts(schedule) == {"p1.1": 2, "p2.1": 7}
    assert schedule.makespan == 10

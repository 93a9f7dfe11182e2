import pytest

from tests.simulation.runs import line, run, starts, trips

PRIORITY = {"sequence": "priority"}
LATE_P1 = {"p1": {"release": 10}}


@pytest.mark.parametrize(("sequence", "start"), [("strict", 11), ("priority", 0)])
@pytest.mark.parametrize(
    ("rows", "pallets"),
    [
        ("p1 1 m1 - 1; p2 1 m1 - 1", "unlimited"),
        ("p1 1 m1 l1 1; p2 1 m2 l1 1", "unlimited"),
        ("p1 1 m1 - 1; p2 1 m2 - 1", 1),
    ],
    ids=["machine", "tool", "pallet"],
)
def test_only_strict_control_keeps_a_resource_for_a_late_part(rows, pallets, sequence, start):
    schedule = run(rows, pallets=pallets, parts=LATE_P1, control={"sequence": sequence})
    assert starts(schedule)["p2.1"] == start


@pytest.mark.parametrize(("first", "second"), [("p1", "p2"), ("p2", "p1")])
def test_of_two_parts_that_finish_at_one_instant_the_better_gets_the_machine(first, second):
    schedule = run(
        "p1 1 m1 - 2; p1 2 m3 - 1; p2 1 m2 - 2; p2 2 m3 - 1",
        f"p1 1 m1 - 1; p2 1 m2 - 2; {first} 2 m3 - 3; {second} 2 m3 - 4",
        control=PRIORITY,
    )
    assert (starts(schedule)[f"{first}.2"], starts(schedule)[f"{second}.2"]) == (2, 3)


def test_a_machine_is_not_held_for_an_operation_whose_tool_is_busy():
    schedule = run("p1 1 m1 l1 5; p2 1 m2 l1 1; p3 1 m2 l2 1", control=PRIORITY)
    assert starts(schedule) == {"p1.1": 0, "p3.1": 0, "p2.1": 5}


def test_a_copy_is_not_held_for_an_operation_whose_machine_is_busy():
    schedule = run("p1 1 m1 - 5; p2 1 m1 l1 1; p3 1 m2 l1 1", control=PRIORITY)
    assert starts(schedule) == {"p1.1": 0, "p3.1": 0, "p2.1": 5}


def test_under_priority_a_copy_is_fetched_once_its_part_has_arrived():
    schedule = run("p1 1 m1 l1 5", transport={"travel": 4}, control=PRIORITY)
    assert trips(schedule, "tool") == [(None, "l1", "crib", "m1", 4, 8)]


def test_a_free_pallet_goes_to_the_best_released_part_not_the_one_that_waited_longest():
    schedule = run(
        "p1 1 m1 - 1; p2 1 m2 - 5; p3 1 m3 - 1",
        pallets=1,
        parts={"p1": {"release": 5}},
        control=PRIORITY,
    )
    assert starts(schedule) == {"p2.1": 0, "p1.1": 5, "p3.1": 6}


@pytest.mark.parametrize(("sequence", "noted"), [("strict", 1), ("priority", 0)])
def test_a_part_is_put_off_until_a_pallet_is_free(sequence, noted):
    schedule = run(
        "p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m2 - 3",
        "p1 1 m1 - 1; p2 1 m2 - 2; p1 2 m2 - 3",
        pallets=1,
        control={"sequence": sequence},
    )
    assert starts(schedule) == {"p1.1": 0, "p1.2": 3, "p2.1": 6}
    assert sum("postponed" in note and "p2" in note for note in schedule.notes) == noted


def test_priority_control_ignores_named_copies_unless_tools_stay():
    rows, settings = "p1 1 m1 l1 5; p2 1 m2 l1 5", {"tools": {"l1": {"copies": 2}}}
    free = run(rows, rows, columns={"copy": [2, 2]}, control=PRIORITY, **settings)
    settings["policy"] = "part-movement"
    bound = run(rows, rows, columns={"copy": [2, 1]}, control=PRIORITY, **settings)
    assert {r.part: r.copy for r in free.operation_records} == {"p1": 1, "p2": 2}
    assert {r.part: r.copy for r in bound.operation_records} == {"p1": 2, "p2": 1}


def test_under_priority_all_free_pallets_are_given_out_at_once():
    schedule = run("p1 1 m1 - 5; p2 1 m2 - 5; p3 1 m3 - 5", pallets=2, control=PRIORITY)
    assert starts(schedule) == {"p1.1": 0, "p2.1": 0, "p3.1": 5}


def test_pallets_go_in_the_order_of_the_parts_even_if_a_later_parts_tool_is_fetched_first():
    rows = "p1 1 m1 l1 1; p2 1 m2 l2 1"
    transport = {"tool_travel": 1, "tool_agvs": 1}
    schedule = run(rows, rows, columns={"tool_trip": [2, 1]}, pallets=1, transport=transport)
    assert starts(schedule) == {"p1.1": 3, "p2.1": 4}


def test_at_one_instant_pallets_are_given_out_before_machines():
    schedule = run(
        "p1 1 m1 - 1; p2 1 m2 - 2; p2 2 m1 - 1; p3 1 m3 - 2",
        "p1 1 m1 - 1; p2 1 m2 - 2; p2 2 m1 - 3; p3 1 m3 - 4",
        pallets=2,
        parts={"p1": {"release": 1}},
        control=PRIORITY,
    )
    assert (starts(schedule)["p1.1"], starts(schedule)["p2.2"]) == (2, 3)


def test_at_one_instant_part_agvs_are_given_out_before_machines():
    schedule = run(
        "p1 1 m1 - 1; p2 1 m1 - 2; p2 2 m1 - 1",
        "p2 1 m1 - 1; p1 1 m1 - 2; p2 2 m1 - 3",
        transport={"travel": line(LU=0, m1=0, crib=1), "part_agvs": 1},
        parts={"p1": {"release": 2}},
        control=PRIORITY,
    )
    assert starts(schedule) == {"p2.1": 0, "p1.1": 2, "p2.2": 3}


def test_at_one_instant_tool_agvs_are_given_out_after_machines_and_copies():
    schedule = run(
        "p1 1 m1 l1 1; p2 1 m2 l2 1",
        "p2 1 m2 l2 1; p1 1 m1 l1 2",
        transport={"tool_travel": 1, "tool_agvs": 1},
        control=PRIORITY,
    )
    assert starts(schedule) == {"p1.1": 1, "p2.1": 3}

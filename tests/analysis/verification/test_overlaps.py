"""One long activity covers several short ones, and each overlap is reported."""

import pytest

from fmssim.analysis import verify
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of

THREE_MACHINES = "A 1 m1 {0} 10; B 1 m2 {0} 1; C 1 m3 {0} 1"
COVERED = "A 1 m1 {0} 0 10 {1}; B 1 m2 {0} 2 3 {1}; C 1 m3 {0} 5 6 {1}"


def messages(routing, text, **settings):
    found = verify(scenario_of(routing, **settings), schedule_of(*text.split("|")))
    return [violation.message for violation in found]


def test_on_a_machine():
    assert messages(
        "A 1 m - 10; B 1 m - 1; C 1 m - 1", "A 1 m - 0 10; B 1 m - 2 3; C 1 m - 5 6"
    ) == [
        "machine m runs A operation 1 (0-10) and B operation 1 (2-3) at once",
        "machine m runs A operation 1 (0-10) and C operation 1 (5-6) at once",
    ]


def test_on_a_tool_copy():
    assert messages(THREE_MACHINES.format("l1"), COVERED.format("l1", "")) == [
        "tool l1 is on m1 (A operation 1, 0-10) and on m2 (B operation 1, 2-3) at once",
        "tool l1 is on m1 (A operation 1, 0-10) and on m3 (C operation 1, 5-6) at once",
    ]


def test_on_copies_that_are_not_named():
    found = messages(
        THREE_MACHINES.format("l1") + "; D 1 m4 l1 9",
        COVERED.format("l1", "") + "; D 1 m4 l1 0 9",
        tools={"l1": {"copies": 2}},
    )
    both = "tool l1 has 2 copies, but is on m4 (D operation 1, 0-9), on m1 (A operation 1, 0-10)"
    assert found == [
        f"{both} and on m2 (B operation 1, 2-3) at once",
        f"{both} and on m3 (C operation 1, 5-6) at once",
    ]


def test_within_a_part():
    assert messages(
        "A 1 m1 - 10; A 2 m2 - 1; A 3 m3 - 1", "A 1 m1 - 0 10; A 2 m2 - 2 3; A 3 m3 - 5 6"
    ) == [
        "A operation 2 (m2, 2-3) starts before A operation 1 (m1, 0-10) ends",
        "A operation 3 (m3, 5-6) starts before A operation 1 (m1, 0-10) ends",
    ]


def test_within_a_part_whose_last_operation_is_the_long_one():
    assert sorted(
        messages("A 1 m1 - 1; A 2 m2 - 1; A 3 m3 - 10", "A 1 m1 - 2 3; A 2 m2 - 5 6; A 3 m3 - 0 10")
    ) == [
        "A operation 3 (m3, 0-10) starts before A operation 1 (m1, 2-3) ends",
        "A operation 3 (m3, 0-10) starts before A operation 2 (m2, 5-6) ends",
    ]


def test_an_operation_that_comes_after_the_rest_of_its_part_is_reported_once():
    assert messages(
        "A 1 m1 - 1; A 2 m2 - 1; A 3 m3 - 1", "A 1 m1 - 8 9; A 2 m2 - 2 3; A 3 m3 - 5 6"
    ) == ["A operation 2 (m2, 2-3) starts before A operation 1 (m1, 8-9) ends"]


@pytest.mark.parametrize(
    ("column", "text"),
    [
        ("pallet=1", "pallet 1 holds A (0-10) and {} at once"),
        ("", "A (0-10) and {} are in progress at once, but the cell has 1 pallet"),
    ],
)
def test_on_a_pallet(column, text):
    found = messages(THREE_MACHINES.format("-"), COVERED.format("-", column), pallets=1)
    assert found == [text.format("B (2-3)"), text.format("C (5-6)")]


@pytest.mark.parametrize(
    ("trips", "text"),
    [
        (
            "| part 1 A LU m1 0 10; part 1 B LU m2 2 3; part 1 C LU m3 5 6",
            "part AGV 1 makes the trip of part A (LU to m1, 0-10) and the trip of part {} ",
        ),
        ("", "part A and part {} must be in transit"),
    ],
)
def test_on_a_vehicle(trips, text):
    travel = {"stations": ["LU", "m1", "m2", "m3"], "times": [[0, 10, 1, 1]] * 4}
    found = messages(
        "A 1 m1 - 1; B 1 m2 - 1; C 1 m3 - 1",
        "A 1 m1 - 10 11; B 1 m2 - 3 4; C 1 m3 - 6 7" + trips,
        transport={"travel": travel, "part_agvs": 1},
        parts={"B": {"release": 2}, "C": {"release": 5}},
    )
    for message, part in zip(found, "BC", strict=True):
        assert message.startswith(text.format(part))


def test_when_setups_are_added():
    found = messages(
        "A 1 m1 l1 1; B 1 m1 - 1; C 1 m1 - 1",
        "A 1 m1 l1 10 11; B 1 m1 - 2 3; C 1 m1 - 5 6",
        setup={"tool_change": 10},
    )
    for message, part in zip(found, "BC", strict=True):
        assert "no time for setup" in message
        assert f"{part} operation 1" in message


@pytest.mark.parametrize(
    ("text", "faults"),
    [
        ("0 10", "runs into the maintenance of 2-4 and 7-9"),
        ("3 13", "starts during the maintenance of 2-4 and runs into the maintenance of 7-9"),
    ],
)
def test_over_maintenance_windows(text, faults):
    windows = [{"start": 2, "duration": 2}, {"start": 7, "duration": 2}]
    (message,) = messages("A 1 m - 10", f"A 1 m - {text}", maintenance=windows)
    assert message.endswith(faults)


def test_a_long_list_of_windows_is_cut_short():
    windows = [{"start": 2, "duration": 1, "every": 5}]
    (message,) = messages("A 1 m - 100", "A 1 m - 0 100", maintenance=windows)
    assert message.endswith("2-3, 7-8, 12-13, 17-18, 22-23 and 15 more")


def test_every_break_that_is_not_listed_is_named():
    windows = [{"start": 2, "duration": 1, "every": 5, "pauses": True}]
    assert messages("A 1 m - 7", "A 1 m - 0 9 ||", maintenance=windows) == [
        "the break of 2-3 and 7-8 on m is not listed"
    ]


def test_two_operations_that_share_part_machine_and_tool_are_reported_once():
    (message,) = messages("A 1 m l1 3; A 2 m l1 3", "A 1 m l1 0 3; A 2 m l1 2 5")
    assert message.startswith("A operation 2 (m, 2-5) starts before")


def test_one_operation_is_reported_with_each_resource_that_it_blocks():
    found = verify(
        scenario_of("A 1 m1 l1 10; B 1 m1 - 1; C 1 m2 l1 1"),
        schedule_of("A 1 m1 l1 0 10; B 1 m1 - 2 3; C 1 m2 l1 5 6"),
    )
    assert [violation.rule for violation in found] == ["machine", "tool"]


@pytest.mark.parametrize(("machine", "pallets", "count"), [("m", "unlimited", 59), ("m{}", 20, 40)])
def test_each_holder_too_many_gets_one_short_message(machine, pallets, count):
    rows = [f"p{i} 1 {machine.format(i)} -" for i in range(60)]
    found = messages(
        ";".join(f"{row} 5" for row in rows),
        ";".join(f"{row} 0 5" for row in rows),
        pallets=pallets,
    )
    assert len(found) == count
    assert "p59" in found[-1]
    assert max(map(len, found)) < 130


def test_a_cell_without_pallets_gets_one_message():
    assert messages(THREE_MACHINES.format("-"), COVERED.format("-", ""), pallets=0) == [
        "A (0-10) needs a pallet, but the cell has none"
    ]

"""Records that cannot be true."""

import datetime

import pytest

from fmssim.analysis import history
from fmssim.model.errors import InputError
from fmssim.model.record import Record
from tests.analysis.records import past_of
from tests.analysis.schedules import schedule_of
from tests.builders import scenario_of

ROWS = "a 1 m1 l1 2; a 2 m2 - 2; b 1 m1 - 2; b 1 m2 l1 2; b 2 m2 - 2; c 1 m1 - 1"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            "z 1 m1 - 0 1; z 2 m1 - 1 2",
            "row 2: the scenario has no part 'z'; use one of a, b, c. If it",
        ),
        ("a 7 m1 - 0 1", "row 2: a has no operation '7'; use one of 1, 2"),
        ("a 1 m11 - 0 1", "row 2: the scenario has no machine 'm11'; did you mean 'm1'?"),
        ("a 1 m2 l1 0 1", "row 2: a operation 1 ran on m2, but the routing allows m1; correct"),
        ("a 1 m1 l9 0 1", "row 2: a operation 1 ran on m1 with l9, but the routing allows l1"),
        ("a 1 m1 l1 3 1", "row 2: a operation 1 ends at 1, before it starts at 3; correct the end"),
        ("a 1 m1 l1 -3 1", "row 2: a operation 1 starts at -3, before time 0"),
        ("a 1 m1 l1 1 3 setup=2", "row 2: a operation 1 starts at 1, before its setup does at 2"),
        ("c 1 m1 - 1 3 changeover_start=0", "row 2: the changeover for c operation 1 does not lie"),
        ("c 1 m1 - 0 1; c 1 m1 - 2 3", "row 3: c operation 1 is listed twice, first in row 2"),
        ("a 2 m2 - 0 1", "row 2: a operation 2 starts at 0, but its operation 1 has not begun"),
        (
            "a 2 m2 - 0 1; a 1 m1 l1 4 5",
            "row 2: a operation 2 starts at 0, before a operation 1 (row 3) does at 4",
        ),
        (
            "a 1 m1 l1 0 5; a 2 m2 - 4 6",
            "row 3: a operation 2 starts at 4, but a operation 1 (row 2) does not end until 5",
        ),
        (
            "a 1 m1 l1 0 -1; a 2 m2 - 8 9",
            "row 3: a operation 2 starts at 8, but a operation 1 (row 2) has no end; give its end",
        ),
        (
            "c 1 m1 - 0 -1; b 1 m1 - 8 9",
            "row 3: b operation 1 starts on m1 at 8, but c operation 1 (row 2) has no end",
        ),
        (
            "c 1 m1 - 0 5; b 1 m1 - 12 14 changeover_start=4 changeover_end=6",
            "the changeover for b operation 1 starts on m1 at 4, but c operation 1 (row 2) does",
        ),
        (
            "a 1 m1 l1 0 5; b 1 m2 l1 4 6",
            "row 3: b operation 1 starts at 4 with tool l1, of which the cell has 1 copy, but on "
            "m1 a operation 1 (row 2) does not end until 5; correct one of these times, or "
            "raise tools",
        ),
    ],
)
def test_a_fault_has_one_message_with_its_row(rows, message):
    with pytest.raises(InputError) as error:
        past_of(scenario_of(ROWS), rows, 10)
    assert str(error.value).startswith(f"record.csv: {message}")


def test_all_faults_come_at_once_and_a_long_operation_overlaps_each_that_it_covers():
    rows = "c 1 m1 - 0 9; a 1 m1 l1 1 2; z 1 m1 - 0 1; b 1 m1 - 4 5"
    with pytest.raises(InputError) as error:
        past_of(scenario_of(ROWS, pallets=1), rows, 10)
    heading, *lines = str(error.value).splitlines()
    assert heading == "record.csv: 4 problems"
    assert [line.split(":")[0].strip() for line in lines[:3]] == ["row 3", "row 4", "row 5"]
    assert "a and b are in progress at 10, but the cell has 1 pallet;" in lines[3]


def test_more_parts_under_way_than_fixtures():
    scenario = scenario_of(ROWS, fixtures={"F": 1}, parts={n: {"fixture": "F"} for n in "ab"})
    with pytest.raises(InputError, match=r"the cell has 1 fixture F; .* raise fixtures\.F"):
        past_of(scenario, "a 1 m1 l1 0 1; b 1 m1 - 1 2", 3)


def test_parts_that_have_no_place_anywhere():
    scenario = scenario_of(
        "p 1 m1 - 1; p 2 m2 - 1",
        buffers={"places": 0, "store": False},
        parts={"p": {"quantity": 3}},
    )
    with pytest.raises(InputError, match="at m1 at 4, but it has space for 1 part"):
        past_of(scenario, "p#1 1 m1 - 0 1; p#2 1 m1 - 1 2; p#3 1 m1 - 2 3", 4)


def test_a_trip_during_an_operation_of_its_part():
    schedule = schedule_of("p 1 m1 - 2 6", "part - p LU m1 0 2; part - p m1 m2 4 6")
    scenario = scenario_of("p 1 m1 - 4; p 2 m2 - 1", transport={"travel": 2})
    with pytest.raises(InputError, match="the trip of part p from m1 at 4 overlaps its other work"):
        history(scenario, Record(schedule), 5)


def test_messages_have_dates_where_the_scenario_has_a_start():
    scenario = scenario_of(ROWS, start=datetime.datetime(2027, 3, 1, 6), time_unit="h")
    with pytest.raises(InputError, match=r"ends at 1 \(Mon 2027-03-01 07:00\), before"):
        past_of(scenario, "c 1 m1 - 3 1", 10)


@pytest.mark.parametrize("at", [-1, float("nan"), float("inf")])
def test_the_present_is_a_time_from_zero_up(at):
    with pytest.raises(InputError, match="give a time of 0 or more"):
        past_of(scenario_of(ROWS), "c 1 m1 - 0 1", at)

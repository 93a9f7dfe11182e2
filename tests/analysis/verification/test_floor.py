import pytest

from fmssim.analysis import unchecked, verify
from fmssim.simulation import simulate
from tests.analysis.schedules import in_finer_ticks, schedule_of
from tests.analysis.verification.floor_cases import SIDE_BY_SIDE, VALID, read
from tests.analysis.verification.floor_faults import BROKEN
from tests.builders import scenario_of
from tests.floor_examples import each_example


@pytest.mark.parametrize("case", VALID)
def test_a_valid_schedule_passes_in_any_ticks(case):
    scenario, schedule = read(case)
    assert verify(scenario, schedule) == verify(scenario, in_finer_ticks(schedule, 3)) == []


@pytest.mark.parametrize(("case", "old", "new", "rule", "words"), BROKEN)
def test_one_fault_gives_one_violation_of_its_rule(case, old, new, rule, words):
    found = verify(*read(case, old, new))
    assert [violation.rule for violation in found] == [rule]
    assert words in str(found[0])


@each_example
def test_a_worked_example_is_valid_and_fully_checked(example):
    schedule = simulate(example.scenario, example.plan)
    assert verify(example.scenario, schedule) == unchecked(example.scenario, schedule) == []


def test_three_full_machines_cannot_rotate_their_parts():
    (found,) = verify(*read("unlisted rotation", machines={}))
    assert found.message == (
        "a (m1 to m2), b (m2 to m3) and c (m3 to m1) would have to swap places by 3, "
        "but a trip can start only if its destination has space"
    )


def test_a_part_cannot_pass_through_a_machine_whose_part_waits_for_its_place():
    routing = "a 1 m1 - 3; a 2 m2 - 0; a 3 m3 - 3; b 1 m2 - 3; b 2 m1 - 3"
    schedule = schedule_of(
        "a 1 m1 - 0 3; b 1 m2 - 0 3; a 2 m2 - 3 3; a 3 m3 - 3 6; b 2 m1 - 3 6",
        "part - a LU m1 0 0; part - b LU m2 0 0; part - a m1 m2 3 3; part - a m2 m3 3 3;"
        "part - b m2 m1 3 3",
    )
    (found,) = verify(scenario_of(routing, buffers={"places": 0, "store": False}), schedule)
    assert "swap places at 3" in found.message


def test_the_store_may_be_used_where_the_places_fit_all_but_not_without_places():
    assert verify(*read("store", buffers={"places": 5})) == []
    assert [found.rule for found in verify(*read("store", buffers={}))] == ["trip"]


@pytest.mark.parametrize("return_trip", ["", "; part - a m1 LU 3 3"])
def test_a_return_that_takes_no_time_may_be_listed_or_not(return_trip):
    scenario = scenario_of(
        "a 1 m1 - 3; b 1 m1 - 3",
        buffers={"places": 0, "store": False},
        transport={"return_parts": True},
    )
    trips = f"part - a LU m1 0 0; part - b LU m1 3 3{return_trip}"
    assert verify(scenario, schedule_of("a 1 m1 - 0 3; b 1 m1 - 3 6", trips)) == []


@pytest.mark.parametrize(
    ("case", "state"),
    [("table", "m1 1"), ("one operator", "operator#1 1"), ("fixtures", "fixture#2 1")],
)
def test_nothing_is_used_before_it_is_available(case, state):
    assert [found.rule for found in verify(*read(case, state=state))] == ["availability"]


def test_work_that_needs_an_operator_cannot_be_done_without_any():
    found = verify(*read("unnamed by day", operators=[{"count": 0}]))
    assert [str(one) for one in found] == [
        "the setup of a operation 1 (m1, 4-6) needs an operator, but the cell has none"
    ]


@pytest.mark.parametrize(
    ("case", "beginnings"),
    [
        ("changeovers in turn", []),
        ("unnamed shifts", []),
        ("unlisted places", []),
        ("unlisted blocking", []),
        ("three changeovers", ["No changeovers are listed"]),
        ("tie", ["Some operations of zero length are simultaneous, so the changeovers"]),
        ("unnamed fixtures", ["No trips are listed", "Fixtures were counted"]),
        ("tools kept for the night", ["No tool changes are listed", "Some setups may be longer"]),
    ],
)
def test_what_is_left_open_is_listed(case, beginnings):
    sentences = unchecked(*read(case))
    assert len(sentences) == len(beginnings)
    assert all(map(str.startswith, sentences, beginnings))


def test_operators_and_fixtures_that_the_scenario_lacks_are_not_ignored_in_silence():
    schedule = schedule_of("a 1 m1 - 0 5 operator=1; b 1 m2 - 0 5 fixture=1")
    operators, fixtures = unchecked(scenario_of(SIDE_BY_SIDE), schedule)
    assert "no work for operators" in operators
    assert "no fixture limit for b" in fixtures


def test_what_is_left_open_can_be_listed_for_trips_in_an_impossible_order():
    scenario, schedule = read("blocking", "part - c LU m1 7 7", "part - c LU m1 17 17")
    assert [found.rule for found in verify(scenario, schedule)] == ["trip"]
    assert unchecked(scenario, schedule) == []

"""What is assumed where a plain table does not tell."""

import pytest

from fmssim.model.errors import InputError
from tests.analysis.records import column, past_of
from tests.builders import scenario_of

TIMES = "setup_start", "start", "end"
ROUTE = "item", "origin", "destination", "start", "end"
PIECES = {"parts": {"p": {"quantity": 4}}}


def test_only_what_began_is_kept_and_later_rows_are_not_judged():
    scenario = scenario_of("p 1 m1 - 4; p 1 m2 - 4", **PIECES)
    past = past_of(scenario, "p#1 1 m1 - 0 7; nobody 9 m9 - 7 3; p#2 1 m2 - 6 12", 7)
    assert column(past.operation_records, "part", *TIMES) == [("p#1", 0, 0, 7), ("p#2", 6, 6, 12)]
    assert (past.now, past.trip_records, past.tool_records, past.notes) == (7, (), None, ())


def test_the_ticks_hold_the_scenario_the_record_and_the_present():
    past = past_of(scenario_of("p 1 m1 - 0.5"), "p 1 m1 - 1 -1", 1.2)
    assert (past.resolution, past.now, past.operation_records[0].end) == (10, 12, 15)


@pytest.mark.parametrize(
    ("at", "window", "end"),
    [
        (3, None, 6),
        (9, None, 9),
        (3, {"start": 4, "duration": 5, "pauses": True}, 11),
        (3, {"start": 3, "duration": 8}, 14),
        (3, {"start": 3, "duration": 99, "every": 100, "pauses": True}, 303),
    ],
)
def test_an_open_end_is_after_the_nominal_time_and_the_stops(at, window, end):
    scenario = scenario_of("p 1 m1 - 4", maintenance=[window] if window else [])
    past = past_of(scenario, "p 1 m1 - 2 -1", at)
    assert past.makespan == end
    assert f"p operation 1 at {end}" in past.notes[0]


def test_work_on_a_machine_that_never_opens_again_is_refused(monkeypatch):
    monkeypatch.setattr("fmssim.analysis.facts.ends.MAX_STOPS", 50)
    windows = [{"start": start, "duration": 2, "every": 4, "pauses": True} for start in (3, 5)]
    with pytest.raises(InputError, match="leave no time to finish it"):
        past_of(scenario_of("p 1 m1 - 4", maintenance=windows), "p 1 m1 - 2 -1", 3)


def test_attended_work_pauses_when_its_operator_goes_home():
    operators = [{"count": 1, "start": 0, "duration": 4, "every": 10}]
    scenario = scenario_of(
        "p 1 m1 - 4", operators=operators, machines={"m1": {"operator": "always"}}
    )
    assert column(past_of(scenario, "p 1 m1 - 2 -1", 3).operation_records, "operator", "end") == [
        (1, 12)
    ]


def test_a_given_end_stands_even_in_a_stop():
    scenario = scenario_of("p 1 m1 - 4", maintenance=[{"start": 3, "duration": 8}])
    past = past_of(scenario, "p 1 m1 - 2 6", 3)
    assert past.makespan == 6
    assert "keeps its given end at 6, although m1 stops at 3" in past.notes[0]


def test_setups_and_changeovers_are_shortened_to_fit():
    scenario = scenario_of(
        "a 1 m1 l1 2; b 1 m1 l2 2; c 1 m1 l1 2; d 1 m1 l2 2",
        setup={"tool_change": 2, "changeover": 3},
        operators=[{"count": 2}],
    )
    past = past_of(scenario, "a 1 m1 - 5 7; b 1 m1 - 8 10; c 1 m1 - 13 15; d 1 m1 - 30 32", 40)
    fields = "tool", "changeover_start", "changeover_end", "setup_start", "operator"
    assert column(past.operation_records, *fields) == [
        ("l1", None, None, 3, 1),
        ("l2", None, None, 7, 1),
        ("l1", 10, 11, 11, 1),
        ("l2", 25, 28, 28, 1),
    ]
    assert len(past.notes) == 3


def test_work_at_one_time_gets_different_operators_while_there_are_enough():
    scenario = scenario_of(
        "a 1 m1 - 2; b 1 m2 - 2; c 1 m3 - 2", setup={"part_load": 1}, operators=[{"count": 2}]
    )
    past = past_of(scenario, "a 1 m1 - 1 3; b 1 m2 - 1 3; c 1 m3 - 1 3", 2)
    assert [one.operator for one in past.operation_records] == [1, 2, 1]


def test_a_machine_keeps_its_copy():
    scenario = scenario_of("p 1 m1 l1 2; p 1 m2 l1 2", tools={"l1": {"copies": 2}}, **PIECES)
    past = past_of(
        scenario, "p#1 1 m1 l1 0 2; p#2 1 m2 l1 3 5; p#3 1 m2 l1 6 8; p#4 1 m1 l1 9 11", 12
    )
    assert [one.copy for one in past.operation_records] == [1, 2, 2, 1]


def test_an_open_copy_leaves_the_one_that_a_later_row_names():
    scenario = scenario_of("a 1 m1 l1 5; b 1 m2 l1 5", tools={"l1": {"copies": 2}})
    past = past_of(scenario, "a 1 m1 l1 0 5; b 1 m2 l1 1 6 copy=1", 9)
    assert [one.copy for one in past.operation_records] == [2, 1]


def test_a_missing_tool_is_a_free_one_whose_time_fits():
    scenario = scenario_of("a 1 m1 l1 5; b 1 m2 l1 5; b 1 m2 l2 9; b 1 m2 l3 6")
    past = past_of(scenario, "a 1 m1 l1 0 5; b 1 m2 - 1 6", 9)
    assert [one.tool for one in past.operation_records] == ["l1", "l3"]
    assert "lists no tool" in past.notes[0]


def test_a_magazine_holds_what_was_used_and_fits():
    scenario = scenario_of(
        "p 1 m1 a 1; p 2 m1 b 1; p 3 m1 c 1; p 4 m2 b 1", tooling={"slots": 2, "preloaded": True}
    )
    past = past_of(scenario, "p 1 m1 a 0 1; p 2 m1 b 1 2; p 3 m1 c 2 3", 3)
    assert column(past.tool_records, "tool", "action", "time") == [
        ("a", "preloaded", 0),
        ("b", "preloaded", 0),
        ("a", "out", 2),
        ("c", "in", 2),
    ]
    assert past_of(scenario, "p 1 m1 a 0 1", 0).tool_records == ()


@pytest.mark.parametrize(("third", "renewals"), [("10 14", [(8,)]), ("8 12", [])])
def test_a_worn_tool_was_renewed_if_there_was_any_time(third, renewals):
    scenario = scenario_of("p 1 m1 a 4", tools={"a": {"life": 10, "renew": 3}}, **PIECES)
    past = past_of(scenario, f"p#1 1 m1 a 0 4; p#2 1 m1 a 4 8; p#3 1 m1 a {third}", 20)
    assert column([one for one in past.tool_records if one.action == "renewed"], "time") == renewals


def test_trips_arrive_for_their_setups_and_parts_return_if_there_was_time():
    transport = {"travel": 4, "return_parts": True, "part_agvs": 1}
    scenario = scenario_of("a 1 m1 - 2; a 2 m2 - 2; b 1 m1 - 2", transport=transport)
    past = past_of(scenario, "a 1 m1 - 6 8; a 2 m2 - 9 11; b 1 m1 - 20 22", 25)
    assert column(past.trip_records, *ROUTE, "vehicle") == [
        ("a", "LU", "m1", 2, 6, 1),
        ("a", "m1", "m2", 8, 9, 1),
        ("a", "m2", "LU", 11, 15, 1),
        ("b", "LU", "m1", 16, 20, 1),
    ]


def test_a_kit_comes_in_one_round_and_its_copies_leave_their_magazines():
    scenario = scenario_of(
        "p 1 m1 a 1; p 2 m2 K 1", tooling={"kits": {"K": ["a", "b"]}}, transport={"tool_travel": 2}
    )
    past = past_of(scenario, "p 1 m1 a 2 3; p 2 m2 K 10 11", 11)
    assert column(past.trip_records, *ROUTE)[1:] == [
        ("K", "m1", "crib", 6, 8),
        ("K", "crib", "m2", 8, 10),
    ]
    assert ("a", "out", 6) in column(past.tool_records, "tool", "action", "time")


def test_a_pallet_that_is_in_use_again_shortens_the_return():
    transport = {"travel": 4, "return_parts": True}
    scenario = scenario_of("p 1 m1 - 2", transport=transport, pallets=1, **PIECES)
    past = past_of(scenario, "p#1 1 m1 - 4 6; p#2 1 m1 - 7 -1", 8)
    assert ("p#1", "m1", "LU", 6, 8) in column(past.trip_records, *ROUTE)
    assert [one.pallet for one in past.operation_records] == [1, 1]


def test_parts_under_way_have_pallets_of_their_own():
    scenario = scenario_of("p 1 m1 - 1; p 2 m2 - 1", pallets=2, **PIECES)
    rows = "p#1 1 m1 - 0 1; p#2 1 m1 - 1 2; p#3 1 m1 - 2 3; p#2 2 m2 - 4 5"
    pallets = dict(column(past_of(scenario, rows, 6).operation_records, "part", "pallet"))
    assert pallets == {"p#1": 1, "p#2": 2, "p#3": 2}


@pytest.mark.parametrize(("store", "station"), [(True, "LU"), (False, "m2")])
def test_the_part_that_ended_earliest_makes_room(store, station):
    buffers = {"places": 1, "store": store}
    scenario = scenario_of(
        "p 1 m1 - 1; p 2 m2 - 1", transport={"travel": 1}, buffers=buffers, **PIECES
    )
    past = past_of(scenario, "p#1 1 m1 - 1 2; p#2 1 m1 - 2 3; p#3 1 m1 - 3 -1", 4)
    leaving = [trip for trip in column(past.trip_records, *ROUTE) if trip[1] == "m1"]
    assert leaving == [("p#1", "m1", station, 2, 3)]

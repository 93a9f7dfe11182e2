"""The history of a saved result, also after its scenario has changed."""

import random
from dataclasses import replace

import pytest

from fmssim.analysis import history, verify
from fmssim.model.record import UNDER_WAY, Record
from fmssim.model.schedule import ChangeoverRecord, OperationRecord, Schedule
from fmssim.simulation import simulate
from tests.analysis.records import RUNS, column, random_run
from tests.analysis.test_simulated_runs import check_statistics
from tests.builders import listed_plan, scenario_of

ROUTE = "item", "origin", "destination", "start", "end"


def past_of_run(scenario, at, changed=None):
    record = Record(simulate(scenario, listed_plan(scenario)), scenario=scenario)
    return history(changed or scenario, record, at)


def test_the_past_of_a_run_is_its_own_records():
    for scenario, schedule, now in map(random_run, range(RUNS)):
        past = history(scenario, Record(schedule), schedule.time(now))
        assert history(scenario, Record(past), past.time(now)).trip_records == past.trip_records
        begun = [trip for trip in schedule.trip_records if trip.start < now]
        assert set(column(begun, "vehicle", "start", "end")) == set(
            column(past.trip_records, "vehicle", "start", "end")
        )
        if not scenario.is_stochastic:
            kept = {one for one in schedule.operation_records if one.setup_start < now}
            assert (set(past.operation_records), past.notes) == (kept, ())
            assert past.tool_records == (
                schedule.tool_records and tuple(t for t in schedule.tool_records if t.time < now)
            )


def test_a_whole_run_in_half_the_time_is_possible_as_a_table():
    for seed in range(RUNS):
        scenario, schedule, now = random_run(seed)
        rows = [
            OperationRecord(*one[:4], None, None, one.start // 2, one.end // 2)
            for one in schedule.operation_records
        ]
        random.Random(seed).shuffle(rows)
        table = Schedule(schedule.resolution, tuple(rows))
        past = history(scenario, Record(table), schedule.makespan + 1000)
        assert verify(scenario, past) == []
        check_statistics(scenario, past)
        rows = [one._replace(end=UNDER_WAY) if one.end > now // 2 else one for one in rows]
        table = replace(table, operation_records=tuple(rows))
        past = history(scenario, Record(table), schedule.time(now // 2))
        assert all(one.setup_start < past.now for one in past.operation_records)


@pytest.mark.parametrize(
    ("at", "window", "times"),
    [
        (4, {"start": 4, "duration": 8}, (2, 16)),
        (4, {"start": 6, "duration": 1, "pauses": True}, (2, 9)),
        (4, {"start": 1, "duration": 5}, (2, 10)),
        (1, {"start": 1, "duration": 8}, (10, 16)),
        (1, {"start": 2, "duration": 8}, (10, 16)),
        (4, {"start": 8, "duration": 8}, (2, 8)),
    ],
)
def test_work_under_way_pauses_for_a_new_stop_only_once(at, window, times):
    scenario = scenario_of("p 1 m1 - 6", setup={"part_load": 2})
    down = scenario.changed({"maintenance": [window]})
    past = past_of_run(scenario, at, down)
    assert column(past.operation_records, "start", "end") == [times]
    assert [f"ends at {times[1]} instead of 8" in note for note in past.notes] == [True] * (
        times[1] > 8
    )
    listed = simulate(down, listed_plan(down)).downtime_records
    again = history(down, Record(replace(past, downtime_records=listed)), at)
    assert (again.operation_records, again.notes) == (past.operation_records, ())


def test_a_changeover_for_an_operation_that_has_not_begun_is_unused():
    scenario = scenario_of(
        "a 1 m1 - 2; b 1 m1 - 2", setup={"changeover": 4}, operators=[{"count": 1}]
    )
    past = past_of_run(scenario, 3)
    assert past.unused_changeovers == (ChangeoverRecord("m1", "b", "1", None, 2, 6, 1),)
    assert history(scenario, Record(past), 4).unused_changeovers == past.unused_changeovers
    assert history(scenario, Record(past), 2).unused_changeovers == ()
    down = scenario.changed({"maintenance": [{"start": 3, "duration": 8}]})
    assert past_of_run(scenario, 3, down).unused_changeovers[0].end == 14


def test_a_round_under_way_puts_its_copies_down_at_the_end_of_its_leg():
    scenario = scenario_of(
        "p 1 m1 a 1; p 2 m2 b 1; p 3 m3 K 1",
        tooling={"kits": {"K": ["a", "b"]}},
        transport={"tool_travel": 4, "tool_agvs": 1},
    )
    first_leg, both = (
        (("b", "m2", "m1", 13, 17),),
        (("a", "m1", "m3", 17, 21), ("b", "m1", "m3", 17, 21)),
    )
    assert tuple(column(past_of_run(scenario, 14).trip_records, *ROUTE)[3:]) == first_leg
    assert sorted(column(past_of_run(scenario, 18).trip_records, *ROUTE)[4:]) == list(both)
    assert past_of_run(scenario, 22).trip_records[-1].item == "K"


def test_the_trip_of_a_cancelled_part_only_moves_its_vehicle():
    transport = {"travel": 4, "part_agvs": 1}
    cancelled = scenario_of("b 1 m1 - 2", transport=transport)
    past = past_of_run(scenario_of("a 1 m1 - 2; b 1 m1 - 2", transport=transport), 1, cancelled)
    assert column(past.trip_records, *ROUTE) == [(None, "LU", "m1", 0, 4)]


def test_a_part_under_way_gets_a_pallet_that_still_exists():
    scenario = scenario_of("a 1 m1 - 2; b 1 m2 - 9; c 1 m1 - 1", pallets=2)
    fewer = scenario.changed({"pallets": 1})
    assert column(past_of_run(scenario, 5).operation_records, "part", "pallet")[1] == ("b", 2)
    assert column(past_of_run(scenario, 5, fewer).operation_records, "part", "pallet")[1] == (
        "b",
        1,
    )


def test_copies_that_were_unlimited_keep_their_numbers():
    tooling = {"kits": {"K": ["a", "b"]}, "copies": "unlimited"}
    scenario = scenario_of("p 1 m1 K 5; q 1 m2 K 5", tooling=tooling)
    scarce = scenario.changed({"tooling.copies": 1})
    past = past_of_run(scenario, 3, scarce)
    assert [one.copies for one in past.operation_records] == [None, (2, 2)]
    assert verify(scarce, past) == []


def test_parts_that_finished_before_returns_were_asked_for_are_back():
    scenario = scenario_of("p 1 m1 - 2", transport={"travel": 1})
    past = past_of_run(scenario, 9, scenario.changed({"transport.return_parts": True}))
    assert column(past.trip_records, *ROUTE)[-1] == ("p", "m1", "LU", 3, 4)

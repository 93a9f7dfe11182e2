"""Before the present a schedule only has to be possible; after it, every rule holds."""

import random
from dataclasses import replace

import pytest

from fmssim.analysis import magazine_stays, unchecked, verify
from fmssim.model.schedule import ChangeoverRecord
from tests.analysis.records import RUNS, random_run, replanned
from tests.analysis.schedules import edited
from tests.builders import scenario_of

TABLES = "operation_records", "trip_records", "tool_records"
TIMES = "setup_start", "start", "end", "time"


def rules(scenario, schedule):
    return {violation.rule for violation in verify(scenario, schedule)}


def begin(record):
    return next(getattr(record, name) for name in TIMES if hasattr(record, name))


def mutants(rng, schedule, now):
    """With one record after the present left out, shifted or made longer."""
    for table in TABLES:
        records = getattr(schedule, table) or ()
        later = [i for i, record in enumerate(records) if begin(record) > now]
        for i in rng.sample(later, min(3, len(later))):
            times = {name: getattr(records[i], name) for name in TIMES if hasattr(records[i], name)}
            yield replace(schedule, **{table: records[:i] + records[i + 1 :]})
            yield edited(schedule, table, i, **{name: time - 1 for name, time in times.items()})
            yield edited(schedule, table, i, **{name: t + 1 for name, t in [*times.items()][-1:]})


def test_the_present_changes_no_verdict_on_what_follows_it():
    caught = 0
    for seed in range(RUNS):
        scenario, schedule, now = random_run(seed)
        assert verify(scenario, replace(schedule, now=now)) == []
        for mutant in mutants(random.Random(seed), schedule, now):
            is_wrong = bool(verify(scenario, mutant))
            assert bool(verify(scenario, replace(mutant, now=now))) == is_wrong
            caught += is_wrong
    assert caught > 200


@pytest.mark.parametrize("now", [2, 4, 99])
@pytest.mark.parametrize(
    ("rows", "rule"),
    [
        ("a 1 m1 l1 0 5; a 2 m2 - 9 14; b 1 m1 - 3 8", "machine"),
        ("a 1 m1 l1 0 5; a 2 m2 - 3 8; b 1 m1 - 9 14", "order"),
        ("a 1 m1 l1 9 14; a 2 m2 - 0 5; b 1 m1 - 0 5", "order"),
        ("a 1 m1 l1 0 5; a 2 m2 - 9 14; b 1 m2 l1 3 8", "tool"),
        ("a 1 m2 l1 0 5; a 2 m2 - 9 14; b 1 m1 - 3 8", "option"),
    ],
)
def test_the_present_hides_no_overlap(rows, rule, now):
    scenario = scenario_of("a 1 m1 l1 5; a 2 m2 - 5; b 1 m1 - 5; b 1 m2 l1 5")
    assert rules(scenario, replanned(now, rows)) == {rule}


def test_a_fact_may_break_every_rule_of_time():
    scenario = scenario_of(
        "a 1 m1 l1 5; b 1 m1 l1 5",
        parts={"a": {"release": 3}},
        setup={"part_load": 2, "changeover": 4},
        operators=[{"count": 1, "start": 50}],
        transport={"travel": 3, "part_agvs": 1},
        maintenance=[{"start": 0, "duration": 2}, {"start": 2, "duration": 1, "pauses": True}],
        tools={"l1": {"life": 6}},
    )
    rows, trips = "a 1 m1 l1 0 1 setup=0 copy=2; b 1 m1 l1 1 9 setup=1", "part 4 b LU m1 0 1"
    assert rules(scenario, replanned(2, rows, trips, tools="")) == set()
    assert rules(scenario, replanned(1, rows, trips, tools=""))
    assert unchecked(scenario, replanned(2, rows, trips, tools=""))[0].startswith(
        "2 operations began before 2 and were taken as given"
    )


@pytest.mark.parametrize(
    ("later", "start", "expected"),
    [
        ("part 1 p m2 m3 9 13", 13, set()),
        ("part 1 p m1 m3 9 13", 13, {"trip"}),
        ("part 1 p m2 m3 8 12", 12, {"trip"}),
        ("part 2 p m2 m3 9 13", 13, {"empty-leg"}),
        ("part 1 p m2 m3 9 12", 12, {"travel"}),
        ("", 13, {"trip"}),
    ],
)
def test_a_part_and_its_vehicle_go_on_from_where_a_fact_took_them(later, start, expected):
    transport = {"travel": 4, "part_agvs": 2}
    scenario = scenario_of("p 1 m1 - 1; p 2 m2 - 1; p 2 m3 - 1", transport=transport)
    rows = f"p 1 m1 - 4 5; p 2 m3 - {start} {start + 1}"
    trips = f"part 1 p LU m1 0 4; part 1 p m1 m2 5 9; {later}"
    assert rules(scenario, replanned(6, rows, trips)) == expected


@pytest.mark.parametrize("trip", ["m1 m2 4 5", "m1 LU 4 5"])
def test_a_trip_that_is_a_fact_cannot_overlap_its_parts_operation(trip):
    scenario = scenario_of("p 1 m1 - 3; p 2 m2 - 1", transport={"travel": 1}, buffers={"places": 0})
    schedule = replanned(99, "p 1 m1 - 3 6; p 2 m2 - 9 10", f"part - p {trip}")
    assert rules(scenario, schedule) == {"trip"}


@pytest.mark.parametrize(("start", "expected"), [(7, set()), (5, {"setup"})])
def test_a_copy_that_was_taken_away_is_put_in_again(start, expected):
    scenario = scenario_of(
        "p 1 m1 l1 1; p 2 m1 l1 1; p 2 m2 l1 1",
        setup={"tool_change": 2},
        transport={"tool_travel": 1},
    )
    rows = f"p 1 m1 l1 2 3 setup=1; p 2 m1 l1 {start} {start + 1} setup=5"
    trips = "tool - l1 m1 m2 3 4; tool - l1 m2 m1 4 5"
    assert rules(scenario, replanned(4, rows, trips)) == expected


def test_the_past_wears_tools_and_fills_magazines():
    rows, put_in = "p 1 m1 a 0 1; p 2 m1 b 1 2; p 3 m1 a 2 6", "m1 a 1 in 0 p 1; m1 b 1 in 1 p 2"
    routing, renewed = "p 1 m1 a 4; p 2 m1 b 1; p 3 m1 a 4", "; m1 a 1 renewed 2 p 3"
    worn = scenario_of(routing, tooling={"slots": 2}, tools={"a": {"life": 7}})
    assert rules(worn, replanned(2, rows, tools=put_in)) == {"life"}
    assert rules(worn, replanned(2, rows, tools=put_in + renewed)) == set()
    small = scenario_of(routing, tooling={"slots": 1})
    assert rules(small, replanned(2, rows, tools=put_in)) == {"slots"}
    assert rules(small, replanned(2, rows, tools=f"{put_in}; m1 b 1 out 2 p 3")) == set()
    assert rules(worn, replanned(3, rows, tools=f"{put_in}; m1 a 1 out 4")) == {"magazine"}


@pytest.mark.parametrize(
    ("second", "expected"),
    [
        ("b 1 m1 - 6 8; c 1 m1 - 12 14 changeover_start=8 changeover_end=12", set()),
        ("c 1 m1 - 10 12 changeover_start=6 changeover_end=10; b 1 m1 - 16 18 @12", set()),
        ("c 1 m1 - 6 8; b 1 m1 - 12 14 @8", {"changeover"}),
        ("c 1 m1 - 9 11 changeover_start=5 changeover_end=9; b 1 m1 - 15 17 @11", {"changeover"}),
        ("b 1 m1 - 5 7; c 1 m1 - 11 13 @7", {"machine"}),
    ],
)
def test_an_unused_changeover_holds_its_machine_and_gives_it_a_family(second, expected):
    parts = {"a": {"family": "A"}, "b": {"family": "B"}, "c": {"family": "A"}}
    scenario = scenario_of(
        "a 1 m1 - 2; b 1 m1 - 2; c 1 m1 - 2", setup={"changeover": 4}, parts=parts
    )
    rows, _, start = second.partition("@")
    rows += start and f"changeover_start={start} changeover_end={int(start) + 4}"
    unused = [ChangeoverRecord("m1", "b", "1", None, 2, 6)]
    assert rules(scenario, replanned(3, f"a 1 m1 - 0 2; {rows}", "", unused=unused)) == expected


def test_only_a_fact_can_be_an_unused_changeover():
    unused = [ChangeoverRecord("m1", "p", "1", None, 5, 6)]
    schedule = replanned(3, "p 1 m1 - 0 2", "", unused=unused)
    assert rules(scenario_of("p 1 m1 - 2"), schedule) == {"changeover"}


@pytest.mark.parametrize(
    ("settings", "rule"),
    [
        ({"pallets": 1}, "pallets"),
        (
            {
                "operators": [{"count": 1}],
                "machines": {m: {"operator": "always"} for m in ("m1", "m2")},
            },
            "operator",
        ),
    ],
)
def test_work_under_way_keeps_what_it_holds(settings, rule):
    scenario = scenario_of("a 1 m1 - 5; b 1 m2 - 5", **settings)

    def second_from(start):
        return f"a 1 m1 - 0 7 operator=1; b 1 m2 - {start} {start + 5} operator=1"

    assert rules(scenario, replanned(3, second_from(6), "")) == {rule}
    assert rules(scenario, replanned(3, second_from(7), "")) == set()
    assert rules(scenario, replanned(9, second_from(1), "")) == set()


@pytest.mark.parametrize(("start", "expected"), [(3, set()), (2, {"places"})])
def test_a_part_that_waits_at_the_wrong_machine_takes_a_place_there(start, expected):
    scenario = scenario_of(
        "a 1 m1 - 1; a 1 m2 - 1; b 1 m1 - 1", transport={"travel": 1}, buffers={"places": 0}
    )
    rows = f"a 1 m2 - 5 6; b 1 m1 - {start + 1} {start + 2}"
    trips = "part - a LU m1 0 1; part - a m1 LU 3 4; part - a LU m2 4 5"
    trips += f"; part - b LU m1 {start} {start + 1}"
    assert rules(scenario, replanned(1, rows, trips)) == expected


@pytest.mark.parametrize(("machine", "expected"), [("m2", set()), ("m1", {"policy"})])
def test_a_part_stays_at_the_machine_that_it_last_had(machine, expected):
    scenario = scenario_of("p 1 m1 - 1; p 2 m2 - 1; p 3 m1 - 1; p 3 m2 - 1", policy="tool-movement")
    rows = f"p 1 m1 - 0 1; p 2 m2 - 1 2; p 3 {machine} - 2 3"
    assert rules(scenario, replanned(2, rows, "")) == expected


def test_a_copy_that_is_gone_takes_no_slot():
    scenario = scenario_of("p 1 m1 a 1; p 2 m1 b 1", tooling={"slots": 1})
    tools = "m1 a 2 in 0 p 1; m1 b 1 in 3 p 2"
    schedule = replanned(2, "p 1 m1 a 0 1 copy=2; p 2 m1 b 3 4", tools=tools)
    assert rules(scenario, schedule) == set()
    assert [stay.end for stay in magazine_stays(scenario, schedule)] == [2, 4]
    assert rules(scenario.changed({"tools.a.copies": 2}), schedule) == {"slots"}


def test_a_copy_that_was_only_put_down_leaves_no_magazine():
    scenario = scenario_of(
        "q 1 m1 - 0; p 1 m1 a 1; p 2 m1 a 1; p 3 m2 a 1; p 4 m1 a 1",
        tooling={"slots": 2},
        transport={"tool_travel": 1, "tools_preloaded": True},
    )
    rows = "q 1 m1 - 0 0; p 1 m1 a 0 1; p 2 m1 a 4 5; p 3 m2 a 6 7; p 4 m1 a 8 9"
    trips = "tool - a m1 m2 1 2; tool - a m2 m1 3 4; tool - a m1 m2 5 6; tool - a m2 m1 7 8"
    tools = "m1 a 1 in 0 p 1; m1 a 1 out 1; m1 a 1 in 4 p 2; m1 a 1 out 5; "
    tools += "m2 a 1 in 6 p 3; m2 a 1 out 7; m1 a 1 in 8 p 4"
    assert rules(scenario, replanned(2, rows, trips, tools=tools)) == set()

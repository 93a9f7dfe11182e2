import json
from dataclasses import replace
from datetime import datetime

import pytest

from fmssim.formats import (
    load_plan,
    load_schedule,
    plan_to_data,
    scenario_to_data,
    schedule_to_data,
    write_document,
)
from fmssim.formats.record import load_record
from fmssim.model.errors import InputError
from fmssim.model.record import UNDER_WAY
from fmssim.model.schedule import ChangeoverRecord, OperationRecord, Schedule
from tests.builders import listed_plan, scenario_of
from tests.cli.terminal import fmssim

ROUTING = "p1 1 m1 a 3; p1 2 m2 a 4; p1 2 m2 b 4; p2 1 m2 a 2; p2 2 m1 a 3"
SCENARIO = scenario_of(ROUTING, time_unit="h", start=datetime(2027, 3, 15, 6))
HEADER = "part,operation,machine,tool,start,end"
SCHEDULE = Schedule(2, (OperationRecord("p1", "1", "m1", "a", 1, 0, 0, 6),))


@pytest.fixture
def load(write):
    return lambda text: load_record(write(text.replace("|", "\n")), SCENARIO)


def rows_of(record):
    return [(*row[:4], row.start, row.end) for row in record.schedule.operation_records]


@pytest.fixture
def save(tmp_path):
    def saved(schedule):
        data = {"plan": plan_to_data(listed_plan(SCENARIO)), "scenario": scenario_to_data(SCENARIO)}
        write_document(tmp_path / "result.json", schedule_to_data(schedule) | data)
        return tmp_path / "result.json"

    return saved


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}|p1,1,m1,a,0,5|p1,2,m2,,5,",
        f"{HEADER}|p1,1,m1,,0,5|p1,2,m2,-,5,-",
        "part,operation,machine,start,end|p1,1,m1,0,5|p1,2,m2,5",
        "part,start,duration|p1,0,5|p1,5,",
        "job,op,machine,start,end|0,0,0,0,5|0,1,1,5,",
        "part,op,start,end|p1,1,2027-03-15 06:00,2027-03-15 11:00|p1,2,2027-03-15 11:00,",
        "part,op,start,end|p1,1,06:00,11:00|p1,2,11:00,",
        "part,op,Plan start,Plan end,Actual start,Actual end|p1,1,0,3,0,5|p1,2,3,7,5,|p2,1,0,2,,",
    ],
)
def test_a_table_of_what_happened(load, text):
    record = load(text)
    assert rows_of(record) == [("p1", "1", "m1", "a", 0, 5), ("p1", "2", "m2", None, 5, UNDER_WAY)]
    assert (record.rows, record.scenario, record.plan) == ((2, 3), None, None)


@pytest.mark.parametrize("text", [HEADER, "part,op,start,end", f"{HEADER}|p1,1,m1,a,,"])
def test_nothing_may_have_begun(load, text):
    assert rows_of(load(text)) == []


@pytest.mark.parametrize("names", ["p3,1,m1", "q1,1,m1", "p1,7,m1", "p1,1,m9", "p2,5,m2"])
def test_unknown_names_stay(load, names):
    assert rows_of(load(f"{HEADER}|{names},a,0,1"))[0][:3] == tuple(names.split(","))


def test_a_blank_end_is_under_way_even_beside_its_old_date(load):
    record = load("part,op,start,start_date,end,end_date|p1,1,0,2027-03-15 06:00,,2027-03-15 09:00")
    assert rows_of(record)[0][-1] == UNDER_WAY
    assert "the end is blank, but 'end_date' has" in record.schedule.warnings[0]


def test_a_numbering_that_is_a_guess_says_so(write):
    scenario = scenario_of("p1 1 m1 - 3; p2 1 m1 - 3")
    record = load_record(write(f"{HEADER}\n1,1,1,,0,3"), scenario)
    assert rows_of(record)[0][0] == "p1"
    assert "another numbering fits as well" in record.schedule.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}|p1,1,m1,a,,3", "row 2: the start is blank"),
        ("part,op,machine,start|p1,1,m1,0", "no end column"),
        ("part,op,machine,actual start,planned end|p1,1,m1,0,3", "no end column"),
    ],
)
def test_a_record_needs_its_starts_and_a_column_of_ends(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_a_result_brings_its_scenario_and_plan(save):
    record = load_record(save(SCHEDULE).parent, SCENARIO.changed({"pallets": 1}))
    assert (record.schedule, record.scenario) == (SCHEDULE, SCENARIO)
    assert record.plan.assignments == listed_plan(SCENARIO).assignments


@pytest.mark.parametrize("change", [{"time_unit": "min"}, {"start": datetime(2027, 3, 16)}])
def test_a_result_on_another_clock_is_refused(save, change):
    with pytest.raises(InputError, match="use the same"):
        load_record(save(SCHEDULE), SCENARIO.changed(change))


def test_the_present_and_unused_changeovers_are_saved_only_if_set(save):
    assert not {"now", "unused_changeovers"} & set(schedule_to_data(SCHEDULE))
    unused = (ChangeoverRecord("m2", "p2", "1", "a", 1, 4, 1),)
    schedule = replace(SCHEDULE, now=3, unused_changeovers=unused)
    assert schedule_to_data(schedule)["now"] == 1.5
    assert load_schedule(save(schedule), SCENARIO) == schedule
    assert "does not include the work started" in load_plan(save(schedule)).warnings[0]


def test_verify_gives_the_present(save):
    path = save(replace(SCHEDULE, now=3))
    assert json.loads(fmssim(f"verify '{path}' '{path}' --json", 1).stdout)["now"] == 1.5

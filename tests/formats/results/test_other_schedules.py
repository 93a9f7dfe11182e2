"""Other people's schedules, as they come."""

import json
from datetime import datetime

import pytest

from fmssim.analysis import verify
from fmssim.formats import load_plan, load_schedule
from fmssim.model.errors import InputError
from tests.builders import scenario_of

START = datetime(2027, 3, 15, 6)
ROUTING = "p1 1 m1 - 3; p1 2 m2 - 4; p2 1 m2 - 2; p2 2 m1 - 3"
JOB_SHOP = scenario_of(ROUTING)
DATED = scenario_of(ROUTING, time_unit="h", start=START)
EXPECTED = {("p1", "1", "m1", 0, 3), ("p1", "2", "m2", 3, 7), ("p2", "1", "m2", 0, 2)}
EXPECTED.add(("p2", "2", "m1", 3, 6))
HEADER = "job,operation,machine,start,end"


@pytest.fixture
def load(write):
    """Rows are separated by a bar."""
    return lambda text, scenario=JOB_SHOP, **options: load_schedule(
        write(text.replace("|", "\n")), scenario, **options
    )


def rows_of(schedule):
    return {
        (*r[:3], schedule.time(r.start), schedule.time(r.end)) for r in schedule.operation_records
    }


def table(header, parts="p1 p2", operations="1 2 1 2", machines="m1 m2", times="{s},{e}"):
    """The expected schedule in other words. `S` and `E` are hours of the day."""
    parts, machines = parts.split(), machines.split()

    def cells(start, end):
        return times.format(s=start, e=end, d=end - start, S=start + 6, E=end + 6)

    rows = [
        [parts[int(p[1]) - 1], *operation, *machines[int(m[1]) - 1 :][:1], cells(s, e)]
        for (p, _, m, s, e), operation in zip(
            sorted(EXPECTED), [[o] for o in operations.split()] or [[]] * 4, strict=True
        )
    ]
    return "|".join([header, *map(",".join, rows)])


@pytest.mark.parametrize(
    ("parts", "operations", "machines", "told"),
    [
        ("0 1", "0 1 0 1", "0 1", "parts from 0 ('0' is p1), operations from 0 in each part"),
        ("1 2", "1 2 1 2", "1 2", "parts from 1 ('1' is p1), machines from 1 ('1' is m1)"),
        ("0 1", "1 2 1 2", "1 2", "parts from 0 ('0' is p1), machines from 1"),
        ("1 2", "0 1 0 1", "0 1", "machines from 0 ('0' is m1)"),
        ("J1 J2", "O1 O2 O1 O2", "M1 M2", "parts from 1 ('J1' is p1)"),
        ("Job_0 Job_1", "0 1 2 3", "M0 M1", "operations from 0 through all parts"),
        ("p1 p2", "1 2 3 4", "m1 m2", "operations from 1 through all parts ('3' is 1)"),
        ("J1 J2", "O11 O12 O21 O22", "M1 M2", "'O11' is 1"),
        ("J1 J2", "O1-1 O1-2 O2-1 O2-2", "M1 M2", "'O1-1' is 1"),
        ("0.0 1.0", "0.0 1.0 0.0 1.0", "0.0 1.0", "parts from 0"),
    ],
)
def test_each_column_has_its_own_numbering(load, parts, operations, machines, told):
    schedule = load(table(HEADER, parts, operations, machines))
    assert rows_of(schedule) == EXPECTED
    (warning,) = schedule.warnings
    assert told in warning
    assert "as well" not in warning


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,0,0,0,3|0,1,1,2,6|1,0,1,0,2|1,1,0,3,6", "p1 operation 2"),
        ("0,0,0,0,3|0,2,1,3,7|1,0,1,0,2|1,1,0,3,6", "2 (from 0)"),
        ("0,0,0,0,3|0,1,1,3,7|1,0,1,0,2|5,1,0,3,6", "no part '5'"),
        ("p1,1,m1,0,3|p1,2,m2,3,7|p2,1,m2,0,2|p2,2,m3,3,6", "runs on m3"),
    ],
)
def test_no_numbering_hides_a_fault(load, rows, message):
    assert message in verify(JOB_SHOP, load(f"{HEADER}|{rows}"))[0].message


def test_workers_of_a_benchmark_are_tools(load):
    scenario = scenario_of("p1 1 m1 l1 3; p1 1 m1 l2 3")
    schedule = load("job,op,machine,worker,start,end|0,0,0,0,0,3", scenario)
    assert schedule.operation_records[0][:4] == ("p1", "1", "m1", "l1")


@pytest.mark.parametrize(
    "text",
    [
        table("job,machine,start,end", operations=""),
        table("job,machine,start,end", "0 1", "", "0 1"),
        table("job,operation,start,end", machines=""),
        table("job,start,end", operations="", machines=""),
        table("job,operation,machine,start,duration", times="{s},{d}"),
        table("job,operation,machine,start,processing time", times="{s},{d}"),
        table("job,operation,machine,duration,finish", times="{d},{e}"),
        table("job,operation,machine,start", times="{s}"),
        table("Auftrag,Vorgang,Maschine,Startzeit,Endzeit"),
    ],
)
def test_a_column_that_leaves_no_choice_may_be_missing(load, text):
    assert rows_of(load(text)) == EXPECTED


def test_an_end_under_an_unknown_heading_is_asked_for(load):
    with pytest.raises(InputError, match="no end column"):
        load(table("job,operation,machine,start,done by"))


def test_without_operations_the_machines_show_a_wrong_order(load):
    schedule = load("job,machine,start,end|p1,m2,2,6|p1,m1,6,9|p2,m2,0,2|p2,m1,2,5")
    assert ("p1", "2", "m2", 2, 6) in rows_of(schedule)
    assert verify(JOB_SHOP, schedule)


def test_the_only_tool_is_taken(load):
    scenario = scenario_of("A 1 m1 T1 3; A 2 m1 T1 3; A 2 m1 T2 4")
    schedule = load(f"{HEADER}|A,1,m1,0,3|A,2,m1,3,7", scenario)
    assert [record.tool for record in schedule.operation_records] == ["T1", "T2"]
    assert (verify(scenario, schedule), schedule.warnings) == ([], ())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}|A,1,m1,0,3", "row 2: A operation 1 can use T1 or T2 on m1; add a tool column"),
        ("job,op,start,end|A,1,0,3", "row 2: A operation 1 can run on m1 or m2; add a machine"),
    ],
)
def test_a_choice_is_never_made(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text, scenario_of("A 1 m1 T1 3; A 1 m1 T2 3; A 1 m2 T1 3"))


def test_breaks_prolong_a_duration_of_work(load):
    hours = {"open": ["Mon-Fri 06:00-14:00"]}
    scenario = scenario_of("A 1 m - 10", time_unit="h", start=START, calendar=hours)
    schedule = load("job,start,duration|A,0,10", scenario)
    assert (schedule.makespan, verify(scenario, schedule)) == (26, [])


@pytest.mark.parametrize(
    ("headings", "times"),
    [
        ("start,end", "2027-03-15 {S}:00,2027-03-15T{E:02}:00:00"),
        ("Start date,Finish date", "3/15/27 {S}:00,3/15/27 {E}:00"),
        ("Start date,Start time,End date,End time", "15.3.2027,{S}:00,15.3.2027,{E}:00"),
        ("Startdatum,Startzeit,Enddatum,Endzeit", "20270315,{S:02}00,20270315,{E:02}00"),
        ("Date,From,To", "15 Mar 2027,{S}:00,{E}:00"),
        ("Fecha de inicio,Duración (h)", "15/03/2027 {S}:00,{d}"),
        ("start,start_date,end,end_date", "{s},2027-03-15 {S}:00,{e},2027-03-15 {E}:00"),
        ("start,start_date,end,end_date", "{s},3/15/27 {S}:00,{e},3/15/27 {E}:00"),
    ],
)
def test_dates_are_read_without_a_warning(load, headings, times):
    schedule = load(table(f"job,operation,machine,{headings}", times=times), DATED)
    assert (rows_of(schedule), schedule.warnings) == (EXPECTED, ())


def test_an_end_before_the_start_of_the_same_date_is_on_the_next_day(load):
    assert load("job,op,date,start,end|p1,1,2027-03-15,23:00,02:00", DATED).makespan == 20


def test_a_date_that_differs_from_its_number_gets_a_warning(load):
    (warning,) = load("job,op,start,start_date,end|p1,1,0,2027-03-15 07:00,3", DATED).warnings
    assert "row 2: the start is 0 (Mon 2027-03-15 06:00), but 'start_date' has" in warning


@pytest.mark.parametrize(
    ("start", "scenario", "message"),
    [
        ("2027-03-15 06:00", JOB_SHOP, "row 2: the start .* is a date, .*start.* and time_unit"),
        ("2027-03-15 05:00", DATED, "row 2: .* is before the scenario's start"),
        ("04/05/2027 06:00", DATED, "--dates day-first"),
    ],
)
def test_a_date_that_cannot_be_placed_is_refused(load, start, scenario, message):
    with pytest.raises(InputError, match=message):
        load(f"{HEADER}|p1,1,m1,{start},{start}", scenario)


ORDERS = scenario_of(
    "gear 10 m1 - 1; gear 20 m2 - 1; shaft 10 m1 - 2",
    orders=[
        {"order": "WO-1", "part": "gear", "quantity": 3, "lot": 2},
        {"order": "WO-2", "part": "gear"},
        {"order": "WO-2", "part": "shaft"},
    ],
)
ORDER_ROWS = "WO-1,gear,10,0,1|WO-1,gear,10,1,3|WO-1,gear,20,1,2|WO-1,gear,20,3,5"
ORDER_ROWS += "|wo-2,Gear,10,3,4|WO-2,gear,20,5,6|WO-2,shaft,10,4,6"


@pytest.mark.parametrize("headings", ["Order,Part", "Job,Item", "Work order,Product"])
def test_parts_may_be_named_as_in_the_order_list(load, headings):
    schedule = load(f"{headings},op,start,end|{ORDER_ROWS}", ORDERS)
    parts = "WO-1#2 WO-1#1 WO-1#2 WO-1#1 WO-2/gear WO-2/gear WO-2/shaft"
    assert [record.part for record in schedule.operation_records] == parts.split()
    assert verify(ORDERS, schedule) == []
    (warning,) = schedule.warnings
    assert "does not distinguish WO-1#1 from WO-1#2" in warning


@pytest.mark.parametrize(
    ("name", "message"),
    [("gear", "may be 'WO-1', 'WO-2'; .* the order"), ("WO-2", "may be 'gear', 'shaft'; .* part")],
)
def test_a_name_for_different_parts_is_refused(load, name, message):
    with pytest.raises(InputError, match=message):
        load(f"part,op,start,end|{name},10,0,1", ORDERS)


def test_copies_may_be_numbered_with_any_sign(load):
    scenario = scenario_of(
        "A 1 mill - 1", parts={"A": {"quantity": 2}}, machines={"mill": {"count": 2}}
    )
    schedule = load(f"{HEADER}|A-1,1,Mill 2,0,1|A.2,1,mill1,0,1", scenario)
    assert rows_of(schedule) == {("A#1", "1", "mill#2", 0, 1), ("A#2", "1", "mill#1", 0, 1)}


@pytest.mark.parametrize("key", [None, "schedule", "operations"])
def test_a_list_of_objects_in_json_is_a_table(load, key):
    header, *rows = (row.split(",") for row in table(HEADER, "0 1", "0 1 0 1", "0 1").split("|"))
    objects = [dict(zip(header, map(int, row), strict=True)) for row in rows]
    assert rows_of(load(json.dumps({key: objects} if key else objects))) == EXPECTED


def test_a_schedule_serves_as_a_plan(write):
    text = table("job,operation,machine,start", "0 1", "0 1 0 1", "0 1", "2027-03-15 {S}:00")
    plan = load_plan(write(text.replace("|", "\n")), DATED)
    assert [row[:5] for row in plan.assignments] == [
        ("p1", "1", "m1", None, 1),
        ("p1", "2", "m2", None, 3),
        ("p2", "1", "m2", None, 2),
        ("p2", "2", "m1", None, 4),
    ]


def test_a_plan_needs_only_its_parts_and_priorities_in_a_job_shop(write):
    plan = load_plan(write("job,priority\n1,1\n0,2\n0,3\n1,4"), JOB_SHOP)
    assert [" ".join(row[:3]) for row in plan.assignments] == [
        "p2 1 m2",
        "p1 1 m1",
        "p1 2 m2",
        "p2 2 m1",
    ]


def test_rows_that_name_a_group_of_machines_go_to_free_ones(load):
    scenario = scenario_of("a 1 m - 5; b 1 m - 2; c 1 m - 2", machines={"m": {"count": 2}})
    schedule = load(f"{HEADER}|a,1,m,0,5|b,1,m,0,2|c,1,m,2,4", scenario)
    assert [row[2] for row in sorted(rows_of(schedule))] == ["m#1", "m#2", "m#2"]
    assert not verify(scenario, schedule)
    three_at_once = load(f"{HEADER}|a,1,m,0,5|b,1,m,0,2|c,1,m,1,3", scenario)
    assert len(verify(scenario, three_at_once)) == 1


@pytest.mark.parametrize("header", ["Task,Resource,Start,Finish", "Resource,Task,Start,Finish"])
def test_the_table_of_a_gantt_chart(load, header):
    text = table(header, "Job_0 Job_1", "", "Machine_0 Machine_1")
    assert rows_of(load(text)) == EXPECTED


def test_the_start_that_is_suggested_is_the_earliest_date(load):
    rows = "p1,1,m1,2026-03-02 10:20,2026-03-02 10:23|p2,1,m2,2026-03-02 09:00,2026-03-02 09:02"
    with pytest.raises(InputError, match="--set start=2026-03-02T09:00 "):
        load(f"{HEADER}|{rows}")

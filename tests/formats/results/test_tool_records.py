import json
from dataclasses import replace

import pytest

from fmssim.formats import (
    load_plan,
    load_schedule,
    plan_to_data,
    save_plan,
    schedule_to_data,
    write_table,
)
from fmssim.formats.tables.writing import write_workbook
from fmssim.model.errors import InputError
from fmssim.model.schedule import OperationRecord, Schedule, ToolRecord, TripRecord
from tests.builders import plan_of, scenario_of

CELL = scenario_of(
    "p 1 m1 c 1; p 2 m2 K 1",
    tooling={"kits": {"K": ["a", "b"]}},
    tools={"a": {"copies": "unlimited"}, "b": {"copies": 2}},
)
PLAN = plan_of("p 1 m1 c 1; p 2 m2 K 2", copies=[None, (None, 2)])
SCHEDULE = Schedule(
    2,
    (
        OperationRecord("p", "1", "m1", "c", 1, 0, 0, 2),
        OperationRecord("p", "2", "m2", "K", None, 3, 4, 6, copies=(None, 2)),
    ),
    tool_records=(
        ToolRecord("m1", "c", 1, "preloaded", 0),
        ToolRecord("m2", "a", 2, "in", 3, "p", "2"),
        ToolRecord("m2", "b", 2, "in", 3, "p", "2"),
    ),
)
PLAIN = "part,operation,machine,tool,start,end\np,1,m1,c,0,1\np,2,m2,K,2,3"


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_plans_copies_are_saved_and_read(tmp_path, name):
    save_plan(PLAN, tmp_path / name)
    plan = load_plan(tmp_path / name, CELL)
    assert (plan, plan.warnings) == (PLAN, ())


@pytest.mark.parametrize("copies", ["1 x", "0 1", "1.5"])
def test_bad_copies_are_refused_with_their_row(write, copies):
    with pytest.raises(InputError, match=r"row 2: the copies: .* is not a list of copies"):
        load_plan(write(f"part,operation,machine,tool,priority,copies\np,2,m2,K,1,{copies}"))
    row = PLAN.assignments[1]._asdict() | {"copies": copies}
    with pytest.raises(InputError, match=r"assignments\.0\.copies: .* is not a list of copies"):
        load_plan(write(json.dumps({"assignments": [row]}), "plan.json"))


def test_without_kits_no_new_key_or_column_appears():
    trip = TripRecord("tool", 1, "c", "crib", "m1", 0, 0, 1)
    schedule = Schedule(2, SCHEDULE.operation_records[:1], (trip,))
    data = schedule_to_data(schedule)
    assert "tools" not in data
    assert "copies" not in [*data["operations"][0], *schedule.operations]
    assert "part" not in [*data["trips"][0], *schedule.trips]
    assert "copies" not in plan_to_data(PLAN.opened())["assignments"][0]


def test_json_keeps_copies_rounds_and_tool_records(write):
    trip = TripRecord("tool", 1, "K", "crib", "m2", 0, 1, part="p", operation="2")
    schedule = replace(SCHEDULE, trip_records=(trip,))
    read = load_schedule(write(json.dumps(schedule_to_data(schedule)), "result.json"), CELL)
    assert (read, read.warnings) == (schedule, ())


def test_another_programs_list_of_tools_is_no_tool_table(write):
    data = schedule_to_data(SCHEDULE) | {"tools": [{"name": "a"}]}
    assert load_schedule(write(json.dumps(data), "theirs.json"), CELL).tool_records is None


def test_tool_records_are_read_from_their_own_file_or_sheet(tmp_path):
    write_table(tmp_path / "operations.csv", SCHEDULE.operations)
    write_table(tmp_path / "tools.csv", SCHEDULE.tools)
    write_workbook(tmp_path / "both.xlsx", {"a": SCHEDULE.tools, "b": SCHEDULE.operations})
    read = load_schedule(tmp_path / "operations.csv", CELL, tools=tmp_path / "tools.csv")
    assert (read, read.warnings) == (SCHEDULE, ())
    assert load_schedule(tmp_path / "both.xlsx", CELL) == SCHEDULE
    assert load_schedule(tmp_path / "operations.csv", CELL).tool_records is None


def test_a_typed_tool_table_may_leave_out_copies_and_have_finer_times(write):
    tools = write("Machine;Tool;Action;Time\nM1;C;Preloaded;0\nm2;a;IN;1,25", "tools.csv")
    read = load_schedule(write(PLAIN), CELL, tools=tools)
    assert (read.resolution, read.makespan) == (4, 3)
    assert read.tool_records == (SCHEDULE.tool_records[0], ToolRecord("m2", "a", 2, "in", 5))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("machine,tool,time\nm1,c,0", "has no action column"),
        ("machine,tool,action,time\nm1,c,swap,0", "row 2: the action 'swap' is unknown"),
        ("machine,tool,action,time\nm1,c,in,", "row 2: the time is blank"),
        ("machine,tool,action,time\nm1,c,in,-1", "row 2: the time -1 is negative"),
        ("machine,tool,action,time\nm1,b,in,0", "row 2: b has several copies"),
    ],
)
def test_a_bad_tool_table_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        load_schedule(write(PLAIN), CELL, tools=write(text, "tools.csv"))

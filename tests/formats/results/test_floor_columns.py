import json

import pytest

from fmssim.formats import (
    load_plan,
    load_schedule,
    plan_to_data,
    save_plan,
    schedule_to_data,
    write_document,
    write_table,
)
from fmssim.model.errors import InputError
from fmssim.model.schedule import OperationRecord, Schedule
from tests.builders import plan_of, scenario_of

ROWS = "p 1 m1 - 1; p 2 m2 - 2; q 1 m1 - 3"
PLAIN = scenario_of(ROWS)
FLOOR = scenario_of(
    ROWS,
    setup={"changeover": 1, "part_load": 1},
    operators=[{"count": 2}],
    fixtures={"F": 1},
    parts={"p": {"fixture": "F"}},
    buffers={"places": 0},
    transport={"travel": 1},
)
PLAN = "part,operation,machine,priority"
SCHEDULE = "part,operation,machine,start,end"
FULL_PLAN = plan_of(
    ROWS,
    fixture=[1, 1, None],
    operator=[2, 1, None],
    changeover_operator=[None, None, 1],
    changeover_priority=[None, None, -2.5],
    place=[1, 1, 1],
    store=[1, None, None],
)
RUN = Schedule(
    2,
    (
        OperationRecord("p", "1", "m1", None, None, 0, 2, 4, fixture=1, operator=2),
        OperationRecord("q", "1", "m1", None, None, 7, 9, 15)._replace(
            changeover_start=5, changeover_end=7, changeover_operator=1
        ),
    ),
)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("scenario", [None, FLOOR])
def test_a_plan_is_read_back_exactly(tmp_path, suffix, scenario):
    save_plan(FULL_PLAN, tmp_path / f"plan.{suffix}")
    loaded = load_plan(tmp_path / f"plan.{suffix}", scenario)
    assert (loaded, loaded.warnings) == (FULL_PLAN, ())


def test_json_has_a_new_key_only_if_it_is_used():
    plain = plan_to_data(FULL_PLAN.opened())["assignments"][0]
    assert list(plain)[-1] == "return_trip"
    assert set(plan_to_data(plan_of(ROWS, place=[1] * 3))["assignments"][0]) == {*plain, "place"}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_schedule_is_read_back_exactly(tmp_path, suffix):
    path = tmp_path / f"run.{suffix}"
    if suffix == "json":
        write_document(path, schedule_to_data(RUN))
    else:
        write_table(path, RUN.operations)
    loaded = load_schedule(path, FLOOR)
    assert (loaded, loaded.warnings) == (RUN, ())


@pytest.mark.parametrize("cells", ["1 0", "Yes no", "TRUE FALSE", "1.0 0.0", "x -"])
def test_the_store_is_a_yes_or_a_no(write, cells):
    text = "{},store\np,1,m1,1,{}\np,2,m2,2,{}\nq,1,m1,3,".format(PLAN, *cells.split())
    assert [row.store for row in load_plan(write(text), FLOOR).assignments] == [1, None, None]


def test_in_json_too(write):
    def stores(*values):
        data = plan_to_data(FULL_PLAN)
        for row, value in zip(data["assignments"], values, strict=True):
            row["store"] = value
        return [row.store for row in load_plan(write(json.dumps(data))).assignments]

    assert stores(True, False, 0) == stores("yes", "no", None) == [1, None, None]
    with pytest.raises(InputError, match=r"assignments\.1\.store: 2 is not allowed"):
        stores(1, 2, 0)


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("store", "2", "row 3: the column store has '2'; give 1 or 0"),
        ("operator", "0", "row 3: the operator is 0; give a whole number of 1 or more"),
        ("operator", "Anna", "row 3: the operator 'Anna' is not a number"),
        ("place", "1.5", "row 3: the place is 1.5"),
    ],
)
def test_a_bad_cell_is_refused_where_the_rule_is_known_to_hold(write, column, cell, message):
    path = write(f"{PLAN},{column}\np,1,m1,1,1\np,2,m2,2,{cell}")
    with pytest.raises(InputError, match=message):
        load_plan(path, FLOOR)
    plan = load_plan(path)
    assert (column in plan.columns, message in plan.warnings[0]) == (False, True)


@pytest.mark.parametrize("cells", ["Anna,Bob,Hall 2,North,vice", "4711,0,3,1,2"])
def test_without_the_rules_these_headings_mean_something_else(write, cells):
    headings = "Operator,Operator,Place,Store,Fixture"
    plan = load_plan(write(f"{PLAN},{headings}\np,1,m1,1,{cells}"), PLAIN)
    schedule = load_schedule(write(f"{SCHEDULE},{headings}\np,1,m1,0,1,{cells}"), PLAIN)
    assert plan == plan_of("p 1 m1 - 1")
    assert schedule == Schedule(1, (OperationRecord("p", "1", "m1", None, None, None, 0, 1),))
    for warning in (plan.warnings[-1], schedule.warnings[-1]):
        assert "ignored: 'Operator'" in warning


@pytest.mark.parametrize("columns", [{"tool": "Operator"}, {"Operator": "tool"}])
@pytest.mark.parametrize("scenario", [PLAIN, FLOOR])
def test_a_worker_can_still_be_named_as_the_tool(write, columns, scenario):
    path = write(f"{SCHEDULE},Operator\np,1,m1,0,1,l2")
    (record,) = load_schedule(path, scenario, columns=columns).operation_records
    assert (record.tool, record.operator) == ("l2", None)


def test_a_column_with_the_kinds_of_fixtures_is_left_out(write):
    schedule = load_schedule(write(f"{SCHEDULE},fixture\np,1,m1,0,1,F"), FLOOR)
    assert schedule.operation_records[0].fixture is None
    assert "'fixture' is ignored" in schedule.warnings[0]


@pytest.fixture(params=["table", "json"])
def named_operators(request, write):
    text = f"{SCHEDULE},operator,changeover_operator\np,1,m1,0,1,Zoe,\nq,1,m1,2,3,zoe,Anna"
    if request.param == "table":
        return write(text)
    header, *rows = (line.split(",") for line in text.splitlines())
    rows = [dict(zip(header, row, strict=True)) | {"start": 0, "end": 1} for row in rows]
    return write(json.dumps({"operations": rows}))


def operators_of(schedule):
    return [(record.changeover_operator, record.operator) for record in schedule.operation_records]


def test_operators_who_are_alike_are_numbered_as_they_appear(named_operators):
    schedule = load_schedule(named_operators, FLOOR)
    assert operators_of(schedule) == [(None, 1), (2, 1)]
    assert "'Zoe', 'Anna' are numbered from 1" in schedule.warnings[0]


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        (FLOOR.changed({"operators.1.start": 5}), "have different shifts"),
        (PLAIN, "has no constraint"),
    ],
)
def test_other_names_are_left_out(named_operators, scenario, cause):
    schedule = load_schedule(named_operators, scenario)
    assert operators_of(schedule) == [(None, None)] * 2
    assert cause in schedule.warnings[0]

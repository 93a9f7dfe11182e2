import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER, options_of


@pytest.mark.parametrize(
    "header",
    [
        "Job,Step,Work Center,Tool,Processing Time (min)",
        "Part No.,Op #,Machine ID,Tool No,Cycle time [min/pc]",
        "PART_NUMBER,OPER_SEQ,WORK_CENTRE,TOOL_ID,RUN_TIME_MIN",
        "itemCode,operationNo,resource,tooling,durationMinutes",
        "Material,Activity,Work ctr,PRT,Minutes",
        "Teil,Arbeitsgang,Maschine,Werkzeug,Zeit in min",
        "قطعه,عمليات,ماشین,ابزار,زمان (دقیقه)",
        "零件,工序号,设备,刀具,工时（分钟）",
        "Parent item,Routing op,Primary work center,Assigned tool,Est. run time",
    ],
)
def test_the_usual_other_names(read, header):
    assert options_of(read(f"{header}\np,1,m,t,5", time_unit="min")) == "p 1 m t 5"


def test_an_export_with_codes_descriptions_and_other_times(read):
    scenario = read(
        "Part No,Part Name,Operation,Op No,Work Center,Machine,Queue Time,Setup Time,Run Time\n"
        "A7,Shaft,Drill,30,Milling,m2,60,15,4\n"
        "A7,Shaft,Drill,10,Milling,m1,60,15,6\n"
        "B2,Shaft,Turn,10,Turning,m3,60,15,8\n"
    )
    assert options_of(scenario) == "A7 10 m1 - 6; A7 30 m2 - 4; B2 10 m3 - 8"
    assert any("'Setup Time' is read as a changeover" in warning for warning in scenario.warnings)


def test_a_count_of_rows_is_not_the_operation(read):
    scenario = read("Seq,Part,Operation,Machine,Time\n1,p,drill,m1,4\n2,p,drill,m2,5")
    assert options_of(scenario) == "p drill m1 - 4; p drill m2 - 5"


def test_a_sequence_orders_operations_that_are_only_described(read):
    scenario = read("Part,Seq,Operation,Machine,Time\np,20,wash,m,4\np,10,mill,m,5\np,30,wash,m,6")
    assert options_of(scenario) == "p 10 m - 5; p 20 m - 4; p 30 m - 6"


def test_two_columns_that_could_be_the_time_need_a_choice(write):
    path = write("part,op,machine,Run time,Cycle time\np,1,m,4,5")
    with pytest.raises(InputError, match=r"'Run time' and 'Cycle time' could both.*--column time="):
        load(path)
    assert options_of(load(path, columns={"time": "cycle time"})) == "p 1 m - 5"
    assert options_of(load(path, columns={"Run time": "time"})) == "p 1 m - 4"


def test_a_second_name_that_tells_parts_apart_gets_a_warning(read):
    scenario = read("item,part,op,machine,time\nJ1,p,1,m,4\nJ2,p,1,m,4")
    assert "'part' and 'item' could both be the part" in scenario.warnings[0]


def test_columns_can_have_any_names(write):
    columns = dict(zip(HEADER.split(","), "ABCDE", strict=True))
    assert options_of(load(write("A,B,C,D,E\np,1,m,t,5"), columns=columns)) == "p 1 m t 5"
    assert options_of(load(write(f"{HEADER}\np,1,m,t,5"), columns={"tool": ""})) == "p 1 m - 5"


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"time": "Tine"}, "no column 'Tine'.*did you mean 'time'"), ({"tme": "x"}, "no field 'tme'")],
)
def test_a_misspelt_choice_is_refused(write, columns, message):
    with pytest.raises(InputError, match=message):
        load(write(f"{HEADER}\np,1,m,t,5"), columns=columns)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p1,1,m1,l1,5", "has no header row"),
        ("part,operation,machine,Queue time\np,1,m,5", "no time column among 'part'"),
        ("part,machine,tool\np,m,t", "has no time column"),
        ("part,operation,Where,How long\np,1,m1,5", "no machine and no time column"),
        ("part,operation,Machine 1,Time 1\np,1,7,5", "no machine and no time column"),
    ],
)
def test_a_missing_column_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("heading", "warning"),
    [
        ("Tol", "'Tol' is ignored; without a tool column"),
        ("Alt machine", "'Alt machine' is ignored"),
    ],
)
def test_an_unknown_column_that_may_matter_gets_a_warning(read, heading, warning):
    assert warning in read(f"part,operation,machine,{heading},time\np,1,m,x,5").warnings[0]

from dataclasses import replace

import pytest

from fmssim.formats import load_plan, plan_from_data, save_plan
from fmssim.model.errors import InputError
from fmssim.model.plan import Generation, Search
from tests.builders import plan_of, scenario_of

HEADER = "part,operation,machine,tool,priority"
FULL = plan_of(
    "=p 007 m1 l1 2; =p 008 m2 - 1",
    copy=[2, None],
    pallet=[1, 1],
    part_vehicle=[1, 2],
    part_trip=[1.5, 3],
    return_vehicle=[None, 1],
)


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "json"])
def test_a_saved_plan_loads_as_it_was(tmp_path, suffix):
    save_plan(FULL, tmp_path / f"plan.{suffix}")
    plan = load_plan(tmp_path / f"plan.{suffix}")
    assert (plan, plan.warnings) == (FULL, ())


def test_json_keeps_the_search(tmp_path):
    history = (Generation(0, 0.1, 15, 16.5),)
    search = Search("ea", 1, 7, 0.2, 14.5, 14.5, 12, history, {"population": 5}, True)
    save_plan(replace(FULL, search=search), tmp_path / "plan.json")
    assert load_plan(tmp_path / "plan.json").search == search


def test_a_name_like_a_formula_is_escaped(tmp_path):
    save_plan(FULL.opened(), tmp_path / "plan.csv")
    text = (tmp_path / "plan.csv").read_text(encoding="utf-8")
    assert text == f"{HEADER}\n'=p,007,m1,l1,2\n'=p,008,m2,,1\n"


def test_a_typed_plan_with_other_headings(write):
    plan = load_plan(write("Job,Step,Machine,Sequence\np,1,m,2\n\n,2,m,1.0"))
    assert (plan, plan.rows) == (plan_of("p 1 m - 2; p 2 m - 1"), (2, 4))


def test_names_that_a_spreadsheet_changed_fit_the_scenario(write):
    scenario = scenario_of("007 0010 m1 l1 5; 007 0020 m1 l1 5")
    plan = load_plan(write(f"{HEADER}\n7,10,M1,L 1,1\n7,20.0,m9,l1,2"), scenario)
    assert plan == plan_of("007 0010 m1 l1 1; 007 0020 m9 l1 2")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("p,1,m,t,first,", "row 2: the priority 'first' is not a number"),
        ("p,1,m,t,,", "row 2: the priority is blank"),
        ("p,1,,t,1,", "row 2: the machine is blank"),
        ("p,1,m,t,1,1.5", "row 2: the copy is 1.5"),
        ("p,1,m,t,1,0", "row 2: the copy is 0"),
        ("", "the plan has no rows"),
    ],
)
def test_a_fault_is_named_with_its_row(write, rows, message):
    with pytest.raises(InputError, match=message):
        load_plan(write(f"{HEADER},copy\n{rows}"))


@pytest.mark.parametrize(
    ("data", "message"),
    [({}, "contains no plan"), ({"assignments": [{"part": "p"}]}, r"assignments\.0")],
)
def test_faulty_data_is_explained(data, message):
    with pytest.raises(InputError, match=message):
        plan_from_data(data, "plan.json")


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (f"{HEADER},cpy,,empty\np,1,m,t,1,2,x,", "ignored: 'cpy', 'column 7';"),
        (f"{HEADER}\np,1,m,t,1\nq,,,,", "row 3 contains only 'q'"),
        ("part,op,Chosen machine,priority\np,1,m,1", "'Chosen machine' is read as the machine"),
        (f"{HEADER}\nGehäuse,1,m,t,1".encode("cp1252"), "code page cp1252"),
        ('{"assignments": [["Gehäuse", "1", "m", "t", 1]]}'.encode("cp1252"), "code page cp1252"),
    ],
)
def test_a_plan_keeps_the_warnings_of_its_file(write, content, warning):
    (given,) = load_plan(write(content, "plan")).warnings
    assert warning in given


@pytest.mark.parametrize("key", ["priority", "copy"])
def test_true_in_json_is_not_1(key):
    row = FULL.assignments[0]._asdict() | {key: True}
    with pytest.raises(InputError, match=f"assignments.0.{key}: true is not a number"):
        plan_from_data({"assignments": [row]}, "plan.json")

import pandas as pd
import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.routing.forms.routes_of import routes_of

FLOW = "J1: M1 3, M2 2; J2: M1 1, M2 4"
BODY = " / J1,3,2 / J2,1,4"


@pytest.mark.parametrize(
    "text",
    [
        "Job,M1,M2" + BODY,
        ",M1,M2" + BODY,
        "Job\\Machine,M1,M2" + BODY,
        "job_id,time_M1,M2 time" + BODY,
        "Job,Machines, / ,M1,M2" + BODY,
        "Week 14 /  / Job,M1,M2" + BODY + " / Total,4,6",
        ",J1,J2 / M1,3,1 / M2,2,4",
        "Maschine;J1;J2 / M1;3,0;1 / M2;2;4",
        "Job M1 M2 / J1 3 2 / J2 1 4",
        "Job\tM1\tM2 / J1\t3\t2 / J2\t1\t4",
    ],
)
def test_a_matrix_is_a_flow_shop_with_a_warning(table, text):
    scenario = table(text)
    assert routes_of(scenario) == FLOW
    (warning,) = scenario.warnings
    assert "read as a flow shop" in warning
    assert "--form parallel" in warning
    assert table(text, form="flow-shop").warnings == ()


@pytest.mark.parametrize(
    ("text", "routes"),
    [
        (",Machine 1,Machine 2 / Job 1,3,2", "Job 1: Machine 1 3, Machine 2 2"),
        ("Model,Sewing,Cutting / A,3,2 / B,-,4", "A: Sewing 3, Cutting 2; B: Cutting 4"),
        ("Machine,A,B / Saw,3,1 / Mill,2,4", "A: Saw 3, Mill 2; B: Saw 1, Mill 4"),
        ("Job,1,2,3 / 1,3,2,5", "1: 1 3, 2 2, 3 5"),
        ("M1,M2 / 3,2 / 1,4", "p1: M1 3, M2 2; p2: M1 1, M2 4"),
        ("13,12,5 / 11,14,6", "p1: m1 13, m2 12, m3 5; p2: m1 11, m2 14, m3 6"),
        ("工件,机器1,机器2 / 甲,3,2", "甲: 机器1 3, 机器2 2"),
        ("Job,M1 (min),M2 (h) / A,3,2", "A: M1 3, M2 120"),
        ("Job,M1 (min/100 pcs),M2 (min/100 pcs) / A,300,50", "A: M1 3, M2 0.5"),
        ("Job,M1,M2 / A,3, / A,,4 / B,1,2", "A: M1 3, M2 4; B: M1 1|M2 2"),
    ],
)
def test_other_labels(table, text, routes):
    assert routes_of(table(text)) == routes


def test_the_form_settles_what_the_columns_and_rows_are(table):
    assert routes_of(table("Job,M1,M2" + BODY, form="parallel")) == "J1: M1 3|M2 2; J2: M1 1|M2 4"
    text = ",A,B / Saw,3,1 / Mill,2,4"
    assert "if it is a machine, give --form part-columns" in table(text).warnings[1]
    turned = table(text, form="flow-shop,part-columns")
    assert (routes_of(turned), turned.warnings) == ("A: Saw 3, Mill 2; B: Saw 1, Mill 4", ())


def test_a_zero_may_mean_that_the_machine_is_passed(table):
    assert "--zero cannot" in table("Job,M1,M2 / A,0,2").warnings[1]
    assert routes_of(table("Job,M1,M2 / A,0,2", zero="cannot")) == "A: M2 2"


def test_every_column_is_accounted_for(table):
    scenario = table("Job,Qty,M1 setup,M1,M2,Unit cost / A,2,1,3,4,9 / B,1,5,1,2,9")
    assert {use.heading: use.field for use in scenario.columns} == {
        "Job": "part",
        "Qty": "quantity",
        "M1 setup": "setup",
        "M1": "time",
        "M2": "time",
        "Unit cost": "",
    }
    assert scenario.settings.parts["A"].quantity == 2
    assert scenario.routing.option_setup.tolist() == [1, 0, 5, 0]
    assert any("'Unit cost' is ignored" in warning for warning in scenario.warnings)


def test_a_column_beside_turned_parts_is_no_part(table):
    scenario = table("Machine,A,B,Hourly rate / Saw,3,1,80 / Mill,2,4,90 / Due date,9,8,")
    assert (scenario.routing.parts, scenario.settings.parts["B"].due) == (("A", "B"), 8)
    assert any("ignored: 'Hourly rate'" in warning for warning in scenario.warnings)


@pytest.mark.parametrize(
    "names", ["j0101 j0102 j0201", "O11 O12 O21", "J1-O1 J1-O2 J2-O1", "1.1 1.2 2.1"]
)
def test_codes_of_a_part_and_an_operation(table, names):
    text = ",M1,M2 / {},3,0 / {},0,4 / {},1,2".format(*names.split())
    with pytest.raises(InputError, match="a part and an operation; split them"):
        table(text)
    routing = table(text, form="operation-codes", zero="cannot").routing
    assert (routing.part_start.tolist(), routing.option_time.tolist()) == ([0, 2, 3], [3, 4, 1, 2])


def test_parts_that_are_only_numbered_are_no_codes(table):
    scenario = table("Job,M1,M2" + "".join(f" / J{number},1,2" for number in range(10, 32)))
    assert len(scenario.routing.parts) == 22


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,M1,M2 / J1,3,2 / J2,1,four", "row 3: the time 'four' is not a number"),
        (",J1,J2 / M1,3,1 / M2,-2,4", "row 3: the time -2 is negative"),
        ("Job,M1,M2 / J1,3,2,5 / J2,1,4", "row 2: the row has more cells than the header"),
        ("Job,M1,M2 / A,3,2 / B,1,4 / A,1,1", "row 4: the part 'A' appears a second time"),
        ("Job,M1 (pcs/h),M2 (pcs/h) / A,30,20", "is a rate"),
        ("Job,Machine 1,Rate 1,Machine 2,Rate 2 / A,1,30,2,20", "has no header row"),
        ("Machine (pcs/h),A,B / Saw,30,20 / Mill,5,6", "is a rate"),
        ("from,LU,m1 / LU,0,2 / m1,4,0", "has no header row"),
        ("part,width,height / A,3,4 / B,5,6", "has no header row"),
        ("instance,file,lower,upper / cell1,a.csv,3,4 / cell2,b.csv,5,6", "has no header row"),
        ("1,1,1,5 / 1,2,2,3 / 2,1,2,4 / 2,2,1,6", "has no header row"),
    ],
)
def test_faults_and_other_tables_are_refused(table, text, message):
    with pytest.raises(InputError, match=message):
        table(text)


def test_a_form_must_be_known_and_must_apply(table):
    with pytest.raises(InputError, match="did you mean 'flow-shop'"):
        table("Job,M1,M2" + BODY, form="flowshop")
    with pytest.raises(InputError, match="flow-shop and parallel cannot be combined"):
        table("Job,M1,M2" + BODY, form="parallel flow-shop")
    warnings = table("part,operation,machine,time / A,1,M1,3", form="parallel", instance=2).warnings
    assert "the form parallel does not apply" in warnings[0]
    assert "the option instance does not apply" in warnings[1]


def test_a_data_frame_may_be_a_matrix():
    frame = pd.DataFrame({"Job": ["J1", "J2"], "M1": [3, 1], "M2": [2, 4]})
    assert routes_of(load(frame)) == FLOW

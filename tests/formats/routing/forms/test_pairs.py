import pytest

from fmssim.model.errors import InputError
from tests.formats.routing.forms.routes_of import routes_of

NUMBERED = "A: 1 3, 2 4; B: 2 2, 1 3"
NAMED = "A: M1 3, M2 4; B: M2 2, M1 3"
PAIRS = " / A,1,3,2,4 / B,2,2,1,3"


@pytest.mark.parametrize(
    "text",
    [
        "Job,Machine 1,Time 1,Machine 2,Time 2" + PAIRS,
        "Job,Machine,Time,Machine,Time" + PAIRS,
        "Job,M1,T1,M2,T2" + PAIRS,
        "Job,First machine,First time,Second machine,Second time" + PAIRS,
        "Job,Op1_machine,Op1_time,Op2_machine,Op2_time" + PAIRS,
        "Job,Op 1,,Op 2, / ,Machine,Time,Machine,Time" + PAIRS,
        "Auftrag,1. Maschine,1. Zeit,2. Maschine,2. Zeit" + PAIRS,
        "Job,Time 1,Machine 1,Time 2,Machine 2 / A,3,1,4,2 / B,2,2,3,1",
        "Job,Machine 1,Machine 2,Time 1,Time 2 / A,1,2,3,4 / B,2,1,2,3",
        "Job,M1,T1,M2,T2,M3,T3 / A,1,3,2,4,0,0 / B,2,2,1,3,,",
        'Job,Machine sequence,Times / A,"1,2","3,4" / B,"[2, 1]","[2, 3]"',
    ],
)
def test_columns_of_machines_and_times(table, text):
    scenario = table(text)
    assert (routes_of(scenario), scenario.warnings) == (NUMBERED, ())
    assert all(use.field for use in scenario.columns)


@pytest.mark.parametrize(
    "route",
    [
        "{}[{}] -> {}[{}]",
        "{}({})-{}({})",
        "{} ({}) → {} ({})",
        "{}({}){}({})",
        "{}:{}; {}:{}",
        "{}={}, {}={}",
        "{} {} {} {}",
        "{}/{} > {}/{}",
        "[('{}', {}), ('{}', {})]",
        "{1}({0}) => {3}({2})",
    ],
)
def test_a_route_in_one_cell(table, route):
    first, second = route.format("M1", 3, "M2", 4), route.format("M2", 2, "M1", 3)
    scenario = table(f'Job,Route / A,"{first}" / B,"{second}"')
    assert (routes_of(scenario), scenario.warnings) == (NAMED, ())


@pytest.mark.parametrize(
    "text",
    [
        "Job,Route,Times / A,M1-M2,3-4 / B,M2-M1,2-3",
        "Job,Route,M1,M2 / A,M1>M2,3,4 / B,M2>M1,3,2",
        "Job,Route / A,M1(3),M2(4) / B,M2(2),M1(3)",
        "Job,Step 1,Step 2 / A,M1/3,M2/4 / B,M2/2,M1/3",
        "Job,Op 1,Op 2 / A,(M1,3),(M2,4) / B,(M2,2),(M1,3)",
        "A,M1,3,M2,4 / B,M2,2,M1,3",
        "A: M1(3) -> M2(4) / B: M2(2) -> M1(3)",
    ],
)
def test_routes_over_several_cells(table, text):
    scenario = table(text)
    assert (routes_of(scenario), scenario.warnings) == (NAMED, ())


@pytest.mark.parametrize(
    "text",
    [
        "Job,Op,Machine 1,Time 1,Machine 2,Time 2 / A,10,M1,3,M2,5 / ,20,M2,4,,",
        'Job,Op,Options / A,10,"M1:3, M2:5" / A,20,M2:4',
        "Job,Route / A,M1(3)/M2(5) -> M2(4)",
        'Job,Op 1,Op 2 / A,"M1(3), M2(5)",M2(4)',
        "Job,Operations / A,\"[[('M1', 3), ('M2', 5)], [('M2', 4)]]\"",
    ],
)
def test_choices_of_machines(table, text):
    assert routes_of(table(text)) == "A: M1 3|M2 5, M2 4"


def test_a_second_machine_beside_the_long_form_is_reported(table):
    text = "part,operation,machine,time,machine 2,time 2 / A,1,M1,3,M2,5"
    assert "read from 'machine 2'; to ignore them, give --form long" in table(text).warnings[0]
    assert [routes_of(table(text, form=f)) for f in ("", "long")] == ["A: M1 3|M2 5", "A: M1 3"]


def test_the_order_in_a_pair_of_numbers_is_a_guess(table):
    text = 'Job,Op1,Op2 / A,"(1,3)","(2,4)" / B,"(2,2)","(1,3)"'
    scenario = table(text)
    assert routes_of(scenario) == NUMBERED
    assert "--form time-first to swap them" in scenario.warnings[0]
    swapped = table(text, form="time-first")
    assert (routes_of(swapped), swapped.warnings) == ("A: 3 1, 4 2; B: 2 2, 3 1", ())
    assert routes_of(table('Job,Op1,Op2 / A,"(3,1)","(4,2)" / B,"(2,2)","(3,1)"')) == NUMBERED


def test_pairs_without_brackets_are_no_decimals(table):
    assert routes_of(table('Job,Op1,Op2 / A,"1,3","2,4" / B,"2,2","1,3"')) == NUMBERED
    assert routes_of(table("Job;Op1;Op2 / A;1,3;2,4")) == "A: Op1 1.3, Op2 2.4"


def test_a_pair_of_columns_for_each_part(table):
    text = "Job 1,,Job 2, / Machine,Time,Machine,Time / 1,3,2,2 / 2,4,1,3"
    assert routes_of(table(text)) == "Job 1: 1 3, 2 4; Job 2: 2 2, 1 3"


def test_tools_units_and_the_parts_own_columns(table):
    header = "Job,Due,Machine 1,Tool 1,Time 1 (s),Machine 2,Tool 2,Time 2 (min)"
    scenario = table(header + " / A,500,Saw,blade,30,Mill,-,2")
    assert (routes_of(scenario), scenario.routing.tools) == ("A: Saw 30, Mill 120", ("blade",))
    assert scenario.settings.parts["A"].due == 500


@pytest.mark.parametrize(
    ("text", "routes"),
    [
        ("Job;Machine;Time / A;Big mill;3,5 / B;Big saw;2,5", "A: Big mill 3.5; B: Big saw 2.5"),
        ("Job,Routing op,Main work center,Est. run time / A,OP-10,CNC-1,5", "A: CNC-1 5"),
        ("Job,Sequence,M1,M2 / A,OP-10,3,4 / B,Op 2,1,2", "A: M1 3|M2 4; B: M1 1|M2 2"),
        ("Job,Task,M1,M2,Program / A,Rough turn,3,4,P(3)", "A: M1 3|M2 4"),
        ("10 20 / Job\tOp\tMachine\tTime / 1\t1\t2\t5", "1: 2 5"),
        ("Part,Machine,Machine name,Run time,Labor time / A,M1,Saw,5,2", "A: M1 5"),
    ],
)
def test_a_long_or_wide_table_is_not_taken_for_routes(table, text, routes):
    assert routes_of(table(text)) == routes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,Route / A,M1(3) -> M2(1) / B,M2(2) -> M1", "row 3: .* is not a route"),
        ("Job,Route,Times / A,M1-M2,3-4 / B,M2-M1,2-3-4", "row 3: .* do not match"),
        ("Job,M1,T1,M2,T2 / A,1,3,2,4 / B,2,2,1,", "row 3: the time is blank"),
        ("Job,M1,T1,M2,T2 / A,1,3,,4", "row 2: the machine is blank"),
        ("Job,M1,T1,M2,T2,M3 / A,1,3,2,4,3", "3 columns name machines, but 2 contain times"),
        ("Job,Route,M1,M2 / A,M1>M2,3,4 / B,M2>M3,3,2", "row 3: .*'M3' has no column"),
        ("Job,Route / A,M1-M2", "row 2: .* give each machine its time"),
        ("Job,Op,Machine / A,1,CNC-1 / A,2,CNC-2", "has no time column"),
    ],
)
def test_a_fault_is_named_with_its_row(table, text, message):
    with pytest.raises(InputError, match=message):
        table(text)

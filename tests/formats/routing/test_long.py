import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import options_of

LONG = "part,operation,machine,time"


def warns(scenario, text):
    return any(text in warning for warning in scenario.warnings)


@pytest.mark.parametrize(
    ("text", "order"),
    [
        ("order_id,operation_id,sequence,machine,time\nA,OP7,1,m,5\nA,OP3,2,m,1", "OP7 OP3"),
        (f"{LONG},seq\nA,A_1,m,2,1\nA,A_2,m,2,2\nA,A_1_RW,m,2,1.5", "A_1 A_1_RW A_2"),
        ("Job,Task,Sequence,Machine,Time\n0,0,1,m,5\n0,1,0,m,4\n1,0,0,m,4", "1 0 0"),
        ("job,operation,order,machine,time\nA,drill,2,m,4\nA,mill,1,m,5", "mill drill"),
        ("job,order,machine,time\nA,2,m,4\nA,1,n,5\nB,1,n,3", "1 2 1"),
        (f"{LONG},Reihenfolge\na,OP7,m,3,1\na,OP3,n,3,2\na,OP7,m,3,3", "1 2 3"),
        (f"{LONG},seq\na,20,m,3,1\na,10,m,3,2\nb,10,m,3,3", "10 20 10"),
        (f"{LONG},predecessor\na,x,m,3,y\na,y,m,3,None", "y x"),
        (f'{LONG},pred\na,2,m,3,-1\na,0,m,3,2.0\na,1,m,3,"[0, 2]"', "2 0 1"),
        (f"{LONG},Next Operation No.\na,10,m,3,\na,20,m,3,10", "20 10"),
        (f"ID,{LONG},depends on\n7,a,cut,m,3,8\n8,a,saw,m,3,", "saw cut"),
    ],
)
def test_a_column_gives_the_order_of_operations(read, text, order):
    assert " ".join(read(text).routing.operations) == order


def test_options_move_with_their_operation(read):
    scenario = read(f"{LONG},setup,seq\na,1,m,3,7,2\na,1,n,4,8,\na,2,k,5,9,1")
    assert options_of(scenario) == "a 2 k - 5; a 1 m - 3; a 1 n - 4"
    assert scenario.routing.option_setup.tolist() == [9, 7, 8]
    assert warns(scenario, "a has 2 before 1; to ignore it, give --column sequence=")


def test_two_operations_with_one_number_get_a_warning(read):
    text = f"{LONG},op seq\na,cut,m,3,1\na,bend,n,3,1\na,pack,n,3,2"
    assert warns(read(text), "row 3: 'bend' has the same 'op seq'")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("a,F1,m,5,\nb,B1,m,2,F1", "row 3: .*'F1' belongs to another part, a, and assemblies"),
        ("a,1,m,5,\nb,1,m,2,a", "row 3: .*'a' belongs to another part"),
        (
            "a,1,m,3,0\na,2,m,3,0\na,3,m,3,1;2",
            "row 2: a has no precedence between its operations 1 and 2",
        ),
        ("a,1,m,3,2\na,2,m,3,1", "row 2: .*form a cycle"),
        ("a,1,m,3,\na,2,m,3,9\na,3,m,3,2", "row 3: the predecessor '9' is not an operation of a"),
    ],
)
def test_predecessors_that_form_no_chain_are_refused(write, rows, message):
    path = write(f"{LONG},predecessor\n{rows}")
    with pytest.raises(InputError, match=f"{message}.*--column predecessor="):
        load(path)
    assert load(path, columns={"predecessor": ""}).warnings == ()


def test_without_an_operation_column_the_rows_are_the_operations(read):
    scenario = read("product,workcenter,hours\nA,saw,3\nB,saw,1\nA,mill,2\n,saw,3")
    assert options_of(scenario) == "A 1 saw - 3; A 2 mill - 2; A 3 saw - 3; B 1 saw - 1"
    assert warns(scenario, "there is no operation column")


def test_an_unknown_column_that_may_be_the_operation_needs_a_choice(write):
    path = write("part,Arb,machine,time\na,1,m,3\na,1,n,3\na,2,n,1")
    with pytest.raises(InputError, match=r"if 'Arb' is that column.*--column operation=HEADING"):
        load(path)
    assert load(path, columns={"operation": ""}).routing.operations == ("1", "2", "3")


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        *((f"{cell},5", (5, 5)) for cell in ('"M1, M2"', "[M1 M2]", "M1/M2", "M1 or M2", "M1 M2")),
        ('''"['M1', 'M2']","[3, 4]"''', (3, 4)),
        ('"M1,M2","3,4"', (3, 4)),
        ("M1|M2,3|4", (3, 4)),
    ],
)
def test_a_list_of_machines_is_a_choice(read, cells, times):
    scenario = read(f"{LONG}\na,1,{cells}")
    assert options_of(scenario) == "a 1 M1 - {}; a 1 M2 - {}".format(*times)
    assert warns(scenario, "are read as alternative machines")


def test_a_decimal_comma_beside_a_list_is_one_time(read):
    assert options_of(read("part;op;machine;time\na;1;M1,M2;3,5")) == "a 1 M1 - 3.5; a 1 M2 - 3.5"


def test_a_list_needs_a_time_for_each_machine(read):
    with pytest.raises(InputError, match="row 2: there are 2 machines but 3 times"):
        read(f"{LONG}\na,1,saw|laser,3|4|5")


@pytest.mark.parametrize("name", ["Mill, large", "Mill/Turn", "Mill 2", "Saw (old)"])
def test_a_name_may_look_like_a_list(read, name):
    assert read(f'{LONG}\na,1,"{name}",5').routing.machines == (name,)


def test_a_machine_with_keys_is_no_list(read):
    assert read(f"{LONG}\na,1,M1/M2,5", machines={"M1/M2": {"count": 1}}).routing.machines == (
        "M1/M2",
    )


@pytest.mark.parametrize(
    ("headings", "cells", "minutes"),
    [
        ("Run Time,Run Time Unit of Meas. Code", "1.5,HOURS", 90),
        ("Wait Time,Wait Time Unit,Zeit,Einheit", "2,DAYS,1.5,STD", 90),
        ("Time,Measured in", "90,sec", 1.5),
        ("processing_time_per_piece_min", "0.5", 0.5),
        ("RunTimeHours", "2", 120),
        ("Time (min/100 pcs)", "30", 0.3),
        ("Hours per 1000", "50", 3),
        ("Time,Unit", "5,h/100", 3),
        ("Time (min),Base quantity", "30,100", 0.3),
        ("Run Time,Lot Size,Routing No.", "12,4,R1", 3),
        ("Pieces per hour", "30", 2),
        ("Leistung (Stück/Std)", "30", 2),
        ("ProdStandard,StdFormat", "30,PH", 2),
    ],
)
def test_the_time_of_one_piece(read, headings, cells, minutes):
    scenario = read(f"part,op,machine,{headings}\na,1,m,{cells}", time_unit="min")
    assert scenario.routing.option_time.tolist() == [pytest.approx(minutes)]


def test_a_setup_has_its_own_column_of_units(read):
    header = "Material,Activity,Work center,Setup,Unit,Machine,Unit"
    scenario = read(f"{header}\na,10,m,15,MIN,2,H", time_unit="min")
    assert (options_of(scenario), scenario.routing.option_setup.tolist()) == ("a 10 m - 120", [15])


def test_a_named_time_keeps_its_units_and_its_rate(write):
    path = write("part,op,machine,Planned,Planned unit,Best pcs/h,Sec/cycle\na,1,m,3,h,20,30")
    for heading, minutes in (("Planned", 180), ("Best pcs/h", 3), ("Sec/cycle", 0.5)):
        scenario = load(path, {"time_unit": "min"}, columns={"time": heading})
        assert scenario.routing.option_time.tolist() == [pytest.approx(minutes)]


def test_rates_with_no_common_tick_are_rounded(read):
    scenario = read("part,op,machine,pcs/h\na,1,m,37\na,2,m,41\na,3,m,43", time_unit="s")
    assert scenario.routing.option_time.tolist() == [97.297, 87.805, 83.721]
    assert warns(scenario, "rounded to a millisecond")


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [("Run rate", 5, "without a time unit"), ("pcs/h", 0, "row 2: the rate 0 is not positive")],
)
def test_a_bad_rate_is_refused(read, heading, cell, message):
    with pytest.raises(InputError, match=message):
        read(f"part,op,machine,{heading}\na,1,m,{cell}")


def test_a_rate_is_no_time_in_the_wide_form(read):
    with pytest.raises(InputError, match=r"'m1 \(pcs/h\)' is a rate"):
        read("part,op,m1 (pcs/h),m2 (pcs/h)\na,1,30,20")


def test_a_zero_may_mean_cannot(read):
    assert options_of(read(f"{LONG}\na,1,m,0\na,1,n,4", **{"read.zero": "cannot"})) == "a 1 n - 4"


@pytest.mark.parametrize(
    ("headings", "rows", "options"),
    [
        ("revision", "a,1,saw,2,9\na,2,saw,2,9\na,1,laser,6,10", "a 1 laser - 6"),
        ("rev,status", "a,1,saw,2,A,active\na,1,laser,6,B,draft", "a 1 saw - 2"),
        ("Alternative routing", "a,1,saw,2,1\na,5,laser,6,2", "a 1 saw - 2"),
    ],
)
def test_one_of_a_parts_routings_is_read(write, headings, rows, options):
    path = write(f"{LONG},{headings}\n{rows}")
    scenario = load(path)
    assert options_of(scenario) == options
    assert all(warns(scenario, f"'{heading}'") for heading in headings.split(","))
    assert load(path, columns={"revision": ""}).routing.machines == ("laser", "saw")


@pytest.mark.parametrize(
    ("heading", "cells"), [("Rev", "AAB"), ("Routing ID", "123"), ("Route", "121")]
)
def test_a_mark_of_single_rows_drops_none(read, heading, cells):
    scenario = read("{},{}\na,1,m,1,{}\na,1,n,1,{}\na,2,m,2,{}".format(LONG, heading, *cells))
    assert options_of(scenario) == "a 1 m - 1; a 1 n - 1; a 2 m - 2"
    assert warns(scenario, f"'{heading}' is ignored")

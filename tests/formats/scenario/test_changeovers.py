import pytest

from fmssim.formats import input_files, load, parse_setting, parse_value, save_scenario
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.scenario.settings import ChangeoverTable
from tests.formats.spreadsheets import HEADER, KINDS, rows_of, save

ROUTING = f"{HEADER},family\np,1,m1,,5,A\nq,1,m1,,5,B\nq,2,m2,,5,B"
MATRIX = "from,A,B\nstart,1,2\nA,0,4\nB,3,0.5"
TABLE = ChangeoverTable(families=("A", "B"), times=((0, 4), (3, 0.5)), first=(1, 2))


@pytest.fixture
def with_table(read, write):
    def loaded(text, routing=ROUTING):
        table = write(text, "table.csv")
        return read(routing, time_unit="min", **{"setup.changeover": table})

    return loaded


@pytest.mark.parametrize("kind", KINDS)
def test_a_matrix_is_read_from_row_to_column(read, tmp_path, kind):
    scenario = read(ROUTING, **{"setup.changeover": save(tmp_path / f"t.{kind}", rows_of(MATRIX))})
    assert (scenario.settings.setup.changeover, scenario.warnings) == (TABLE, ())


@pytest.mark.parametrize(
    "text",
    [
        "Changeovers\n\n;a;b\nb;3;0,5\na;-;4\nInitial;1;2",
        "from (s),A,B\nA,x,240\nB,180,30\nfirst,60,120",
        ",start,A,B\nstart,0,1,2\nA,0,,4\nB,0,3,0.5",
        "from,to,time\nA,B,4\nB,A,3\n,B,0.5\nstart,A,1\n,B,2",
        "From family,To family,Setup time (s)\nA,A,-\nA,B,240\nb,a,180\nB,B,30\nstart,A,60\n,B,120",
    ],
)
def test_other_forms_of_the_same_table(with_table, text):
    scenario = with_table(text)
    assert (scenario.settings.setup.changeover, scenario.warnings) == (TABLE, ())


@pytest.mark.parametrize(
    ("families", "text", "times", "first"),
    [
        ("A A", ",A\nstart,4\nA,1", ((1,),), (4,)),
        ("1 2", ",1,2\n1,0,2\n2,1,0\nstart,1,2", ((0, 2), (1, 0)), (1, 2)),
        ("start B", ",start,B\nstart,0,2\nB,1,0", ((0, 2), (1, 0)), None),
    ],
)
def test_one_family_and_unusual_names(with_table, families, text, times, first):
    routing = "{},family\np,1,m,,5,{}\nq,1,m,,5,{}".format(HEADER, *families.split())
    table = with_table(text, routing).settings.setup.changeover
    assert (table.times, table.first) == (times, first)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (",A,B\nstart,1,\nA,0,4\nB,3,0", "from the start to 'B' is blank, so it is read as 0"),
        (",A,B,start\nA,0,4,2\nB,3,0,0", "changeover times to 'start' are ignored"),
        ("from,to,time\nA,B,4\nB,A,3\nA,start,2", "changeover times to 'start' are ignored"),
        ("from,to,time,cost\nA,B,4,9\nB,A,3,9", "'cost' is ignored"),
        (
            ",A,B\nsetup,1,2\nA,0,4\nB,3,0",
            "setup is ignored, because its row or its column is missing",
        ),
        (
            ",A,B\nA,0,4\nB,3,0\n,1,2",
            "a blank name is ignored, because its row or its column is missing",
        ),
    ],
)
def test_what_is_not_used_gets_a_warning(with_table, text, warning):
    assert warning in with_table(text).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,B\nA,0,\nB,3,0", "row 2: the time from A to B is missing"),
        (",A,B\nA,1O,4\nB,3,0", "row 2: the time to A '1O' is not a number"),
        (",A,B\nA,0,-4\nB,3,0", "row 2: the time -4 is negative"),
        (",A,B\nA,0,4", "the family B has a column but no row"),
        (",A,B\nA,0,4\nB,3,0\nA,0,4", "the family A has two rows"),
        (",A,B\nstart,1,1\nfirst,1,2\nA,0,4\nB,3,0", "two rows for the start"),
        (",A,C\nA,0,4\nC,3,0", "the table for m1 is missing the family 'B'"),
        ("from,to,time\nA,B,4", "the time from B to A is missing"),
        ("from,to,time\n,B,4\nB,A,3", "row 2: the 'from' cell is blank"),
        ("from,to,time\nA,B,4\nB,A,3\nA,B,5", "row 4: the changeover from A to B takes 5 here"),
        ("from,to,time\nA,B,1e400\nB,A,3", "row 2: a time exceeds the limit"),
        ("from,to,time", "has no rows"),
        ("machine,from,to,time\nm1,A,B,4\nm1,B,A,3", "set machines.NAME.changeover to it"),
        ("0,4\n3,7", "this is not a changeover table"),
    ],
)
def test_a_bad_table_is_refused(with_table, text, message):
    with pytest.raises(InputError, match=message):
        with_table(text)


def test_too_many_families_are_refused(with_table, monkeypatch):
    monkeypatch.setattr(limits, "CHANGEOVER_TIMES", 3)
    with pytest.raises(InputError, match="2 families exceed the limit of 1"):
        with_table(MATRIX)


def test_a_list_may_hold_the_tables_of_several_machines(read, write):
    table = write("machine,from,to,time\nM1,A,B,4\n,B,A,3\nm2,B,B,7", "table.csv")
    keys = {f"machines.{name}.changeover": table for name in ("m1", "m2#2")}
    machines = read(ROUTING, **keys, **{"machines.m2.count": 2}).settings.machines
    assert machines["m1"].changeover.times == ((0, 4), (3, 0))
    assert machines["m2#2"].changeover.times == ((7,),)


def test_in_one_workbook_each_table_finds_its_sheet(tmp_path):
    travel = ",LU,m1,m2\nLU,0,1,1\nm1,1,0,1\nm2,1,1,0"
    sheets = {"1": ROUTING, "2": travel, "Changeovers": MATRIX, "m2": ",B\nB,7"}
    book = save(tmp_path / "cell.xlsx", {name: rows_of(text) for name, text in sheets.items()})
    keys = ("transport.travel", "setup.changeover", "machines.m2.changeover")
    settings = load(book, dict.fromkeys(keys, book)).settings
    assert settings.transport.travel.stations == ("LU", "m1", "m2")
    assert (settings.setup.changeover, settings.machines["m2"].changeover.times) == (TABLE, ((7,),))


def test_a_file_is_beside_the_scenario_or_for_set_in_the_current_folder(write, monkeypatch):
    write(ROUTING.replace("m1", "m.1"), "cell/routing.csv")
    beside, here = write(MATRIX, "cell/table.csv"), write(MATRIX.replace("4", "9"), "table.csv")
    path = write('routing = "routing.csv"\nmachines."m.1".changeover = "table.csv"', "cell/s.toml")
    monkeypatch.chdir(here.parent)
    assert load(path).settings.machines["m.1"].changeover == TABLE
    assert beside in input_files(path)
    given = dict([parse_setting("machines.'m.1'.changeover=table.csv")])
    assert load(path, given).settings.machines["m.1"].changeover.times[0] == (0, 9)


def test_a_value_of_a_sweep_is_read_with_the_scenarios_spelling(write):
    table = str(write(MATRIX.lower(), "table.csv"))
    assert ChangeoverTable(**parse_value("setup.changeover", table, families="AB")) == TABLE
    assert parse_value("machines.m1.changeover", "2.5") == 2.5


@pytest.mark.parametrize("name", ["saved.toml", "saved.json"])
def test_a_saved_scenario_needs_no_other_file(read, write, tmp_path, name):
    table = write(MATRIX, "table.csv")
    keys = [
        "time_unit=min",
        "start=2027-03-01 06:00",
        f"machines.m1.changeover={table}",
        "machines.m2={operator = 'always', places = 0}",
        "operators=[{}, {count = 2, start = 1, duration = 2, every = 4}]",
        "operators.2.open=Mon-Fri 06:00-14:00",
        "fixtures.007=2",
        "parts.p.fixture=007",
        "buffers.store=false",
    ]
    scenario = read(ROUTING, **dict(map(parse_setting, keys)))
    save_scenario(scenario, tmp_path / name)
    table.unlink()
    assert load(tmp_path / name) == scenario

import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER

DRIVES = {("LU", "m1"): 1, ("LU", "m2"): 2, ("m1", "LU"): 3, ("m1", "m2"): 4}
DRIVES |= {("m2", "LU"): 5, ("m2", "m1"): 6}
MATRIX = "from,LU,m1,m2\nLU,0,1,2\nm1,3,0,4\nm2,5,6,0"
LISTED = "From,To,Travel time\n" + "\n".join(f"{a},{b},{time}" for (a, b), time in DRIVES.items())


@pytest.fixture
def cell(write):
    def read(travel, machines=("m1", "m2"), unit="min"):
        routing = write(HEADER + "".join(f"\np,1,{machine},,5" for machine in machines))
        return load(routing, {"travel": write(travel, "travel.csv"), "time_unit": unit})

    return read


def drives(scenario):
    table = scenario.settings.transport.travel
    return {
        (origin, target): time
        for origin, row in zip(table.stations, table.times, strict=True)
        for target, time in zip(table.stations, row, strict=True)
        if time
    }


@pytest.mark.parametrize(
    "travel",
    [
        MATRIX,
        LISTED,
        ",m2,LU,m1\nLU,2,,1\nm1,4,3,-\nm2,X,5,6",
        "From \\ To;L/U;M1;M 2;Total\nlu;0;1;2;3\nm1;3;0;4;7\nm2;5;6;0;11\nTotal;8;7;6;21",
        ",,To\n,,LU,m1,m2\nFrom,LU,0,1,2\n,m1,3,0,4\n,m2,5,6,0",
        "from (s),LU,m1,m2\nLU,0,60,120\nm1,180,0,240\nm2,300,360,0",
        "from,LU,m1,m2\nLU,0,0:01:00,0:02:00\nm1,3,0,4\nm2,5,6,0",
    ],
)
def test_a_table_is_read_from_row_to_column(cell, travel):
    scenario = cell(travel)
    assert (drives(scenario), scenario.warnings) == (DRIVES, ())


def test_stations_may_be_numbers(cell):
    scenario = cell(MATRIX.replace("m1", "1").replace("m2", "2"), machines=("1", "2"))
    assert list(drives(scenario).values()) == list(DRIVES.values())


def test_the_crib_is_recognized_by_its_other_names(cell):
    shop = cell(MATRIX.replace("m2", "Tool Crib"), machines=["m1"]).shop
    assert shop.stations[shop.tool_fleet.home] == "crib"


@pytest.mark.parametrize(
    ("travel", "message"),
    [
        (MATRIX.replace("3", ""), "row 3: the time from m1 to LU is missing"),
        (MATRIX.replace("4", "-"), "row 3: the time from m1 to m2 is missing"),
        (MATRIX.replace("4", "-4"), "row 3: the time -4 is negative"),
        (MATRIX.replace("4", "far"), "row 3: the time to m2 'far' is not a number"),
        (MATRIX.replace("3", "3,5"), "row 3: the row has more cells"),
        (MATRIX + "\nm1,9,0,9", "the station m1 has two rows"),
        (MATRIX.replace("\nm2", "\nm3"), "m2 has a column but no row; add one, or correct 'm3'"),
        (MATRIX.replace("m2", "m9"), "lacks the station m2 and has the unknown station m9"),
        (LISTED.replace("\nm2,m1,6", ""), "the time from m2 to m1 is missing"),
        (LISTED + "\nLU,m1,9", "row 8: .* takes 9 here but 1 in row 2"),
        ("a,b,c\n1,0,2\n2,1,0", "this is not a travel table"),
    ],
)
def test_a_fault_is_named(cell, travel, message):
    with pytest.raises(InputError, match=message):
        cell(travel)


@pytest.mark.parametrize(
    ("travel", "warning"),
    [
        (MATRIX.replace("from", "to/from"), "read from row to column"),
        (MATRIX.replace("3,0", "3,9"), "from a station to itself"),
        (MATRIX.replace("from", "from (s)"), "the times are in s; set time_unit"),
    ],
)
def test_a_possible_misreading_gets_a_warning(cell, travel, warning):
    scenario = cell(travel, unit="")
    assert drives(scenario) == DRIVES
    assert warning in scenario.warnings[0]

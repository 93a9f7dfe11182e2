import pytest

import fmssim
from fmssim.formats import load
from fmssim.formats.scenario.travel import is_travel
from fmssim.formats.tables.grid import grid_of
from fmssim.model.errors import InputError
from tests.builders import listed_plan, plan_of
from tests.formats.spreadsheets import HEADER, rows_of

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
        (MATRIX.replace("m2", "m9"), "is missing the station m2 and has the unknown station m9"),
        (LISTED.replace("\nm2,m1,6", ""), "the time from m2 to m1 is missing"),
        (LISTED + "\nLU,m1,9", "row 8: .* takes 9 here but 1 in row 2"),
        ("a,b,c\n1,0,2\n2,1,0", "this is not a travel table"),
        ('{"layouts": []}', "if it is a LIF file, set transport.layout"),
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


@pytest.fixture
def hall(write):
    """Two operations of 5 h, with 30 m to the first machine and 20 m on to the second."""

    def read(travel, name="travel.csv", **keys):
        routing = write("part,operation,machine,time (h)\nA,1,m1,5\nA,2,m2,5")
        keys = {f"transport.{key}": value for key, value in keys.items()}
        return load(routing, {"travel": write(travel, name), **keys})

    return read


METRES = ",LU,m1,m2\nLU,0,30,40\nm1,30,0,20\nm2,40,20,0"
PAIRS = "\nLU,m1,30\nLU,m2,40\nm1,LU,30\nm1,m2,20\nm2,LU,40\nm2,m1,20"


def makespan(scenario):
    return fmssim.simulate(scenario, listed_plan(scenario)).makespan


@pytest.mark.parametrize(
    "travel",
    [
        "Distance (m)" + METRES,
        "from/to [m]" + METRES,
        "Entfernung" + METRES,
        "All distances in metres\n" + METRES,
        "from" + METRES.replace("30", "30 m").replace("40", "0.04 km").replace("20", "20m"),
        "from,to,distance" + PAIRS,
        "de,à,travel (m)" + PAIRS,
        "Distances\n0,30,40\n30,0,20\n40,20,0",
    ],
)
def test_distances_need_a_speed_and_are_divided_by_it(hall, travel):
    with pytest.raises(InputError, match=r"distances, not times; set transport\.speed"):
        hall(travel)
    assert makespan(hall(travel, speed=100)) == 10.5


def test_a_table_that_does_not_say_what_it_holds_has_distances_if_a_speed_is_set(hall):
    assert [makespan(hall("from" + METRES, **keys)) for keys in ({}, {"speed": 100})] == [60, 10.5]
    assert "the file name suggests distances" in hall("from" + METRES, "distances.csv").warnings[0]


@pytest.mark.parametrize("travel", ["Travel time" + METRES, "from,to,time" + PAIRS])
def test_times_are_never_divided_by_a_speed(hall, travel):
    scenario = hall(travel, speed=100)
    assert makespan(scenario) == 60
    assert "transport.speed: it has no effect" in scenario.warnings[0]


def test_m_is_minutes_only_after_a_word_for_time(hall):
    scenario = hall("time (m)" + METRES)
    assert drives(scenario)["LU", "m1"] == 0.5
    assert "'m' is read as minutes" in scenario.warnings[0]


def test_of_a_time_and_a_distance_the_time_is_read(cell):
    scenario = cell(LISTED.replace("\n", ",9\n").replace("time,9", "time,Distance"))
    assert drives(scenario) == DRIVES
    assert "'Distance' is ignored" in scenario.warnings[0]


@pytest.mark.parametrize(
    "travel",
    [
        "0\t1\t2\n3\t0\t4\n5\t6\t0",
        "3\n 0  1  2\n 3  0  4\n 5  6  0\n",
        "# minutes\n- 1 2,0\n3 - 4\n5 6 -",
        ",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0",
    ],
)
def test_a_matrix_without_names_has_lu_first_and_then_the_machines_by_number(cell, travel):
    scenario = cell(travel, machines=("m2", "m1"))
    assert drives(scenario) == DRIVES
    assert "row and column 0 are read as LU, and the others as 'm1', 'm2'" in scenario.warnings[0]


def test_a_benchmark_file_takes_a_matrix_without_names(write):
    travel = write("0\t1\t2\n2\t0\t1\n1\t2\t0\n", "travel.txt")
    scenario = load(write("2 2\n0 3 1 4\n1 2 0 3\n", "tiny.txt"), {"travel": travel})
    plan = plan_of("p1 1 m1 - 0; p2 1 m2 - 1; p1 2 m2 - 2; p2 2 m1 - 3")
    assert fmssim.simulate(scenario, plan).makespan == 9


def test_a_matrix_without_names_must_have_a_row_for_lu_and_each_machine(cell):
    with pytest.raises(InputError, match=r"has 2 rows and no names, but LU and .* need 3"):
        cell("0,1\n1,0")


@pytest.mark.parametrize(
    ("text", "sheet", "expected"),
    [
        (MATRIX, "Sheet2", True),
        ("from,to,distance" + PAIRS, "Sheet2", True),
        ("from,to,distance" + PAIRS, "Paths", False),
        ("from,to,distance\nLU,j,1\nj,m1,1\nm1,LU,1", "Sheet2", False),
        ("from,A,B\nA,0,1\nB,1,0", "Sheet2", False),
    ],
)
def test_a_sheet_is_known_as_a_travel_table_by_lu_and_all_pairs(text, sheet, expected):
    grid = grid_of(rows_of(text), f"book.xlsx, sheet '{sheet}'")
    assert is_travel(grid, ["m1", "m2"]) is expected


@pytest.mark.parametrize(("corner", "speed"), [("distance", 10), ("time", None), ("", None)])
def test_only_distances_keep_the_speed_of_the_layout_that_they_replace(write, corner, speed):
    layout = 'layout = { paths = [["LU", "m", 30], ["m", "LU", 10]] }\nspeed = 10'
    scenario = write(f'routing = [["a", "1", "m", "", 3]]\n[transport]\n{layout}', "s.toml")
    travel = write(f"{corner},LU,m\nLU,0,40\nm,40,0", "t.csv")
    assert load(scenario, {"transport.travel": str(travel)}).settings.transport.speed == speed

import pytest

import fmssim
from fmssim.formats import load
from fmssim.formats.layout.reading import is_paths, read_layout
from fmssim.formats.read_options import ReadOptions
from fmssim.formats.tables.grid import grid_of
from fmssim.model import limits
from fmssim.model.errors import InputError
from tests.builders import listed_plan
from tests.formats.spreadsheets import rows_of, save

ROWS = "\nLU,j,30\nj,m1,20\nLU,m1,80\nm1,LU,10"
PATHS = [["LU", "j", 30], ["j", "m1", 20], ["LU", "m1", 80], ["m1", "LU", 10]]
ROUTING = 'routing = [["p", "1", "m1", "", 3]]\n[transport]\nspeed = 10\n'
NODES = "node,x,y\nlu,0,0\nM1,3,4"
BOTH_WAYS = [["LU", "m1", 5], ["m1", "LU", 5]]


@pytest.fixture
def layout(write):
    return lambda text: read_layout(write(text, "hall.csv"), ["m1"], ReadOptions())


def test_the_worked_example_takes_8(write):
    write("from,to,length" + ROWS, "paths.csv")
    scenario = load(write(ROUTING + 'layout = "paths.csv"', "hall.toml"))
    schedule = fmssim.simulate(scenario, listed_plan(scenario))
    assert fmssim.verify(scenario, schedule) == []
    assert (schedule.makespan, scenario.warnings) == (8, ())
    assert [use.field for use in scenario.columns] == ["from", "to", "length"]


@pytest.mark.parametrize(
    "text",
    [
        "From node,To node,Distance (m)" + ROWS,
        "startNodeId,endNodeId,PathLength_m" + ROWS,
        "node 1,node 2,metres" + ROWS,
        "Von Knoten;Nach Knoten;Weglänge [m]" + ROWS.replace(",", ";").replace("30", "30,0"),
        "départ,arrivée,longueur" + ROWS,
        "起点,终点,距离(米)" + ROWS,
        "از,به,فاصله" + ROWS.replace("30", "۳۰"),
        "Hall 2\n\nfrom,to,length" + ROWS.replace("LU", "L/U").replace("m1", "M1") + "\nTotal,,140",
        "from,to,length\nLU,j,30 m\nj,m1,2000cm\nLU,m1,0.08 km\nm1,LU,10",
        "from,to,length,unit\nLU,j,30,m\nj,m1,20000,mm\nLU,m1,80,m\nm1,LU,10,",
        "from,to,length\nLU,j,30\n,m1,80\nj\n,m1,20\nm1,LU,10",
    ],
)
def test_other_headings_and_spellings_give_the_same_paths(layout, text):
    read = layout(text)
    assert (sorted(read.table["paths"]), read.warnings) == (sorted(PATHS), ())


@pytest.mark.parametrize(
    ("heading", "both", "single"),
    [
        ("two-way", "yes", ""),
        ("Bidirectional?", "TRUE", "FALSE"),
        ("beidseitig", "x", "-"),
        ("one way", "0", "1"),
        ("direction", "<->", "->"),
        ("direction", "2", "1"),
        ("Richtung", "beide", "Einbahn"),
    ],
)
def test_a_column_marks_the_paths_that_lead_both_ways(layout, heading, both, single):
    read = layout(f"from,to,length,{heading}\nLU,m1,5,{both}\nm1,crib,7,{single}")
    assert (read.table["paths"], read.warnings) == ([*BOTH_WAYS, ["m1", "crib", 7]], ())


@pytest.mark.parametrize(
    "text",
    [
        "from,to,from_x,from_y,to_x,to_y\nLU,m1,0,0,3,4\nm1,LU,,,,",
        "from,to,length (m),x1 (mm),y1 (mm)\nLU,m1,,0,0\nm1,LU,5,3000,4000",
        "from,to,length\nLU,m1,\nm1,LU,\n\nNodes\n" + NODES,
        NODES + "\n\nfrom,to\nLU,m1\nm1,LU",
        "from,to,length,,name,x,y\nLU,m1,,,LU,0,0\nm1,LU,,,m1,3,4",
    ],
)
def test_a_blank_length_follows_from_the_positions(layout, text):
    read = layout(text)
    assert read.table == {"paths": BOTH_WAYS, "positions": {"LU": [0, 0], "m1": [3, 4]}}
    assert read.warnings == ()


def test_a_workbook_has_a_sheet_for_the_paths_and_one_for_the_positions(tmp_path):
    sheets = {
        "A": [["note", "today"]],
        "B": rows_of(NODES),
        "C": rows_of("from,to,two-way\nLU,m1,y"),
    }
    read = read_layout(save(tmp_path / "hall.xlsx", sheets), ["m1"], ReadOptions())
    assert read.table["paths"] == BOTH_WAYS
    assert [source[-2] for source in read.sources] == ["C", "B"]


def test_the_table_of_nodes_may_say_which_station_is_at_each(layout):
    read = layout("from,to\n1,2\n2,3\n3,1\n\nStation,ID,x,y\nL/U,1,0,0\n,2,3,0\nM1,3,3,4")
    assert read.table["paths"] == [["1", "2", 3], ["2", "3", 4], ["3", "1", 5]]
    assert (read.table["stations"], read.warnings) == ({"LU": ["1"], "m1": ["3"]}, ())


def test_the_scenario_may_name_a_file_of_positions_and_say_where_a_station_is(write):
    write("from,to,two-way\nDock,m1,yes", "paths.csv")
    write(NODES.replace("lu", "dock"), "nodes.csv")
    keys = 'layout = { paths = "paths.csv", positions = "nodes.csv", stations = { LU = "dock" } }'
    shop = load(write(ROUTING + keys, "hall.toml")).shop
    assert shop.time(shop.part_fleet.travel[shop.part_fleet.home, 0]) == 0.5
    keys = 'layout = { paths = [["Dock", "m1", 1], ["m1", "LU", 1], ["LU", "Dock", 1]], '
    scenario = load(write(ROUTING + keys + 'positions = "nodes.csv" }', "hall.toml"))
    assert scenario.settings.transport.layout.positions == {"Dock": (0, 0), "m1": (3, 4)}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (ROWS, "the three columns are read as from, to and length"),
        ("Lähtö,Kohde,Pituus" + ROWS, "the three columns are read as"),
        ("source,target,weight" + ROWS, "the column 'weight' is read as the length"),
        ("from,to,load length" + ROWS, "the column 'load length' is read as the length"),
        ("from,to,length,max speed" + ROWS + ",2", "the column 'max speed' is ignored"),
        ("All lengths in mm\nfrom,to,length" + ROWS, "transport.speed is read as mm"),
        ("from,to,length\n,,ft" + ROWS, "transport.speed is read as ft"),
        ("from,to,length" + ROWS + "\nLU,j,35", "from LU to j has several lengths"),
        ("from,to,length" + ROWS + "\nj,j,5", "from a node to itself"),
        ("from,to,length" + ROWS + "\n\nnode,x,y\nk,1,1", "no path starts or ends at 'k'"),
    ],
)
def test_a_guess_or_something_unused_gets_a_warning(layout, text, warning):
    read = layout(text)
    assert (read.table["paths"], len(read.warnings)) == (PATHS, 1)
    assert warning in read.warnings[0]


def test_a_misspelt_junction_gets_warnings(layout):
    alike, dead_end = layout("from,to,length" + ROWS.replace("\nj", "\nJ")).warnings
    assert "'j', 'J' are read as different nodes" in alike
    assert "no route passes through 'j', 'J'" in dead_end


def test_a_junction_is_not_taken_for_a_machine_with_the_same_digits(write):
    paths = write("from,to,length,two-way\nLU,M1_1,1,y\nM1_1,M11,1,y")
    read = read_layout(paths, ["m11"], ReadOptions())
    assert (read.table["paths"][2], read.warnings) == (["M1_1", "m11", 1], ())


def test_where_only_the_one_way_paths_are_ticked_the_others_lead_both_ways(layout):
    read = layout("from,to,length,one-way\nLU,m1,5,\nm1,crib,7,x")
    assert read.table["paths"] == [*BOTH_WAYS, ["m1", "crib", 7]]
    assert "is read as a two-way path" in read.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,length\nLU,m1,", "row 2: the length from LU to m1 is blank"),
        ("from,to,length\nLU,m1,-3", "row 2: the length -3 is negative"),
        ("from,to,length\nLU,m1,far", "row 2: the length 'far' is not a number"),
        ("from,to,length\nLU,m1,3 min", "row 2: the length '3 min' is a time"),
        ("from,to,length\nLU,m1,1e12", "row 2: a number exceeds the limit"),
        ("from,to,length\nLU,m1,3\nm1,LU,3,5", "row 3: the row has more cells"),
        ("from,to,length\nLU,,3", "row 2: the 'to' cell is blank"),
        ("from,to,length,two-way\nLU,m1,3,maybe", "row 2: 'maybe' in the column 'two-way'"),
        ("from,to,from_x,from_y\nLU,m1,0,0\nLU,j,0,1", r"row 3: LU is at \(0, 1\) here"),
        ("from,to,length,to_x,to_y\nLU,m1,3,1,", "row 2: the to y of m1 is blank"),
        ("from,to,length,distance\nLU,m1,3,4", "could both be the length"),
        ("from,to,time" + ROWS, "rename the column 'time' to length and set transport.speed = 1"),
        ("from,to,length\n", "the table has no paths"),
        (
            "from,LU,m1\nLU,0,2\nm1,2,0",
            "set transport.travel to this file if it is a from-to matrix",
        ),
    ],
)
def test_a_fault_is_named(layout, text, message):
    with pytest.raises(InputError, match=message):
        layout(text)


def test_a_two_way_path_counts_twice_towards_the_limit(layout, monkeypatch):
    monkeypatch.setattr(limits, "PATHS", 3)
    with pytest.raises(InputError, match="4 paths exceed the limit of 3"):
        layout("from,to,length,two-way\nLU,j,1,y\nj,m1,1,y")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to,length" + ROWS, True),
        ("from,to,time" + ROWS, False),
        ("start,end,length\n6,14,8", False),
        ("from,to,length", False),
    ],
)
def test_a_sheet_is_known_as_paths_by_its_lengths_and_lu(text, expected):
    assert is_paths(grid_of(rows_of(text), "book.xlsx, sheet 'Sheet2'")) is expected

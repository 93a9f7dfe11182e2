import numpy as np
import pytest

from fmssim.experiments.sweep.axes import read_axis
from fmssim.model.errors import InputError
from tests.builders import scenario_of

CELL = scenario_of("p1 1 m1 l1 5")


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("1..3", (1, 2, 3)),
        ("3..1", (3, 2, 1)),
        ("0..0.3:0.1", (0, 0.1, 0.2, 0.3)),
        ("0..25:10", (0, 10, 20)),
        (" 4, 1..2 ,unlimited,2,", (4, 1, 2, "unlimited")),
        ("true,false", (True, False)),
        ('{cv = 0.1, distribution = "gamma"},{}', ({"cv": 0.1, "distribution": "gamma"}, {})),
        (np.arange(2), (0, 1)),
        (["2", 3], (2, 3)),
        ("1,1.0,true,0.0,false,0", (1, True, 0.0, False)),
    ],
)
def test_lists_and_ranges(given, values):
    found = read_axis("pallets", given, CELL).values
    assert [(type(v), v) for v in found] == [(type(v), v) for v in values]


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("\"a,b\", 'c,d',e", ("a,b", "c,d", "e")),
        (r'"a\",b",c', ('a",b', "c")),
        ('"1..3","4.."', ("1..3", "4..")),
        ('6" drill,8" drill', ('6" drill', '8" drill')),
        ("Ann's,Bob's", ("Ann's", "Bob's")),
        ("cell [old,cell {new", ("cell [old", "cell {new")),
        ('{a = "},"},x=1', ({"a": "},"}, "x=1")),
    ],
)
def test_quotes_protect_commas_and_dots_only_around_a_value(given, values):
    assert read_axis("name", given, CELL).values == values


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("", "no values"),
        ("1..", "not a range"),
        ("1...4", "not a range"),
        ("1..4:0", "step must be positive"),
        ("1..999999999999", "exceed the limit"),
        (range(10**12), "exceed the limit"),
        (3, "give a list"),
        ("1e999", "finite"),
    ],
)
def test_bad_lists_and_ranges_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        read_axis("pallets", given, CELL)


@pytest.mark.parametrize(
    ("key", "given", "order"),
    [
        ("part_agvs", "unlimited,3,1", [2, 1, 0]),
        ("tools.l1.copies", "2,1", [1, 0]),
        ("travel", "0,4,2", [1, 2, 0]),
        ("policy", "dynamic,tool-movement", [1, 0]),
    ],
)
def test_plans_pass_from_tight_to_loose(key, given, order):
    assert read_axis(key, given, CELL).tight_to_loose() == order


def test_an_axis_keeps_the_warnings_of_a_travel_table(tmp_path):
    table = tmp_path / "travel.csv"
    table.write_text("Fahrzeit für,LU,m1\nLU,0,2\nm1,2,0\n", encoding="cp1252")
    (warning,) = read_axis("travel", [table, 1], CELL).warnings
    assert warning.startswith(str(table))

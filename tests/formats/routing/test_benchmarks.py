import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import options_of

FLEXIBLE = "p1 1 m1 - 5; p1 1 m2 - 6; p1 2 m2 - 3; p2 1 m1 - 4"
JOBS = "2 2 1 5 2 6 1 2 3\n1 1 1 4\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("2 2\n0 5 1 3\n1 4 0 2", "p1 1 m1 - 5; p1 2 m2 - 3; p2 1 m2 - 4; p2 2 m1 - 2"),
        ("# a note\n2 2\n0 5 1 3\n1 4", "p1 1 m1 - 5; p1 2 m2 - 3; p2 1 m2 - 4"),
        (f"2 2\n{JOBS}", FLEXIBLE),
        (f"\ufeff2\t2\t1,33\r\n\r\n{JOBS}", FLEXIBLE),
        (f"2 9 1.33\n{JOBS.replace(' 6 ', ' 6' + chr(10))}", FLEXIBLE),
        ("2 2\n2 2 0 5 1 6 1 1 3\n1 1 0 4", FLEXIBLE),
        ("1 2 3\n1 2 1 2 1 5 3 6 2 1 2 7", "p1 1 m1 l1 5; p1 1 m1 l3 6; p1 1 m2 l2 7"),
    ],
)
def test_the_grammar_that_uses_every_number_is_taken(write, text, options):
    assert options_of(load(write(text, "instance"))) == options


def test_a_transport_file_sets_fleet_and_travel(write):
    path = write(f"2 3 2\n{JOBS}0 1 2.5 9\n3 0 4 9\n5 6 0 9\n9 9 9 0", "ex.txt")
    scenario = load(path)
    transport = scenario.settings.transport
    assert (options_of(scenario), transport.part_agvs, scenario.warnings) == (FLEXIBLE, 2, ())
    assert transport.travel.stations == ("LU", "m1", "m2")
    assert transport.travel.times == ((0, 1, 2.5), (3, 0, 4), (5, 6, 0))
    changed = load(write('routing = "ex.txt"', "cell.toml"), {"part_agvs": 1}).settings.transport
    assert (changed.part_agvs, changed.travel) == (1, transport.travel)


def test_a_tie_needs_the_format(write):
    path = write("1 2\n1 1 1 5", "tie.txt")
    with pytest.raises(InputError, match="fit fjsp and jsp; choose with --format"):
        load(path)
    assert options_of(load(path, format="FJSP")) == "p1 1 m1 - 5"
    assert options_of(load(path, format="jsp")) == "p1 1 m2 - 1; p1 2 m2 - 5"


@pytest.mark.parametrize(
    ("text", "format", "message"),
    [
        (f"3 2 1\n{JOBS}", None, "line 3: the file ends too early"),
        (f"1 2\n{JOBS}", "fjsp", "line 3: numbers are left over"),
        (f"2 1\n{JOBS}", "fjsp", "line 2: there is no machine 2"),
        (f"2 2\n{JOBS.replace('5', 'five')}", None, "line 2: 'five' is not a number"),
        ("1 1\n\n0 1_0", None, "line 3: '1_0' is not a number"),
        (f"2 2\n{JOBS.replace('5', '-5')}", None, "the time -5 is negative"),
        (f"2 2\n{JOBS}", "transport", "lacks the count of vehicles"),
        (f"2 2\n{JOBS}", "fsjp", "did you mean 'fjsp'"),
        ("999999999999 2\n1 1", None, "past the limit"),
        ("part,operation", "jsp", "begins with its counts"),
    ],
)
def test_numbers_that_fit_no_format_are_explained(write, text, format, message):
    with pytest.raises(InputError, match=message):
        load(write(text, "instance.txt"), format=format)

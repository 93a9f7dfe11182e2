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
        (f"1 2\n{JOBS}", "fjsp", "line 3: there are more numbers than expected"),
        (f"2 1\n{JOBS}", "fjsp", "line 2: there is no machine 2"),
        (f"2 2\n{JOBS.replace('5', 'five')}", None, "line 2: 'five' is not a number"),
        ("1 1\n\n0 1_0", None, "line 3: '1_0' is not a number"),
        (f"2 2\n{JOBS.replace('5', '-5')}", None, "the time -5 is negative"),
        (f"2 2\n{JOBS}", "transport", "does not give the number of vehicles"),
        (f"2 2\n{JOBS}", "fsjp", "did you mean 'fjsp'"),
        ("999999999999 2\n1 1", None, "exceeds the limit"),
        ("part,operation", "jsp", "must begin with the numbers"),
    ],
)
def test_numbers_that_fit_no_format_are_explained(write, text, format, message):
    with pytest.raises(InputError, match=message):
        load(write(text, "instance.txt"), format=format)


SHOP = "p1 1 m1 - 13; p1 2 m2 - 14; p2 1 m2 - 12; p2 2 m1 - 13"
FLOW = "p1 1 m1 - 13; p1 2 m2 - 12; p2 1 m1 - 11; p2 2 m2 - 14; p3 1 m1 - 12; p3 2 m2 - 15"
LEGEND = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
TAILLARD = f"{LEGEND} 2 2 11 22 27 27\nTimes\n13 14\n12 13\nMachines\n1 2\n2 1\n"
OR_LIBRARY = " instance {}\n +++++\n A 2 x 2 example (1988)\n 2 2\n 0 13 1 {}\n 1 12 0 13\n +++++\n"


@pytest.mark.parametrize(
    "text",
    [
        TAILLARD,
        "2 2\n13 14\n12 13\n1 2\n2 1",
        "2 2\n0 1\n1 0\n13 14\n12 13",
        "2 2 11 22 27 27\n13 14\n12 13\n1 2\n2 1",
        "This file has 1 instance.\n\n" + OR_LIBRARY.format("tiny", 14) + "++++ EOF ++++",
        "2,2,,\n0,13,1,14\n1,12,0,13",
    ],
)
def test_taillards_and_or_librarys_job_shops(write, text):
    scenario = load(write(text, "instance.txt"))
    assert (options_of(scenario), scenario.warnings) == (SHOP, ())


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("3 2\n13 11 12\n12 14 15", "taillard-flow"),
        ("3 2\n13 12\n11 14\n12 15", "flow-shop"),
        (
            "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
            "3 2 873654221 52 52\nprocessing times :\n13 11 12\n12 14 15",
            "taillard-flow",
        ),
    ],
)
def test_flow_shops(write, text, format):
    path = write(text, "instance.txt")
    assert options_of(load(path)) == FLOW
    assert f"to confirm, give --format {format}" in load(path).warnings[0]
    assert load(path, format=format).warnings == ()


def test_numbers_that_may_be_pairs_or_taillards(write):
    path = write("3 3\n3 2 2\n2 1 3\n1 3 2\n1 2 3\n1 3 2\n2 3 1", "instance.txt")
    assert "could be Taillard's layout" in load(path).warnings[0]
    assert options_of(load(path, format="taillard")).startswith("p1 1 m1 - 3; p1 2 m2 - 2")


def test_a_job_shop_that_is_cut_short_is_no_flow_shop(write):
    with pytest.raises(InputError, match="the file ends too early"):
        load(write("4 2\n0 3 1 4\n1 2 0 3", "instance.txt"))


def test_lines_of_equal_length_are_a_matrix_only_if_they_fit_no_format(write):
    pairs = load(write("2 3\n0 1\n1 2\n2 3\n2 4\n1 5\n0 6", "instance.txt"))
    assert (pairs.routing.option_time.tolist(), pairs.warnings) == ([1, 2, 3, 4, 5, 6], ())
    assert options_of(load(write("13 12\n11 14\n12 15", "times.txt"))) == FLOW


def test_an_open_shop_gets_a_warning(write):
    text = TAILLARD.replace("Nb", "number").lower()
    assert "open shops" in load(write(text, "instance.txt")).warnings[0]


def test_a_file_of_several_instances(write):
    path = write(OR_LIBRARY.format("la01", 5) + OR_LIBRARY.format("la02", 14), "many.txt")
    with pytest.raises(InputError, match=r"2 instances \(la01, la02\); choose one with --instance"):
        load(path)
    for wanted in ("LA02", 2):
        assert options_of(load(path, {"read.instance": wanted})) == SHOP
    with pytest.raises(InputError, match="no instance '3'; choose one by its name or by its"):
        load(path, {"read.instance": 3})
    path = write(TAILLARD.replace("14", "5") + TAILLARD, "many.txt")
    assert options_of(load(path, {"read.instance": 2})) == SHOP


def test_a_line_of_words_is_skipped_with_a_warning(write):
    scenario = load(write("2 2\nsecond attempt\n0 13 1 14\n1 12 0 13", "instance.txt"))
    assert options_of(scenario) == SHOP
    assert "line 2 ('second attempt') contains text" in scenario.warnings[0]


def test_a_table_of_setups_for_each_machine(write):
    by_job = load(write("3 1 1\n1 1 1 3\n1 1 1 4\n1 1 1 2\n\n0 2 9\n9 0 1\n9 9 0", "jobs.fjs"))
    table = by_job.settings.machines["m1"].changeover
    assert (table.families, table.times[1]) == (("p1", "p2", "p3"), (9, 0, 1))
    setups = "0 99 1\n99 99 99\n2 99 0\n" + "99 99 99\n99 0 3\n99 4 0"
    scenario = load(write("2 2\n2 1 1 5 1 2 6\n1 2 1 7 2 8\n" + setups, "operations.fjs"))
    tables = [scenario.settings.machines[name].changeover for name in ("m1", "m2")]
    assert [(table.families, table.times) for table in tables] == [
        (("p1-1", "p2-1"), ((0, 1), (2, 0))),
        (("p1-2", "p2-1"), ((0, 3), (4, 0))),
    ]
    assert scenario.routing.to_frame()["family"].tolist() == ["p1-1", "p1-2", "p2-1", "p2-1"]

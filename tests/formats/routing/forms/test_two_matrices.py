import pytest

from fmssim.model.errors import InputError
from tests.formats.routing.forms.routes_of import routes_of

ROUTES = "J1: 1 3, 2 4; J2: 2 2, 1 3"
MACHINES = "Job,O1,O2 / J1,1,2 / J2,2,1"
TIMES = "Job,O1,O2 / J1,3,4 / J2,2,3"


@pytest.mark.parametrize(
    "content",
    [
        {
            "Machines Sequence": "order,O1,O2 / J1,1,2 / J2,2,1",
            "Processing Time": "Time,O1,O2 / J1,3,4 / J2,2,3",
        },
        {"Zeiten": TIMES, "Maschinen": "Job,O1,O2 / J2,2,1 / J1,1,2"},
        {"Times": ",J1,J2 / O1,3,2 / O2,4,3", "Route": MACHINES},
        f"Machines / {MACHINES} /  / Times / {TIMES}",
        "Times,O1,O2 / J1,3,4 / J2,2,3 / Machines,O1,O2 / J1,1,2 / J2,2,1",
        "Job,,O1,O2 / J1,Machine,1,2 / ,Time,3,4 / J2,Machine,2,1 / ,Time,2,3",
        ",Machines,,,Times, / Job,O1,O2,,O1,O2 / J1,1,2,,3,4 / J2,2,1,,2,3",
    ],
)
def test_a_matrix_of_machines_with_one_of_times(table, content):
    scenario = table(content)
    assert (routes_of(scenario), scenario.warnings) == (ROUTES, ())
    assert [use.field for use in scenario.columns if "O" in use.heading].count("machine") == 2


@pytest.mark.parametrize(
    "content", ["13,4 / 12,3 /  / 1,2 / 2,1", {"a": "1,2 / 2,1", "b": "13,4 / 12,3"}]
)
def test_without_titles_it_is_a_guess(table, content):
    scenario = table(content)
    assert routes_of(scenario) == "p1: 1 13, 2 4; p2: 2 12, 1 3"
    assert any("is read as the machines of each route" in text for text in scenario.warnings)


def test_what_the_columns_of_times_are(table):
    times = ",M1,M2,M3 / J1,5,6,7"
    by_name = table({"Times": times, "Route": ",O1,O2,O3 / J1,M2,M3,M1"})
    assert (routes_of(by_name), by_name.warnings) == ("J1: M2 6, M3 7, M1 5", ())
    book = {"Times": times, "Sequence": ",M1,M2,M3 / J1,2,3,1"}
    assert "as with --form positions" in table(book).warnings[0]
    assert routes_of(table(book)) == "J1: M3 7, M1 5, M2 6"
    assert routes_of(table(book, form="times-by-machine")) == "J1: M2 6, M3 7, M1 5"
    assert routes_of(table(book, form="times-by-step")) == "J1: 2 5, 3 6, 1 7"


def test_either_sheet_may_be_named_and_a_form_reads_only_one(table):
    book = {"Machines": MACHINES, "Times (h)": TIMES}
    scenario = table(book, sheet="Times (h)")
    assert (routes_of(scenario), scenario.settings.time_unit) == (ROUTES, "h")
    assert table(book, sheet=2, form="flow-shop").routing.machines == ("O1", "O2")


def test_other_tables_are_not_taken_for_the_routing(table):
    book = {
        "Stations": "Machine,Count / M1,1 / M2,1",
        "Setups": "Job,M1,M2 / J1,1,2 / J2,2,1",
        "Sheet2": "Job,Gold,Silver / J1,1,2 / J2,7,1",
        "Sheet3": ",LU,M1,M2 / LU,0,1,1 / M1,1,0,1 / M2,1,1,0",
        "Data": "Job,M1,M2 / J1,3,4 / J2,5,2",
    }
    assert routes_of(table(book)) == "J1: M1 3, M2 4; J2: M1 5, M2 2"
    book["List"] = "part,operation,machine,time / A,1,M1,7 / A,2,M2,1"
    assert routes_of(table(book)) == "A: M1 7, M2 1"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            {"Times": TIMES, "Machines": "Job,O1,O2 / J1,1,2"},
            "differs in size from the matrix of times",
        ),
        ({"Times": TIMES, "Machines": MACHINES.replace("J2", "J3")}, "'J2' has times, but no row"),
        ({"Times": TIMES.replace("4", "?"), "Machines": MACHINES}, "'Times': row 2: the time '"),
        ({"One": "Job,M1,M2 / A,7,8", "Two": "Job,M1,M2 / A,5,6"}, "choose one with --sheet"),
    ],
)
def test_matrices_that_do_not_match_are_refused(table, content, message):
    with pytest.raises(InputError, match=message):
        table(content)

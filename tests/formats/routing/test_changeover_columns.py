import pandas as pd
import pytest

from fmssim.formats import load, save_scenario
from fmssim.model.errors import InputError
from fmssim.model.scenario.features import Feature
from tests.formats.spreadsheets import HEADER, KINDS, options_of, rows_of, save

BOTH = f"{HEADER},setup,family"
TABLE = f"{BOTH}\np,2,m1,,5,1.5,B\np,1,m1,,4,,A\np,1,m2,,3,6,\nq,1,m1,,2,-,A"
READ = [(0, "A"), (6, ""), (1.5, "B"), (0, "A")]


def columns_of(scenario):
    frame = scenario.routing.to_frame()
    return list(zip(frame["setup"], frame["family"], strict=True))


def setups_of(scenario):
    return scenario.routing.option_setup.tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_each_option_keeps_its_setup_and_family(tmp_path, kind):
    assert columns_of(load(save(tmp_path / f"routing.{kind}", rows_of(TABLE)))) == READ


def test_a_dataframe_and_inline_rows_have_them_too(write):
    assert columns_of(load(pd.read_csv(write(TABLE)))) == READ
    rows = '["p",2,"m1","",5,"90 s","B"], ["p",1,"m1","",4,"","A"], ["p",1,"m2","",3,6]'
    text = f'time_unit = "min"\nrouting = [{rows}, ["q",1,"m1","",2,0,"A"]]'
    assert columns_of(load(write(text, "inline.toml"))) == READ


def test_an_inline_header_gives_their_order(write):
    text = f'routing = [{[*HEADER.split(","), "family", "setup"]}, ["p",1,"m","",5,7,2]]'
    assert columns_of(load(write(text, "inline.toml"))) == [(2, "7")]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ('["p",1,"m","",5,"A"]', "row 1: the setup 'A' is not a number"),
        ('["p",1,"m","",5,true]', "row 1: the setup 'True' is not a number"),
        ('["p",1,"m","",5,nan]', "row 1: the setup time is not a number"),
        ('["p",1,"m","",5,1,2.5]', "row 1: the family 2.5 is not text"),
        ('["p",1,"m","",5,1,"A",1]', "setup and family may follow"),
        (str([*HEADER.split(","), "due"]), "may have only setup, family and sequence"),
    ],
)
def test_a_bad_inline_row_is_named(write, row, message):
    with pytest.raises(InputError, match=message):
        load(write(f"routing = [{row}]", "inline.toml"))


def test_in_the_wide_form_they_hold_for_the_whole_row(read):
    scenario = read("part,op,Family,Setup (h),m1 (min),m2 (min)\np,1,7,0.5,4,3\np,2,8,,M,2")
    assert options_of(scenario) == "p 1 m1 - 4; p 1 m2 - 3; p 2 m2 - 2"
    assert columns_of(scenario) == [(30, "7"), (30, "7"), (0, "8")]


@pytest.mark.parametrize(
    "headings",
    ["Set-up time,Part family", "Changeover,Setup Group", "Rüstzeit,Familie", "SETUP,Family ID"],
)
def test_the_usual_other_names(read, headings):
    assert columns_of(read(f"{HEADER},{headings}\np,1,m,,5,2,A")) == [(2, "A")]


@pytest.mark.parametrize(
    ("headings", "cells", "setup"),
    [
        ("time,setup (h)", "5,0.25", 15),
        ("time (s),setup", "60,90", 1.5),
        ("time,setup,unit", "1,2,h", 120),
        ("time,setup (s),unit", "1,30,h", 0.5),
        ("time,setup", "5,0:01:30", 1.5),
        ("time,setup", '"2,5","1,500"', 1.5),
    ],
)
def test_a_setup_has_its_own_unit_or_that_of_the_time(read, headings, cells, setup):
    scenario = read(f"part,op,machine,{headings}\np,1,m,{cells}", time_unit="min")
    assert setups_of(scenario) == [setup]


def test_a_unit_that_cannot_be_converted_gets_a_warning(read):
    assert (
        "the setup times are in h; set time_unit"
        in read(f"{HEADER},setup (h)\np,1,m,,5,2").warnings[0]
    )


def test_the_run_says_that_the_column_is_read_and_both_remedies_work(write):
    path = write(f"{HEADER},Setup Time\np,1,m,,5,2")
    (warning,) = load(path).warnings
    assert "'Setup Time' is read" in warning
    assert "--column setup= or set setup.changeover_scale = 0" in warning
    assert load(path).features == {Feature.CHANGEOVERS}
    for without in (load(path, columns={"setup": ""}), load(path, {"setup.changeover_scale": 0})):
        assert (without.features, without.warnings) == (set(), ())


def test_any_column_can_be_named(write):
    path = write(f"{HEADER},Prep,Colour\np,1,m,,5,2,red")
    assert columns_of(load(path, columns={"setup": "Prep", "Colour": "family"})) == [(2, "red")]


def test_these_headings_can_still_be_named_for_other_fields(write):
    path = write("Family,Setup,machine,time\np,10,m,5")
    scenario = load(path, columns={"Family": "part", "Setup": "operation"})
    assert list(scenario.routing.to_frame().itertuples(index=False)) == [("p", "10", "m", "", 5)]


def test_empty_columns_change_nothing(read):
    scenario = read(f"{BOTH}\np,1,m,,5,0,\np,2,m,,5,n/a,-")
    assert (scenario, scenario.warnings) == (read(f"{HEADER}\np,1,m,,5\np,2,m,,5"), ())


def test_a_column_that_names_setups_is_left_out(read):
    scenario = read(f"{HEADER},Setup\np,1,m,,5,front\np,2,m,,5,back")
    assert scenario.routing.option_setup is None
    assert "'Setup' is ignored, because it contains no times" in scenario.warnings[0]


def test_a_ditto_mark_repeats_a_value_and_a_blank_does_not(read):
    scenario = read(f"{BOTH}\np,1,m1,,5,2,A\n,,m2,,5,'',''\n,,m3,,5,,")
    assert columns_of(scenario) == [(2, "A"), (2, "A"), (0, "")]
    assert "row 4: a blank setup is read as 0, not as the value above" in scenario.warnings[0]
    assert "row 4: a blank family is read as the part's family" in scenario.warnings[1]


def test_families_that_look_alike_get_a_warning(read):
    assert "families 'A' and 'a' differ" in read(f"{BOTH}\np,1,m,,5,,A\np,2,m,,5,,a").warnings[0]


def test_a_repeated_row_counts_once_and_a_row_of_sums_is_skipped(read):
    assert setups_of(read(f"{BOTH}\np,1,m,,5,2,A\np,1,m,,5,2,A\n,,,,10,4,")) == [2]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("p,2,m,,5,soon,A", "row 3: the setup 'soon' is not a number.*--column setup="),
        ("p,2,m,,5,-2,A", "row 3: the setup time -2 is negative"),
        ("p,2,m,,5,2e9,A", "row 3: the setup time 2e.09 exceeds the limit"),
        ("p,1,m,,5,3,A", "row 3: p operation 1 on m has the setup time 3 here but 2 in row 2"),
        ("p,1,m,,5,2,B", "row 3: p operation 1 on m has the family 'B' here but 'A' in row 2"),
        ("p,2,m,,5,2,5,A", "row 3: the row has more cells than the header"),
    ],
)
def test_a_bad_row_is_named(read, row, message):
    with pytest.raises(InputError, match=message):
        read(f"{BOTH}\np,1,m,,5,2,A\n{row}")


@pytest.mark.parametrize("suffix", ["toml", "json", "csv", "xlsx"])
@pytest.mark.parametrize("text", [TABLE, f"{HEADER},family\np,1,m,,5,=007\np,2,m,,5,007"])
def test_saving_keeps_them(read, tmp_path, suffix, text):
    scenario = read(text, time_unit="min")
    save_scenario(scenario, tmp_path / f"saved.{suffix}")
    assert load(tmp_path / f"saved.{suffix}").routing == scenario.routing

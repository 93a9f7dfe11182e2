"""A routing runs though an extra column cannot be used, and a warning says why."""

import datetime

import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import options_of

LONG = "part,operation,machine,time"


def table(heading, first, second):
    return f"{LONG},{heading}\na,1,m,5,{first}\nb,1,m,5,{second}"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (table("qty", "2.5", "0.5"), "in row 2 the quantity '2.5' is not a whole number"),
        (table("qty", "2000000", "1"), "exceeds the limit of 1,000,000 pieces"),
        (f"{LONG},qty\na,1,m,5,100\na,2,m,5,98", "a has 100 in row 2 but 98 in row 3"),
        (table("qty,pieces", "2,3", "2,4"), "could both be the quantity, so both are ignored"),
        (table("amount", "120.00", "80.00"), "it may be an amount of money"),
        (table("release", "-3", "-4"), "the release -3 is negative"),
        (table("availability", "0.85", "0.9"), "it may be a percentage"),
        (table("released", "1", "0"), "it may be a percentage"),
        (table("available", "480", "480"), "it may be a percentage"),
        (table("release date", "46447", "46448"), "set start"),
        (table("release", "1803880800", "1803880860"), "set start"),
        (table("arrival", "08:00", "09:30"), "set start"),
        (table("due", "2027-03-01", "4"), "set start"),
        (table("number of machines", "1.5", "1.5"), "the count '1.5' is not a whole number"),
        (table("number of machines", "2", "3"), "the count of m is 3 here but 2 in row 2"),
        (table("previous", "casting", "forging"), "it names no operations"),
    ],
)
def test_the_column_is_left_out_with_the_reason(read, text, reason):
    scenario = read(text)
    assert (scenario.settings.parts, scenario.settings.machines) == ({}, {})
    assert not scenario.columns[-1].field
    assert any(reason in warning for warning in scenario.warnings)


@pytest.mark.parametrize(
    ("field", "cells"), [("quantity", ("2.5", "0.5")), ("quantity", ("2", "TBD")), ("count", "23")]
)
def test_a_column_that_the_user_names_is_refused(write, field, cells):
    with pytest.raises(InputError, match=f"the {field} "):
        load(write(table("x", *cells)), columns={field: "x"})


def test_one_bad_number_among_good_ones_is_refused(read):
    with pytest.raises(InputError, match="row 3: the quantity '1O'"):
        read(table("qty", "2", "1O"))


def test_a_word_among_numbers_counts_as_blank(read):
    scenario = read(table("due", "7", "TBD"))
    assert {name: part.due for name, part in scenario.settings.parts.items()} == {"a": 7}
    assert any("the first being 'TBD' in row 3" in warning for warning in scenario.warnings)


def test_an_objective_that_needs_due_dates_asks_for_the_start(read):
    with pytest.raises(InputError, match="needs start"):
        read(table("due", "2027-03-01", ""), objective="tardiness")


@pytest.mark.parametrize("stamp", ["1803880800", "1803880800000", "1803880800.0"])
def test_unix_times_are_dates(read, stamp):
    scenario = read(table("release", stamp, ""), start="2027-03-01", time_unit="h")
    assert scenario.settings.parts["a"].release == datetime.datetime(2027, 3, 1, 6)
    assert any("Unix times in UTC" in warning for warning in scenario.warnings)


@pytest.mark.parametrize(
    "header",
    [
        "Wyrób,Operacja,Maszyna,Czas,Ilość",
        "Výrobek,Operace,Stroj,Čas,Množství",
        "Onderdeel,Bewerking,Machine,Tijd,Aantal",
        "Parça,Operasyon,Makine,Süre,Adet",
        "품목,공정,설비,가공시간,수량",
    ],
)
def test_more_languages(read, header):
    scenario = read(f"{header}\na,10,m,5,3")
    assert (options_of(scenario), scenario.settings.parts["a"].quantity) == ("a 10 m - 5", 3)


def test_a_machine_named_any_is_pointed_out(read):
    assert "'any' is read as one machine" in read(f"{LONG}\na,1,any,5\nb,1,m,5").warnings[0]


def test_an_order_column_that_is_not_needed_can_name_the_parts(write):
    path = write(f"order,{LONG}\nW1,a,1,m,5\nW2,b,1,m,5")
    assert "give --column order=HEADING" in load(path).warnings[0]
    assert load(path, columns={"order": "order"}).shop.parts == ("W1", "W2")


def test_unknown_names_beside_headings_read_as_machines_may_be_the_machines(read):
    scenario = read("part,op,Gniazdo,Tj,Tpz\na,10,saw,3,20\na,20,mill,4,30")
    assert "give --column machine=HEADING" in scenario.warnings[-1]


def test_a_refusal_does_not_ask_for_the_operation_column(read):
    with pytest.raises(InputError, match=r"has no machine column.*--column machine="):
        read("job,processing_time,due_date\na,4,4\nb,4,4")

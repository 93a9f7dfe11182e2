import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter

from fmssim.formats import load
from fmssim.model import limits
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER, WORKBOOKS, options_of, rows_of, save


def changed(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


@pytest.fixture
def book(tmp_path):
    return save(tmp_path / "book.xlsx", rows_of(f"{HEADER}\np,1,m,t,5"))


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_whole_numbers_have_no_point_and_text_stays_as_typed(tmp_path, kind):
    rows = [HEADER.split(","), ["007", 10.0, "NA", "1e3", 0.1 + 0.2], [1001, 20, 4, "", "2,5"]]
    scenario = load(save(tmp_path / f"book.{kind}", rows))
    assert options_of(scenario) == "007 10 NA 1e3 0.3; 1001 20 4 - 2.5"


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_merged_cell_holds_for_all_of_its_rows(tmp_path, kind):
    rows = rows_of(f"Routing\n{HEADER}\np,1,m1,t,5\n,,m2,,\n,2,m1,,4")
    merged = [(0, 0, 0, 4), (2, 4, 0, 0), (2, 3, 1, 1), (2, 3, 3, 3), (2, 3, 4, 4)]
    scenario = load(save(tmp_path / f"book.{kind}", rows, merged))
    assert options_of(scenario) == "p 1 m1 t 5; p 1 m2 t 5; p 2 m1 - 4"


@pytest.mark.parametrize("form", ["h:mm", "mm:ss", "[h]:mm:ss", "d/m/yyyy h:mm"])
@pytest.mark.parametrize("minutes", [1.5, 1440, 2160, 100_000])
def test_a_duration_is_the_same_in_every_format(book, form, minutes):
    def enter(item):
        item.active["E2"] = minutes / 1440
        item.active["E2"].number_format = form

    assert load(changed(book, enter), {"time_unit": "min"}).routing.option_time[0] == minutes


def test_a_clock_that_may_have_been_meant_as_minutes_gets_a_warning(tmp_path):
    rows = [HEADER.split(","), ["p", 1, "m", "t", datetime.time(1, 30)]]
    scenario = load(save(tmp_path / "book.xlsx", rows), {"time_unit": "min"})
    assert "1:30:00 are read as 90 min" in scenario.warnings[0]


def test_a_duration_that_lost_its_format_gets_a_warning(tmp_path):
    rows = [HEADER.split(","), ["p", 1, "m", "t", 90 / 86400]]
    assert "fractions of a day" in load(save(tmp_path / "book.xlsx", rows)).warnings[0]


@pytest.mark.parametrize("cell", ["=2+3", "#N/A"])
@pytest.mark.parametrize("text", [f"{HEADER}\np,1,m,%s,5", "part,op,m1,m2\np,1,4,%s"])
def test_a_cell_without_a_value_is_not_a_blank(tmp_path, text, cell):
    with pytest.raises(InputError, match=r"row 2: .* is an error or an uncalculated formula"):
        load(save(tmp_path / "book.xlsx", rows_of(text % cell)))


@pytest.mark.parametrize("value", [0, 5])
def test_a_formula_counts_only_once_calculated(tmp_path, value):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows_of(f"{HEADER}\np,1,m,t")):
            sheet.write_row(at, 0, row)
        sheet.write_formula("E2", "=2+3", None, value)
    if value:
        assert options_of(load(book.filename)) == "p 1 m t 5"
    else:
        with pytest.raises(InputError, match="uncalculated formula"):
            load(book.filename)


def test_a_hidden_sheet_is_skipped(book):
    def hide_a_copy(item):
        item.copy_worksheet(item.active).sheet_state = "hidden"

    assert options_of(load(changed(book, hide_a_copy))) == "p 1 m t 5"


def test_a_far_cell_is_refused_before_memory_is_spent(book):
    with pytest.raises(InputError, match="cells exceed the limit"):
        load(changed(book, lambda item: item.active.cell(1_000_000, 16_000, "x")))


def test_the_unpacked_size_is_limited(book, monkeypatch):
    with zipfile.ZipFile(book, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", b"0" * 200_000)
    monkeypatch.setattr(limits, "FILE_BYTES", 100_000)
    with pytest.raises(InputError, match="uncompressed bytes exceed the limit"):
        load(book)


def test_a_damaged_workbook_is_refused(book):
    book.write_bytes(book.read_bytes()[:900])
    with pytest.raises(InputError, match="the workbook cannot be opened"):
        load(book)

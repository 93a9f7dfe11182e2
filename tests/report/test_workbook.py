import io
from contextlib import closing

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from fmssim.report import workbook
from fmssim.report.sheet_rows import write_with_rows
from fmssim.report.sheets import SheetWriter
from tests.report.results import (
    SPECIAL_NAMES,
    result_of,
    small_cell,
    stochastic,
    with_special_names,
)


@pytest.fixture
def book_of(tmp_path):
    def write_and_open(result):
        workbook.write_workbook(result, tmp_path / "report.xlsx")
        return openpyxl.load_workbook(tmp_path / "report.xlsx")

    return write_and_open


def test_every_sheet_has_a_frozen_header_and_real_numbers(book_of):
    book = book_of(small_cell())
    tables = ["Summary", "Utilization", "Operations", "Trips", "Parts", "Dispatch"]
    assert book.sheetnames == [*tables, "m1", "m2"]
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    summary = dict(book["Summary"].values)
    assert (summary["Makespan"], summary["Gap"], summary["Verified"]) == (21, 0.5, "yes")
    utilization = book["Utilization"]["C2"]
    assert (utilization.value, utilization.number_format) == (pytest.approx(9 / 21), "0.0%")


def test_a_work_list_has_the_machines_operations_in_order(book_of):
    assert list(book_of(small_cell())["m1"].values)[1:] == [
        ("m1", "p1", "1", "l1", 1, 2, 3, 9),
        ("m1", "p2", "1", "l2", 1, 15, 16, 21),
    ]


def test_names_stay_text(book_of):
    cells = book_of(with_special_names())["Parts"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(n, "s") for n in SPECIAL_NAMES]


@pytest.mark.parametrize("text", [" a&b ", "<r>", "a\x01b", "_x0041_", "two\r\nlines", "1e3"])
def test_any_text_is_read_back_as_it_was_written(text, tmp_path):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheets = SheetWriter(book)
        sheets.add_table("t", pd.DataFrame({"a": [text, None], "b": [float("inf"), 0.1]}))
    write_with_rows(stream.getvalue(), sheets.rows, path := tmp_path / "t.xlsx")
    rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    assert rows == [["a", "b"], [text, ""], ["", 0.1]]
    with closing(openpyxl.load_workbook(path, read_only=True)) as streamed:
        assert streamed["t"].calculate_dimension() == "A1:B3"


def test_any_machine_gets_a_sheet_and_columns_that_fit(book_of):
    machines = ["parts", "History", "a/b", "a:b", "'q'", "x" * 40 + "1", "x" * 40 + "2"]
    book = book_of(result_of([("p1", str(i), m, "-", 1) for i, m in enumerate(machines)]))
    assert set(book.sheetnames) > {"parts (2)", "History (2)", "a_b", "a_b (2)", "q"}
    assert sorted(sheet["A2"].value for sheet in book.worksheets[6:]) == sorted(machines)
    assert book.worksheets[-1].column_dimensions["A"].width > 41


def test_a_table_too_long_for_a_sheet_continues_on_the_next(book_of, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    book = book_of(small_cell())
    assert (book["Operations"].max_row, book["Operations (2)"].max_row) == (3, 2)


def test_replications_add_their_intervals(book_of):
    book, replications = book_of(stochastic()), stochastic().replications
    assert dict(book["Summary"].values)["Mean makespan"] == pytest.approx(
        replications.makespan.mean
    )
    assert book["On time"]["C2"].value == pytest.approx(replications.on_time["chance"][0])

"""A workbook that is too large is refused before calamine reads it."""

import struct
import zipfile

import pytest
import xlsxwriter
import xlwt

from fmssim.formats import load, size_limits
from fmssim.formats.tables.workbooks import reading
from fmssim.model import limits
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER, WORKBOOKS, options_of, rows_of, save

ROWS = rows_of(f"{HEADER}\np,1,m,t,5")
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def unopened(monkeypatch):
    """Without calamine, a workbook that passes the check of its size cannot be opened."""
    monkeypatch.setattr(reading, "CalamineWorkbook", None)


def rewritten(path, member, old, new):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert old.encode() in files[member]
    files[member] = files[member].replace(old.encode(), new.encode())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("dimension", ['<dimension ref="A1:E2"', "<other"])
@pytest.mark.parametrize(
    "row",
    [
        '<row r="9000"><c r="XFD9000"><v>1</v></c></row>',
        '<row r="9000"><c r="XFD9000">\n <v>1</v>\n</c></row>',
        "<row><c t='n' r='xfd9000'><v>1</v></c></row>",
        '<row r="9000">' + "<c/>" * 6000 + "<c><v>1</v></c></row>",
    ],
    ids=["plain", "indented", "address last", "no address"],
)
def test_a_far_cell_is_found_whatever_size_the_sheet_states(tmp_path, unopened, dimension, row):
    path = rewritten(save(tmp_path / "a.xlsx", ROWS), SHEET, '<dimension ref="A1:E2"', dimension)
    with pytest.raises(InputError, match=r"cells exceed the limit.*row 9,000"):
        load(rewritten(path, SHEET, "</sheetData>", f"{row}</sheetData>"))


def test_a_far_cell_that_is_only_formatted_does_not_count(tmp_path):
    row = '<row r="9000"><c r="XFC9000" s="0"/><c r="XFD9000" s="0"></c></row></sheetData>'
    path = rewritten(save(tmp_path / "a.xlsx", ROWS), SHEET, "</sheetData>", row)
    assert options_of(load(path)) == "p 1 m t 5"


def test_an_error_value_is_found_in_a_cell_without_an_address(tmp_path):
    path = save(tmp_path / "a.xlsx", rows_of(f"{HEADER}\np,1,m,#N/A,5"))
    with pytest.raises(InputError, match="row 2: the tool is an error"):
        load(rewritten(path, SHEET, ' r="D2"', ""))


@pytest.mark.parametrize(
    ("rows", "columns", "text", "message"),
    [
        (9000, 9000, "x", "cells exceed"),
        (9000, 90, "x" * 1000, "characters in cells exceed"),
        (1, 1, '<text:s text:c="2000000000"/>', "characters in cells exceed"),
    ],
    ids=["cells", "text", "spaces"],
)
def test_repeats_in_ods_count(tmp_path, unopened, rows, columns, text, message):
    row = (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'office:value-type="string" table:number-columns-repeated="{columns}">'
        f"<text:p>{text}</text:p></table:table-cell></table:table-row></table:table>"
    )
    with pytest.raises(InputError, match=message):
        load(rewritten(save(tmp_path / "a.ods", ROWS), "content.xml", "</table:table>", row))


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_the_cells_of_all_sheets_count_together(tmp_path, monkeypatch, kind):
    path = save(tmp_path / f"a.{kind}", {"routing": ROWS, "notes": [["a", 1, 2, 3, 4, 5]]})
    monkeypatch.setattr(limits, "CELLS", 16)
    assert options_of(load(path)) == "p 1 m t 5"
    monkeypatch.setattr(limits, "CELLS", 15)
    with pytest.raises(InputError, match="16 cells exceed the limit"):
        load(path)


def test_a_shared_string_in_xlsx_counts_in_every_cell(tmp_path, monkeypatch, unopened):
    monkeypatch.setattr(size_limits, "MAX_WORKBOOK_CHARACTERS", 10_000)
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["x" * 1000] * 20 + ["y"])
    with pytest.raises(InputError, match=r"20,0\d\d characters in cells exceed"):
        load(book.filename)


def test_a_shared_string_in_xls_counts_in_every_cell(tmp_path, monkeypatch, unopened):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    sheet.write_rich_text(0, 1, ["plain", ("bold", xlwt.easyfont("bold on"))])
    texts = ["x" * 9000, "零" * 9000, *(f"é{number:099}" for number in range(200))] * 2
    for row, text in enumerate(texts):
        sheet.write(row, 0, text)
    book.save(tmp_path / "a.xls")
    total = sum(map(len, texts)) + len("plainbold")
    monkeypatch.setattr(size_limits, "MAX_WORKBOOK_CHARACTERS", total - 1)
    with pytest.raises(InputError, match=f"{total:,} characters in cells exceed"):
        load(tmp_path / "a.xls")


def test_a_false_size_in_xls_is_refused(tmp_path, unopened):
    path = save(tmp_path / "a.xls", ROWS)
    true, false = (struct.pack("<HHII", 0x200, 14, 0, rows) for rows in (2, 2**31))
    path.write_bytes(path.read_bytes().replace(true, false))
    with pytest.raises(InputError, match="cells exceed the limit"):
        load(path)


def test_an_xls_under_4096_bytes_is_measured_too(write, unopened):
    """Such a workbook is stored in 64-byte sectors, which xlwt never writes."""
    end = 0xFFFFFFFE
    header = struct.pack("<30xH16xI8xI4xI4xI", 9, 1, 2, end, 0)
    entries = [("Root Entry", 3, 512), ("Workbook", 1, 14)]
    sectors = [
        (b"\xd0\xcf\x11\xe0" + header[4:]).ljust(512, b"\xff"),
        struct.pack("<4I", end, end, end, end),
        b"".join(struct.pack("<64s52xII4x", n.encode("utf-16-le"), *rest) for n, *rest in entries),
        struct.pack("<2I", end, end),
        bytes(64) + struct.pack("<HHHH6x", 0x27E, 10, 59_999, 999),
    ]
    with pytest.raises(InputError, match="reaches row 60,000 and column 1,000"):
        load(write(b"".join(sector.ljust(512, b"\0") for sector in sectors), "a.xls"))

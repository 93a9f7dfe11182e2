"""Every sample table, saved again as people and spreadsheets save it, reads the same."""

import csv
from functools import cache

import pytest

from fmssim.formats import load, load_plan, load_schedule, read_rows
from fmssim.formats.scenario.starter import shipped_folder
from fmssim.model.errors import InputError
from tests.builders import DATA, paper_example
from tests.formats.spreadsheets import HEADER, KINDS, as_text, options_of, rows_of, save

SHIPPED = shipped_folder()
PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")
ARABIC = str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")


def routing(path):
    return load(path).routing


def travel_beside(name):
    def read(path):
        return load(SHIPPED / name, {"travel": path}).shop.part_fleet.travel.tolist()

    return read


SAMPLES = {
    SHIPPED / "routing.csv": routing,
    SHIPPED / "gearbox-routing.csv": routing,
    SHIPPED / "paper-example.csv": routing,
    DATA / "figure4.csv": routing,
    SHIPPED / "travel.csv": travel_beside("routing.csv"),
    SHIPPED / "gearbox-travel.csv": travel_beside("gearbox-routing.csv"),
    SHIPPED / "housing-kits.csv": lambda path: (
        load(SHIPPED / "housing-cell.toml", {"tooling.kits": path}).shop.kits
    ),
    DATA / "figure4-plan.csv": load_plan,
    DATA / "paper-example-schedule.csv": lambda path: load_schedule(path, paper_example()),
}


@cache
def original(sample):
    return SAMPLES[sample](sample)


def numbers_as(rows, spell):
    return [[cell if isinstance(cell, str) else spell(cell) for cell in row] for row in rows]


def with_commas(rows):
    return numbers_as(rows, lambda number: str(number).replace(".", ","))


TEXTS = {
    "mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: as_text(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda rows: as_text(rows).encode("utf-16-le"),
    "utf-16 big-endian": lambda rows: as_text(rows).encode("utf-16-be"),
    "utf-32": lambda rows: as_text(rows).encode("utf-32"),
    "code page": lambda rows: ("Gehäuse für Zelle 2\n" + as_text(rows)).encode("cp1252"),
    "carriage returns": lambda rows: as_text(rows).replace("\n", "\r"),
    "doubled returns": lambda rows: as_text(rows).replace("\n", "\r\r\n") + "\x1a",
    "no last line end": lambda rows: as_text(rows).rstrip(),
    "semicolons": lambda rows: as_text(with_commas(rows), ";"),
    "quoted commas": lambda rows: as_text(with_commas(rows)),
    "tabs and commas": lambda rows: as_text(with_commas(rows), "\t"),
    "sep line": lambda rows: "sep=~\n" + as_text(rows, "~"),
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "trailing delimiter": lambda rows: as_text(rows).replace("\n", ",\n"),
    "in one cell": lambda rows: as_text([[line] for line in as_text(rows).splitlines()]),
    "ruled": lambda rows: "".join(f"|{s}|\n|-----|\n" for s in as_text(rows, "|").splitlines()),
    "comments": lambda rows: "# Kept by hand, since May\n" + as_text(rows) + "# End, of, it\n",
}
LAYOUTS = {
    "plain": lambda rows: rows,
    "title": lambda rows: [["Cell 2, week 14; draft"], [], ["Plant", "North"], [], *rows],
    "empty rows": lambda rows: [row for item in rows for row in (item, [""] * len(item))],
    "margin": lambda rows: [["", "", *row] for row in rows],
    "reversed": lambda rows: [row[::-1] for row in rows],
    "capitals": lambda rows: [[cell.upper() for cell in rows[0]], *rows[1:]],
    "spaces": lambda rows: [[f" {cell}\xa0" for cell in row] for row in rows],
    "notes": lambda rows: [[*rows[0], "Notes"], *([*row, 'a, b; 5"\nc'] for row in rows[1:])],
    "pages": lambda rows: [["Report"], *rows[:3], [], ["Report"], rows[0], *rows[3:]],
    "footer": lambda rows: [*rows, [], ["Printed on Monday"]],
    "persian": lambda rows: numbers_as(rows, lambda number: str(number).translate(PERSIAN)),
    "arabic": lambda rows: numbers_as(rows, lambda number: str(number).translate(ARABIC)),
}
each_sample = pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)


@each_sample
@pytest.mark.parametrize("variant", TEXTS)
def test_text_reads_the_same_however_it_was_saved(sample, variant, write):
    rows = rows_of(sample.read_text(encoding="utf-8"))
    assert SAMPLES[sample](write(TEXTS[variant](rows))) == original(sample)


@each_sample
@pytest.mark.parametrize("kind", KINDS)
def test_every_layout_reads_the_same_from_every_kind_of_file(sample, kind, tmp_path):
    rows, read = rows_of(sample.read_text(encoding="utf-8")), SAMPLES[sample]
    # Each layout meets each kind of file with some of the samples.
    turn = (list(SAMPLES).index(sample) + KINDS.index(kind)) % 3
    for name in list(LAYOUTS)[turn::3]:
        assert read(save(tmp_path / f"{name}.{kind}", LAYOUTS[name](rows))) == original(sample), (
            name
        )


def test_content_counts_and_not_the_extension(tmp_path, write):
    book = save(tmp_path / "book.xlsx", rows_of(f"{HEADER}\np,1,m,t,5"))
    assert options_of(load(write(book.read_bytes(), "book.csv"))) == "p 1 m t 5"
    assert options_of(load(write(f"{HEADER}\np,1,m,t,5", "text.xls"))) == "p 1 m t 5"
    with pytest.raises(InputError, match="web page"):
        load(write("<html><table></table></html>", "export.xls"))


def test_each_table_finds_its_own_sheet(tmp_path, write):
    sheets = {
        "Read me": [["Fill in the other sheets"]],
        "Work": rows_of(f"{HEADER}\np,1,m,t,5"),
        "Travel": rows_of(",LU,m\nLU,0,2\nm,3,0"),
        "Tool travel": rows_of(",LU,m\nLU,0,7\nm,8,0"),
        "Monday": rows_of("part,operation,machine,tool,priority\np,1,m,t,4"),
    }
    book = save(tmp_path / "book.xlsx", sheets)
    shop = load(book, {"travel": book, "transport.tool_travel": book}).shop
    assert (shop.part_fleet.travel[1, 0], shop.tool_fleet.travel[1, 0]) == (2, 7)
    assert load_plan(book).assignments[0].priority == 4


def test_two_routings_need_a_choice(tmp_path):
    sheets = {name: rows_of(f"{HEADER}\np,1,m,t,{n}") for n, name in enumerate(["Old", "New"], 5)}
    book = save(tmp_path / "book.ods", sheets)
    with pytest.raises(InputError, match=r"'Old', 'New' could each be.*--sheet"):
        load(book)
    assert options_of(load(book, sheet="new")) == options_of(load(book, sheet="2")) == "p 1 m t 6"
    with pytest.raises(InputError, match="did you mean 'New'"):
        load(book, sheet="Neww")


def test_a_sheet_asked_of_a_text_file_gets_a_warning(write):
    assert "has no sheets" in load(write(f"{HEADER}\np,1,m,t,5"), sheet="New").warnings[0]


def test_any_table_reads_as_text(write):
    path = write("Bounds\nInstance;File;Lower\n007;a.txt;\n")
    assert read_rows(path, ["file"]) == [{"instance": "007", "file": "a.txt", "lower": ""}]
    with pytest.raises(InputError, match="begin with file,upper"):
        read_rows(path, ["file", "upper"])


def test_a_plain_table_reports_its_warnings(write):
    warnings = []
    read_rows(write("file\nGehäuse.txt".encode("cp1252")), ["file"], warnings.append)
    assert "code page cp1252" in warnings[0]

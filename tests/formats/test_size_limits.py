"""A text file that is too large is refused before memory is spent on it."""

import tracemalloc

import pytest

from fmssim.formats import load, size_limits
from fmssim.formats.text import chunks
from fmssim.model import limits
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER, options_of

FILE_BYTES = 3_000_000


@pytest.fixture
def small_limits(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 4096)
    monkeypatch.setattr(limits, "CELLS", 20_000)
    for name in filter(str.isupper, vars(size_limits)):
        monkeypatch.setattr(size_limits, name, 10_000)


@pytest.mark.parametrize(
    ("name", "start", "repeated", "encoding", "message"),
    [
        ("a.csv", HEADER, "\n", "utf-8", "lines exceed"),
        ("a.csv", HEADER, "\r", "utf-8", "lines exceed"),
        ("a.csv", HEADER, "\r\n", "utf-16", "lines exceed"),
        ("a.txt", f"{HEADER}\n😀", "\n", "utf-8", "lines exceed"),
        ("a.csv", f"{HEADER}\nGehäuse", "\n", "cp1252", "lines exceed"),
        ("a.csv", HEADER, ",", "utf-8", "line 1 exceed"),
        ("a.csv", f"{HEADER}\n", "x", "utf-8", "line 2 exceed"),
        ("a.csv", f"{HEADER}\n", '"a\n",', "utf-8", "line 2 exceed"),
        ("a.csv", HEADER, "\n,,,,", "utf-8", "cells exceed"),
        ("a.csv", HEADER, '\n"","",""', "utf-8", "cells exceed"),
        ("a.csv", HEADER.replace(",", "\t"), "\n\t\t\t", "utf-8", "cells exceed"),
        ("a.csv", "sep=~", "\n~~~~", "utf-8", "cells exceed"),
        ("a.txt", "2 2\n1", "\n", "utf-8", "lines exceed"),
        ("a.txt", "2 2", "\n1 1 1 1", "utf-8", "numbers exceed"),
        ("a.toml", "", "\n", "utf-8", "lines exceed"),
        ("a.toml", "routing = [", "1,1,1,\n", "utf-8", "values exceed"),
        ("a.json", '{"routing": [', "1,", "utf-8", "values exceed"),
        ("a.json", '{"routing": [', "[[]],", "utf-8", "lists and tables exceed"),
    ],
)
def test_text_is_refused_with_little_memory(
    write, small_limits, name, start, repeated, encoding, message
):
    content = (start + repeated * (FILE_BYTES // len(repeated))).encode(encoding)
    path = write(content, name)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            load(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4 * len(content)  # reading the bytes takes up to three times their size


def test_too_many_columns_are_refused(read):
    with pytest.raises(InputError, match="100,001 columns exceed"):
        read(f"{HEADER}\n" + "," * 100_000)


def test_too_long_a_cell_is_refused(read):
    with pytest.raises(InputError, match="row 2: a cell exceeds the limit of 131,072 characters"):
        read(f"{HEADER}\n" + "x" * 140_000)


def test_quoted_commas_and_final_blank_lines_are_not_cells(read, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 10)
    assert options_of(read(f'{HEADER}\n"a,b,c",1,m,t,5\n\n\n')) == "a,b,c 1 m t 5"


@pytest.mark.parametrize("size", range(61, 70))
def test_chunks_may_end_anywhere(read, monkeypatch, size):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", size)
    rows = "".join(f"\r\r\n零件,{number},m,t,5" for number in range(1, 30))
    with pytest.raises(InputError, match="row 31: the time -1 is negative"):
        read(f"{HEADER}{rows}\r\r\n零件,30,m,t,-1")


@pytest.mark.parametrize("text", ["1 3\n0 5 1 5 2 5", "1 3\n3 1 1 5 1 2 5 1 3 5"])
def test_a_benchmark_with_too_many_operations_is_refused(write, monkeypatch, text):
    monkeypatch.setattr(limits, "OPERATIONS", 2)
    with pytest.raises(InputError, match="3 operations exceed the limit"):
        load(write(text, "a.txt"), format="jsp" if "0" in text else "fjsp")

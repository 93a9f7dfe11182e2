import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.formats.tables import delimited
from fmssim.formats.text.encoding import TextFile
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER, as_text, options_of


def test_the_header_tells_the_delimiter(read):
    assert options_of(read(f"{HEADER},note\np,1,m,t,5,a;b;c;d;e;f;g")) == "p 1 m t 5"
    assert options_of(read(f"{HEADER.replace(',', ';')}\na,b,c,d,e,f;1;m;t;2,5")).endswith("2.5")


@pytest.mark.parametrize(
    "rows",
    ['p,1,m,t,5,"big\np,2,m,t,5,\np,3,m,t,5,5" drill', '",1,m,t,5,\n",2,m,t,5,', 'p,1,m,t,"5'],
)
def test_a_stray_quote_never_swallows_rows(read, rows):
    with pytest.raises(InputError, match=r"(line|row) 2: a cell begins with a quote"):
        read(f"{HEADER},note\n{rows}")


def test_an_inch_mark_is_part_of_a_name(read):
    assert read(f'{HEADER}\np,1,m,drill 1/2",5\np,2,m,tap 1",5').routing.tools[0] == 'drill 1/2"'


@pytest.mark.parametrize("rows", ["\np,1,m,t,2,5", ",note\np,1,m,t,2,5,\np,2,m,t,3,"])
def test_a_bare_decimal_comma_is_not_cut_off(read, rows):
    with pytest.raises(InputError, match="row 2: the row has more cells than the header"):
        read(HEADER + rows)


def test_a_note_beyond_the_header_is_harmless(read):
    assert options_of(read(f"{HEADER}\np,1,m,t,2,rough first")) == "p 1 m t 2"


@settings(max_examples=60)
@given(
    st.lists(st.lists(st.text('a1 ,"\né', max_size=3), max_size=4), min_size=4, max_size=12),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_large_files_split_as_small_ones_do(rows, quoting):
    file = TextFile(("sep=,\n" + as_text(rows, quoting=quoting)).encode(), "")
    small = delimited.text_grid(file)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BULK_CHARACTERS", 0)
        large = delimited.text_grid(file)
    assert large.cells.tolist() == small.cells.tolist()
    assert (large.rows.tolist(), large.lengths.tolist()) == (
        small.rows.tolist(),
        small.lengths.tolist(),
    )

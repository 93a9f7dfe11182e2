import datetime

import numpy as np
import pandas as pd
import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.builders import paper_example
from tests.formats.spreadsheets import HEADER, options_of

OUTLINED = "a 1 m1 t 5; a 1 m2 - 6; a 2 m1 t 7; b 1 m2 t 8"


@pytest.mark.parametrize(
    "rows",
    [
        "a,1,m1,t,5\n,,m2,,6\n,2,m1,t,7\nb,1,m2,t,8",
        "a,1,m1,t,5\na,,m2,-,6\na,2,m1,t,7\nb,1,m2,t,8",
        "a,1,m1,t,5\n〃,〃,m2,,6\nPage 1 of 2\n,2,m1,t,7\nb,1,m2,t,8\nPrinted by,JD,,,2024-01-05",
        "a\n,1\n,,m1,t,5\n,,m2,,6\n,2,m1,t,7\nb\n,1,m2,t,8",
        "a,1,m1,t,5\n,,m2,,6\n,2,m1,t,7\na Total,,,,18\nb,1,m2,t,8\n,,Subtotal,,8\nTotal,5,,,26",
        "a,1,m1,t,5\na,1,m2,,6\na,2,m1,t,7\na,2,m2,t,M\nb,1,m2,t,8",
    ],
)
def test_tables_in_outline_form(read, rows):
    scenario = read(f"{HEADER}\n{rows}")
    assert (options_of(scenario), scenario.warnings) == (OUTLINED, ())


def test_a_machine_is_written_once_for_its_tools(read):
    assert options_of(read(f"{HEADER}\na,1,m,s,5\n,,,t,6")) == "a 1 m s 5; a 1 m t 6"


def test_a_row_that_is_skipped_gets_a_warning(read):
    assert "row 3 contains only 'b'" in read(f"{HEADER}\na,1,m,t,5\nb,,,,").warnings[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (",1,m,t,5", "row 2: the part is blank"),
        ("a,1,m,t,5\nb,,m,t,5", "row 3: the operation is blank"),
        ("a,1,m,t,5\na,2,,t,5", "row 3: the machine is blank"),
        ("a,1,m,t,5\na,2,,,", "row 3: a operation 2 has no machine and no time"),
        ("a,1,m,t,5\na,2,m,t,M", "row 3: no machine can do a operation 2"),
        ("a,1,m,t,-5", "row 2: the time -5 is negative"),
        ("a,1,m,t,", "row 2: the time is blank"),
        ("a,1,m,t,5\n\na,1,m,t,6", "row 4: .* takes 6 here but 5 in row 2"),
        ("", "the routing has no rows"),
    ],
)
def test_a_fault_is_named_with_its_row(read, rows, message):
    with pytest.raises(InputError, match=rf"routing\.csv: {message}"):
        read(f"{HEADER}\n{rows}")


def test_faults_of_every_kind_come_at_once_up_to_ten(read):
    rows = "".join(f"\na,{n},m,t,{'x' if n % 2 else -1}" for n in range(2, 32))
    with pytest.raises(InputError) as refusal:
        read(HEADER + rows)
    head, *lines, last = str(refusal.value).splitlines()
    assert (head[-11:], last.strip()) == ("30 problems", "... and 20 more")
    assert [line.split(":")[0].strip() for line in lines] == [f"row {n}" for n in range(2, 12)]


@pytest.mark.parametrize(
    "name", ["007", "NA", "1e3", "nan", "True", "Total", "#12", "part", "D", "'s"]
)
def test_names_stay_as_typed(read, name):
    assert options_of(read(f"{HEADER}\n{name},1,{name},{name},5")) == f"{name} 1 {name} {name} 5"


def test_a_text_formula_keeps_leading_zeros(read):
    assert options_of(read(f'{HEADER}\n="007",="0010",m,t,5')) == "007 0010 m t 5"


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("a,1,Mill 1,,5\nb,1,mill1,,5", "machines 'Mill 1' and 'mill1' differ only in case"),
        ("a,OP10,m,,5\na,op10,m,,5", "a operations 'OP10' and 'op10'"),
        ("a,010,m,,5\na,10,m,,5", "a operations '010' and '10'"),
        ("a,1,saw,,5\nb,1,saw+mill,,5", "'saw+mill' is read as one machine"),
        ("a,wash,m,,5\na,mill,m,,5\na,wash,n,,5", "a operation wash appears again"),
        ("a,1,m,,5\na,2,m,,5\n,,,,10", "row 4 contains only a time"),
        ("a,1,m,none,5", "'none' is read as a tool"),
        ("a,1,m,#REF!,5", "looks like a spreadsheet error"),
    ],
)
def test_a_likely_typing_error_gets_a_warning(read, rows, warning):
    (given,) = read(f"{HEADER}\n{rows}").warnings
    assert warning in given


def test_labels_such_as_1_10_sort_as_section_numbers(read):
    rows = "".join(f"\na,{label},m,,5" for label in ("1.10", "1.2", "1.1"))
    assert read(HEADER + rows).routing.operations == ("1.1", "1.2", "1.10")


def test_a_frame_reads_as_its_file_would():
    routing = paper_example().routing
    frame = routing.to_frame()
    assert load(frame).routing == load(frame.set_index(["part", "operation"])).routing == routing
    wide = frame.pivot(index=["part", "operation"], columns=["machine", "tool"], values="time")
    assert load(wide).routing == routing


def test_a_frame_keeps_an_order_that_the_labels_would_not_give(read):
    routing = read(f"{HEADER},sequence\na,20,m,,5,1\na,20,n,,6,1\na,10,m,,7,2").routing
    assert routing.operations == ("20", "10")
    assert routing.to_frame()["sequence"].tolist() == [1, 1, 2]
    assert load(routing.to_frame()).routing == routing
    assert "sequence" not in paper_example().routing.to_frame()


@pytest.mark.parametrize("time", [np.float32([0.1, 0.1]), [datetime.timedelta(seconds=6)] * 2])
def test_a_frame_may_hold_any_types(time):
    columns = {"Job": 7, "Step": [1.0, 2.0], "Machine": "m", "Tool": [None, "t"], "Time": time}
    assert options_of(load(pd.DataFrame(columns))) == "7 1 m - 0.1; 7 2 m t 0.1"

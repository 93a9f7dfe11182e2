"""Cells that Python takes for equal, such as True and 1, keep their own texts."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import HEADER, options_of, save


def frame_of(machines):
    column = pd.Series(machines, dtype=object)
    return pd.DataFrame({"part": "p", "operation": column.index, "machine": column, "time": 5})


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_a_true_or_false_cell_does_not_change_later_numbers(tmp_path, kind):
    rows = [["Checked", True, False], HEADER.split(","), ["p", 1, 1, 0, 1], ["p", 2, 0, 1, 0]]
    assert options_of(load(save(tmp_path / f"book.{kind}", rows))) == "p 1 1 0 1; p 2 0 1 0"


def test_true_is_not_a_time_after_a_1(tmp_path):
    rows = [HEADER.split(","), ["p", 1, "m", "t", 1], ["p", 2, "m", "t", True]]
    with pytest.raises(InputError, match="row 3: the time 'TRUE' is not a number"):
        load(save(tmp_path / "book.xlsx", rows))


@pytest.mark.parametrize(
    ("machines", "names"),
    [
        ([True, 1, 1.0, "1"], ["TRUE", "1", "1", "1"]),
        ([-0.0, np.False_, 0], ["0", "FALSE", "0"]),
        ([Decimal("1.1"), Decimal("1.10")], ["1.1", "1.10"]),
    ],
)
def test_equal_values_in_a_frame_keep_their_own_texts(machines, names):
    assert load(frame_of(machines)).routing.to_frame()["machine"].tolist() == names


def test_a_list_in_a_frame_is_refused():
    with pytest.raises(InputError, match="a cell contains a list"):
        load(frame_of(["m1", ["m1", "m2"]]))

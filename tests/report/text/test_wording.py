import pandas as pd
import pytest

from fmssim.report.text.wording import number, percent, printable, text_rows, text_width


@pytest.mark.parametrize(
    ("value", "text"),
    [(1200, "1,200"), (30.85, "30.85"), (0.1 + 0.2, "0.3"), (0.000123, "0.000123"), (-1e-14, "0")],
)
def test_numbers_are_short_but_small_ones_do_not_vanish(value, text):
    assert number(value) == text


def test_a_share_that_rounds_to_zero_has_no_sign():
    assert (percent(12 / 17), percent(-0.0001)) == ("70.6%", "0.0%")


def test_a_name_cannot_move_the_cursor_and_keeps_its_end_when_shortened():
    assert printable("a\x1b[2J\nb") == "a [2J b"
    assert printable("output-shaft#12", 9) == "outpu…#12"


def test_a_chinese_letter_is_as_wide_as_two():
    assert text_width("齿轮 1") == 6


def test_the_decimals_of_a_column_line_up():
    frame = pd.DataFrame({"name": ["007", "NA", None], "time": [1.25, 3, None], "use": [0.5, 1, 0]})
    rows = [("007", "1.25", "50.0%"), ("NA", "3.00", "100.0%"), ("", "", "0.0%")]
    assert text_rows(frame, ["use"]) == rows

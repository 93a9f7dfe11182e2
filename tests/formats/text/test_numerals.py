import pytest

from fmssim.formats import load
from fmssim.model.errors import InputError
from tests.formats.spreadsheets import as_text, save


def routing(times, delimiter):
    rows = [("p", step, "m", time) for step, time in enumerate(times)]
    return as_text([("part", "operation", "machine", "time"), *rows], delimiter)


@pytest.mark.parametrize(
    ("delimiter", "times", "expected"),
    [
        (",", ["1.234", "+2", ".5", "1e3", "007"], [1.234, 2, 0.5, 1000, 7]),
        (",", ["1,234.5", "1,200"], [1234.5, 1200]),
        (",", ["2,5", "1,125"], [2.5, 1.125]),
        (";", ["12,000", "0,125"], [12, 0.125]),
        (";", ["1.234,5", "1.200", "1 200", "1'200"], [1234.5, 1200, 1200, 1200]),
        (";", ["2.5", "1.125"], [2.5, 1.125]),
        (";", ["۱٫۲۳۴", "۲/۵", "١٬٢٠٠", "۳،۵"], [1.234, 2.5, 1200, 3.5]),
        (",", ["0.083333333", "2.1000000000000001", "0.30000000000000004"], [1 / 12, 2.1, 0.3]),
    ],
)
def test_numbers_as_people_write_them(read, delimiter, times, expected):
    assert read(routing(times, delimiter)).routing.option_time.tolist() == expected


@pytest.mark.parametrize(
    ("delimiter", "times"),
    [(",", ["1,200"]), (";", ["1.200"]), ("\t", ["1,200"]), (",", ["1.200", "2,5"])],
)
def test_a_sign_that_could_mean_two_things_is_refused(read, delimiter, times):
    with pytest.raises(InputError, match=r"row 2: .* is ambiguous; write 1200 if"):
        read(routing(times, delimiter))


@pytest.mark.parametrize(
    ("times", "expected", "warning"),
    [
        (["1.240", "1.245", "2,5"], [1240, 1245, 2.5], "1.240 are read as 1240"),
        ([1.245, "2,5"], [1.245, 2.5], "1.245 are read as 1.245"),
        ([1.245, 3.5, "2,5"], [1.245, 3.5, 2.5], ""),
    ],
)
def test_a_dot_among_decimal_commas_in_a_workbook(tmp_path, times, expected, warning):
    rows = [("p", step, "m", time) for step, time in enumerate(times)]
    header = ("part", "operation", "machine", "time")
    scenario = load(save(tmp_path / "book.xlsx", {"routing": [header, *rows]}))
    assert scenario.routing.option_time.tolist() == expected
    assert [warning in text for text in scenario.warnings] == [True] * bool(warning)


def test_thousands_separators_get_a_warning(read):
    assert "1.200 are read as 1200" in read(routing(["1.200", "2,5"], ";")).warnings[0]


@pytest.mark.parametrize(
    "time", ["nan", "inf", "1_0", "5-7", "1/2", "1.2.3", "5%", "5 m", "-", "."]
)
def test_what_is_not_a_number_is_refused(read, time):
    with pytest.raises(InputError, match="is not a number"):
        read(routing([time], ","))


@pytest.mark.parametrize("time", ["0.123456789012", "1e-12"])
def test_too_fine_a_time_is_refused_and_not_rounded(read, time):
    with pytest.raises(InputError, match="needs a resolution finer than"):
        read(routing([time], ","))

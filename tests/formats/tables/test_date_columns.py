from datetime import date, datetime, time

import pytest

from fmssim.formats.tables.date_columns import points_in_time
from fmssim.formats.tables.grid import grid_of
from fmssim.formats.tables.header import Header
from fmssim.formats.tables.table import Table
from fmssim.model.errors import InputError

START = datetime(2027, 3, 1, 6)


def read(rows, columns=None, delimiter=",", unit="h", start=START, order=None):
    """The points and the warnings. With no delimiter, the rows are a workbook's."""
    rows = [["part", *rows[0]], *(["p", *row] for row in rows[1:])]
    columns = columns or {"due": 1}
    table = Table(Header(grid_of(rows, "t", delimiter), 0, {"part": 0, **columns}))
    points = points_in_time(table, list(columns), unit, start, order)
    table.raise_problems()
    return points, table.warnings


def due(*cells, heading="due", **options):
    points, warnings = read([[heading], *([cell] for cell in cells)], **options)
    return points["due"], warnings


def test_a_column_may_mix_numbers_durations_and_dates():
    assert due("8", "90 min", "", "2027-03-05", "5 Mar 2027 14:00") == (
        [8, 1.5, None, date(2027, 3, 5), datetime(2027, 3, 5, 14)],
        [],
    )


def test_one_cell_settles_the_order_for_all_columns():
    rows = [["release", "due"], ["03/04/2027", "03/13/2027"]]
    points, warnings = read(rows, {"release": 1, "due": 2})
    assert (points["release"], warnings) == ([date(2027, 3, 4)], [])


def test_an_unsettled_order_is_asked_for_once():
    with pytest.raises(InputError, match=r"^t: row 2: the due '03/04/27' could be .* --dates"):
        due("03/04/27", "05/04/27", "03/04/27")
    assert due("03/04/27", order="day-first") == ([date(2027, 4, 3)], [])


def test_both_orders_in_one_column_are_refused():
    with pytest.raises(InputError, match="'13/04/27' is day-first, but '04/13/27' is month-first"):
        due("13/04/27", "04/13/27")


def test_dates_ask_once_for_the_start_and_the_unit():
    with pytest.raises(InputError, match=r"^t: row 2: .* is a date, .*start.* and time_unit"):
        due("2027-03-05", "2027-03-06", start=None, unit="")


def test_date_cells_at_midnight_are_days_unless_others_have_a_time():
    midnight = datetime(2027, 3, 5)
    assert due(midnight, date(2027, 3, 6), delimiter="") == (
        [date(2027, 3, 5), date(2027, 3, 6)],
        [],
    )
    points, warnings = due(midnight.date(), datetime(2027, 3, 6, 13, 59, 59, 995000), delimiter="")
    assert points == [midnight, datetime(2027, 3, 6, 14)]
    assert "the beginning of that day" in warnings[0]


def test_dates_that_a_spreadsheet_may_have_swapped_get_a_warning():
    assert "swapped" in due(date(2027, 5, 3), "13/03/2027", delimiter="")[1][0]


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        ([["Due date", "Due time"], ["13.3.2027", "14:30"]], 1),
        ([["Due date", "Due time"], [date(2027, 3, 13), time(14, 30)]], 2),
        ([["Liefertermin", "Uhrzeit"], ["20270313", "1430"]], 1),
        ([["Date", "Due"], ["20270313", "14:30"]], 2),
        ([["Date", "Due"], ["13 Mar 2027", "2:30 pm"]], 2),
    ],
)
def test_a_date_and_its_time_of_day_may_have_a_column_each(rows, column):
    assert read(rows, {"due": column}) == ({"due": [datetime(2027, 3, 13, 14, 30)]}, [])


def test_a_time_of_day_needs_its_date():
    rows = [["Due date", "Due time"], ["2027-03-13", ""], ["", "00:00"], ["", "14:30"]]
    assert read(rows[:3])[0] == {"due": [date(2027, 3, 13), None]}
    with pytest.raises(InputError, match="row 4: the due '14:30:00' is not a date"):
        read(rows)


def test_an_unrelated_duration_is_no_time_of_day():
    points, _ = read([["Due date", "Lead time"], ["2027-03-13", "14:30"]])
    assert points == {"due": [date(2027, 3, 13)]}


def test_times_of_day_alone_are_on_the_day_of_the_start():
    points, warnings = due("14:30", "7:00")
    assert points == [datetime(2027, 3, 1, 14, 30), datetime(2027, 3, 1, 7)]
    assert "times of day, this one as 2027-03-01 14:30" in warnings[0]
    night = due("23:00", "1:00", start=datetime(2027, 3, 1, 22))[0]
    assert night == [datetime(2027, 3, 1, 23), datetime(2027, 3, 2, 1)]
    assert due("0:00:00", "7:00:00")[0] == [0, 7]
    assert due("14:30", heading="due (h:mm)")[0] == [14.5]


def test_serial_numbers_are_never_times_in_silence():
    points, warnings = due("46451", "46452")
    assert points == [date(2027, 3, 5), date(2027, 3, 6)]
    assert "date serial numbers" in warnings[0]
    assert due("46451.58333")[0] == [datetime(2027, 3, 5, 14)]
    points, warnings = due("46451", start=None)
    assert points == [46451]
    assert "may be spreadsheet date serial numbers" in warnings[0]
    assert due("46451", heading="due (h)") == ([46451], [])
    assert due("100", "2000", "46451") == ([100, 2000, 46451], [])


def test_a_word_is_refused_as_a_date():
    with pytest.raises(InputError, match="row 3: the due 'soon' is not a date or a number"):
        due("2027-03-05", "soon")


def test_zones_get_one_warning():
    points, warnings = due("2027-03-05T14:00+01:00", "2027-04-05T14:00+02:00")
    assert points == [datetime(2027, 3, 5, 14), datetime(2027, 4, 5, 14)]
    assert len(warnings) == 1

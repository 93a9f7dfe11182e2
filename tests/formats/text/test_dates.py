from datetime import date, datetime

import pytest

from fmssim.formats.text.dates import date_in, is_date
from fmssim.formats.text.numerals import CellError

DAYS = """2027-03-05|2027/3/5|2027. 03. 05.|20270305|2027-W09-5|5.3.2027|05.03.27|5. 3. 2027
5 Mar 2027|05-MAR-27|05Mar2027|March 5th, 2027|2027-Mar-05|Friday, the 5th of March 2027
Fr., 5. März 2027|5 Mrz 27|vendredi 5 mars 2027|5 de marzo de 2027|5 marzo 2027|5 mrt. 2027
sexta-feira, 5 de março de 2027|5 марта 2027 г.|5 marca 2027 r.|5 Mart 2027 Cuma|Fri 05/03/27
Fri 3/5/27|2027年3月5日|2027年3月5日(金)|2027年03月05日 星期五|2027년 3월 5일|۲۰۲۷/۰۳/۰۵
２０２７／３／５|5 مارس 2027"""
MOMENTS = """2027-03-05T14:30|2027-03-05 14:30:00|2027-03-05 14:30:00.000|5 Mar 2027 2:30 pm
March 5, 2027 at 2:30 P.M.|5.3.2027 14.30 Uhr|5.3.2027, 14:30|5 mars 2027 à 14h30|14:30 5.3.2027
20270305T143000|202703051430|20270305143000|20270305 1430|05MAR2027:14:30:00|5.3.27 14.30
05-MAR-27 02.30.00.000000 PM|Fri Mar  5 14:30:00 2027|2027年3月5日 14時30分|2027/3/5 下午2:30
2027. 3. 5. 오후 2:30|2027-03-05T14:30:00Z|2027-03-05T14:30:00+01:00|2027-03-05 14:30 -0500
Fri Mar 05 2027 14:30:00 GMT+0100 (Central European Time)|5 Mar 2027 2.30pm|5.3.2027 - 14:30"""


def texts(lines):
    return lines.replace("\n", "|").split("|")


def test_days_are_read_as_people_type_them():
    assert {text: date_in(text) for text in texts(DAYS)} == dict.fromkeys(
        texts(DAYS), date(2027, 3, 5)
    )


def test_times_of_day_are_read_as_people_type_them():
    assert {text: date_in(text) for text in texts(MOMENTS)} == dict.fromkeys(
        texts(MOMENTS), datetime(2027, 3, 5, 14, 30)
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5 Mar 2027 12:00 am", datetime(2027, 3, 5)),
        ("5 Mar 2027 12 pm", datetime(2027, 3, 5, 12)),
        ("2027-03-05 24:00", datetime(2027, 3, 6)),
        ("mar. 2 mars 2027", date(2027, 3, 2)),
        ("mar, 06/04/2027", date(2027, 4, 6)),
        ("13/04/2027", date(2027, 4, 13)),
        ("04/13/2027", date(2027, 4, 13)),
        ("04/04/2027", date(2027, 4, 4)),
    ],
)
def test_texts_with_only_one_meaning(text, expected):
    assert date_in(text) == expected


def test_the_order_is_asked_for_and_then_used():
    with pytest.raises(CellError, match="could be 3 April or 4 March; give --dates day-first"):
        date_in("03/04/27")
    assert date_in("03/04/27", "day-first") == date(2027, 4, 3)
    assert date_in("03/04/27", "month-first") == date(2027, 3, 4)
    assert date_in("2027-03-04", "day-first") == date(2027, 3, 4)
    with pytest.raises(CellError, match="is not a month-first date"):
        date_in("13/04/27", "month-first")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2027-02-30", "is not a valid date"),
        ("Mon 5 Mar 2027", "does not fall on that weekday"),
        ("1405/12/14", "Gregorian"),
        ("5 Mar", "has no year"),
        ("2027-03-05 25:00", "is not a date"),
        ("2027-03-05 14:00-16:00 or so", "is not a date"),
        ("5 jui 2027", "is not a date"),
    ],
)
def test_what_is_no_date_is_refused(text, cause):
    with pytest.raises(CellError, match=cause):
        date_in(text)


def test_other_cells_are_not_dates():
    others = "|12|1.5|1,5|14:30|1:02:03|2 h|1h 30m|March|March 2027|M1|10-20|1.234.567|2 days 3:00"
    assert not [text for text in texts(others) if is_date(text)]


def test_the_start_gives_a_missing_year_and_doubts_a_short_one():
    start = datetime(2027, 12, 20, 6)
    assert date_in("5-Jan", start=start) == date(2028, 1, 5)
    assert date_in("15.12.", start=start) == date(2027, 12, 15)
    with pytest.raises(CellError, match="has no year"):
        date_in("5-Jan", start=datetime.min)
    with pytest.raises(CellError, match="four digits"):
        date_in("27/12/21", start=start)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("2027-03-05T14:30Z", "time zone is ignored"),
        ("5.3.2027", "--dates month-first"),
        ("13.3.2027", ""),
    ],
)
def test_assumptions_are_told(text, warning):
    warnings = []
    date_in(text, warn=warnings.append)
    assert [warning in told for told in warnings] == [True] * bool(warning)

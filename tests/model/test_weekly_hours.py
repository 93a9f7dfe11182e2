import datetime
import random
from fractions import Fraction
from itertools import pairwise

import pytest

from fmssim.model.errors import InputError
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.weekly_hours import closed_times, open_spans
from tests.builders import scenario_of

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONDAY = datetime.datetime(2027, 3, 1)


def staffed(hours, **settings):
    settings = {"time_unit": "h", "start": MONDAY, "setup": {"part_load": 1}} | settings
    return scenario_of("p 1 m - 5", operators=[{"open": hours}], **settings)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("Mon-Wed 06:00-14:00", [(6, 14), (30, 38), (54, 62)]),
        ("monday, Wed 6:30 \u2013 24:00", [(6.5, 24), (54.5, 72)]),
        ("Su - Mo 22:00-06:00", [(22, 30), (166, 174)]),
        ("Tue 06:00-10:00, 11:00-14:00", [(30, 34), (35, 38)]),
        ("Tue 06:00-06:00", [(30, 54)]),
        ("Sat", [(120, 144)]),
        ("08:00-09:00", [(8 + 24 * day, 9 + 24 * day) for day in range(7)]),
    ],
)
def test_the_forms_of_weekly_hours(text, hours):
    assert [(start / 3600, end / 3600) for start, end in open_spans(text)] == hours


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        (["Mon", "Mo-Fx 06:00-14:00"], "open.1: .*'Fx' is not one of Mon"),
        (["Mon-Wed-Fri"], "is not a range of days"),
        (["T"], "'T' is not one of Mon"),
        (["Mon 6-14"], "'6-14' is not a time range"),
        (["Mon 06:00-25:00"], "is not a time range"),
        (["Mon 24:00-06:00"], "is not a time range"),
        (["Mon 06:00"], "is not a time range"),
        ([" "], "it is blank"),
        ([","], "names no day"),
        ([], "list the hours"),
    ],
)
def test_bad_hours_are_refused(hours, message):
    with pytest.raises(InputError, match=message):
        staffed(hours)


def test_the_windows_are_the_closed_hours_of_the_wall_clock():
    rng = random.Random(1)
    for _ in range(150):
        shifts = [(rng.randrange(7), 6 * rng.randrange(4), 6 * rng.randrange(5)) for _ in range(8)]
        shifts = shifts[: rng.randint(1, 8)]
        start = MONDAY + datetime.timedelta(hours=3 * rng.randrange(200))
        entries = [f"{DAYS[day]} {begin}:00-{end}:00" for day, begin, end in shifts]
        closed = sorted(
            (at + week * every, at + week * every + duration)
            for at, duration, every in closed_times(entries, start, Fraction(3600))
            for week in range(3 if every else 1)
        )
        assert all(earlier[1] < later[0] for earlier, later in pairwise(closed))
        for hour in range(0, 400, 3):
            now = start + datetime.timedelta(hours=hour)
            today, yesterday = now.weekday(), (now.weekday() - 1) % 7
            is_open = any(
                (day == today and begin <= now.hour and (now.hour < end or end <= begin))
                or (day == yesterday and now.hour < end <= begin)
                for day, begin, end in shifts
            )
            assert is_open != any(begin <= hour < end for begin, end in closed)


@pytest.mark.parametrize(
    ("unit", "seconds"), [("s", 1), ("Minutes", 60), ("h", 3600), ("d", 86400)]
)
def test_the_windows_are_exact_in_any_unit(unit, seconds):
    shop = staffed(["Mon 06:10-14:00"], time_unit=unit, start="2027-03-01T06:00:07").shop
    away = shop.operators.hours[0].away
    in_seconds = [[Fraction(t * seconds, shop.resolution) for t in window[:3]] for window in away]
    assert in_seconds == [[0, 593, 0], [28_793, 576_600, 604_800]]


def test_operators_who_never_leave_have_no_hours():
    assert Feature.OPERATOR_HOURS in staffed(["Mon-Sat"]).features
    assert Feature.OPERATOR_HOURS not in staffed(["Mon-Sat", "Sat-Sun 12:00-12:00", "Sun"]).features


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": None}, "operators.0.open: weekly hours need a start date; add start = "),
        ({"time_unit": ""}, "time_unit: dates need a time unit, but none is set"),
        ({"time_unit": "shifts"}, "'shifts' is not a known unit"),
    ],
)
def test_weekly_hours_need_a_date_and_a_unit(settings, message):
    with pytest.raises(InputError, match=message):
        staffed(["Mon"], **settings)


def test_the_date_stays_in_a_changed_or_ideal_scenario():
    scenario = staffed(["Mon"])
    assert scenario.changed({"pallets": 1}).settings.operators == scenario.settings.operators
    assert scenario.ideal().settings.start == MONDAY

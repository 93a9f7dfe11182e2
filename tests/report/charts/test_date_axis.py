from datetime import datetime, timedelta

import pytest

from fmssim.report.charts.date_axis import date_ticks
from fmssim.report.charts.gantt import plot_gantt
from tests.report.plant_results import with_orders

FRIDAY = datetime(2027, 3, 5, 14, 7)


@pytest.mark.parametrize(
    ("span", "labels"),
    [
        (timedelta(seconds=50), "14:07:00, 14:07:15, 14:07:30, 14:07:45"),
        (timedelta(minutes=40), "14:10, 14:20, 14:30, 14:40"),
        (timedelta(hours=20), "18:00, 00:00, 06:00"),
        (timedelta(days=3), "Sat 6, Sun 7, Mon 8"),
        (timedelta(days=25), "Mon 8, Mon 15, Mon 22, Mon 29"),
        (timedelta(days=310), "Apr, Jul, Oct, Jan"),
        (timedelta(days=1200), "2028, 2029, 2030"),
    ],
)
def test_ticks_are_round_dates_at_every_scale(span, labels):
    ticks, step = date_ticks(FRIDAY, FRIDAY + span, 4)
    assert ", ".join(map(step.first.format, ticks)) == labels


def test_the_axis_follows_its_limits_and_names_each_day_once():
    axes = plot_gantt(with_orders().scenario, with_orders().schedule)
    axes.set_xlim(4, 15)
    labels = [label.get_text() for label in axes.get_xticklabels()]
    assert list(axes.get_xticks()[:2]) == [4, 5]
    assert [label for label in labels if "Mar" in label] == [
        "18:00\nFri 5 Mar 2027",
        "00:00\nSat 6 Mar 2027",
    ]

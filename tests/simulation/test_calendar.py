import pytest

from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.limits import WINDOW_RETRIES
from fmssim.simulation import calendar
from tests.simulation.runs import run, starts, stops, times


def window(start, duration, **more):
    return {"start": start, "duration": duration, **more}


def pause(start, duration, **more):
    return window(start, duration, pauses=True, **more)


@pytest.mark.parametrize(
    ("release", "setup", "time", "windows", "expected"),
    [
        (0, 0, 4, [window(4, 3)], (0, 0, 4)),
        (0, 1, 4, [window(4, 3)], (7, 8, 12)),
        (4, 0, 0, [window(4, 3)], (4, 4, 4)),
        (5, 0, 0, [window(4, 3)], (7, 7, 7)),
        (0, 0, 5, [window(4, 3), window(6, 3), window(12, 1)], (13, 13, 18)),
        (0, 0, 4, [pause(4, 3)], (0, 0, 4)),
        (4, 0, 1, [pause(4, 3)], (7, 7, 8)),
        (4, 0, 0, [pause(4, 3)], (4, 4, 4)),
        (0, 4, 1, [pause(4, 3)], (0, 7, 8)),
        (0, 4, 0, [pause(4, 3)], (0, 4, 4)),
        (0, 5, 1, [pause(4, 3)], (0, 8, 9)),
        (0, 0, 6, [pause(4, 3), pause(4, 3), pause(5, 3), pause(8, 1)], (0, 0, 11)),
        (0, 0, 10, [pause(2, 1, every=3)], (0, 0, 14)),
        (0, 0, 4, [pause(1, 2), window(5, 1)], (6, 6, 10)),
    ],
)
def test_work_fits_around_windows(release, setup, time, windows, expected):
    schedule = run(
        f"p1 1 m1 - {time}",
        parts={"p1": {"release": release}},
        setup={"part_load": setup},
        maintenance=windows,
    )
    assert times(schedule) == {"p1.1": expected}


def test_a_window_stops_neither_other_machines_nor_vehicles():
    schedule = run(
        "p1 1 m1 - 1; p2 1 m2 - 1", transport={"travel": 4}, maintenance=[pause(0, 5, machine="m1")]
    )
    assert starts(schedule) == {"p1.1": 5, "p2.1": 4}


def test_repeating_windows_are_recorded_up_to_the_makespan_and_no_further():
    schedule = run("p1 1 m1 - 3; p1 2 m1 - 3; p1 3 m1 - 3", maintenance=[window(4, 1, every=5)])
    assert schedule.makespan == 13
    assert stops(schedule) == [("maintenance", 4, 5), ("maintenance", 9, 10)]


def test_a_long_window_may_cover_many_short_ones():
    windows = [window(0, 3 * WINDOW_RETRIES), window(0, 1, every=2)]
    assert starts(run("p1 1 m1 - 1", maintenance=windows)) == {"p1.1": 3 * WINDOW_RETRIES + 1}


@pytest.mark.parametrize(
    "settings", [{"maintenance": [pause(0, 1, every=2)]}, {"breakdowns": {"mtbf": 1, "mttr": 1}}]
)
def test_too_many_stoppages_are_refused(settings, monkeypatch):
    monkeypatch.setattr(calendar, "MAX_STOPPAGES", 100)
    with pytest.raises(InputError, match="limit of 100 maintenance windows"):
        run("p1 1 m1 - 1000000000", **settings)


def test_an_operation_is_stuck_once_turned_away_as_often_as_the_limit_plus_the_windows():
    # Two windows of 1, every 10,000 and 10,001, drift apart. The longer gap between them starts at
    # 6,000 and grows by 1 each period, and each period turns a longer operation away twice.
    windows = [window(1, 1, every=10_000), window(6_002, 1, every=10_001)]
    periods = WINDOW_RETRIES // 2
    schedule = run(f"p1 1 m1 - {6_000 + periods}", maintenance=windows)
    assert starts(schedule) == {"p1.1": 10_000 * periods + 2}  # turned away 2,001 times
    with pytest.raises(NoScheduleError, match="waits for a gap"):  # it would take 2,002
        run(f"p1 1 m1 - {6_001 + periods}", maintenance=windows, parts={"p1": {"release": 2}})

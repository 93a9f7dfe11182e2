"""Breakdowns and stochastic times on one machine, with the random draws fixed by the test."""

from itertools import chain, repeat

import pytest

from fmssim.simulation.random_streams import RandomStreams
from tests.simulation.runs import run, starts, stops, times

TWO_OPERATIONS = "p1 1 m1 l1 4; p1 2 m1 l1 1"


@pytest.fixture
def failing(monkeypatch):
    """Every machine fails after the given processing times, each for the given repair time."""

    def settings(*failures):
        def scripted(streams, machine):
            for uptime, repair in chain(failures, repeat((1000, 1))):
                yield uptime * streams.resolution, repair * streams.resolution

        monkeypatch.setattr(RandomStreams, "failures", scripted)
        return {"breakdowns": {"mtbf": 1, "mttr": 1}}

    return settings


def test_a_broken_machine_keeps_part_and_tool_and_resumes(failing):
    schedule = run("p1 1 m1 l1 4; p2 1 m2 l1 1", **failing((3, 10)))
    assert times(schedule) == {"p1.1": (0, 0, 14), "p2.1": (14, 14, 15)}
    assert stops(schedule) == [("breakdown", 3, 13)]


def test_only_processing_counts_towards_a_breakdown(failing):
    settings = {"setup": {"tool_change": 2}, "parts": {"p1": {"release": 50}}}
    schedule = run("p1 1 m1 l1 2; p1 2 m1 l2 2", **settings, **failing((3, 1)))
    assert stops(schedule) == [("breakdown", 57, 58)]


def test_a_failure_due_at_an_operations_very_end_happens_in_the_next(failing):
    schedule = run(TWO_OPERATIONS, **failing((4, 10)))
    assert times(schedule) == {"p1.1": (0, 0, 4), "p1.2": (4, 4, 15)}


@pytest.mark.parametrize(("repair", "end"), [(1, 7), (3, 7), (5, 9)])
def test_a_breakdown_and_a_break_that_coincide_pass_together(failing, repair, end):
    windows = [{"start": 2, "duration": 3, "pauses": True}]
    assert run("p1 1 m1 - 4", maintenance=windows, **failing((2, repair))).makespan == end


def test_an_overrun_window_waits_and_later_ones_keep_their_times(failing):
    windows = [{"start": 4, "duration": 3, "every": 10}]
    schedule = run(TWO_OPERATIONS + "; p1 3 m1 l1 5", maintenance=windows, **failing((1, 2)))
    assert starts(schedule) == {"p1.1": 0, "p1.2": 9, "p1.3": 17}
    assert stops(schedule) == [("breakdown", 1, 3), ("maintenance", 6, 9), ("maintenance", 14, 17)]


def test_windows_overrun_together_all_begin_at_the_operations_end(failing):
    windows = [{"start": 4, "duration": 3}, {"start": 8, "duration": 1}]
    schedule = run(TWO_OPERATIONS, maintenance=windows, **failing((1, 6)))
    assert starts(schedule)["p1.2"] == 13


def test_the_nominal_time_decides_whether_work_fits_before_a_window(monkeypatch):
    monkeypatch.setattr(
        RandomStreams, "processing", lambda streams, operation, nominal: nominal // 2
    )
    schedule = run(
        "p1 1 m1 - 6",
        maintenance=[{"start": 4, "duration": 3}],
        variation={"processing": {"cv": 0.5}},
    )
    assert times(schedule) == {"p1.1": (7, 7, 10)}

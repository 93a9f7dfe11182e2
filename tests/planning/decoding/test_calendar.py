import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmssim.model.errors import NoScheduleError
from fmssim.planning import solve
from fmssim.planning.decoding.calendar import NEVER, calendar_of, fit
from fmssim.simulation import simulate
from tests.builders import listed_plan, scenario_of

WINDOWS = st.fixed_dictionaries(
    {
        "start": st.integers(0, 12),
        "duration": st.integers(1, 4),
        "every": st.sampled_from([None, 12]),
        "pauses": st.booleans(),
    }
)


def plain_fit(windows, ready, work):
    """Try each start, and walk through the work tick by tick."""

    def stopped(tick, pauses):
        since = [(w, tick - w["start"]) for w in windows if w["pauses"] == pauses]
        return any(t >= 0 and t % (w["every"] or 10**6) < w["duration"] for w, t in since)

    for start in range(ready, 60):
        working = [tick for tick in range(start, start + 120) if not stopped(tick, True)][:work]
        if len(working) == work and working[0] == start:
            end = working[-1] + 1
            if not any(stopped(tick, False) for tick in range(start, end)):
                return start, end
    return NEVER, NEVER


@given(st.lists(WINDOWS, max_size=3), st.integers(0, 20), st.integers(1, 9))
def test_work_fits_where_a_walk_tick_by_tick_finds_room(windows, ready, work):
    calendar = calendar_of(scenario_of("p 1 m1 - 1", maintenance=windows).shop)
    assert fit(calendar, 0, ready, work) == plain_fit(windows, ready, work)


def test_work_of_no_length_may_touch_a_window_but_not_lie_inside():
    shop = scenario_of("p 1 m1 - 1", maintenance=[{"start": 4, "duration": 3}]).shop
    assert [fit(calendar_of(shop), 0, ready, 0)[0] for ready in (4, 5, 7)] == [4, 7, 7]


def simulated_start(scenario):
    try:
        return simulate(scenario, listed_plan(scenario)).operation_records[0].start
    except NoScheduleError:
        return NEVER


def drifting_windows(periods, overlapping):
    """Gaps of 9,000 recur every 10,000. A short window splits each, one tick later each time.

    So the first gap of 8,000 comes after `periods` periods, and two delays in each.
    """
    windows = [
        {"start": 0, "duration": 1000, "every": 10_000},
        {"start": 9000 - periods, "duration": 1, "every": 10_001},
    ]
    windows += [{"start": 500, "duration": 400, "every": 10_000}] * overlapping
    windows += [{"start": 0, "duration": 600, "every": 10_000}] * overlapping
    return scenario_of("p 1 m1 - 8000", maintenance=windows)


@pytest.mark.parametrize("overlapping", [False, True])
def test_planner_and_simulation_give_up_after_equally_many_windows(overlapping):
    starts = []
    for periods in (750, *range(998, 1004), 1500):
        scenario = drifting_windows(periods, overlapping)
        starts.append(fit(calendar_of(scenario.shop), 0, 0, 8000)[0])
        assert starts[-1] == simulated_start(scenario)
    assert (starts[0], starts[-1]) == (750 * 10_000 + 1000, NEVER)
    assert starts[1] < NEVER == starts[-2]


def test_an_operation_that_is_delayed_1500_times_is_planned():
    assert solve(drifting_windows(750, False), iterations=1).search.makespan == 7_509_000

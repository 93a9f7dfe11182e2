from hypothesis import given
from hypothesis import strategies as st

from fmssim.planning.decoding.calendar import NEVER, calendar_of, fit
from tests.builders import scenario_of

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

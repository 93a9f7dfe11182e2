from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.planning.decoding.calendar import calendar_of
from fmssim.planning.exact.timing import start_ranges
from fmssim.simulation import simulate
from tests.brute_force_floor import work_end
from tests.exact_models import task_for
from tests.strategies import WHOLE_TIMES, plans, scenarios

HORIZON = 70


@settings(max_examples=40)
@given(scenarios(["windows"], parts=1, operations=1, times=WHOLE_TIMES), st.integers(0, 20))
def test_start_ranges_give_the_earliest_end_from_every_time(scenario, work):
    shop = scenario.shop
    ends = {
        start: start + length
        for first, last, length in start_ranges(calendar_of(shop), 0, work, HORIZON)
        for start in range(first, last + 1)
    }
    for ready in range(HORIZON + 1):
        end = work_end(shop.windows[0], ready, work)
        earliest = min((ends[start] for start in ends if start >= ready), default=None)
        assert earliest == (end if end is not None and end <= HORIZON else None)


@settings(max_examples=40)
@given(st.data())
def test_no_plan_ends_after_the_horizon(data):
    scenario = data.draw(scenarios(parts=3, operations=2))
    assert simulate(scenario, data.draw(plans(scenario))).end <= task_for(scenario).horizon

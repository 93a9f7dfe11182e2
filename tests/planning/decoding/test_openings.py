import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fmssim.planning.decoding.calendar import NEVER, calendar_of
from fmssim.planning.decoding.openings import earliest_ends
from tests.brute_force_floor import work_end
from tests.builders import scenario_of

WINDOWS = st.lists(
    st.fixed_dictionaries(
        {
            "start": st.integers(0, 12),
            "duration": st.integers(1, 4),
            "every": st.sampled_from([None, 13, 17]),
            "pauses": st.booleans(),
        }
    ),
    max_size=3,
)


@settings(max_examples=60)
@given(WINDOWS, st.integers(0, 20), st.integers(0, 8))
def test_earliest_ends_equal_their_plain_twin(windows, ready, work):
    shop = scenario_of("p1 1 m1 - 1", maintenance=windows).shop
    (end,) = earliest_ends(calendar_of(shop), *np.array([[0], [ready], [work]]))
    assert (None if end == NEVER else end) == work_end(shop.windows[0], ready, work)

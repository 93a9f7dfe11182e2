import numpy as np
import pytest
from scipy import stats

from fmssim.analysis import interval, proportion_interval


def test_an_interval_worked_from_the_t_table():
    margin = 4.303 / 3**0.5
    assert interval([1, 2, 3]) == pytest.approx((2, 2 - margin, 2 + margin), abs=1e-3)


@pytest.mark.parametrize("values", [[0.1], [0.1] * 7])
def test_values_without_spread_give_a_point(values):
    assert interval(values) == (0.1, 0.1, 0.1)


def test_a_small_spread_is_not_lost_beside_a_large_mean():
    mean, low, _ = interval(1e9 + value for value in (1, 2, 3))
    assert mean - low == pytest.approx(2.484, abs=1e-3)


@pytest.mark.parametrize(("draw", "size", "truth"), [("normal", 4, 0), ("exponential", 200, 1)])
def test_intervals_cover_the_true_mean_95_times_in_100(draw, size, truth):
    samples = getattr(np.random.default_rng(1), draw)(size=(2000, size)).tolist()
    covered = [low <= truth <= high for _, low, high in map(interval, samples)]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)


@pytest.mark.parametrize("truth", [0.05, 0.5, 0.9])
def test_intervals_cover_the_true_proportion_95_times_in_100(truth):
    intervals = [proportion_interval(successes, 200) for successes in range(201)]
    covered = [low <= truth <= high for _, low, high in intervals]
    assert stats.binom.pmf(range(201), 200, truth) @ covered == pytest.approx(0.95, abs=0.02)


def test_ten_successes_in_ten_still_give_an_interval():
    assert proportion_interval(10, 10) == pytest.approx((1, 0.7225, 1), abs=1e-4)


def test_no_data_give_no_interval():
    with pytest.raises(ValueError, match="at least one"):
        interval([])
    with pytest.raises(ValueError, match="not a proportion"):
        proportion_interval(0, 0)

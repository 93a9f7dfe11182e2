import numpy as np
import pytest
from scipy import stats

from fmssim.experiments.paired import MAX_BATCHES, Batches


def test_few_replications_give_the_paired_t_interval():
    first, second = np.array([10.0, 30, 20, 55]), np.array([9.0, 27, 19, 51])
    expected = stats.ttest_rel(first, second).confidence_interval()
    assert Batches.of(first).minus(Batches.of(second)) == pytest.approx((2.25, *expected))


def test_many_replications_take_bounded_memory_and_give_nearly_the_same_interval():
    random = np.random.default_rng(1)
    first = random.normal(100, 20, 20_001)
    second = first - random.normal(1, 2, first.size)
    mean, low, high = Batches.of(first).minus(Batches.of(second))
    expected = stats.ttest_rel(first, second).confidence_interval()
    assert len(Batches.of(first).batches) == MAX_BATCHES
    assert mean == pytest.approx(np.mean(first - second))
    assert high - low == pytest.approx(expected.high - expected.low, rel=0.1)

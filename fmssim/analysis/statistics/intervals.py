"""95% confidence intervals for a mean and for a proportion."""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

UPPER_QUANTILE = 0.975


class Interval(NamedTuple):
    """An estimate and the ends of its 95% confidence interval."""

    mean: float
    low: float
    high: float


class RunningMean:
    """A mean and its spread, updated one value at a time, by Welford's method."""

    def __init__(self) -> None:
        self.count = 0
        self._mean = 0.0
        self._squares = 0.0  # sum of squared deviations from the mean

    def add(self, value: float) -> None:
        self.count += 1
        step = value - self._mean
        self._mean += step / self.count
        self._squares += step * (value - self._mean)

    def interval(self) -> Interval:
        """Student's t interval. One value shows no spread, so both ends are that value."""
        from scipy.special import stdtrit  # slow to import, and a single run never needs it

        if not self.count:
            raise ValueError("an interval needs at least one value")
        if self.count == 1:
            return Interval(self._mean, self._mean, self._mean)
        error = math.sqrt(self._squares / (self.count - 1) / self.count)
        margin = float(stdtrit(self.count - 1, UPPER_QUANTILE)) * error
        return Interval(self._mean, self._mean - margin, self._mean + margin)


def interval(values: Iterable[float]) -> Interval:
    """The mean of independent values, with its interval."""
    running = RunningMean()
    for value in values:
        running.add(float(value))
    return running.interval()


def proportion_interval(successes: int, count: int) -> Interval:
    """Wilson's score interval, which has a width even if all trials succeed or all fail."""
    if not 0 <= successes <= count or not count:
        raise ValueError(f"{successes} successes in {count} trials is not a proportion")
    z = NormalDist().inv_cdf(UPPER_QUANTILE)
    failures = count - successes
    centre = (successes + z * z / 2) / (count + z * z)
    margin = z * math.sqrt(successes * failures / count + z * z / 4) / (count + z * z)
    low = centre - margin if successes else 0.0
    high = centre + margin if failures else 1.0
    return Interval(successes / count, low, high)

"""Paired differences between two settings, replicated with common random numbers."""

from typing import NamedTuple, Self

import numpy as np

from fmssim.analysis import Interval, interval
from fmssim.model.ticks import Floats

MAX_BATCHES = 500


class Batches(NamedTuple):
    """The mean of some replications, and their batch means, of which there are at most 500."""

    mean: float
    batches: list[float]

    @classmethod
    def of(cls, values: Floats) -> Self:
        batches = np.array_split(values, min(len(values), MAX_BATCHES))
        return cls(float(values.mean()), [float(batch.mean()) for batch in batches])

    def minus(self, other: "Batches") -> Interval:
        """The mean difference with its 95% confidence interval. Both share seed and count."""
        paired = interval(np.subtract(self.batches, other.batches))
        mean, half_width = self.mean - other.mean, paired.high - paired.mean
        return Interval(mean, mean - half_width, mean + half_width)

"""Estimate how much an untried basket may improve the curve, from the results so far.

The estimate is a Gaussian process. It only decides the order in which baskets are tried.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Floats, Ints

# Before any trial, a purchase is expected to matter as this power of its price, with a floor.
PRICE_EXPONENT, LEAST_WEIGHT = 0.25, 0.1
DECAY = 0.3  # of the correlation of two baskets, for each unit of weight in which they differ
JOINT = 5.0  # the variance of interactions, relative to that of the most expensive purchase
LEAST_NOISE = 0.05  # as a share of a typical effect
CURVE_LEVELS = 8  # the amounts of money at which an improvement of the curve is measured
OWN_COST_WEIGHT, BUDGET_WEIGHT = 0.2, 1.0  # of two further amounts; those levels together weigh 1


class Steps(NamedTuple):
    """The costs and the values of the points of a curve that ends at the `budget`."""

    costs: Floats
    values: Floats
    budget: float

    def at(self, money: Floats) -> Floats:
        return self.values[np.searchsorted(self.costs, money, side="right") - 1]


class Estimate:
    """`tried[0]` is the empty basket."""

    def __init__(self, prices: Floats, tried: Ints, values: Floats, noise: float) -> None:
        shares = prices / (prices.max() or 1)
        self._weights = np.maximum(shares**PRICE_EXPONENT, LEAST_WEIGHT)
        self._tried, self._present, self._changes = tried, values[0], values - values[0]
        covariance = self._covariance(tried, tried)
        typical = float(np.sqrt((self._changes**2).sum() / covariance.trace())) or noise or 1.0
        self._blur = max(noise / 2 / typical, LEAST_NOISE) ** 2
        self._inverse = np.linalg.inv(covariance + self._blur * np.eye(len(tried)))
        self._scale = float(np.sqrt(self._changes @ self._inverse @ self._changes / len(tried)))
        self._scale = self._scale or typical

    def ranked(self, baskets: Ints, costs: Floats, most: Floats, curve: Steps) -> Iterator[int]:
        """The rows by their expected improvement. No basket's value is above its `most`.

        Each row counts as tried for those after it, so that a batch has no near duplicates.
        """
        between = self._covariance(baskets, self._tried)
        weights = between @ self._inverse
        mean = np.minimum(self._present + weights @ self._changes, most)
        variance = JOINT + self._amounts(baskets).sum(axis=1) - (weights * between).sum(axis=1)
        levels = curve.budget * np.append((np.arange(CURVE_LEVELS) + 0.5) / CURVE_LEVELS, 1)
        money = np.vstack([costs, np.repeat(levels[:, None], len(costs), axis=1)])
        shares = np.array([OWN_COST_WEIGHT, *[1 / CURVE_LEVELS] * CURVE_LEVELS, BUDGET_WEIGHT])
        to_beat, left = curve.at(money), np.ones(len(baskets), dtype=bool)
        explained = np.zeros((0, len(baskets)))
        while left.any():
            deviation = self._scale * np.sqrt(np.maximum(variance, 1e-9))
            gains = shares @ (_improvement(to_beat - mean, deviation) * (costs <= money))
            yield (row := int(np.where(left, gains, -1).argmax()))
            left[row] = False
            to_beat = np.where(money >= costs[row], np.minimum(to_beat, mean[row]), to_beat)
            joint = self._covariance(baskets, baskets[[row]])[:, 0] - weights @ between[row]
            joint -= explained[:, row] @ explained
            explained = np.vstack([explained, joint / np.sqrt(max(joint[row], 0) + self._blur)])
            variance = variance - explained[-1] ** 2

    def _amounts(self, baskets: Ints) -> Floats:
        """Each further unit is expected to matter less."""
        amounts: Floats = self._weights * 2 * baskets / (baskets + 1)
        return amounts

    def _covariance(self, first: Ints, second: Ints) -> Floats:
        """The effects of the units that both have, and a joint one that fades as they differ."""
        mine, theirs = self._amounts(first), self._amounts(second)
        shared = np.zeros((len(first), len(second)))
        for own, other in zip(mine.T, theirs.T, strict=True):
            rows = np.flatnonzero(own)
            shared[rows] += np.minimum.outer(own[rows], other)
        apart = np.add.outer(mine.sum(axis=1), theirs.sum(axis=1)) - 2 * shared
        covariance: Floats = shared + JOINT * np.exp(-DECAY * apart)
        return covariance


def _improvement(lead: Floats, deviation: Floats) -> Floats:
    """The mean of the positive part of a normal variable."""
    from scipy.special import ndtr

    z = lead / deviation
    expected: Floats = deviation * (z * ndtr(z) + np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi))
    return expected

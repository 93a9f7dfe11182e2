"""How much a basket that was not tried may improve the curve, going by those that were.

The estimate is a Gaussian process. It only decides the order in which baskets are tried.
"""

import numpy as np

from fmssim.model.ticks import Floats, Ints

# The variance of the joint effect of n + 1 purchases, as a share of that of n.
INTERACTION = 0.2
LEAST_NOISE = 0.05  # as a share of a typical effect
CURVE_LEVELS = 8  # the amounts of money at which an improvement of the curve is measured
OWN_COST_WEIGHT, BUDGET_WEIGHT = 0.2, 1.0  # of two further amounts; those levels together weigh 1


def predicted(tried: Ints, values: Floats, baskets: Ints, noise: float) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of each basket's value. `tried[0]` is the empty one."""
    changes = values - values[0]
    variances = _variance(tried) - 1
    effect = float(np.sqrt((changes**2).sum() / max(np.minimum(variances, 1).sum(), INTERACTION)))
    effect = effect or noise or 1.0
    blur = max(noise / 2 / effect, LEAST_NOISE) ** 2
    inverse = np.linalg.inv(_covariance(tried, tried) + blur * np.eye(len(tried)))
    between = _covariance(baskets, tried)
    weights = between @ inverse
    variance = _variance(baskets) - (weights * between).sum(axis=1)
    return values[0] + weights @ changes, effect * np.sqrt(np.clip(variance, 1e-6, 1))


def promise(
    mean: Floats, deviation: Floats, costs: Floats, curve: tuple[Floats, Floats], budget: float
) -> Floats:
    """The expected improvement of the `curve`, which is the costs and the values of its points."""

    def improvement(money: Floats) -> Floats:
        from scipy.special import ndtr

        lead = (curve[1][np.searchsorted(curve[0], money, side="right") - 1] - mean) / deviation
        expected = deviation * (lead * ndtr(lead) + np.exp(-(lead**2) / 2) / np.sqrt(2 * np.pi))
        return np.where(costs <= money, expected, 0)

    total = OWN_COST_WEIGHT * improvement(costs)
    total += BUDGET_WEIGHT * improvement(np.full_like(costs, budget))
    for level in range(CURVE_LEVELS):
        total += (
            improvement(np.full_like(costs, budget * (level + 0.5) / CURVE_LEVELS)) / CURVE_LEVELS
        )
    return total


def _amounts(baskets: Ints) -> Floats:
    """Each further unit is expected to matter less."""
    amounts: Floats = INTERACTION * np.log2(1 + baskets)
    return amounts


def _variance(baskets: Ints) -> Floats:
    variance: Floats = (1 + _amounts(baskets)).prod(axis=1)
    return variance


def _covariance(first: Ints, second: Ints) -> Floats:
    """Two baskets have in common the effects of every set of units that both contain."""
    covariance = np.ones((len(first), len(second)))
    for mine, theirs in zip(_amounts(first).T, _amounts(second).T, strict=True):
        rows = np.flatnonzero(mine)
        covariance[rows] *= 1 + np.minimum.outer(mine[rows], theirs)
    return covariance

"""Which baskets to try next: from the empty basket upwards, and from large baskets downwards."""

import math
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from fmssim.experiments.advice.baskets.archive import Archive
from fmssim.experiments.advice.baskets.basket_trial import Findings
from fmssim.experiments.advice.baskets.catalogue import Basket, Catalogue, with_units
from fmssim.experiments.advice.baskets.estimate import Estimate, Steps
from fmssim.model.ticks import Ints

MAX_LISTED = 3000  # with more baskets, only the neighbours of the best are considered
MAX_NEIGHBOURS = 3000
MAX_OBSERVATIONS = 300
MAX_PARENTS = 12
MAX_STEP = 6  # units of one purchase that are added at once
FILLINGS = 12  # random ways to spend what each parent leaves of the budget
LARGE_BASKET_UNITS = 40  # in all, roughly
PRICE_STEP = 4  # from one class of prices to the next
MAX_CLASSES = 3
SHRINK = 0.7  # of the cost, in a step down from a large basket


class Proposals:
    """`sets` are purchases that are likely to help only together, such as the tools of a kit."""

    def __init__(self, archive: Archive, sets: Sequence[Basket], noise: float, seed: int) -> None:
        self._archive, self._catalogue, self._noise = archive, archive.catalogue, noise
        self._random = np.random.default_rng(seed)
        self.every_basket = self._catalogue.every_basket(MAX_LISTED)
        kinds = np.array([purchase.supply.kind for purchase in self._catalogue.purchases])
        together = [*sets, *(kinds == kind for kind in dict.fromkeys(kinds.tolist()))]
        self._sets = np.array([*together, *_price_classes(self._catalogue)], dtype=np.int64)

    def best(self, count: int) -> list[Basket]:
        """The most promising baskets that are neither searched nor ruled out."""
        archive, catalogue, front = self._archive, self._catalogue, self._archive.front()
        baskets = self._neighbours(front) if self.every_basket is None else self.every_basket
        known = {basket: archive.value(basket) for basket in archive.cases}
        known |= {
            b: bound for b, bound in archive.bounds.items() if b not in known and bound < math.inf
        }
        tried = list(dict.fromkeys([*front, *reversed(known)]))[:MAX_OBSERVATIONS]
        values = np.array([known[basket] for basket in tried], dtype=np.float64)
        curve = Steps(catalogue.costs(front), values[: len(front)], catalogue.budget)
        baskets = self._open(baskets, curve)
        most = np.full(len(baskets), math.inf)
        for basket in front:
            most[(baskets >= basket).all(axis=1)] = known[basket]
        estimate = Estimate(catalogue.prices, np.array(tried), values, self._noise)
        rows = islice(estimate.ranked(baskets, catalogue.costs(baskets), most, curve), count)
        return [tuple(baskets[row].tolist()) for row in rows]

    def _open(self, baskets: Ints, curve: Steps) -> Ints:
        """The rows that were not tried, and that no larger basket's bound rules out."""
        archive, to_beat = self._archive, curve.at(self._catalogue.costs(baskets))
        tried = archive.searched | archive.bounds.keys()
        is_open = np.array([tuple(row) not in tried for row in baskets.tolist()], dtype=bool)
        for larger, bound in archive.bounds.items():
            if bound < math.inf:
                reached = np.flatnonzero(is_open & (to_beat <= bound))
                is_open[reached] = (baskets[reached] > larger).any(axis=1)
        return np.compress(is_open, baskets, axis=0)

    def _neighbours(self, front: Sequence[Basket]) -> Ints:
        archive, catalogue = self._archive, self._catalogue
        best = sorted(filter(catalogue.is_affordable, archive.cases), key=archive.value)
        spaced = front[:: math.ceil(2 * len(front) / MAX_PARENTS)]
        parents = np.array(list(dict.fromkeys([*spaced, *best]))[:MAX_PARENTS])
        unit = np.eye(len(catalogue.purchases), dtype=np.int64)
        near = [unit * units for units in range(-2, MAX_STEP + 1)] + [self._sets]
        first, second = np.triu_indices(len(unit), 1)
        chosen = self._random.permutation(len(first))[:MAX_NEIGHBOURS]
        first, second = unit[first[chosen]], unit[second[chosen]]
        pairs = np.concatenate([first + second, first - second, second - first])
        found = [self._added(parents, np.concatenate(near)), self._added(parents, pairs)]
        found = [self._random.permutation(own)[: MAX_NEIGHBOURS // 2] for own in found]
        filled = [self._filled(parent) for parent in parents for _ in range(FILLINGS)]
        baskets: Ints = np.unique(
            np.concatenate([*found, catalogue.trimmed(np.array(filled))]), axis=0
        )
        return baskets[catalogue.worth_trying(baskets)]

    def _added(self, parents: Ints, steps: Ints) -> Ints:
        baskets = (parent + steps for parent in parents)
        return np.concatenate([own[self._catalogue.worth_trying(own)] for own in baskets])

    def _filled(self, parent: Ints) -> Ints:
        """The basket with one more of all that the budget allows, taken in a random order."""
        catalogue, basket = self._catalogue, parent.copy()
        left = catalogue.budget - float(catalogue.costs(basket))
        for purchase in self._random.permutation(len(basket)):
            if basket[purchase] < catalogue.most[purchase] and catalogue.prices[purchase] <= left:
                basket[purchase] += 1
                left -= catalogue.prices[purchase]
        return basket


def large_baskets(catalogue: Catalogue) -> list[Basket]:
    """Several units of every purchase, and of every purchase below some prices."""
    most = np.minimum(catalogue.most, max(LARGE_BASKET_UNITS // max(len(catalogue.most), 1), 2))
    baskets = (catalogue.trimmed(most * within) for within in _price_classes(catalogue))
    return [tuple(basket.tolist()) for basket in baskets]


def _price_classes(catalogue: Catalogue) -> Iterator[Ints]:
    within = catalogue.most > 0
    for _ in range(MAX_CLASSES):
        if within.any():
            yield within.astype(np.int64)
            within = within & (catalogue.prices < catalogue.prices[within].max() / PRICE_STEP)


def step_down(catalogue: Catalogue, findings: Findings) -> Basket:
    """The basket that a plan needs, without the units that are least useful for their price."""
    basket, cost = findings.needed, catalogue.cost(findings.needed)
    target = max(SHRINK * cost, catalogue.budget) if cost > catalogue.budget else SHRINK * cost
    missed = {
        purchase: math.inf if loss is None else loss / price
        for purchase, (loss, price) in enumerate(
            zip(findings.losses, catalogue.prices, strict=True)
        )
        if price and basket[purchase]
    }
    while catalogue.cost(basket) > target:
        purchase = min((own for own in missed if basket[own]), key=missed.__getitem__)
        basket = with_units(basket, purchase, basket[purchase] - 1)
        missed[purchase] *= 2  # removing another unit is assumed to cost more
    return basket

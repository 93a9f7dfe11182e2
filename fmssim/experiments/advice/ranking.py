"""Which addition gains most for its price, and which cannot be told apart from that one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import fmean

from fmssim.experiments.advice.comparison import Case, clearly_better, noise_between
from fmssim.experiments.advice.supplies import Supply

LEAST_PRICE = 1e-9  # in place of 0, so that whatever is free ranks by its gain


@dataclass(frozen=True)
class Ranking:
    """Only the additions in `prices` compete. If nothing has a price, each counts as 1."""

    baseline: Case
    cases: Mapping[Supply, Case]
    prices: Mapping[Supply, float]
    noise: float

    def score(self, supply: Supply) -> float:
        """The gain of the best plan, for the price."""
        best = self.cases[supply].best
        return (self.baseline.best.value - best.value) / self.price(supply) if best.plan else 0

    def price(self, supply: Supply) -> float:
        return max(self.prices[supply], LEAST_PRICE)

    def has_clear_gain(self, supply: Supply) -> bool:
        return clearly_better(self.cases[supply], self.baseline, self.noise)

    def contenders(self) -> list[Supply]:
        """Those that may yet turn out the best, with the likeliest first."""
        searched = self.by_promise()
        clear = max(filter(self.has_clear_gain, searched), key=self.score, default=None)
        rivals = [s for s in searched if s != clear and not (clear and self.is_ahead(clear, s))]
        return [*filter(None, [clear]), *(s for s in rivals if self._most_gain(s) > 0)]

    def by_promise(self) -> list[Supply]:
        """First come those with some sign of a gain. The others could lead only by noise."""
        searched = (supply for supply in self.prices if self.cases[supply].values)
        return sorted(searched, key=self._promise, reverse=True)

    def is_ahead(self, first: Supply, second: Supply) -> bool:
        """Whether the first gains more for its price, even if either gain is off by the noise.

        That must hold both for the best plans and for the seeds' means. A short search often finds
        no use for an added resource, so until the second has had longer ones, the first must also
        gain more than the second lowers the bound.
        """
        case, other = self.cases[first], self.cases[second]
        noise = noise_between(case, other, self.noise)
        own_margin = noise * self._weight_of_noise(first, second)
        if self.score(first) - own_margin > self._gain_to_bound(second) / self.price(second):
            return True
        has_had_less_search = len(other.earlier) < max(len(case.earlier), 1)
        possible = self._drop_in_bound(second) / self.price(second)
        if self.noise and has_had_less_search and possible >= self.score(first):
            return False
        mine, theirs, baseline = (
            own.level_with(case, other, self.baseline) for own in (case, other, self.baseline)
        )
        if not (mine.values and theirs.values):
            return bool(mine.values)
        means = (
            (fmean(baseline.values) - fmean(own.values)) / self.price(supply)
            for supply, own in ((first, mine), (second, theirs))
        )
        lead = min(self.score(first) - self.score(second), next(means) - next(means))
        return lead > max(own_margin, noise / self.price(second))

    def _weight_of_noise(self, first: Supply, second: Supply) -> float:
        """How much one unit of noise in the first's gain counts, in gain per price.

        A cheap addition is often first only by selection bias, as the best of many noisy results.
        So it counts up to twice.
        """
        own = 1 / self.price(first)
        return own + max(own - 1 / self.price(second), 0)

    def _promise(self, supply: Supply) -> tuple[bool, float]:
        case, price = self.cases[supply], self.price(supply)
        means = fmean(self.baseline.level_with(case).values) - fmean(case.values)
        found = (self.score(supply) * price + means) / 2
        # The bound counts for half after the first searches, and for less after each further round.
        gain = found + max(self._drop_in_bound(supply) - found, 0) / (2 + len(case.earlier))
        return gain > self.noise / 2, (gain + self.noise / 4) / price

    def _drop_in_bound(self, supply: Supply) -> float:
        before, after = (own.best.lower_bound for own in (self.baseline, self.cases[supply]))
        return 0 if before is None or after is None else max(before - after, 0)

    def _most_gain(self, supply: Supply) -> float:
        case = self.cases[supply]
        noise = noise_between(case, self.baseline, self.noise)
        return min(self.baseline.best.value - case.best.value + noise, self._gain_to_bound(supply))

    def _gain_to_bound(self, supply: Supply) -> float:
        bound = self.cases[supply].best.lower_bound
        return math.inf if bound is None else self.baseline.best.value - bound

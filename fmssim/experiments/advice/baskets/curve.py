"""The objective value against the money spent: the points, their verdicts and their results."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import pandas as pd

from fmssim.experiments.advice.baskets.archive import Archive
from fmssim.experiments.advice.baskets.catalogue import Basket
from fmssim.experiments.advice.comparison import Case, clearly_better
from fmssim.experiments.advice.replications import Sample, with_randomness
from fmssim.experiments.advice.result import MAX_POINTS, BasketTrials
from fmssim.experiments.advice.verdicts import DECIMALS
from fmssim.experiments.result import Result
from fmssim.experiments.run import execute
from fmssim.model.errors import FmssimError
from fmssim.model.scenario import Scenario

MAX_COUNTED = 3000  # affordable baskets


def main_points(front: Sequence[Basket], archive: Archive, most: int) -> list[Basket]:
    """The first and the last point, and between them those with the largest steps."""
    points = list(front)
    while len(points) > most:
        steps = {b: archive.value(a) - archive.value(b) for a, b in pairwise(points[:-1])}
        points.remove(min(steps, key=steps.__getitem__))
    return points


class Curve:
    """A point is omitted if its mean over the `samples` is worse than a cheaper point's."""

    def __init__(self, archive: Archive, noise: float, samples: Mapping[Case, Sample]) -> None:
        self._archive, self._catalogue, self._noise = archive, archive.catalogue, noise
        front = main_points(archive.front(), archive, MAX_POINTS)
        self._samples = {b: samples[archive.cases[b]].values for b in front if samples}
        self._points = front[:1]
        for basket in front[1:]:
            if not samples or self._samples[basket].mean <= self._samples[self._points[-1]].mean:
                self._points.append(basket)
        self._worse_on_average = [basket for basket in front if basket not in self._points]

    def fields(self, scenario: Scenario, seed: int) -> dict[str, Any]:
        """The fields of `Advice` that a budget adds."""
        ties = self._ties()
        shared = tuple(map(min, zip(self._points[-1], *ties, strict=True))) if ties else None
        return {
            "budget": _money(self._catalogue.budget),
            "baskets": self._table(),
            "tied_baskets": pd.DataFrame(
                map(self._row, ties),
                columns=["cost", "value", "gain", "share", "change", "settings"],
            ),
            "basket_results": tuple(self._result(b, scenario, seed) for b in self._points),
            "basket_trials": self._trials(shared),
        }

    def _table(self) -> pd.DataFrame:
        """A verdict compares a point with the last previous point that had a clear gain."""
        rows, last_clear = [], self._points[0]
        for number, basket in enumerate(self._points):
            row = {"name": f"basket-{number}"} | self._row(basket)
            clear = self._is_clearly_better(basket, last_clear)
            if sample := self._samples.get(basket):
                gain, low, high = self._samples[self._points[0]].minus(sample)
                row |= {"mean": sample.mean, "chance_gain": gain}
                row |= {"chance_low": low, "chance_high": high}
            verdict = "gain" if clear else "no clear gain"
            rows.append(row | {"verdict": verdict if number else None})
            last_clear = basket if clear else last_clear
        table = pd.DataFrame(rows)
        return table[[*table.columns.drop(["change", "settings"]), "change", "settings"]]

    def _row(self, basket: Basket) -> dict[str, Any]:
        value, present = (self._archive.value(own) for own in (basket, self._points[0]))
        gain = round(present - value, DECIMALS)
        return {
            "cost": _money(self._catalogue.cost(basket)),
            "value": value,
            "gain": gain,
            "share": gain / abs(present) if present else None,
            "change": self._catalogue.describe(basket),
            "settings": self._catalogue.settings(basket),
        }

    def _is_clearly_better(self, basket: Basket, other: Basket) -> bool:
        """At nominal times, and in the replications if both have any."""
        samples, value = self._samples, self._archive.value(basket)
        if (
            basket in samples
            and other in samples
            and samples[other].minus(samples[basket]).low <= 0
        ):
            return False
        if value < self._archive.bound(other):
            return True
        case, other_case = self._archive.cases[basket], self._archive.cases[other]
        if case.values and other_case.values:  # so it has the verdict that it has as an addition
            return clearly_better(case, other_case, self._noise)
        return value < other_case.best.value - self._noise

    def _ties(self) -> list[Basket]:
        """The baskets that cannot be told apart from the best, the cheapest first."""
        archive, cost, best = self._archive, self._catalogue.cost, self._points[-1]

        def is_tied(basket: Basket) -> bool:
            may_be_better = self._noise > 0 and archive.bound(basket) < archive.value(best)
            is_known_apart = basket in self._worse_on_average or self._is_clearly_better(
                best, basket
            )
            return not is_known_apart and (cost(basket) <= cost(best) or may_be_better)

        others = (b for b in archive.cases if b != best and self._catalogue.is_affordable(b))
        ties = [basket for basket in others if is_tied(basket) and archive.is_minimal(basket)]
        return sorted(ties, key=lambda basket: (cost(basket), archive.value(basket)))

    def _trials(self, shared: Basket | None) -> BasketTrials:
        archive, front = self._archive, self._archive.front()
        every = self._catalogue.every_basket(MAX_COUNTED)
        known = (
            {*archive.bounds, *archive.searched} if every is None else map(tuple, every.tolist())
        )
        affordable = set(filter(self._catalogue.is_affordable, known))
        return BasketTrials(
            baskets=None if every is None else len(every),
            searched=len(affordable & archive.searched),
            ruled_out=sum(self._is_ruled_out(b, front) for b in affordable - archive.searched),
            worse_on_average=len(self._worse_on_average),
            shared=self._catalogue.describe(shared) if shared and any(shared) else None,
        )

    def _is_ruled_out(self, basket: Basket, front: Sequence[Basket]) -> bool:
        archive = self._archive
        to_beat = archive.value(basket) if basket in front else archive.to_beat(basket, front)
        return archive.bound(basket) >= to_beat

    def _result(self, basket: Basket, scenario: Scenario, seed: int) -> Result:
        case = self._archive.cases[basket]
        assert case.best.plan
        result = execute(
            with_randomness(case.scenario, scenario), case.best.plan, seed=seed, workers=1
        )
        if not result.verified:
            raise FmssimError(
                f"the plan for {self._catalogue.describe(basket)} violates a constraint, which is "
                f"a bug in fmssim: {result.violations[0]}"
            )
        return result


def _money(amount: float) -> float:
    return int(amount) if float(amount).is_integer() else amount

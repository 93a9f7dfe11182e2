"""Advice with a budget: each purchase alone, and then baskets (sets of purchases)."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from fmssim.experiments.advice.additions import Additions
from fmssim.experiments.advice.baskets import search as baskets
from fmssim.experiments.advice.baskets.archive import Archive
from fmssim.experiments.advice.baskets.catalogue import Catalogue
from fmssim.experiments.advice.baskets.curve import Curve, main_points
from fmssim.experiments.advice.candidates import Candidates
from fmssim.experiments.advice.cases import Cases
from fmssim.experiments.advice.comparison import Case, Comparison
from fmssim.experiments.advice.replications import Sample
from fmssim.experiments.advice.result import MAX_POINTS
from fmssim.experiments.advice.time_limits import TimeLimits
from fmssim.experiments.advice.verdicts import VerdictTables
from fmssim.model.scenario import Scenario

FIRST_SHARE = 0.25  # of the time, for the purchases alone
BASELINE_SHARE = 0.2  # of what is left after the screening


class WithinBudget(Cases):
    def __init__(self, comparison: Comparison, candidates: Candidates, budget: float) -> None:
        super().__init__(comparison, Additions(comparison, candidates, only_priced=True))
        cell = comparison.baseline.scenario
        self._catalogue = Catalogue(cell, tuple(candidates.purchases), budget)
        self._archive: Archive | None = None
        self._first_searches = len(comparison.seeds) * len(comparison.cases)

    @property
    def noise(self) -> float:
        """Short searches can agree even if the longer searches of the baseline differ."""
        return max(super().noise, self.comparison.baseline.spread)

    def expected_searches(self, limits: TimeLimits) -> int:
        seeds = len(self.comparison.seeds)
        return self._first_searches + baskets.expected_searches(self._catalogue, seeds, limits)

    def search(self, limits: TimeLimits) -> None:
        comparison, catalogue = self.comparison, self._catalogue
        comparison.search(limits.budget("cases", self._first_searches, FIRST_SHARE))
        cases = self.additions.cases.items()
        searched = {catalogue.empty: comparison.baseline}
        searched |= {b: case for supply, case in cases if (b := catalogue.basket_of(supply))}
        self._archive = Archive(catalogue, comparison.runner, searched)
        sets = [basket for basket in searched if sum(basket) > 1]
        if catalogue.most.any():
            search = baskets.BasketSearch(self._archive, sets, self.noise, comparison.seeds, limits)
            search.screen()
            # The best basket is the best of many searches, so the baseline also needs more.
            if self.noise:
                seeds = len(comparison.seeds)
                budget = limits.budget("baseline", seeds, BASELINE_SHARE, baskets.STRETCH)
                comparison.search_again([comparison.baseline], budget)
            search.race()
        comparison.pass_plans()

    def to_replicate(self) -> list[Case]:
        if archive := self._archive:
            points = main_points(archive.front(), archive, MAX_POINTS)
            return [*self.compared, *(archive.cases[basket] for basket in points)]
        return [*self.compared, *self.compared[: baskets.ROUNDS[0][0]]]  # about as many

    def fields(
        self, scenario: Scenario, tables: VerdictTables, samples: Mapping[Case, Sample]
    ) -> dict[str, Any]:
        assert self._archive
        curve = Curve(self._archive, tables.noise, samples)
        left_out = {name: pd.DataFrame() for name in ("assumptions", "removals", "fleets")}
        return curve.fields(scenario, self.comparison.seeds[0]) | left_out | {"smallest_fleets": {}}

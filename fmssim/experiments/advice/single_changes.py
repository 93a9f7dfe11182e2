"""Advice without a budget: the assumptions, one more and one fewer of each, and the sizes."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

from fmssim.experiments.advice import race, slots
from fmssim.experiments.advice.additions import Additions, variants
from fmssim.experiments.advice.assumptions import steps_from_ideal
from fmssim.experiments.advice.candidates import Candidates
from fmssim.experiments.advice.cases import Cases
from fmssim.experiments.advice.comparison import Case, Comparison
from fmssim.experiments.advice.fleets import PROBES_PER_FLEET, FleetSizing
from fmssim.experiments.advice.replications import Sample
from fmssim.experiments.advice.time_limits import TimeLimits
from fmssim.experiments.advice.verdicts import VerdictTables
from fmssim.model.scenario import Scenario

FIRST_SHARE = 0.5  # of the time, for the first search of every case
SHRINKING_SHARE = 0.12  # of the time that is left, for each step down in the fleets' sizes


class SingleChanges(Cases):
    def __init__(self, comparison: Comparison, candidates: Candidates) -> None:
        cell = comparison.baseline.scenario
        self._steps = [(name, comparison.case(step)) for name, step in steps_from_ideal(cell)]
        for pair in pairwise(case for _, case in self._steps):
            comparison.link(pair)
        super().__init__(comparison, Additions(comparison, candidates, only_priced=False))
        self._fewer = variants(comparison, candidates.fewer, -1)
        self.compared += self._fewer.values()
        self._fleets = FleetSizing(comparison)
        self._slots = slots.SlotSizing(comparison) if slots.slots_matter(cell) else None
        probes = PROBES_PER_FLEET * len(self._fleets.names) + slots.PROBES * bool(self._slots)
        self._first_searches = len(comparison.seeds) * (len(comparison.cases) + probes)

    def expected_searches(self, limits: TimeLimits) -> int:
        additions, seeds = len(self.additions.cases), len(self.comparison.seeds)
        return self._first_searches + race.expected_searches(additions, seeds)

    def search(self, limits: TimeLimits) -> None:
        budget = limits.budget("cases", self._first_searches, FIRST_SHARE)
        search = partial(self.comparison.search, budget)
        search()
        self._fleets.run(search)
        if self._slots:
            self._slots.run(search)
        self._fleets.shrink(partial(self._search_on, limits), self.noise)
        if not self._fleets.smallest():  # those searches have also improved the unlimited fleets
            self._fleets.run(search)
        race.race(self.comparison, lambda: self.additions.ranking(self.noise), limits)

    def _search_on(self, limits: TimeLimits, cases: list[Case], step: int) -> None:
        budget = limits.budget(f"fleets {step}", len(cases), SHRINKING_SHARE)
        self.comparison.search_on(cases, budget)

    def to_replicate(self) -> list[Case]:
        return [*self.compared, *self.additions.every_tool.values()]

    def fields(
        self, scenario: Scenario, tables: VerdictTables, samples: Mapping[Case, Sample]
    ) -> dict[str, Any]:
        baseline = self.comparison.baseline
        mean_makespan = samples[baseline].mean_makespan if samples else baseline.best.makespan
        fields = {
            "assumptions": tables.assumptions(self._steps, mean_makespan),
            "removals": tables.removals(self._fewer),
            "fleets": self._fleets.table(),
            "smallest_fleets": self._fleets.smallest(),
            "tool_trials": self.additions.tool_trials(tables, self._fewer),
        }
        if sizing := self._slots:
            fields |= {"slots": sizing.table(), "smallest_slots": sizing.smallest()}
            fields |= {"fewest_slots": sizing.fewest}
        return fields

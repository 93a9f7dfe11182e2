"""The base class that searches the cases to be compared, and builds the `Advice`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fmssim import analysis
from fmssim.experiments.advice.additions import Additions
from fmssim.experiments.advice.comparison import Case, Comparison, typical_noise
from fmssim.experiments.advice.replications import Sample, replicated
from fmssim.experiments.advice.result import Advice
from fmssim.experiments.advice.sentences import explain
from fmssim.experiments.advice.time_limits import TimeLimits
from fmssim.experiments.advice.verdicts import VerdictTables
from fmssim.model.scenario import Scenario
from fmssim.simulation import simulate


class Cases(ABC):
    """The cases to compare. They depend on the starting plans, which must be found first.

    `noise`, the variation between seeds, is measured on the `compared` cases.
    """

    def __init__(self, comparison: Comparison, additions: Additions) -> None:
        self.comparison, self.additions = comparison, additions
        self.compared = [comparison.baseline, *additions.cases.values()]

    @property
    def noise(self) -> float:
        return typical_noise(self.compared)

    @abstractmethod
    def expected_searches(self, limits: TimeLimits) -> int: ...

    @abstractmethod
    def search(self, limits: TimeLimits) -> None: ...

    @abstractmethod
    def to_replicate(self) -> list[Case]:
        """The cases that are replicated, if the scenario is stochastic."""

    @abstractmethod
    def fields(
        self, scenario: Scenario, tables: VerdictTables, samples: Mapping[Case, Sample]
    ) -> dict[str, Any]:
        """The fields of `Advice` that only these cases give."""

    def advice(self, scenario: Scenario, replications: int, **given: Any) -> Advice:
        """Replicate the best plans and build the advice. `given` has further fields for it."""
        baseline, seed = self.comparison.baseline, self.comparison.seeds[0]
        cell, best = baseline.scenario, baseline.best
        assert best.plan
        cases = dict.fromkeys(self.to_replicate())
        samples = replicated(scenario, cases, replications, seed, self.comparison.runner)
        tables = VerdictTables(baseline, self.noise, {c: s.values for c, s in samples.items()})
        additions = tables.additions(self.additions.cases, self.additions.prices)
        advice = Advice(
            scenario=scenario,
            plan=best.plan,
            makespan=best.makespan,
            value=best.value,
            noise=tables.noise,
            bottleneck=analysis.bottleneck(cell, simulate(cell, best.plan)),
            additions=additions,
            first_choices=self.additions.first_choices(additions, tables.noise),
            seed=seed,
            sentences={},
            **self.fields(scenario, tables, samples) | given,
        )
        return replace(advice, sentences=explain(advice, self.additions.tested(additions)))

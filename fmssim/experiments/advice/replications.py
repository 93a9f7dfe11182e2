"""Replications of the cases' best plans, with common random numbers."""

from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from fmssim import analysis
from fmssim.experiments.advice.comparison import Case
from fmssim.experiments.advice.runner import Data, Runner
from fmssim.experiments.paired import Batches
from fmssim.experiments.parallel.executor import WorkerLostError
from fmssim.experiments.plan_transfer import adapted
from fmssim.experiments.trial import STOCHASTIC_SECTIONS, Outcome
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.keys import join_key
from fmssim.simulation import simulate

REPLICATIONS_PER_TASK = 50


class Sample(NamedTuple):
    values: Batches
    mean_makespan: float


def with_randomness(cell: Scenario, scenario: Scenario) -> Scenario:
    """A nominal variant of the scenario, with the scenario's variation and breakdowns."""
    return cell.changed(scenario.settings.model_dump(include=set(STOCHASTIC_SECTIONS)))


def replicated(
    scenario: Scenario, cases: Iterable[Case], count: int, seed: int, runner: Runner
) -> dict[Case, Sample]:
    """The sample of each case that has a plan; none if the scenario is not stochastic."""
    plans = {case: case.best.plan for case in cases if case.best.plan and scenario.is_stochastic}
    renamed = _renamed_machines(scenario, list(plans))
    firsts = range(0, count, REPLICATIONS_PER_TASK)
    tasks = []
    for case, plan in plans.items():
        singles = renamed.intersection(case.scenario.shop.machines)
        idle = {join_key(["machines", name, "count"]): 2 for name in sorted(singles)}
        varying = with_randomness(case.scenario.changed(idle), scenario)
        plan = adapted(varying, plan)
        tasks += [
            _Replications(varying, plan, seed, range(n, count)[:REPLICATIONS_PER_TASK])
            for n in firsts
        ]
    results, samples = iter(runner.complete(tasks)), {}
    for case in plans:
        values, makespans = zip(
            *(run for _ in firsts for run in next(results)["runs"]), strict=True
        )
        samples[case] = Sample(Batches.of(np.array(values, dtype=float)), fmean(makespans))
    return samples


def _renamed_machines(scenario: Scenario, cases: Sequence[Case]) -> set[str]:
    """The machines that are `mill` in one case and `mill#1` in another.

    Breakdowns are sampled by name, so `mill` is replicated as `mill#1` with an idle `mill#2`.
    """
    if Feature.BREAKDOWNS not in scenario.features:
        return set()
    shops = [case.scenario.shop for case in cases]
    return {name for shop in shops for name in set(shop.machine_groups) - set(shop.machines)}


class _Replications(NamedTuple):
    scenario: Scenario
    plan: Plan
    seed: int
    numbers: range

    def inputs(self) -> Any:
        return [self.scenario.settings.model_dump(exclude_defaults=True), *self[1:]]

    def run(self) -> Data:
        return {"runs": list(map(self._values, self.numbers))}

    def lost(self) -> Data:
        return Outcome.of_error(WorkerLostError()).to_data()

    def _values(self, number: int) -> tuple[float, float]:
        try:
            schedule = simulate(self.scenario, self.plan, seed=self.seed, replication=number)
        except NoScheduleError as error:
            raise NoScheduleError(f"replication {number + 1}: {error}") from None
        if self.scenario.settings.objective == "makespan":
            return schedule.makespan, schedule.makespan
        return analysis.totals(self.scenario, schedule)["value"], schedule.makespan

"""Execute and verify a point's plan, and put the statistics into a row."""

from dataclasses import dataclass, replace
from statistics import fmean

import pandas as pd

from fmssim import analysis
from fmssim.experiments.paired import Batches
from fmssim.experiments.parallel.executor import Executor, ExecutorError, WorkerLostError
from fmssim.experiments.plan_transfer import opened_variants
from fmssim.experiments.replications import replicate
from fmssim.experiments.result import Replications, Result
from fmssim.experiments.sweep.runner import Data
from fmssim.experiments.trial import Outcome, Trial, nominal
from fmssim.model.errors import FmssimError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.planning import lower_bound
from fmssim.simulation import simulate

UTILIZATION = {kind: f"{kind.replace('-', '_')}_utilization" for kind in analysis.STATES}


@dataclass(frozen=True)
class Measurement:
    """`varied_keys` is given only if the sweep holds one plan at every point."""

    scenario: Scenario
    seed: int
    outcome: Outcome
    replications: int | None
    varied_keys: tuple[str, ...]

    def run(self, executor: Executor | None = None) -> Data:
        """The row's statistics, or the status and reason of a point without any."""
        try:
            outcome = self.outcome
            if outcome.plan and self.varied_keys:
                outcome = self._best_variant(outcome.plan)
            if not outcome.plan:
                return empty_row(outcome)
            return self._figures(outcome, outcome.plan, executor)
        except ExecutorError:
            raise
        except FmssimError as error:
            return empty_row(Outcome.of_error(error))

    def lost(self) -> Data:
        return empty_row(Outcome.of_error(WorkerLostError()))

    def _best_variant(self, plan: Plan) -> Outcome:
        """The held plan, or a better variant that uses the point's extra units."""
        nominal_scenario = nominal(self.scenario)
        bound = lower_bound(nominal_scenario)  # raises if no plan can run, not only this one
        variants = tuple(opened_variants(nominal_scenario, plan, self.varied_keys))
        best = Trial(nominal_scenario, self.seed, candidates=variants, fix_units=False).run()
        return replace(best, lower_bound=bound) if best.plan else best

    def _figures(self, outcome: Outcome, plan: Plan, executor: Executor | None) -> Data:
        scenario, seed = self.scenario, self.seed
        schedule = simulate(scenario, plan, seed=seed)
        violations = tuple(analysis.verify(scenario, schedule))
        bound = outcome.lower_bound
        if bound is None:
            bound = scenario.shop.value(scenario.shop.least_value)
        row: Data = {"lower_bound": bound, "iterations": outcome.iterations}
        replicated = None
        if self.replications:
            replicated = replicate(scenario, plan, self.replications, seed=seed, executor=executor)
            violations = violations or replicated.violations
        result = Result(scenario, plan, schedule, violations, seed, None, bound)
        row |= {"status": result.status, "reason": str(violations[0]) if violations else None}
        return row | (_means(replicated) if replicated else _single(result))


def empty_row(outcome: Outcome) -> Data:
    """The row of a point that has no schedule."""
    return {"status": outcome.status, "reason": outcome.reason}


def _single(result: Result) -> Data:
    figures = {"makespan": result.makespan, "value": result.value}
    return figures | _by_kind(result.utilization["kind"], result.utilization["utilization"])


def _means(replicated: Replications) -> Data:
    figures: Data = {"p90": replicated.p90, "sample": Batches.of(replicated.values)}
    for name, (mean, low, high) in (("makespan", replicated.makespan), ("value", replicated.value)):
        figures |= {name: mean, f"{name}_low": low, f"{name}_high": high}
    return figures | _by_kind(replicated.utilization["kind"], replicated.utilization["mean"])


def _by_kind(kinds: "pd.Series[str]", shares: "pd.Series[float]") -> Data:
    return {UTILIZATION[kind]: fmean(shares[kinds == kind]) for kind in kinds.unique()}

"""Execute and verify a point's plan, and put the figures into a row."""

from dataclasses import dataclass, replace
from statistics import fmean

import pandas as pd

from fmssim import analysis
from fmssim.experiments.paired import Batches
from fmssim.experiments.parallel.executor import Executor, ExecutorError, WorkerLostError
from fmssim.experiments.plan_transfer import loosened
from fmssim.experiments.replications import replicate
from fmssim.experiments.result import Replications, Result
from fmssim.experiments.sweep.ledger import Data
from fmssim.experiments.trial import Outcome, Trial, nominal
from fmssim.model.errors import FmssimError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.planning import lower_bound
from fmssim.simulation import simulate

UTILIZATION = {kind: f"{kind.replace('-', '_')}_utilization" for kind in analysis.STATES}


@dataclass(frozen=True)
class Measurement:
    """Where the sweep holds the outcome's plan fixed, `held_over` are the keys that it varies."""

    scenario: Scenario
    seed: int
    outcome: Outcome
    replications: int | None
    held_over: tuple[str, ...]

    def run(self, executor: Executor | None = None) -> Data:
        """The row's figures, or the status and reason of a point without any."""
        try:
            outcome = self.outcome
            if outcome.plan and self.held_over:
                outcome = self._held(outcome.plan)
            return self._figures(outcome, outcome.plan, executor) if outcome.plan else gap(outcome)
        except ExecutorError:
            raise
        except FmssimError as error:
            return gap(Outcome.of_error(error))

    def lost(self) -> Data:
        return gap(Outcome.of_error(WorkerLostError()))

    def _held(self, plan: Plan) -> Outcome:
        """The fixed plan, opened to the point's extra vehicles, pallets or copies if that pays."""
        calm = nominal(self.scenario)
        forms = tuple(loosened(calm, plan, self.held_over))
        best = Trial(calm, self.seed, offers=forms, pins=False).run()
        return replace(best, lower_bound=lower_bound(calm)) if best.plan else best

    def _figures(self, outcome: Outcome, plan: Plan, executor: Executor | None) -> Data:
        scenario, seed = self.scenario, self.seed
        schedule = simulate(scenario, plan, seed=seed)
        violations = tuple(analysis.verify(scenario, schedule))
        row: Data = {"lower_bound": outcome.lower_bound, "iterations": outcome.iterations}
        many = None
        if self.replications:
            many = replicate(scenario, plan, self.replications, seed=seed, executor=executor)
            violations = violations or many.violations
        result = Result(scenario, plan, schedule, violations, seed, None, outcome.lower_bound)
        row |= {"status": result.status, "reason": str(violations[0]) if violations else None}
        return row | (_means(many) if many else _single(result))


def gap(outcome: Outcome) -> Data:
    """The row of a point that has no schedule."""
    return {"status": outcome.status, "reason": outcome.reason}


def _single(result: Result) -> Data:
    figures = {"makespan": result.makespan, "value": result.value}
    return figures | _by_kind(result.utilization["kind"], result.utilization["utilization"])


def _means(many: Replications) -> Data:
    figures: Data = {"p90": many.p90, "sample": Batches.of(many.values)}
    for name, (mean, low, high) in (("makespan", many.makespan), ("value", many.value)):
        figures |= {name: mean, f"{name}_low": low, f"{name}_high": high}
    return figures | _by_kind(many.utilization["kind"], many.utilization["mean"])


def _by_kind(kinds: "pd.Series[str]", shares: "pd.Series[float]") -> Data:
    return {UTILIZATION[kind]: fmean(shares[kinds == kind]) for kind in kinds.unique()}

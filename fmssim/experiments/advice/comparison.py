"""Search variants of a scenario with equal budgets, and tell a real difference from noise."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from statistics import fmean

from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.plan_transfer import opened_variants, renumbered
from fmssim.experiments.trial import FAILED, Budget, Outcome, Trial
from fmssim.model.errors import FmssimError, NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario


@dataclass(eq=False)
class Case:
    """A variant of the scenario. Its `best` is one of `by_seed`, or comes from a linked case.

    Its searches may also start with the choice among the units of the `opened` keys left open.
    """

    scenario: Scenario
    by_seed: list[Outcome] = field(default_factory=list)
    best: Outcome = field(default_factory=Outcome)
    linked: list["Case"] = field(default_factory=list)
    tried: set[Plan] = field(default_factory=set)
    opened: tuple[str, ...] = ()

    @property
    def values(self) -> list[float]:
        return [outcome.value for outcome in self.by_seed if outcome.plan]

    @property
    def spread(self) -> float:
        return max(self.values, default=0) - min(self.values, default=0)

    def taken_from(self, other: "Case", plan: Plan) -> Plan:
        """Another case's plan, as this case numbers its operators."""
        return renumbered(plan, other.scenario.settings, self.scenario.settings)


class Comparison:
    """Each seed first plans the scenario as it is. From that plan it then searches every case.

    The baseline is one of these cases, so it has the same start and the same budget as the rest.
    """

    def __init__(
        self,
        scenario: Scenario,
        seeds: Sequence[int],
        executor: Executor,
        on_search: Callable[[], None],
    ) -> None:
        self._seeds, self._executor, self._on_search = seeds, executor, on_search
        self.baseline = Case(scenario)
        self._cases = [self.baseline]
        self.starts: list[Plan] = []

    def __len__(self) -> int:
        return len(self._cases)

    def find_starts(self, budget: Budget) -> None:
        """Find each seed's start. Raises if the scenario itself has no schedule."""
        outcomes = self._run([Trial(self.baseline.scenario, s, budget=budget) for s in self._seeds])
        best = _best(outcomes)
        if best.plan is None:
            raise NoScheduleError(best.reason, proved=best.status == "none exists")
        self.starts = [outcome.plan or best.plan for outcome in outcomes]

    def case(self, scenario: Scenario, opened: Iterable[str] = ()) -> Case:
        """The case for a variant, which the next `search` includes if it is new."""
        for case in self._cases:
            if case.scenario.settings == scenario.settings:
                return case
        self._cases.append(Case(scenario, opened=tuple(opened)))
        self.link([self.baseline, self._cases[-1]])
        return self._cases[-1]

    def link(self, cases: Iterable[Case]) -> None:
        """Have these cases try each other's best plans."""
        for case, other in permutations(cases, 2):
            if other is not case and other not in case.linked:
                case.linked.append(other)

    def search(self, budget: Budget) -> None:
        """Search the new cases, then pass plans between linked cases until none improves."""
        new = [case for case in self._cases if not case.by_seed]
        starts = {case: [case.taken_from(self.baseline, p) for p in self.starts] for case in new}
        trials = [
            Trial(c.scenario, s, Outcome(), tuple(opened_variants(c.scenario, p, c.opened)), budget)
            for c in new
            for s, p in zip(self._seeds, starts[c], strict=True)
        ]
        outcomes = iter(self._run(trials))
        for case in new:
            case.by_seed = [next(outcomes) for _ in self._seeds]
            case.best = _best(case.by_seed)
            case.tried.update(starts[case], filter(None, (own.plan for own in case.by_seed)))
        while candidates := {case: plans for case in self._cases if (plans := _untried(case))}:
            trials = [Trial(c.scenario, 0, c.best, plans) for c, plans in candidates.items()]
            for (case, plans), outcome in zip(candidates.items(), self._run(trials), strict=True):
                case.best = outcome
                case.tried.update(plans, filter(None, [outcome.plan]))

    def _run(self, trials: Sequence[Trial]) -> list[Outcome]:
        outcomes = [Outcome()] * len(trials)
        for index, outcome in self._executor.map(Trial.run, trials, Trial.lost):
            if outcome.status == FAILED:
                raise FmssimError(outcome.reason)
            outcomes[index] = outcome
            if trials[index].budget:
                self._on_search()
        return outcomes


def _best(outcomes: Sequence[Outcome]) -> Outcome:
    return min(outcomes, key=lambda outcome: outcome.rank)


def _untried(case: Case) -> tuple[Plan, ...]:
    plans = (case.taken_from(other, other.best.plan) for other in case.linked if other.best.plan)
    return tuple(plan for plan in dict.fromkeys(plans) if plan not in case.tried)


def gain_left(case: Case, unlimited: Case) -> float:
    """The share of a case's value that the case with no limit gains on it."""
    own, limit = case.best, unlimited.best
    if not (own.plan and limit.plan):
        return math.inf
    size = max(abs(own.value), abs(limit.value))
    return (own.value - limit.value) / size if own.value > limit.value else 0


def typical_noise(cases: Iterable[Case]) -> float:
    """The mean spread between seeds. One case's few seeds can agree by coincidence."""
    return fmean(case.spread for case in cases if case.values)


def noise_between(first: Case, second: Case, typical: float) -> float:
    return max(first.spread, second.spread, typical)


def clearly_better(case: Case, other: Case, typical: float) -> bool:
    """Whether `case` beats the other's lower bound, or else beats it by more than the noise.

    The lead must hold both between the best plans and between the seeds' means.
    """
    if other.best.lower_bound is not None and case.best.value < other.best.lower_bound:
        return True
    if not (case.values and other.values):
        return False
    lead = min(other.best.value - case.best.value, fmean(other.values) - fmean(case.values))
    return lead > noise_between(case, other, typical)

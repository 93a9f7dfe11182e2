"""Search variants of a scenario with equal budgets, and tell a real difference from noise."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import permutations, product
from statistics import fmean

from fmssim.experiments.advice.runner import Runner
from fmssim.experiments.plan_transfer import opened_variants, renumbered
from fmssim.experiments.trial import Budget, Outcome, Trial
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario

SEED_STEP = 1_000_003  # from one round of searches to the next


@dataclass(eq=False)
class Case:
    """A variant of the scenario. Its `best` is one of `by_seed`, or comes from a linked case.

    Its searches may also start with the choice among the units of the `opened` keys left open.
    `earlier` has the `by_seed` of each round before the last.
    """

    scenario: Scenario
    by_seed: list[Outcome] = field(default_factory=list)
    best: Outcome = field(default_factory=Outcome)
    linked: list["Case"] = field(default_factory=list)
    tried: set[Plan] = field(default_factory=set)
    opened: tuple[str, ...] = ()
    earlier: list[list[Outcome]] = field(default_factory=list)

    @property
    def values(self) -> list[float]:
        return [outcome.value for outcome in self.by_seed if outcome.plan]

    @property
    def spread(self) -> float:
        return max(self.values, default=0) - min(self.values, default=0)

    def level_with(self, *others: "Case") -> "Case":
        """This case with the seeds' outcomes after as many searches as all the others had."""
        rounds = min(len(case.earlier) for case in (self, *others))
        return Case(self.scenario, [*self.earlier, self.by_seed][rounds], self.best)

    def offer(self, outcome: Outcome) -> None:
        """Keep the better plan, and the higher bound."""
        bounds = [own.lower_bound for own in (self.best, outcome) if own.lower_bound is not None]
        best = _best([self.best, outcome]) if self.best.plan else outcome
        self.best = replace(best, lower_bound=max(bounds, default=None))
        self.tried.update(filter(None, [outcome.plan]))

    def taken_from(self, other: "Case", plan: Plan) -> Plan:
        """Another case's plan, as this case numbers its operators."""
        return renumbered(plan, other.scenario.settings, self.scenario.settings)


class Comparison:
    """Each seed first plans the scenario as it is. From that plan it then searches every case.

    The baseline is one of these cases, so it has the same start and the same budget as the rest.
    """

    def __init__(self, scenario: Scenario, seeds: Sequence[int], runner: Runner) -> None:
        self.seeds, self.runner = seeds, runner
        self.baseline = Case(scenario)
        self.cases = [self.baseline]
        self.starts: list[Plan] = []

    def find_starts(self, budget: Budget) -> None:
        """Find each seed's start. Raises if the scenario itself has no schedule."""
        cell = self.baseline.scenario
        outcomes = self.runner.search([Trial(cell, seed, budget=budget) for seed in self.seeds])
        best = _best(outcomes)
        if best.plan is None:
            raise NoScheduleError(best.reason, proved=best.status == "none exists")
        self.starts = [outcome.plan or best.plan for outcome in outcomes]

    def case(self, scenario: Scenario, opened: Iterable[str] = ()) -> Case:
        """The case for a variant, which the next `search` includes if it is new."""
        for case in self.cases:
            prices = {"prices": case.scenario.settings.prices}  # they do not affect a plan
            if case.scenario.settings == scenario.settings.model_copy(update=prices):
                return case
        self.cases.append(Case(scenario, opened=tuple(opened)))
        self.link([self.baseline, self.cases[-1]])
        return self.cases[-1]

    def link(self, cases: Iterable[Case]) -> None:
        """Have these cases try each other's best plans."""
        for case, other in permutations(cases, 2):
            if other is not case and other not in case.linked:
                case.linked.append(other)

    def search(self, budget: Budget) -> None:
        """Search the new cases, then pass plans between linked cases until none improves."""
        new = [case for case in self.cases if not case.by_seed]
        starts = {case: [case.taken_from(self.baseline, p) for p in self.starts] for case in new}
        trials = [
            Trial(c.scenario, s, Outcome(), tuple(opened_variants(c.scenario, p, c.opened)), budget)
            for c in new
            for s, p in zip(self.seeds, starts[c], strict=True)
        ]
        outcomes = iter(self.runner.search(trials))
        for case in new:
            case.by_seed = [next(outcomes) for _ in self.seeds]
            case.best = _best(case.by_seed)
            case.tried.update(starts[case], filter(None, (own.plan for own in case.by_seed)))
        self.pass_plans()

    def search_again(self, cases: Sequence[Case], budget: Budget) -> None:
        """Each seed goes on with these cases, which have had equally many searches.

        It also tries its own plans of the linked cases, but no other seed's.
        """
        step = SEED_STEP * (len(self.baseline.earlier) + 1)
        trials = []
        for case, (number, seed) in product(cases, enumerate(self.seeds)):
            others = (other for other in cases if other in case.linked)
            plans = (case.taken_from(o, plan) for o in others if (plan := o.by_seed[number].plan))
            own = case.by_seed[number]
            trials.append(Trial(case.scenario, seed + step, own, tuple(plans), budget))
        outcomes = iter(self.runner.search(trials))
        for case in cases:
            case.earlier.append(case.by_seed)
            case.by_seed = [next(outcomes) for _ in self.seeds]
            for outcome in case.by_seed:
                case.offer(outcome)
        self.pass_plans()

    def search_on(self, cases: Sequence[Case], budget: Budget) -> None:
        """One more search of each of these cases, from the best plan that is known."""
        seed = self.seeds[0] + SEED_STEP
        trials = [Trial(case.scenario, seed, case.best, _untried(case), budget) for case in cases]
        for case, trial, outcome in zip(cases, trials, self.runner.search(trials), strict=True):
            case.tried.update(trial.candidates)
            case.offer(outcome)
        self.pass_plans()

    def pass_plans(self) -> None:
        pass_plans(self.cases, self.runner)


def pass_plans(cases: Sequence[Case], runner: Runner) -> None:
    """Have the cases try the best plans of those linked to them, until none improves."""
    while candidates := {case: plans for case in cases if (plans := _untried(case))}:
        trials = [Trial(c.scenario, 0, c.best, plans) for c, plans in candidates.items()]
        for (case, plans), outcome in zip(candidates.items(), runner.simulate(trials), strict=True):
            case.best = outcome
            case.tried.update(plans, filter(None, [outcome.plan]))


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
    return max(first.level_with(second).spread, second.level_with(first).spread, typical)


def clearly_better(case: Case, other: Case, typical: float) -> bool:
    """Whether `case` beats the other's lower bound, or else beats it by more than the noise.

    The lead must hold both between the best plans and between the seeds' means.
    """
    if other.best.lower_bound is not None and case.best.value < other.best.lower_bound:
        return True
    case, other = case.level_with(other), other.level_with(case)
    if not (case.values and other.values):
        return False
    lead = min(other.best.value - case.best.value, fmean(other.values) - fmean(case.values))
    return lead > noise_between(case, other, typical)

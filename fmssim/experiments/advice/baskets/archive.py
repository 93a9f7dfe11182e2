"""The plans and lower bounds of the baskets that were tried."""

import math
from collections.abc import Iterable, Sequence

from fmssim.experiments.advice.baskets.basket_trial import BasketTrial, Findings
from fmssim.experiments.advice.baskets.catalogue import Basket, Catalogue, contains
from fmssim.experiments.advice.comparison import Case, pass_plans
from fmssim.experiments.advice.runner import Runner
from fmssim.experiments.plan_transfer import opened_variants
from fmssim.experiments.trial import Budget, Trial
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan


class Archive:
    """`cases` has the baskets with a plan, which may come from another basket's search.

    `searched` has those with a search of their own. `bounds` has the lower bounds, which are
    infinite for a basket that is not allowed.
    """

    def __init__(self, catalogue: Catalogue, runner: Runner, searched: dict[Basket, Case]) -> None:
        self.catalogue, self._runner = catalogue, runner
        self.cases = {basket: case for basket, case in searched.items() if case.best.plan}
        self.searched = set(searched)
        self.bounds: dict[Basket, float] = {}
        for basket, case in self.cases.items():
            self._note_bound(basket, case.best.lower_bound)
        self._stripped: set[tuple[Basket, Plan | None]] = set()

    def value(self, basket: Basket) -> float:
        return self.cases[basket].best.value

    def front(self) -> list[Basket]:
        """The empty basket, and each affordable one that is better than all that cost no more."""
        cost, front = self.catalogue.cost, [self.catalogue.empty]
        for basket in sorted(self.cases, key=lambda b: (cost(b), self.value(b), sum(b), b)):
            if self.catalogue.is_affordable(basket) and self.value(basket) < self.value(front[-1]):
                front.append(basket)
        return front

    def to_beat(self, basket: Basket, front: Sequence[Basket]) -> float:
        """The best value that another basket gives for the same cost or less."""
        cost = self.catalogue.cost
        others = (b for b in front if b != basket and cost(b) <= cost(basket))
        return min(map(self.value, others), default=math.inf)

    def bound(self, basket: Basket) -> float:
        """Extra units never raise the optimum, so a basket's bound applies to all its subsets."""
        larger = (b for b, bound in self.bounds.items() if bound < math.inf or b == basket)
        return max((self.bounds[b] for b in larger if contains(b, basket)), default=-math.inf)

    def is_minimal(self, basket: Basket) -> bool:
        """Whether no subset of the basket is known to do as well."""
        value = self.value(basket)
        as_good = (b for b in self.cases if b != basket and self.value(b) <= value)
        return not any(contains(basket, other) for other in as_good)

    def search(
        self, baskets: Iterable[tuple[Basket, int]], budget: Budget
    ) -> dict[Basket, Findings]:
        """Search each basket with its seed, from the best of its neighbours' plans."""
        front, tasks = self.front(), []
        for basket, seed in baskets:
            if case := self._case(basket):
                trial = Trial(case.scenario, seed, case.best, self._starts(basket, case), budget)
                is_open = basket not in front and self.catalogue.is_affordable(basket)
                to_beat = self.to_beat(basket, front) if is_open else None
                tasks.append(BasketTrial(self.catalogue, basket, trial, to_beat))
        found = self._complete(tasks)
        self.searched.update(basket for basket in found if found[basket].outcome.plan)
        return found

    def share_plans(self) -> None:
        """Try the front's plans in cheaper baskets and drop unneeded units, until none improves."""
        while True:
            front = self.front()
            cases = [self.cases[basket] for basket in front]
            for number, case in enumerate(cases):
                case.linked += [other for other in cases[number + 1 :] if other not in case.linked]
            pass_plans(cases, self._runner)
            tasks = [
                BasketTrial(self.catalogue, basket, Trial(case.scenario, 0, case.best))
                for basket, case in zip(front, cases, strict=True)
                if any(basket) and (basket, case.best.plan) not in self._stripped
            ]
            if not tasks:
                return
            self._complete(tasks)

    def _complete(self, tasks: Sequence[BasketTrial]) -> dict[Basket, Findings]:
        found = {}
        for task, data in zip(tasks, self._runner.complete(tasks), strict=True):
            found[task.basket] = findings = Findings.from_data(data)
            outcome = findings.outcome
            self._note_bound(task.basket, math.inf if outcome.status else outcome.lower_bound)
            if not outcome.plan:
                continue
            self.cases.setdefault(task.basket, Case(task.trial.scenario)).offer(outcome)
            self._stripped.add((task.basket, outcome.plan))
            if findings.needed != task.basket and (case := self._case(findings.needed)):
                self.cases.setdefault(findings.needed, case).offer(findings.stripped)
        return found

    def _case(self, basket: Basket) -> Case | None:
        try:
            return self.cases.get(basket) or Case(self.catalogue.scenario(basket))
        except InputError:  # it exceeds a size limit, or a new machine has no station
            self.bounds[basket] = math.inf
            return None

    def _note_bound(self, basket: Basket, bound: float | None) -> None:
        if bound is not None:
            self.bounds[basket] = max(bound, self.bounds.get(basket, bound))

    def _starts(self, basket: Basket, case: Case) -> tuple[Plan, ...]:
        """The best plans of a smaller basket, of a larger one, and of one that differs little."""

        def distance(other: Basket) -> int:
            return sum(abs(a - b) for a, b in zip(basket, other, strict=True))

        others = sorted(self.cases.keys() - {basket}, key=lambda b: (self.value(b), distance(b), b))
        smaller = next((b for b in others if contains(basket, b)), None)
        larger = min((b for b in others if contains(b, basket)), key=distance, default=None)
        near = next((b for b in others if distance(b) <= 2), None)
        plans = []
        for other in dict.fromkeys(b for b in (smaller, larger, near) if b is not None):
            source = self.cases[other]
            assert source.best.plan
            plan = case.taken_from(source, source.best.plan)
            plans.append(plan)
            if other == smaller:  # and the same plan, free to use all the added units
                keys = self.catalogue.settings(basket)
                plans.append(opened_variants(case.scenario, plan, keys)[-1])
        return tuple(plan for plan in dict.fromkeys(plans) if plan not in case.tried)

"""Plans for the policies, made so that no policy gains from a better search.

The planner gives the dynamic policy its tabu search, but a static policy only its weaker
annealing. Here every policy gets two runs of the tabu search, and every plan that it allows.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fmssim.experiments.run import search_of
from fmssim.experiments.study.allocation import allocation_of, allows, balance, with_allocation
from fmssim.experiments.trial import Budget
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Number
from fmssim.simulation import simulate


class Searches(NamedTuple):
    """The plans that one setting's searches found, and a lower bound for that setting."""

    plans: list[Plan]
    lower_bound: Number

    def best_of(self, scenario: Scenario, others: Sequence[Plan]) -> Plan:
        """The best of these and the other plans, with the effort and bound of these searches."""
        best, searches = shortest(scenario, [*self.plans, *others]), map(search_of, self.plans)
        seconds, iterations = zip(*((own.seconds, own.iterations) for own in searches), strict=True)
        search = replace(search_of(best), seconds=sum(seconds), iterations=sum(iterations))
        return replace(best, search=replace(search, lower_bound=self.lower_bound))


def shortest(scenario: Scenario, plans: Sequence[Plan]) -> Plan:
    """The first plan with the least simulated makespan, among those that the policy allows."""
    allowed = dict.fromkeys(plan for plan in plans if allows(scenario, plan))
    return min(allowed, key=lambda plan: simulate(scenario, plan).makespan)


def search_static(scenario: Scenario, budget: Budget, seed: int, seconds: float) -> Searches:
    """Tabu search on two allocations: the one with the best loads, and the one from annealing.

    Loads decide the makespan of a large instance, and sequences that of a small one.
    `seconds` limits the integer program that balances the loads.
    """
    annealed, balanced = budget.search(scenario, seed), balance(scenario, seconds)
    own = allocation_of(scenario, annealed)
    other = own if balanced.allocation is None else balanced.allocation
    plans = [
        budget.search(with_allocation(scenario, other), seed),
        budget.search(with_allocation(scenario, own), seed + 1, annealed),
    ]
    return Searches(plans, max(search_of(annealed).lower_bound, balanced.lower_bound))


def search_dynamic(
    scenario: Scenario, budget: Budget, seed: int, earlier_plans: Sequence[Plan]
) -> Searches:
    """One search from the dispatching rules, and one from the best of the earlier plans."""
    plans = [
        budget.search(scenario, seed),
        budget.search(scenario, seed + 1, shortest(scenario, earlier_plans)),
    ]
    return Searches(plans, search_of(plans[0]).lower_bound)

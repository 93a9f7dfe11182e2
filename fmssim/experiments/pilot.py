"""Short searches and a simulation, from which an experiment's time is estimated."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fmssim.experiments.trial import Budget
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.simulation import simulate

PILOT_ITERATIONS = 2
PILOT_SECONDS = 0.5
# Outside its time limit, a trial simulates its start and its result.
SIMULATIONS_PER_SEARCH = 2
SIMULATIONS_PER_REPLICATION = 2  # verification and statistics take as long as the run


class Costs(NamedTuple):
    """In seconds. A search takes `preparation` before its first iteration, whatever its limit."""

    preparation: float = 0
    iteration: float = 0
    simulation: float = 0

    def search(self, budget: Budget) -> float:
        """The seconds of a trial with this budget."""
        limits = [max(budget.time_limit, self.preparation)] if budget.time_limit else []
        if budget.solver == "rule":
            limits.append(self.preparation)
        if budget.iterations is not None:
            limits.append(self.preparation + budget.iterations * self.iteration)
        return min(limits) + SIMULATIONS_PER_SEARCH * self.simulation


def pilot(scenarios: Iterable[Scenario], budget: Budget | None, plan: Plan | None) -> Costs:
    """The highest costs in any of these scenarios.

    Its short searches also compile the kernels, so that each worker finds them in the cache.
    """
    highest = Costs()
    for scenario in scenarios:
        # Whatever goes wrong here goes wrong again in the trial, which reports it.
        with suppress(Exception):
            if budget:
                plan, costs = _pilot_search(scenario, budget)
                highest = Costs(*map(max, highest, costs))
            assert plan
            seconds = _simulation_seconds(scenario, plan)
            if seconds < PILOT_SECONDS:  # the first one in a process can take many times as long
                seconds = min(seconds, _simulation_seconds(scenario, plan))
            highest = highest._replace(simulation=max(highest.simulation, seconds))
    return highest


def _simulation_seconds(scenario: Scenario, plan: Plan) -> float:
    before = time.perf_counter()
    simulate(scenario, plan)
    return time.perf_counter() - before


def _pilot_search(scenario: Scenario, budget: Budget) -> tuple[Plan, Costs]:
    short = replace(budget, time_limit=PILOT_SECONDS, iterations=PILOT_ITERATIONS)
    plan = short.search(scenario, seed=0)
    assert plan.search
    if budget.solver == "memetic" and not plan.search.iterations:
        # The dispatching rules may have taken all the time. Most trials start from a plan.
        plan = replace(short, time_limit=None).search(scenario, seed=0, start=plan)
    assert plan.search
    seconds, history = plan.search.seconds, plan.search.history
    if budget.solver == "rule":
        return plan, Costs(seconds)
    preparation = history[0].seconds if history and not history[0].iteration else 0
    return plan, Costs(preparation, (seconds - preparation) / max(plan.search.iterations, 1))


def rough_duration(seconds: float) -> str:
    """An estimate, rounded to whole hours, minutes or seconds."""
    for unit, size in (("h", 3600), ("min", 60)):
        if seconds >= 1.5 * size:
            return f"about {round(seconds / size):,} {unit}"
    return f"about {max(round(seconds), 1)} s"

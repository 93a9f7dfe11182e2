"""`advise`: how long each case is searched."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from fmssim.experiments.advice.cases import Cases
from fmssim.experiments.advice.comparison import Comparison
from fmssim.experiments.advice.result import Advice
from fmssim.experiments.parallel.selection import open_executor
from fmssim.experiments.pilot import (
    SIMULATIONS_PER_REPLICATION,
    SIMULATIONS_PER_SEARCH,
    Costs,
    pilot,
    rough_duration,
)
from fmssim.experiments.trial import Budget, check_counts, nominal
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario

MIN_SEEDS = 3  # fewer say too little about the search's noise
DEFAULT_REPLICATIONS = 100
SHARED_SECONDS = 45.0  # by default all cases share these, which makes about a minute in all
SHORTEST_SECONDS, LONGEST_SECONDS = 0.3, 3.0  # of one search, by default
SECONDS_PER_OPERATION = 0.04  # more is wasted on a small cell
SIMULATIONS_PER_CASE = 3  # roughly, of the plans that linked cases pass to each other


def advise(
    scenario: Scenario,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    seeds: int = MIN_SEEDS,
    replications: int | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Advice:
    """What each assumption costs, where the bottleneck is, and what to add or remove.

    `time_limit` and `iterations` are for each search; by default all take about a minute together.
    If the scenario is stochastic, each change must also hold over `replications`. `progress` is
    told the searches done and their estimated total, and `notify` gets the estimate of time.
    """
    check_counts(seed=seed, seeds=seeds, replications=replications)
    if seeds < MIN_SEEDS or iterations == 0:
        raise InputError(
            f"advice measures the search's noise; give it {MIN_SEEDS} seeds or more, "
            "and at least one iteration"
        )
    scaled_seconds = SECONDS_PER_OPERATION * len(scenario.shop.operations)
    first = Budget.of(
        time_limit, iterations, min(max(scaled_seconds, SHORTEST_SECONDS), LONGEST_SECONDS)
    )
    counter = _SearchCounter(progress, seeds)
    with open_executor(workers, cluster) as executor:
        nominal_scenario = nominal(scenario)
        costs = pilot([nominal_scenario.ideal(), nominal_scenario], first, None)
        comparison = Comparison(
            nominal_scenario, range(seed, seed + seeds), executor, counter.add_search
        )
        comparison.find_starts(first)
        cases = Cases(scenario, comparison)
        searches = seeds * cases.expected_cases
        budget, counter.total = first, seeds + searches
        passing = cases.expected_cases * SIMULATIONS_PER_CASE * costs.simulation
        if time_limit is None and iterations is None:
            budget = _within(first, (SHARED_SECONDS * executor.workers - passing) / searches, costs)
        if notify:
            seconds = searches * costs.search(budget) + passing
            if scenario.is_stochastic:
                runs = cases.replicated_cases * (replications or DEFAULT_REPLICATIONS)
                seconds += runs * SIMULATIONS_PER_REPLICATION * costs.simulation
            notify(f"About {searches:,} searches: {rough_duration(seconds / executor.workers)}.")
        comparison.search(budget)
        cases.find_sizes(partial(comparison.search, budget))
        return cases.advice(executor, seed, replications or DEFAULT_REPLICATIONS, budget)


def _within(longest: Budget, seconds: float, costs: Costs) -> Budget:
    """The budget of a trial that should take so many seconds in all. It leaves time to search."""
    assert longest.time_limit
    limit = seconds - SIMULATIONS_PER_SEARCH * costs.simulation
    limit = min(max(limit, costs.preparation + SHORTEST_SECONDS), longest.time_limit)
    return replace(longest, time_limit=round(limit, 2))


@dataclass
class _SearchCounter:
    progress: Callable[[int, int], None] | None
    total: int
    done: int = 0

    def add_search(self) -> None:
        self.done += 1
        if self.progress:
            self.progress(self.done, max(self.done, self.total))

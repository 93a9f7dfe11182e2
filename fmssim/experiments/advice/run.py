"""`advise`: which cases are searched, and for how long."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from fmssim import analysis
from fmssim.experiments.advice.assumptions import steps_from_ideal
from fmssim.experiments.advice.comparison import Case, Comparison, typical_noise
from fmssim.experiments.advice.fleets import PROBES_PER_FLEET, FleetSizing
from fmssim.experiments.advice.result import Advice
from fmssim.experiments.advice.sentences import explain
from fmssim.experiments.advice.supplies import Supply, to_add, to_remove
from fmssim.experiments.advice.verdicts import VerdictTables
from fmssim.experiments.paired import Batches
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.parallel.selection import open_executor
from fmssim.experiments.replications import replicate
from fmssim.experiments.trial import (
    STOCHASTIC_SECTIONS,
    Budget,
    check_counts,
    nominal,
    pilot,
    rough_duration,
)
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.simulation import simulate

MIN_SEEDS = 3  # fewer say too little about the search's noise
DEFAULT_REPLICATIONS = 100
SHARED_SECONDS = 45.0  # by default all cases share these, which makes about a minute in all
SHORTEST_SECONDS, LONGEST_SECONDS = 0.3, 3.0  # of one search, by default
SECONDS_PER_OPERATION = 0.04  # more is wasted on a small cell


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
        search_seconds, _ = pilot([nominal_scenario.ideal(), nominal_scenario], first, None)
        comparison = Comparison(
            nominal_scenario, range(seed, seed + seeds), executor, counter.add_search
        )
        comparison.find_starts(first)
        cases = _Cases(scenario, comparison)
        searches = seeds * cases.expected_cases
        budget, counter.total = first, seeds + searches
        if time_limit is None and iterations is None:
            shared = max(SHARED_SECONDS * executor.workers / searches, SHORTEST_SECONDS)
            search_seconds = round(min(shared, search_seconds), 2)
            budget = replace(first, time_limit=search_seconds)
        if notify:
            wait = rough_duration(searches * search_seconds / executor.workers)
            notify(f"About {searches:,} searches: {wait}.")
        comparison.search(budget)
        cases.fleets.run(partial(comparison.search, budget))
        return cases.advice(executor, seed, replications or DEFAULT_REPLICATIONS, budget)


@dataclass
class _SearchCounter:
    progress: Callable[[int, int], None] | None
    total: int
    done: int = 0

    def add_search(self) -> None:
        self.done += 1
        if self.progress:
            self.progress(self.done, max(self.done, self.total))


class _Cases:
    """The cases to compare. They depend on the starting plans, so those must be known."""

    def __init__(self, scenario: Scenario, comparison: Comparison) -> None:
        self._scenario, self._baseline, self._seeds = (
            scenario,
            comparison.baseline,
            len(comparison.starts),
        )
        nominal_scenario = comparison.baseline.scenario

        def variants(supplies: Iterable[Supply], step: int) -> dict[Supply, Case]:
            return {
                s: comparison.case(nominal_scenario.changed({s.key: s.units + step}))
                for s in supplies
            }

        self._steps = [
            (name, comparison.case(variant)) for name, variant in steps_from_ideal(nominal_scenario)
        ]
        for pair in pairwise(case for _, case in self._steps):
            comparison.link(pair)
        self._more = variants(
            to_add(nominal_scenario, _critical_tools(nominal_scenario, comparison.starts)), +1
        )
        self._fewer = variants(to_remove(nominal_scenario, comparison.starts[0]), -1)
        self.fleets = FleetSizing(comparison)

    @property
    def expected_cases(self) -> int:
        probes = PROBES_PER_FLEET * len(self.fleets.names)
        return len(self._steps) + len(self._more) + len(self._fewer) + probes

    def advice(self, executor: Executor, seed: int, replications: int, budget: Budget) -> Advice:
        scenario, best = self._scenario, self._baseline.best
        assert best.plan
        compared = [self._baseline, *self._more.values(), *self._fewer.values()]
        samples, mean_makespan = {}, float(best.makespan)
        for case in compared:
            if scenario.is_stochastic and case.best.plan:
                stochastic_keys = scenario.settings.model_dump(include=set(STOCHASTIC_SECTIONS))
                replicated = replicate(
                    case.scenario.changed(stochastic_keys),
                    case.best.plan,
                    replications,
                    seed=seed,
                    executor=executor,
                )
                samples[case] = Batches.of(replicated.values)
                mean_makespan = (
                    replicated.makespan.mean if case is self._baseline else mean_makespan
                )
        tables = VerdictTables(self._baseline, typical_noise(compared), samples)
        nominal_scenario = self._baseline.scenario
        advice = Advice(
            scenario=scenario,
            plan=best.plan,
            makespan=best.makespan,
            value=best.value,
            noise=tables.noise,
            bottleneck=analysis.bottleneck(nominal_scenario, simulate(nominal_scenario, best.plan)),
            assumptions=tables.assumptions(self._steps, mean_makespan),
            additions=tables.additions(self._more),
            removals=tables.removals(self._fewer),
            fleets=self.fleets.table(),
            smallest_fleets=self.fleets.smallest(),
            seed=seed,
            method=_method(budget, self._seeds, replications if samples else 0),
            sentences={},
        )
        tested = {(s.kind, s.name): s.describe_change(+1) for s in self._more}
        return replace(advice, sentences=explain(advice, tested))


def _critical_tools(scenario: Scenario, plans: Iterable[Plan]) -> Iterator[str]:
    """The tools on any plan's critical path; for a total over parts, all that are waited for."""
    for plan in plans:
        schedule = simulate(scenario, plan)
        makeup = analysis.bottleneck(scenario, schedule).makeup
        yield from (share.name for share in makeup if share.kind == "tool")
        if scenario.settings.objective != "makespan":
            causes = analysis.waited_for(scenario, schedule)
            yield from (cause.name for cause in causes if cause.kind == "tool")


def _method(budget: Budget, seeds: int, replications: int) -> str:
    limits = [f"--time-limit {budget.time_limit:g}"] if budget.time_limit else []
    limits += [f"--iterations {budget.iterations}"] if budget.iterations else []
    paired = f", then {replications:,} paired replications" if replications else ""
    return f"{seeds} searches of every setting ({' '.join(limits)}){paired}"

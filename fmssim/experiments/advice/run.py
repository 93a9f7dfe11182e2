"""`advise`: check the arguments, plan the unchanged scenario, and allocate the search time."""

import math
from collections.abc import Callable, Iterator
from numbers import Real
from os import PathLike

from fmssim.experiments.advice.candidates import MAX_PURCHASES_OF_A_KIND, Candidates
from fmssim.experiments.advice.cases import Cases
from fmssim.experiments.advice.comparison import Comparison
from fmssim.experiments.advice.price_warnings import named_keys, price_warnings
from fmssim.experiments.advice.purchases import has_prices, purchases_in
from fmssim.experiments.advice.result import Advice
from fmssim.experiments.advice.runner import Runner
from fmssim.experiments.advice.single_changes import SingleChanges
from fmssim.experiments.advice.time_limits import DEFAULT_SECONDS, TimeLimits
from fmssim.experiments.advice.within_budget import WithinBudget
from fmssim.experiments.journal import Journal
from fmssim.experiments.parallel.selection import open_executor
from fmssim.experiments.pilot import Costs, pilot, rough_duration
from fmssim.experiments.trial import Budget, check_counts, nominal
from fmssim.model.errors import InputError
from fmssim.model.scenario import Scenario

MIN_SEEDS = 3  # fewer cannot measure the variation between seeds


def advise(
    scenario: Scenario,
    *,
    budget: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    total_time: float | None = None,
    seed: int = 1,
    seeds: int = MIN_SEEDS,
    replications: int | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    journal: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> Advice:
    """Find the bottleneck, the cost of each assumption, and what to add to or remove from a cell.

    Args:
        scenario: The cell and the work to be done.
        budget: An amount of money. If given, the advice is the best set of purchases for this
            amount and for every smaller one. The scenario must have `[prices]`.
        time_limit: Seconds for each search, in place of `total_time`.
        iterations: The iteration limit of each search, in place of `total_time`.
        total_time: Seconds for all searches together. The default is 60.
        seed: The first seed.
        seeds: The number of seeds for each alternative. At least 3 are needed to measure the
            variation between seeds.
        replications: In a stochastic scenario, the number of replications that each change is
            tested on.
        workers: The number of cores to use. The default is all of them.
        cluster: The address of a dask.distributed scheduler to use in place of local processes.
        journal: A folder for finished work. If the call is interrupted, the same call resumes from
            it.
        progress: Called with the number of searches done and their estimated total.
        notify: Called with the estimated run time and with each warning.

    Returns:
        The findings, as sentences and as tables.

    Raises:
        InputError: If an argument is invalid, or there is a budget but no prices.
        NoScheduleError: If no schedule exists, or none was found.
    """
    check_counts(seed=seed, seeds=seeds, replications=replications)
    _check_budget(scenario, budget)
    given, total = _search_limit(time_limit, iterations, total_time), total_time or DEFAULT_SECONDS
    if seeds < MIN_SEEDS or iterations == 0:
        raise InputError(
            f"advise must measure the variation between seeds; give at least {MIN_SEEDS} seeds "
            "and at least one iteration"
        )
    notify, cell = notify or (lambda _: None), nominal(scenario)
    warnings: list[str] = []

    def warn(warning: str) -> None:
        warnings.append(warning)
        notify(f"Warning: {warning}")

    request = [scenario, budget, given and vars(given), total, seed, seeds, replications]
    with open_executor(workers, cluster) as executor:
        runner = Runner(executor, Journal(journal, "advice", request), progress)
        resumed, runner.expected = bool(runner.journal.rows), seeds
        purchases, rejections = purchases_in(cell) if has_prices(cell) else ([], {})
        if runner.journal.notice:
            notify(f"Warning: {runner.journal.notice}")
        for warning in price_warnings(cell, purchases, rejections):
            warn(warning)
        piloted = [cell.ideal(), cell] if budget is None else [cell]
        costs = Costs(*runner.decided("costs", lambda: pilot(piloted, Budget(None, 1), None)))
        limits = TimeLimits(runner, given, total, len(cell.shop.operations), costs)
        comparison = Comparison(cell, range(seed, seed + seeds), runner)
        comparison.find_starts(limits.for_starts())
        candidates = Candidates(cell, comparison.starts, purchases)
        for warning in _left_out(candidates):
            warn(warning)
        cases: Cases = (
            SingleChanges(comparison, candidates)
            if budget is None
            else WithinBudget(comparison, candidates, float(budget))
        )
        count = limits.reserve(replications, len(cases.to_replicate()) * scenario.is_stochastic)
        searches = cases.expected_searches(limits)
        runner.expected += searches
        resuming = "; resuming the unfinished ones" if resumed else ""
        notify(
            f"About {searches:,} searches{resuming}: {rough_duration(limits.duration(searches))}."
        )
        cases.search(limits)
        if cases.noise and (needed := limits.time_needed()):
            warn(
                f"{limits.chosen[0]:g} s per search is too short for this cell, so gains may be "
                f"missed; give --total-time {60 * math.ceil(needed / 60)}, or use more workers"
            )
        method = _method(limits, seeds, count if scenario.is_stochastic else 0)
        advice = cases.advice(scenario, count, method=method, warnings=tuple(warnings))
        runner.finish()
    return advice


def _check_budget(scenario: Scenario, budget: float | None) -> None:
    if budget is None:
        return
    if not _is_number(budget) or budget < 0:
        raise InputError(f"budget: {budget!r} is not allowed; give an amount of 0 or more")
    if not has_prices(scenario):
        raise InputError(
            "budget: the scenario has no prices; add a [prices] table with the price of each "
            "resource, such as part_agv = 80000, or give --set prices.part_agv=80000"
        )


def _search_limit(
    time_limit: float | None, iterations: int | None, total_time: float | None
) -> Budget | None:
    """The limit of each search, if one is given."""
    if total_time is not None and not (_is_number(total_time) and total_time > 0):
        raise InputError(f"total_time: {total_time!r} is not allowed; give more than 0 seconds")
    if time_limit is None and iterations is None:
        return None
    if total_time is not None:
        raise InputError(
            "a total time cannot be combined with a time limit or an iteration limit for each "
            "search; give only one of them"
        )
    return Budget.of(time_limit, iterations, 0)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def _left_out(candidates: Candidates) -> Iterator[str]:
    if nouns := [purchase.supply.noun for purchase in candidates.left_out]:
        yield (
            f"prices: only the {MAX_PURCHASES_OF_A_KIND} most promising purchases of each kind are "
            f"tested, which excludes {named_keys(nouns)}; to test these, give fewer prices"
        )


def _method(limits: TimeLimits, seeds: int, replications: int) -> str:
    options = [f"--total-time {limits.total:g}"]
    if given := limits.given:
        options = [f"--time-limit {given.time_limit:g}"] if given.time_limit else []
        options += [f"--iterations {given.iterations}"] if given.iterations else []
    paired = f", followed by {replications:,} paired replications" if replications else ""
    return (
        f"each single change was searched with {seeds} seeds, and the most promising got "
        f"further searches ({' '.join(options)}){paired}"
    )

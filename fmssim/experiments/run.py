"""The full workflow: plan, simulate and verify."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from fmssim import analysis, planning
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.parallel.selection import open_executor
from fmssim.experiments.replications import Sampler, SampleStatistics
from fmssim.experiments.result import Replications, Result
from fmssim.experiments.trial import check_counts
from fmssim.model.errors import InputError, NoScheduleError
from fmssim.model.plan import Plan, Search
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Number
from fmssim.planning.request import Progress, Solver
from fmssim.simulation import VehicleRule, simulate

ProgressCallback = Callable[[Progress], None]
REPLICATING = "replicating"  # the stage of progress that follows the search


def run(
    scenario: Scenario,
    *,
    solver: str | Solver = "memetic",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    seeds: int = 1,
    start: Plan | None = None,
    assume_ideal: bool = False,
    parameters: Mapping[str, Any] | None = None,
    replications: int | None = None,
    vehicle_rule: VehicleRule | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Plan a scenario, simulate the plan and verify the schedule.

    This is `solve` followed by `execute`.

    Args:
        scenario: The cell and the work to be done.
        solver: `"memetic"`, `"rule"`, `"ea"`, `"cpsat"`, `"milp"`, or your own function from a
            request to a `Plan`.
        time_limit: Seconds for the search. The default is 10 unless `iterations` is given.
        iterations: The iteration limit. Without a time limit, the result is reproducible.
        seed: The seed of the random numbers.
        seeds: The number of searches, with seeds counted up from `seed`. Each gets the full time or
            iteration limit, and the best plan is kept. Its seed becomes the result's `seed`, which
            alone repeats the run.
        start: A plan to start the search from. The result is no worse than this plan.
        assume_ideal: Plan as if transport, setups and the like took no time (see `Scenario.ideal`).
            The solver `"ea"` always does.
        parameters: Parameters of the solver, such as `{"rule": "EDD"}` for the solver `"rule"`.
        replications: Simulate and verify the plan this many times (2 or more).
        vehicle_rule: A vehicle dispatching rule for both fleets, in place of `control.vehicles`. It
            is called as `rule(calls, vehicles, now)` and returns one call and one vehicle.
        workers: The number of cores to use. The default is all of them.
        cluster: The address of a dask.distributed scheduler to run the replications on.
        progress: Called with an object that has the `stage`, the `fraction` done and the `best`
            objective value so far.

    Returns:
        The plan, the schedule, its verification result and its statistics.

    Raises:
        InputError: If an argument is invalid, or the solver does not support a feature of the
            scenario.
        NoScheduleError: If no schedule exists, or none was found.
    """
    with _executor(replications, workers, cluster) as executor:
        plans = search_seeds(
            scenario,
            seed,
            seeds,
            progress,
            solver=solver,
            time_limit=time_limit,
            iterations=iterations,
            start=start,
            assume_ideal=assume_ideal,
            parameters=parameters,
            workers=workers,
        )
        plan = best_of(plans)
        if start:
            plan = replace(plan, warnings=start.warnings)
        sampler = Sampler(scenario, plan, search_of(plan).seed, vehicle_rule)
        result = _result(sampler, search_of(plan).lower_bound, replications, executor, progress)
    return replace(result, seed_values=seed_values(plans))


def execute(
    scenario: Scenario,
    plan: Plan,
    *,
    seed: int = 1,
    replications: int | None = None,
    vehicle_rule: VehicleRule | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Simulate a given plan and verify the schedule.

    Ctrl-C during the replications keeps those that have finished.

    Args:
        scenario: The cell and the work to be done.
        plan: The plan to execute. It may have been made for other settings.
        seed: The seed of the random numbers.
        replications: Simulate and verify the plan this many times (2 or more).
        vehicle_rule: A vehicle dispatching rule for both fleets, in place of `control.vehicles`. It
            is called as `rule(calls, vehicles, now)` and returns one call and one vehicle.
        workers: The number of processes for the replications. The default is one per core.
        cluster: The address of a dask.distributed scheduler to run the replications on.
        progress: Called during the replications, as in `solve`.

    Returns:
        The schedule, its verification result and its statistics.

    Raises:
        InputError: If an argument is invalid, or the plan does not fit the scenario.
        NoScheduleError: If the simulation cannot finish.
    """
    with _executor(replications, workers, cluster) as executor:
        sampler = Sampler(scenario, plan, seed, vehicle_rule)
        # The bound saved with a plan may be that of another setting.
        return _result(sampler, planning.lower_bound(scenario), replications, executor, progress)


def search_seeds(
    scenario: Scenario, seed: int, seeds: int, progress: ProgressCallback | None, **options: Any
) -> list[Plan]:
    """The plan of each seed that found one, until Ctrl-C. `options` are those of `solve`."""
    check_counts(seed=seed, seeds=seeds)
    plans: list[Plan] = []
    for done in range(seeds):
        callback = progress and _scaled_progress(progress, done, seeds)
        try:
            plans.append(planning.solve(scenario, seed=seed + done, progress=callback, **options))
        except NoScheduleError as error:
            if error.proved or (done == seeds - 1 and not plans):
                raise
        except KeyboardInterrupt:
            if not plans:
                raise
            break
        if plans and search_of(plans[-1]).interrupted:
            break
    return plans


def best_of(plans: list[Plan]) -> Plan:
    """The plan with the lowest planned value, then makespan; among equals, the first."""
    return min(plans, key=lambda plan: (search_of(plan).value, search_of(plan).makespan))


def seed_values(plans: list[Plan]) -> dict[int, Number]:
    """The value that each seed reached, if there was more than one."""
    return {search.seed: search.value for search in map(search_of, plans)} if plans[1:] else {}


def search_of(plan: Plan) -> Search:
    """How a plan that came from `solve` was found."""
    assert plan.search
    return plan.search


def _scaled_progress(progress: ProgressCallback, done: int, count: int) -> ProgressCallback:
    return lambda now: progress(now._replace(fraction=(done + now.fraction) / count))


@contextmanager
def _executor(
    replications: int | None, workers: int | None, cluster: str | None
) -> Iterator[Executor]:
    """Opened first, so that a bad count or scheduler address is rejected before the search."""
    check_counts(replications=replications)
    if cluster and not replications:
        raise InputError(
            "a cluster is used only for replications; give --replications, or remove --cluster"
        )
    with open_executor(workers, cluster) as executor:
        yield executor


def _result(
    sampler: Sampler,
    bound: Number,
    count: int | None,
    executor: Executor,
    progress: ProgressCallback | None,
) -> Result:
    scenario, plan, seed = sampler.scenario, sampler.plan, sampler.seed
    schedule = simulate(scenario, plan, seed=seed, vehicle_rule=sampler.vehicle_rule)
    replications = _replications(sampler, count, executor, progress) if count else None
    violations = tuple(analysis.verify(scenario, schedule))
    if replications and not violations:
        violations = replications.violations
    planned = plan.search.makespan if plan.search else planning.planned_makespan(scenario, plan)
    return Result(scenario, plan, schedule, violations, seed, planned, bound, replications)


def _replications(
    sampler: Sampler, count: int, executor: Executor, progress: ProgressCallback | None
) -> Replications | None:
    statistics = SampleStatistics()
    with suppress(KeyboardInterrupt):
        for sample in sampler.samples(count, executor):
            statistics.add(sample)
            if progress:
                progress(Progress(REPLICATING, len(statistics) / count, None))
    return statistics.summary() if len(statistics) > 1 else None

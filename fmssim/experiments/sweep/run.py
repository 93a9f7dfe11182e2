"""The sweep itself: check the request, plan or hold a plan, measure, and give one table."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress, product
from os import PathLike
from typing import Any

import pandas as pd

from fmssim import __version__
from fmssim.experiments.journal import Journal, fingerprint
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.parallel.selection import open_executor
from fmssim.experiments.pilot import SIMULATIONS_PER_REPLICATION, pilot, rough_duration
from fmssim.experiments.plan_transfer import renumbered
from fmssim.experiments.sweep.grid import Point, SweepGrid
from fmssim.experiments.sweep.measure import Measurement, empty_row
from fmssim.experiments.sweep.rounds import Rounds
from fmssim.experiments.sweep.runner import Data, RunKey, TaskRunner
from fmssim.experiments.sweep.table import SweepInfo, build_table
from fmssim.experiments.trial import (
    FAILED,
    STOCHASTIC_SECTIONS,
    Budget,
    Outcome,
    check_counts,
)
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import split_key
from fmssim.planning.request import Solver

DEFAULT_SECONDS = 10.0
SIMULATIONS_PER_RUN = 6  # roughly, to try neighbours' plans and to verify
START_SECONDS = 3  # for a worker to import the package and load the kernels
ROW_STAGE = "row"
MAX_RUNS = 10 * limits.SWEEP_POINTS


def sweep(
    scenario: Scenario,
    vary: Mapping[str, str | Iterable[Any]],
    *,
    plan: Plan | None = None,
    solver: str | Solver = "memetic",
    time_limit: float | None = None,
    iterations: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    seed: int = 1,
    seeds: int = 1,
    replications: int | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    journal: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
    notify: Callable[[str], None] | None = None,
) -> pd.DataFrame:
    """Run a scenario for every combination of the given parameter values.

    Args:
        scenario: The scenario whose keys are varied.
        vary: The values of each scenario key, as a list or as text such as `"1..6"`.
        plan: A plan to execute at every combination. By default, each is planned anew.
        solver: `"memetic"`, `"rule"`, `"ea"`, `"cpsat"`, `"milp"`, or your own function from a
            request to a `Plan`.
        time_limit: Seconds for each combination and seed, on one core. The default is 10 unless
            `iterations` is given.
        iterations: The iteration limit for each combination and seed.
        parameters: Parameters of the solver, such as `{"rule": "EDD"}` for the solver `"rule"`.
        seed: The first seed.
        seeds: The number of seeds for each combination.
        replications: Simulate each plan this many times (2 or more), with common random numbers.
        workers: The number of cores to use. The default is all of them.
        cluster: The address of a dask.distributed scheduler to use in place of local processes.
        journal: A folder for finished work. If the call is interrupted, the same call resumes from
            it.
        progress: Called with the number of steps done and their total.
        notify: Called with the estimated run time and with each warning.

    Returns:
        One row per combination and seed. If a row has no schedule, its `status` and `reason` say
        why.

    Raises:
        InputError: If an argument is invalid, or every combination fails.
    """
    check_counts(seed=seed, seeds=seeds, replications=replications)
    budget = Budget.of(time_limit, iterations, DEFAULT_SECONDS)
    budget = replace(budget, solver=solver, parameters=parameters or {})
    grid = SweepGrid.read(scenario, vary)
    limits.check_limit(len(grid.points) * seeds, MAX_RUNS, "runs (sweep points times seeds)")
    job = _Sweep(
        grid,
        range(seed, seed + seeds),
        budget,
        plan,
        replications,
        workers is None and cluster is None,
    )
    with open_executor(workers, cluster) as executor:
        runner = TaskRunner(Journal(journal, "sweep", job.request()), executor, progress=progress)
        table = build_table(grid, job.run(runner, notify or (lambda _: None)), job.info())
    if (table["status"] == FAILED).all():
        raise InputError(table["reason"].iloc[0])
    return table


@dataclass(frozen=True)
class _Sweep:
    grid: SweepGrid
    seeds: Sequence[int]
    budget: Budget
    plan: Plan | None
    replications: int | None
    may_run_here: bool  # in this process, since the caller named neither workers nor a cluster

    def request(self) -> list[Any]:
        axes = [(axis.key, axis.values) for axis in self.grid.axes]
        method = self.plan or vars(self.budget)
        return [self.grid.base, axes, self.seeds, method, self.replications]

    def info(self) -> SweepInfo:
        base = self.grid.base
        return SweepInfo(
            vary=self.grid.keys,
            name=base.name,
            time_unit=base.settings.time_unit,
            objective=next(self.grid.scenarios(self.grid.points)).settings.objective,
            settings=json.loads(json.dumps(base.lifted())),
            replications=self.replications,
            replanned=self.plan is None,
            version=__version__,
        )

    def run(self, runner: TaskRunner, notify: Callable[[str], None]) -> dict[RunKey, Data]:
        # Plans are made at nominal times, so points that differ only in stochastic keys share one.
        planning = [split_key(key)[0] not in STOCHASTIC_SECTIONS for key in self.grid.keys]
        planning_grid = SweepGrid(self.grid.base, list(compress(self.grid.axes, planning)))
        rounds = None if self.plan else Rounds(planning_grid, self.seeds, self.budget)
        runner.total = len(self.grid.points) * len(self.seeds) + (rounds.steps if rounds else 0)
        corners = [next(self.grid.scenarios(p)) for p in (self.grid.points, self.grid.points[::-1])]
        warnings = [warning for axis in self.grid.axes for warning in axis.warnings]
        warnings += filter(None, [runner.journal.notice, self._replication_warning(corners)])
        for warning in warnings:
            notify(f"Warning: {warning}")
        notify(self._estimate(runner, rounds, corners))
        planned = rounds.plan_all(runner) if rounds else {}
        return self._measure(
            runner, lambda point, seed: planned.get((tuple(compress(point, planning)), seed))
        )

    def _replication_warning(self, corners: list[Scenario]) -> str | None:
        stochastic = any(corner.is_stochastic for corner in corners)
        if stochastic and not self.replications:
            return (
                "the scenario is stochastic and each row is a single replication; "
                "give --replications to compare the rows reliably"
            )
        if self.replications and not stochastic:
            return "the scenario is deterministic, so all replications are the same"
        return None

    def _estimate(self, runner: TaskRunner, rounds: Rounds | None, corners: list[Scenario]) -> str:
        """Estimate the time left. A sweep that is quicker without workers runs in this process."""
        runs = len(self.grid.points) * len(self.seeds)
        counted = f"{runs:,} run{'s' * (runs != 1)}"
        left = runs - runner.finished_by_stage()[ROW_STAGE]
        if left <= 0:
            return f"{counted}, all already done."
        costs = pilot(corners, self.budget if rounds else None, self.plan)
        searching = sum(map(costs.search, rounds.searches_left(runner))) if rounds else 0
        simulations = SIMULATIONS_PER_RUN + SIMULATIONS_PER_REPLICATION * (self.replications or 0)
        simulating = left * simulations * costs.simulation
        seconds, workers = searching + simulating, runner.executor.workers
        with_workers = START_SECONDS + searching / min(workers, runs) + simulating / workers
        if self.may_run_here and seconds < with_workers:
            runner.executor = Executor()
        elif workers > 1:
            seconds = with_workers
        resumed = "; resuming the unfinished ones" if runner.journal.rows else ""
        return f"{counted}{resumed}: {rough_duration(seconds)}."

    def _measure(
        self, runner: TaskRunner, planned: Callable[[Point, int], Outcome | None]
    ) -> dict[RunKey, Data]:
        refused: dict[RunKey, Data] = {}

        def tasks() -> Iterator[tuple[RunKey, str, Measurement]]:
            for run in product(self.grid.points, self.seeds):
                try:
                    scenario = self.grid.scenario(run[0])
                except InputError as error:
                    refused[run] = empty_row(Outcome.of_error(error))
                    runner.count()
                    continue
                held = self.plan and renumbered(
                    self.plan, self.grid.base.settings, scenario.settings
                )
                outcome = planned(*run) or Outcome(held)
                varied_keys = () if planned(*run) else tuple(self.grid.keys)
                task = Measurement(scenario, run[1], outcome, self.replications, varied_keys)
                yield run, fingerprint(outcome.plan), task

        work: Callable[[Measurement], Data] = Measurement.run
        executor = runner.executor
        if self.replications and len(self.grid.points) * len(self.seeds) < executor.workers:
            # Too few rows to keep the workers busy, so they share each row's replications.
            work, runner.executor = partial(Measurement.run, executor=executor), Executor()
        return runner.complete(ROW_STAGE, tasks(), work, Measurement.lost) | refused

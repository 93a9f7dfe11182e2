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
from fmssim.experiments.sweep.grid import Grid, Point
from fmssim.experiments.sweep.ledger import Data, Ledger, Run
from fmssim.experiments.sweep.measure import Measurement, gap
from fmssim.experiments.sweep.rounds import Rounds
from fmssim.experiments.sweep.table import About, build_table
from fmssim.experiments.trial import (
    CHANCE_SECTIONS,
    FAILED,
    Budget,
    Outcome,
    check_counts,
    pilot,
    rough_duration,
)
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.keys import split_key
from fmssim.planning.request import Solver

DEFAULT_SECONDS = 10.0
SIMULATIONS_PER_RUN = 10  # about so many go to trying neighbours' plans and to verifying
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
    """A row for each seed and each combination of the values in `vary`.

    `vary` maps dotted keys to lists, or to text such as "1..6". Each point is planned anew within
    `time_limit` or `iterations`, unless `plan` is held. `journal` is a folder for finished work,
    from which the same call resumes. `progress` is told the steps done and their total,
    and `notify` gets the estimate and any warning.
    """
    check_counts(seed=seed, seeds=seeds, replications=replications)
    budget = Budget.of(time_limit, iterations, DEFAULT_SECONDS)
    budget = replace(budget, solver=solver, parameters=parameters or {})
    grid = Grid.read(scenario, vary)
    limits.check_limit(len(grid.points) * seeds, MAX_RUNS, "runs (points times seeds)")
    job = _Sweep(
        grid,
        range(seed, seed + seeds),
        budget,
        plan,
        replications,
        workers is None and cluster is None,
    )
    with open_executor(workers, cluster) as executor:
        ledger = Ledger(Journal(journal, "sweep", job.asked()), executor, progress=progress)
        table = build_table(grid, job.run(ledger, notify or (lambda _: None)), job.about())
    if (table["status"] == FAILED).all():
        raise InputError(table["reason"].iloc[0])
    return table


@dataclass(frozen=True)
class _Sweep:
    grid: Grid
    seeds: Sequence[int]
    budget: Budget
    plan: Plan | None
    replications: int | None
    may_stay: bool  # in this process, since the caller named neither workers nor a cluster

    def asked(self) -> list[Any]:
        axes = [(axis.key, axis.values) for axis in self.grid.axes]
        method = self.plan or vars(self.budget)
        return [self.grid.base, axes, self.seeds, method, self.replications]

    def about(self) -> About:
        base = self.grid.base
        return About(
            vary=self.grid.keys,
            name=base.name,
            time_unit=base.settings.time_unit,
            objective=next(self.grid.scenarios(self.grid.points)).settings.objective,
            settings=json.loads(json.dumps(base.lifted())),
            replications=self.replications,
            replanned=self.plan is None,
            version=__version__,
        )

    def run(self, ledger: Ledger, notify: Callable[[str], None]) -> dict[Run, Data]:
        # Plans are made without chance, so points that differ only in chance share one.
        planning = [split_key(key)[0] not in CHANCE_SECTIONS for key in self.grid.keys]
        calm = Grid(self.grid.base, list(compress(self.grid.axes, planning)))
        rounds = None if self.plan else Rounds(calm, self.seeds, self.budget)
        ledger.total = len(self.grid.points) * len(self.seeds) + (rounds.steps if rounds else 0)
        ends = [next(self.grid.scenarios(p)) for p in (self.grid.points, self.grid.points[::-1])]
        for warning in filter(None, [ledger.journal.notice, self._chance_warning(ends)]):
            notify(f"Warning: {warning}")
        notify(self._forecast(ledger, rounds, ends))
        planned = rounds.play(ledger) if rounds else {}
        return self._measure(
            ledger, lambda point, seed: planned.get((tuple(compress(point, planning)), seed))
        )

    def _chance_warning(self, ends: list[Scenario]) -> str | None:
        chance = any(end.is_stochastic for end in ends)
        if chance and not self.replications:
            return "under chance a row is one draw; ask for replications to compare rows"
        if self.replications and not chance:
            return "nothing is left to chance, so all replications are alike"
        return None

    def _forecast(self, ledger: Ledger, rounds: Rounds | None, ends: list[Scenario]) -> str:
        """Say what is left to do. Work that is done sooner than workers start stays here."""
        runs = len(self.grid.points) * len(self.seeds)
        left = runs - ledger.on_record()[ROW_STAGE]
        if left <= 0:
            return f"{runs:,} runs, all done before."
        searching, simulating = pilot(ends, self.budget if rounds else None, self.plan)
        searching *= rounds.searches_left(ledger) if rounds else 0
        simulating *= left * (SIMULATIONS_PER_RUN + 2 * (self.replications or 0))
        seconds, workers = searching + simulating, ledger.executor.workers
        spread = START_SECONDS + searching / min(workers, runs) + simulating / workers
        if self.may_stay and seconds < spread:
            ledger.executor = Executor()
        elif workers > 1:
            seconds = spread
        resumed = "; resuming with what is missing" if ledger.journal.rows else ""
        return f"{runs:,} runs{resumed}: {rough_duration(seconds)}."

    def _measure(
        self, ledger: Ledger, planned: Callable[[Point, int], Outcome | None]
    ) -> dict[Run, Data]:
        refused: dict[Run, Data] = {}

        def tasks() -> Iterator[tuple[Run, str, Measurement]]:
            for run in product(self.grid.points, self.seeds):
                try:
                    scenario = self.grid.scenario(run[0])
                except InputError as error:
                    refused[run] = gap(Outcome.of_error(error))
                    ledger.count()
                    continue
                outcome = planned(*run) or Outcome(self.plan)
                held = () if planned(*run) else tuple(self.grid.keys)
                task = Measurement(scenario, run[1], outcome, self.replications, held)
                yield run, fingerprint(outcome.plan), task

        work: Callable[[Measurement], Data] = Measurement.run
        executor = ledger.executor
        if self.replications and len(self.grid.points) * len(self.seeds) < executor.workers:
            # Too few rows to keep the workers busy, so they share each row's replications.
            work, ledger.executor = partial(Measurement.run, executor=executor), Executor()
        return ledger.complete(ROW_STAGE, tasks(), work, Measurement.lost) | refused

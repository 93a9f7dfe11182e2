"""Plan every point of a grid, passing plans between neighbours in fixed rounds.

A round reads only what earlier rounds found, so the order in which workers finish has no effect.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from fmssim.experiments.journal import fingerprint
from fmssim.experiments.plan_transfer import renumbered
from fmssim.experiments.sweep.grid import Point, SweepGrid
from fmssim.experiments.sweep.runner import Data, RunKey, TaskRunner
from fmssim.experiments.trial import Budget, Outcome, Trial, nominal
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario

# These names are part of the keys in saved journals.
SEARCH_ROUNDS = ("search", "search-on")
TRANSFER_ROUND = "hand-over"


class Rounds:
    """`budget` is for one point and seed, over all rounds."""

    def __init__(self, grid: SweepGrid, seeds: Sequence[int], budget: Budget) -> None:
        self.grid = grid
        self.runs: list[RunKey] = [(point, seed) for point in grid.points for seed in seeds]
        # Only the memetic solver can start from a neighbour's plan; others search just once.
        self._budgets = budget.halves() if budget.solver == "memetic" else (budget, None)
        self._outcomes = dict.fromkeys(self.runs, Outcome())

    @property
    def steps(self) -> int:
        """The number of tasks that `plan_all` counts on its runner."""
        return (len(SEARCH_ROUNDS) + 1) * len(self.runs)

    def searches_left(self, runner: TaskRunner) -> Iterator[Budget]:
        """The budget of each search that remains."""
        finished = runner.finished_by_stage()
        for stage, budget in zip(SEARCH_ROUNDS, self._budgets, strict=True):
            if budget:
                yield from [budget] * (len(self.runs) - finished[stage])

    def plan_all(self, runner: TaskRunner) -> dict[RunKey, Outcome]:
        """Search, search again from the best plan nearby, then pass plans from tight to loose.

        The last round goes level by level, so no point ends worse than a tighter one.
        """
        for stage, budget in zip(SEARCH_ROUNDS, self._budgets, strict=True):
            self._round(runner, stage, self.runs, budget)

        def level(run: RunKey) -> int:
            return self.grid.level(run[0])

        for _, runs in groupby(sorted(self.runs, key=level), key=level):
            self._round(runner, TRANSFER_ROUND, runs, None)
        return self._outcomes

    def _round(
        self, runner: TaskRunner, stage: str, runs: Iterable[RunKey], budget: Budget | None
    ) -> None:
        found = runner.complete(stage, self._trials(runner, stage, runs, budget), _run, _lost)
        self._outcomes |= {run: Outcome.from_data(data) for run, data in found.items()}

    def _trials(
        self, runner: TaskRunner, stage: str, runs: Iterable[RunKey], budget: Budget | None
    ) -> Iterator[tuple[RunKey, str, Trial]]:
        for run in runs:
            point, seed = run
            try:
                scenario = nominal(self.grid.scenario(point))
            except InputError as error:
                self._outcomes[run] = Outcome.of_error(error)
                runner.count()
                continue
            lines = [*self.grid.lines(point)]
            if stage in SEARCH_ROUNDS:
                lines += self.grid.lines(point, looser=True)
            incumbent, candidates = self._outcomes[run], tuple[Plan, ...]()
            if stage != SEARCH_ROUNDS[0]:
                candidates = tuple(dict.fromkeys(self._nearest_plans(scenario, lines, seed)))
            plans = "" if budget else fingerprint([incumbent.plan, candidates])
            yield run, plans, Trial(scenario, seed, incumbent, candidates, budget)

    def _nearest_plans(
        self, scenario: Scenario, lines: Iterable[Iterator[Point]], seed: int
    ) -> Iterator[Plan]:
        """The first plan along each line, so that a point without one does not break the chain."""
        for line in lines:
            for point in line:
                if plan := self._outcomes[point, seed].plan:
                    if len(scenario.settings.operators) > 1:
                        source = self.grid.scenario(point)
                        plan = renumbered(plan, source.settings, scenario.settings)
                    yield plan
                    break


def _run(trial: Trial) -> Data:
    return trial.run().to_data()


def _lost(trial: Trial) -> Data:
    return trial.lost().to_data()

"""Plan every point of a grid, passing plans between neighbours in fixed rounds.

A round reads only what earlier rounds found, so the order in which workers finish has no effect.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from fmssim.experiments.journal import fingerprint
from fmssim.experiments.sweep.grid import Grid, Point
from fmssim.experiments.sweep.ledger import Data, Ledger, Run
from fmssim.experiments.trial import Budget, Outcome, Trial, nominal
from fmssim.model.errors import InputError
from fmssim.model.plan import Plan

SEARCH_ROUNDS = ("search", "search-on")


class Rounds:
    """`budget` is for one point and seed, over all rounds."""

    def __init__(self, grid: Grid, seeds: Sequence[int], budget: Budget) -> None:
        self.grid = grid
        self.runs: list[Run] = [(point, seed) for point in grid.points for seed in seeds]
        # Only the memetic solver goes on from a neighbour's plan; others keep their budget whole.
        self._budgets = budget.halves() if budget.solver == "memetic" else (budget, None)
        self._outcomes = dict.fromkeys(self.runs, Outcome())

    @property
    def steps(self) -> int:
        """What `play` counts on its ledger."""
        return (len(SEARCH_ROUNDS) + 1) * len(self.runs)

    def searches_left(self, ledger: Ledger) -> float:
        """The whole budgets still to be spent."""
        spending = [s for s, budget in zip(SEARCH_ROUNDS, self._budgets, strict=True) if budget]
        on_record = ledger.on_record()
        return len(self.runs) - sum(on_record[stage] for stage in spending) / len(spending)

    def play(self, ledger: Ledger) -> dict[Run, Outcome]:
        """Search alone; search on from the best plan nearby; then hand plans from tight to loose.

        The last round goes level by level, so no point ends worse than a tighter one.
        """
        for stage, budget in zip(SEARCH_ROUNDS, self._budgets, strict=True):
            self._round(ledger, stage, self.runs, budget)

        def level(run: Run) -> int:
            return self.grid.level(run[0])

        for _, runs in groupby(sorted(self.runs, key=level), key=level):
            self._round(ledger, "hand-over", runs, None)
        return self._outcomes

    def _round(
        self, ledger: Ledger, stage: str, runs: Iterable[Run], budget: Budget | None
    ) -> None:
        found = ledger.complete(stage, self._trials(ledger, stage, runs, budget), _run, _lost)
        self._outcomes |= {run: Outcome.from_data(data) for run, data in found.items()}

    def _trials(
        self, ledger: Ledger, stage: str, runs: Iterable[Run], budget: Budget | None
    ) -> Iterator[tuple[Run, str, Trial]]:
        for run in runs:
            point, seed = run
            try:
                scenario = nominal(self.grid.scenario(point))
            except InputError as error:
                self._outcomes[run] = Outcome.of_error(error)
                ledger.count()
                continue
            lines = [*self.grid.lines(point)]
            if stage in SEARCH_ROUNDS:
                lines += self.grid.lines(point, looser=True)
            held, offers = self._outcomes[run], self._nearest_plans(lines, seed, stage)
            stamp = "" if budget else fingerprint([held.plan, offers])
            yield run, stamp, Trial(scenario, seed, held, offers, budget)

    def _nearest_plans(
        self, lines: Iterable[Iterator[Point]], seed: int, stage: str
    ) -> tuple[Plan, ...]:
        """The first plan along each line, so that a point without one does not break the chain."""
        if stage == SEARCH_ROUNDS[0]:
            return ()
        plans = (filter(None, (self._outcomes[p, seed].plan for p in line)) for line in lines)
        return tuple(dict.fromkeys(filter(None, (next(found, None) for found in plans))))


def _run(trial: Trial) -> Data:
    return trial.run().to_data()


def _lost(trial: Trial) -> Data:
    return trial.lost().to_data()

"""Run the tasks of `advise` that are not yet in the journal, and measure the elapsed time."""

import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from fmssim.experiments.journal import Journal, fingerprint
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.trial import FAILED, Outcome, Trial
from fmssim.model.errors import FmssimError

T = TypeVar("T")
Data = dict[str, Any]


class Task(Protocol):
    def inputs(self) -> Any:
        """All that the result depends on, apart from the routing."""

    def run(self) -> Data: ...

    def lost(self) -> Data:
        """The result if the task kills its workers."""


class Runner:
    """Stores the task results and `decided` values, which are all that is needed to resume.

    `seconds` excludes compilation, and continues from where an interrupted run stopped.
    `progress` is called with the number of finished tasks and the `expected` number.
    """

    def __init__(
        self,
        executor: Executor,
        journal: Journal | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        self.executor, self._progress = executor, progress
        self.journal = journal or Journal(None, "advice", None)
        self.expected = self.done = 0
        self.resumed_at: float = max(
            (row["seconds"] for row in self.journal.rows.values()), default=0
        )
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def decided(self, name: str, decide: Callable[[], Any]) -> Any:
        """A value that depends on the clock or on the workers, and must not change on resuming."""
        if name not in self.journal.rows:
            value, _, compiling = _timed(decide)
            self._began += compiling
            self._store(name, value)
        return self._recall(name)

    def complete(self, tasks: Sequence[Task]) -> list[Data]:
        """The result of each task. A failed task raises an error, and is not stored."""
        keys = [fingerprint(task.inputs()) for task in tasks]
        missing = dict(zip(keys, tasks, strict=True))
        for key in [key for key in missing if key in self.journal.rows]:
            del missing[key]
            self._recall(key)
            self._count()
        started, busy_until = list(missing), self.seconds
        for index, (data, seconds, compiling) in self.executor.map(
            _run, missing.values(), lambda task: (task.lost(), 0.0, 0.0)
        ):
            if data.get("status") == FAILED:
                raise FmssimError(data["reason"])
            busy_until += seconds / self.executor.workers
            self._began += min(compiling, max(self.seconds - busy_until, 0))
            self._store(started[index], data)
            self._count()
        return [self.journal.rows[key]["result"] for key in keys]

    def search(self, trials: Sequence[Trial]) -> list[Outcome]:
        return list(map(Outcome.from_data, self.complete(list(map(_Search, trials)))))

    def simulate(self, trials: Sequence[Trial]) -> list[Outcome]:
        """The outcomes of trials without a search. They are reproducible, so none is stored."""
        outcomes = dict(self.executor.map(Trial.run, trials, Trial.lost))
        for outcome in outcomes.values():
            if outcome.status == FAILED:
                raise FmssimError(outcome.reason)
        return [outcomes[index] for index in range(len(trials))]

    def finish(self) -> None:
        if self._progress and self.done < self.expected:
            self._progress(self.expected, self.expected)

    def _store(self, key: str, result: Any) -> None:
        self.journal.add(key, {"result": result, "seconds": self.seconds})

    def _recall(self, key: str) -> Any:
        row = self.journal.rows[key]
        self._began = min(self._began, time.perf_counter() - row["seconds"])
        return row["result"]

    def _count(self) -> None:
        self.done += 1
        if self._progress:
            self._progress(self.done, max(self.done, self.expected))


def trial_inputs(trial: Trial) -> list[Any]:
    settings = trial.scenario.settings.model_dump(exclude_defaults=True)
    budget = trial.budget and vars(trial.budget)
    return [settings, trial.seed, trial.incumbent.plan, trial.candidates, budget]


class _Search(NamedTuple):
    trial: Trial

    def inputs(self) -> Any:
        return trial_inputs(self.trial)

    def run(self) -> Data:
        return self.trial.run().to_data()

    def lost(self) -> Data:
        return self.trial.lost().to_data()


def _run(task: Task) -> tuple[Data, float, float]:
    return _timed(task.run)


def _timed(work: Callable[[], T]) -> tuple[T, float, float]:
    """The result, the seconds of work, and the seconds of compiling."""
    from numba.core import event

    compiling: list[float] = []
    before = time.perf_counter()
    with event.install_timer("numba:compile", compiling.append):
        result = work()
    return result, time.perf_counter() - before - sum(compiling), sum(compiling)

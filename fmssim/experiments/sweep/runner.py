"""Run a sweep's tasks, except those whose results are in the journal."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fmssim.experiments.journal import Journal
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.sweep.grid import Point
from fmssim.experiments.trial import FAILED

T = TypeVar("T")
RunKey = tuple[Point, int]  # a point and a seed
Data = dict[str, Any]


@dataclass
class TaskRunner:
    """`progress` counts up to `total`, the number of tasks in all stages."""

    journal: Journal
    executor: Executor
    total: int = 0
    progress: Callable[[int, int], None] | None = None
    done: int = field(default=0, init=False)

    def finished_by_stage(self) -> Counter[str]:
        """How many entries the journal has of each stage."""
        return Counter(key.partition(" ")[0] for key in self.journal.rows)

    def complete(
        self,
        stage: str,
        tasks: Iterable[tuple[RunKey, str, T]],
        work: Callable[[T], Data],
        lost: Callable[[T], Data],
    ) -> dict[RunKey, Data]:
        """The result of each task. A task comes with its run and a fingerprint of its input plans.

        A failure is not stored, so that the same command tries it again.
        """
        results: dict[RunKey, Data] = {}
        started: list[tuple[RunKey, str]] = []

        def missing() -> Iterator[T]:
            for run, plans, task in tasks:
                key = f"{stage} {run} {plans}"
                if key in self.journal.rows:
                    results[run] = self.journal.rows[key]
                    self.count()
                else:
                    started.append((run, key))
                    yield task

        for index, data in self.executor.map(work, missing(), lost):
            run, key = started[index]
            results[run] = data if data["status"] == FAILED else self.journal.add(key, data)
            self.count()
        return results

    def count(self) -> None:
        self.done += 1
        if self.progress:
            self.progress(self.done, self.total)

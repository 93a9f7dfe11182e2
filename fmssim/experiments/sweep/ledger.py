"""A sweep's work, which goes to the executor only if the journal does not have it."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from fmssim.experiments.journal import Journal
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.sweep.grid import Point
from fmssim.experiments.trial import FAILED

T = TypeVar("T")
Run = tuple[Point, int]  # a point and a seed
Data = dict[str, Any]


@dataclass
class Ledger:
    """`total` is the number of steps, of all stages together, that `progress` counts up to."""

    journal: Journal
    executor: Executor
    total: int = 0
    progress: Callable[[int, int], None] | None = None
    done: int = field(default=0, init=False)

    def on_record(self) -> Counter[str]:
        """How many entries the journal has of each stage."""
        return Counter(key.partition(" ")[0] for key in self.journal.rows)

    def complete(
        self,
        stage: str,
        tasks: Iterable[tuple[Run, str, T]],
        work: Callable[[T], Data],
        lost: Callable[[T], Data],
    ) -> dict[Run, Data]:
        """The result of each task, which comes with its run and a stamp of what it starts from.

        A failure is not kept, so that the same command tries it again.
        """
        results: dict[Run, Data] = {}
        started: list[tuple[Run, str]] = []

        def missing() -> Iterator[T]:
            for run, stamp, task in tasks:
                key = f"{stage} {run} {stamp}"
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

"""What a solver is asked, and when it must stop."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fmssim.model.errors import InputError, refuse, suggest
from fmssim.model.plan import Generation, Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.features import Feature, Features
from fmssim.model.ticks import Number

T = TypeVar("T")

MAX_HISTORY = 2000
MAX_KEYS_SHOWN = 6
# A value from this up means that some operation fits no gap; the fewer, the lower.
STUCK = 2**61
NO_TARGET = -STUCK


class Progress(NamedTuple):
    """`fraction` of the budget is spent.

    `stage` is "compiling" or "searching", and "stopping" once the user has pressed Ctrl-C.
    """

    stage: str
    fraction: float
    best: Number | None


@dataclass
class Request:
    """A solver's budget, and its record of the search.

    Values of the objective are whole numbers, which `shop.value` turns into the user's unit: ticks
    for a time with no weights. They are negative only for `max-lateness`.

    A solver compiles inside `begin`, calls `record` after each iteration, and returns its best
    plan once `spent`. One that proves a better bound raises `lower_bound`. `usable` marks the
    options that a plan may choose. `makespan_bound` is a lower bound on the makespan, in ticks.
    """

    scenario: Scenario
    seed: int
    workers: int
    time_limit: float | None
    iterations: int | None
    lower_bound: int
    usable: NDArray[np.bool_]
    target: int = NO_TARGET
    start: Plan | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    progress: Callable[[Progress], None] | None = None
    interrupted: bool = False
    iteration: int = 0
    best: int | None = None
    history: list[Generation] = field(default_factory=list)
    began: float = field(default_factory=time.perf_counter)
    makespan_bound: int = 0
    best_makespan: int | None = None

    def begin(self, prepare: Callable[[], T]) -> T:
        """Run something that compiles or imports, without charging its time to the budget."""
        before = time.perf_counter()
        self.show("compiling")
        result = prepare()
        self.began += time.perf_counter() - before
        self.show("searching")
        return result

    def check_supported(self, solver: str, supported: Features, remedy: str) -> None:
        """Refuse, by name and key, the scenario's features that a solver does not support."""
        unsupported = self.scenario.features - supported
        if unsupported:
            labels = ", ".join(feature.label for feature in Feature if feature in unsupported)
            keys = self.scenario.keys_of(unsupported)
            shown = ", ".join(keys[:MAX_KEYS_SHOWN]) + (", ..." if keys[MAX_KEYS_SHOWN:] else "")
            set_by = f" (set by {shown})" if keys else ""
            raise InputError(f"the solver {solver} does not support {labels}{set_by}; {remedy}")

    def expect_parameters(self, *names: str) -> None:
        """Refuse any parameter but these."""
        unknown = [name for name in self.parameters if name not in names]
        refuse("", [f"this solver has no parameter '{n}'; {suggest(n, names)}" for n in unknown])

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    @property
    def seconds_left(self) -> float:
        return float("inf") if self.time_limit is None else self.time_limit - self.seconds

    @property
    def good_enough(self) -> int:
        """The value that the search need not improve on."""
        return max(self.lower_bound, self.target)

    @property
    def halted(self) -> bool:
        """Whether time is up, or the user pressed Ctrl-C."""
        return self.interrupted or self.seconds_left <= 0

    @property
    def spent(self) -> bool:
        out_of_iterations = self.iterations is not None and self.iteration >= self.iterations
        return self.halted or out_of_iterations or self.solved

    @property
    def solved(self) -> bool:
        """Whether the best plan meets the target, or the bounds on both value and makespan."""
        if self.best is None:
            return False
        shortest = self.best_makespan is None or self.best_makespan <= self.makespan_bound
        return self.best <= self.target or (self.best <= self.lower_bound and shortest)

    def record(self, iteration: int, best: int, mean: float, makespan: int | None = None) -> None:
        """Note the state after `iteration` iterations.

        A solver that breaks ties by makespan gives that of its best plan. It then goes on at the
        objective's bound, until the makespan is at its own.
        """
        shop = self.scenario.shop
        self.iteration = iteration
        if best >= STUCK:
            return
        self.best = best
        self.best_makespan = None if shop.objective == "makespan" else makespan
        point = Generation(iteration, self.seconds, shop.value(best), mean / shop.value_resolution)
        if len(self.history) >= 2 * MAX_HISTORY:
            steps = zip(self.history[1:], self.history, strict=False)
            self.history[1:] = [b for i, (b, a) in enumerate(steps) if i % 2 or b.best < a.best]
        self.history.append(point)
        self.show("searching")

    def show(self, stage: str) -> None:
        """Report the search's progress, if anyone asked for it."""
        if self.progress:
            by_time = self.seconds / self.time_limit if self.time_limit else 0
            by_count = self.iteration / self.iterations if self.iterations else 0
            best = None if self.best is None else self.scenario.shop.value(self.best)
            fraction = 0 if stage == "compiling" else min(max(by_time, by_count), 1)
            self.progress(Progress("stopping" if self.interrupted else stage, fraction, best))


Solver = Callable[[Request], Plan]

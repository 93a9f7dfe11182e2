"""Replications of one plan: each is simulated, verified and added to running statistics."""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from fmssim import analysis
from fmssim.analysis import FloorTime, Interval, RunningMean, Violation
from fmssim.experiments.parallel.executor import Executor
from fmssim.experiments.result import (
    ON_TIME_COLUMNS,
    TIMES_COLUMNS,
    UTILIZATION_COLUMNS,
    Histogram,
    Replications,
)
from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Number
from fmssim.simulation import VehicleRule, simulate

BATCH_OPERATIONS = 2000  # simulated in one task: enough to hide the cost of sending it
MAX_BINS = 40


class Sample(NamedTuple):
    """What is kept of one replication. Keys are (kind, name) and (part, due date)."""

    makespan: Number
    value: Number
    utilization: dict[tuple[str, str], float]
    on_time: dict[tuple[str, Number], bool]
    violations: tuple[Violation, ...]
    times: tuple[FloorTime, ...] = ()


@dataclass(frozen=True)
class Sampler:
    """A plan to replicate. The seed and a replication's number fix its random streams."""

    scenario: Scenario
    plan: Plan
    seed: int
    vehicle_rule: VehicleRule | None = None

    def samples(self, count: int, executor: Executor) -> Iterator[Sample]:
        """In the order of their numbers, so that no sum depends on the workers."""
        size = BATCH_OPERATIONS // len(self.scenario.shop.operations)
        size = max(1, min(size, count // (4 * executor.workers)))
        batches = (range(first, min(first + size, count)) for first in range(0, count, size))
        waiting: dict[int, list[Sample]] = {}
        next_index = 0
        for index, batch in executor.map(self._batch, batches):
            waiting[index] = batch
            while next_index in waiting:
                yield from waiting.pop(next_index)
                next_index += 1

    def _batch(self, numbers: range) -> list[Sample]:
        return [self._sample(number) for number in numbers]

    def _sample(self, number: int) -> Sample:
        scenario, prefix = self.scenario, f"replication {number + 1}: "
        try:
            schedule = simulate(
                scenario,
                self.plan,
                seed=self.seed,
                replication=number,
                vehicle_rule=self.vehicle_rule,
            )
        except NoScheduleError as error:
            raise NoScheduleError(prefix + str(error)) from None
        resources = analysis.resource_times(scenario, schedule)
        # Times by part are slow to compute, and are needed only for due dates.
        has_due_dates = any(amount.due is not None for amount in scenario.settings.amounts)
        parts = analysis.part_times(scenario, schedule) if has_due_dates else []
        by_makespan = scenario.settings.objective == "makespan"
        violations = analysis.verify(scenario, schedule)
        return Sample(
            schedule.makespan,
            schedule.makespan if by_makespan else analysis.totals(scenario, schedule)["value"],
            {(row.kind, row.name): row.utilization for row in resources},
            {(row.part, row.due): not row.tardiness for row in parts if row.due is not None},
            tuple(Violation(found.rule, prefix + found.message) for found in violations),
            tuple(analysis.floor_times(scenario, schedule)),
        )


class SampleStatistics:
    """Running sums. Only the makespan and the value are kept of each sample: 16 bytes."""

    def __init__(self) -> None:
        self._makespans, self._values = array("d"), array("d")
        self._utilization: dict[tuple[str, str], RunningMean] = defaultdict(RunningMean)
        self._times: dict[tuple[str, str, str], RunningMean] = defaultdict(RunningMean)
        self._on_time: dict[tuple[str, Number], int] = defaultdict(int)
        self._violations: tuple[Violation, ...] = ()

    def __len__(self) -> int:
        return len(self._makespans)

    def add(self, sample: Sample) -> None:
        self._makespans.append(sample.makespan)
        self._values.append(sample.value)
        self._violations = self._violations or sample.violations
        for resource, share in sample.utilization.items():
            self._utilization[resource].add(share)
        for kind, name, figure, time in sample.times:
            self._times[kind, name, figure].add(time)
        for part, on_time in sample.on_time.items():
            self._on_time[part] += on_time

    def summary(self) -> Replications:
        makespans = np.array(self._makespans)
        p50, p90 = np.percentile(makespans, [50, 90]).tolist()
        counts, edges = np.histogram(makespans, bins=min(MAX_BINS, round(len(self) ** 0.5)))
        shares = [(*key, *_as_share(mean.interval())) for key, mean in self._utilization.items()]
        times = [(*key, *_as_time(mean.interval())) for key, mean in self._times.items()]
        probabilities = [
            (*key, *analysis.proportion_interval(successes, len(self)))
            for key, successes in self._on_time.items()
        ]
        return Replications(
            count=len(self),
            makespan=analysis.interval(self._makespans),
            value=analysis.interval(self._values),
            p50=p50,
            p90=p90,
            histogram=Histogram(edges.tolist(), counts.tolist()),
            utilization=pd.DataFrame(shares, columns=UTILIZATION_COLUMNS),
            on_time=pd.DataFrame(probabilities, columns=ON_TIME_COLUMNS),
            violations=self._violations,
            makespans=makespans,
            values=np.array(self._values),
            times=pd.DataFrame(times, columns=TIMES_COLUMNS),
        )


def _as_time(interval: Interval) -> Interval:
    return interval._replace(low=max(interval.low, 0.0))


def _as_share(interval: Interval) -> Interval:
    return Interval(interval.mean, max(interval.low, 0.0), min(interval.high, 1.0))


def replicate(
    scenario: Scenario, plan: Plan, count: int, *, seed: int = 1, executor: Executor | None = None
) -> Replications:
    """Simulate and verify a plan `count` times, in this process unless an executor is given."""
    statistics = SampleStatistics()
    for sample in Sampler(scenario, plan, seed).samples(count, executor or Executor()):
        statistics.add(sample)
    return statistics.summary()

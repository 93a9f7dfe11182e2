"""How the searches of advice share its time."""

import math
from dataclasses import dataclass, field

from fmssim.experiments.advice.runner import Runner
from fmssim.experiments.pilot import SIMULATIONS_PER_SEARCH, Costs
from fmssim.experiments.trial import Budget

DEFAULT_SECONDS = 60.0
SECONDS_OUTSIDE = 6.0  # for starting the program, and for the charts and the page
SIMULATIONS_PER_TRIAL = SIMULATIONS_PER_SEARCH + 2  # with the plans that are passed on
# By operation, and within these limits. A shorter search finds nothing; a longer one little more.
SHORTEST = 0.005, 0.1, 0.3
LONGEST = 0.04, 0.3, 3.0
USEFUL_SECONDS_PER_OPERATION = 0.002  # a shorter search seldom improves on a good start
START_SHARE = 0.025  # of the total time, for each seed's first plan
START_SECONDS_PER_OPERATION = 0.005  # a large cell depends more on its first plans
REPLICATIONS, FEWEST_REPLICATIONS = 100, 20
REPLICATION_SHARE = 0.2  # of the time, at most, unless their number is given


@dataclass
class TimeLimits:
    """Each search gets the `given` budget, or else its share of what is left of the `total`.

    The `reserved` seconds, of one worker, are for the replications. `chosen` has the limit of
    each stage so far.
    """

    runner: Runner
    given: Budget | None
    total: float
    operations: int
    costs: Costs
    reserved: float = 0
    chosen: list[float] = field(default_factory=list)

    @property
    def minutes(self) -> float:
        """The total time, but no less than the default."""
        return max(self.total / DEFAULT_SECONDS, 1)

    @property
    def shortest(self) -> float:
        return self.costs.preparation + self._scaled(*SHORTEST)

    @property
    def longest(self) -> float:
        return max(self._scaled(*LONGEST) * self.minutes, self.shortest)

    @property
    def worker_seconds(self) -> float:
        """What is left of the time, summed over the workers."""
        end = max(self.total - SECONDS_OUTSIDE, self.total / 2)
        return max((end - self.runner.seconds) * self.runner.executor.workers - self.reserved, 0)

    def for_starts(self) -> Budget:
        """The budget of each seed's first plan."""
        seconds = max(START_SHARE * self.total, START_SECONDS_PER_OPERATION * self.operations)
        return self.given or Budget(round(min(max(seconds, self.shortest), self.longest), 2), None)

    def reserve(self, replications: int | None, cases: int) -> int:
        """Keep time for the replications of so many cases, and give their number for each."""
        seconds = cases * self.costs.simulation

        def count() -> int:
            fitting = int(REPLICATION_SHARE * self.worker_seconds / seconds)
            return min(max(fitting, FEWEST_REPLICATIONS), REPLICATIONS)

        if not replications and seconds and not self.given:
            replications = self.runner.decided("replications", count)
        self.reserved = (replications or REPLICATIONS) * seconds
        return replications or REPLICATIONS

    def duration(self, searches: int) -> float:
        """The seconds that so many searches and the replications will take, less those done."""

        def with_each(budget: Budget) -> float:
            each = self.costs.search(budget) + self._overhead / 2
            return (searches * each + self.reserved) / self.runner.executor.workers

        if self.given:
            return max(with_each(self.given) - self.runner.resumed_at, 0)
        least, most = (with_each(Budget(own, None)) for own in (self.shortest, self.longest))
        return max(min(max(self.total, least / 2), most) - self.runner.resumed_at, 0)

    def budget(self, stage: str, searches: int, share: float, stretch: float = 1) -> Budget:
        """The budget with which so many searches take that share of the time that is left.

        It is no less than the shortest, and no more than `stretch` times the longest.
        """
        if self.given:
            return self.given

        def seconds() -> float:
            workers = self.runner.executor.workers
            turns = math.ceil(max(searches, 1) / workers) * workers
            limit = self.worker_seconds * share / turns - self._overhead
            return round(min(max(limit, self.shortest), stretch * self.longest), 2)

        self.chosen.append(self.runner.decided(f"limit {stage}", seconds))
        return Budget(self.chosen[-1], None)

    def time_needed(self) -> float | None:
        """The total time that the cell needs, if the first searches were too short for it."""
        useful = self.costs.preparation + USEFUL_SECONDS_PER_OPERATION * self.operations
        useful = min(useful, self.longest)
        if not self.chosen or self.chosen[0] >= useful:
            return None
        return max(self.total, self.runner.seconds) * useful / self.chosen[0]

    def fitting(self, stage: str, seconds: float | None, most: int, share: float = 1) -> int:
        """How many searches of so many seconds fit into that share of the time, up to `most`."""
        if self.given or seconds is None:
            return most

        def count() -> int:
            return min(int(self.worker_seconds * share / (seconds + self._overhead)), most)

        return int(self.runner.decided(f"count {stage}", count))

    @property
    def _overhead(self) -> float:
        return SIMULATIONS_PER_TRIAL * self.costs.simulation

    def _scaled(self, per_operation: float, least: float, most: float) -> float:
        return min(max(per_operation * self.operations, least), most)

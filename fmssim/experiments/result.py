"""The result of a run: its plan, its schedule, any violations, and its statistics."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fmssim import __version__, analysis
from fmssim.analysis import Bottleneck, Interval, Violation
from fmssim.analysis.statistics.date_columns import with_dates
from fmssim.analysis.statistics.open_hours import utilization_table
from fmssim.analysis.statistics.orders import order_statistics
from fmssim.experiments.replanning import Replanning
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.scenario.objectives import gap
from fmssim.model.schedule import Schedule
from fmssim.model.summary import Summarized
from fmssim.model.ticks import Floats, Number

UTILIZATION_COLUMNS = ["kind", "name", "mean", "low", "high"]
TIMES_COLUMNS = ["kind", "name", "figure", "mean", "low", "high"]
ON_TIME_COLUMNS = ["part", "due", "chance", "low", "high"]


class Histogram(NamedTuple):
    """`counts[i]` makespans lie between `edges[i]` and `edges[i + 1]`."""

    edges: list[float]
    counts: list[int]


@dataclass(frozen=True, eq=False, repr=False)
class Replications(Summarized):
    """Statistics over the replications of one plan. Confidence intervals are at 95%.

    Attributes:
        count: The number of replications.
        makespan: The mean makespan and its confidence interval, as `(mean, low, high)`.
        value: The same for the objective value.
        p50: The median makespan.
        p90: The 90th percentile of the makespan.
        histogram: The bin `edges` and `counts` of the makespans.
        utilization: Each resource's mean utilization, with its confidence interval.
        on_time: The probability of being on time, for each part with a due date.
        violations: The violated constraints of the first invalid replication.
        makespans: The makespan of each replication, in order, for paired comparisons. It is not
            saved, so it is empty after `load_result`.
        values: The same for the objective value.
        times: Statistics of changeovers, operators, fixtures and buffer places, if there are any.
    """

    count: int
    makespan: Interval
    value: Interval
    p50: float
    p90: float
    histogram: Histogram
    utilization: pd.DataFrame
    on_time: pd.DataFrame
    violations: tuple[Violation, ...] = ()
    makespans: Floats = field(default_factory=lambda: np.empty(0))
    values: Floats = field(default_factory=lambda: np.empty(0))
    times: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=TIMES_COLUMNS))

    def facts(self) -> dict[str, object]:
        mean, low, high = self.makespan
        return {
            "count": self.count,
            "mean makespan": f"{mean:.6g} ({low:.6g} to {high:.6g})",
            "50th percentile": f"{self.p50:.6g}",
            "90th percentile": f"{self.p90:.6g}",
        }


@dataclass(frozen=True, eq=False, repr=False)
class Result(Summarized):
    """A plan that has been simulated and verified, with its statistics.

    Attributes:
        scenario: The scenario that was simulated.
        plan: The plan that was executed.
        schedule: The simulated schedule. In a stochastic scenario, it is the first replication.
        violations: The violated constraints of the first invalid replication. Empty if all are
            valid.
        seed: The seed that repeats the run.
        planned_makespan: The makespan that the planner computed.
        lower_bound: A lower bound on the objective value, at nominal times.
        replications: The statistics over all replications, if any were requested.
        seed_values: The planned objective value for each seed, if several were tried.
        command: The command that repeats the run. Empty if it was run from Python.
        version: The version of fmssim that made the result.
        replanning: What changed, in a result of `replan`.
    """

    scenario: Scenario
    plan: Plan
    schedule: Schedule
    violations: tuple[Violation, ...]
    seed: int
    planned_makespan: Number | None
    lower_bound: Number
    replications: Replications | None = None
    seed_values: Mapping[int, Number] = field(default_factory=dict)
    command: str = ""
    version: str = __version__
    replanning: Replanning | None = None

    @property
    def makespan(self) -> Number:
        """The makespan of the simulated schedule."""
        return self.schedule.makespan

    @property
    def end_date(self) -> datetime | None:
        """The date on which the schedule ends, or None if the scenario has no `start`."""
        dates = self.scenario.shop.dates
        return dates.date_of(self.makespan) if dates else None

    @property
    def objective(self) -> str:
        """The name of the objective, such as `"makespan"` or `"tardiness"`."""
        return self.scenario.settings.objective

    @property
    def value(self) -> Number:
        """The objective value of the simulated schedule."""
        value: Number = self.totals["value"]
        return value

    @property
    def verified(self) -> bool:
        """Whether all constraints are satisfied."""
        return not self.violations

    @property
    def gap(self) -> float | None:
        """The relative gap to the lower bound: `(value - lower_bound) / abs(lower_bound)`.

        It is None if the bound is 0 and is not reached. It is also None in a stochastic scenario,
        because the bound applies to nominal times.
        """
        return None if self.scenario.is_stochastic else gap(self.value, self.lower_bound)

    @property
    def status(self) -> str:
        """`"optimal"` if the gap is 0, `"invalid"` if a constraint is violated, or `"feasible"`."""
        if not self.verified:
            return "invalid"
        return "optimal" if self.gap == 0 else "feasible"

    @cached_property
    def totals(self) -> dict[str, Any]:
        """Statistics of the whole schedule, such as `tardiness`, `flow_time` and `tool_changes`."""
        return analysis.totals(self.scenario, self.schedule)

    @cached_property
    def utilization(self) -> pd.DataFrame:
        """Each resource's utilization, also within any opening hours, and its time by state."""
        return utilization_table(self.scenario, self.schedule)

    @cached_property
    def unmanned(self) -> pd.DataFrame:
        """Each machine's processing time with no operator on shift. Empty without shifts."""
        return analysis.unmanned(self.scenario, self.schedule)

    @cached_property
    def parts(self) -> pd.DataFrame:
        """Each part's completion time, lateness and the breakdown of its flow time.

        If the scenario has a `start`, times come with dates, as they do in `orders`.
        """
        table = analysis.part_statistics(self.scenario, self.schedule)
        return with_dates(table, self.scenario.shop.dates)

    @cached_property
    def orders(self) -> pd.DataFrame:
        """Each order's product, quantity, completion and lateness. Empty without an order list."""
        return with_dates(order_statistics(self.parts), self.scenario.shop.dates)

    @cached_property
    def tool_statistics(self) -> pd.DataFrame:
        """Each tool's operations, changes and moves, and how long machines waited for it."""
        return analysis.tool_statistics(self.scenario, self.schedule)

    @cached_property
    def bottleneck(self) -> Bottleneck:
        """The resource that accounts for the largest part of the critical path."""
        return analysis.bottleneck(self.scenario, self.schedule)

    def facts(self) -> dict[str, object]:
        facts: dict[str, object] = {"makespan": self.makespan, self.objective: self.value}
        facts |= {"lower bound": self.lower_bound, "status": self.status, "seed": self.seed}
        return facts | ({"replications": self.replications.count} if self.replications else {})

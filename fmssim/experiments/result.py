"""What a run gave: its plan, its schedule, the verdict, and the figures that follow from them."""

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
    """The statistics of `count` replications of one plan. Intervals are at 95%.

    `on_time` has the parts with a due date. `violations` are those of the first replication that
    broke a rule. `makespans` and `values` are in the order of the replications, for paired
    differences; they are not saved, and so are empty in a reopened result. `times` has the figures
    of changeovers, operators, fixtures and places, and no rows without those rules.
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
    """A plan, executed and verified. If stochastic, `schedule` is the first replication.

    `violations` cover every replication. `seed_values` holds the planned value that each seed
    reached, where several were tried. `command` repeats the run, and is empty from Python.
    `replanning` says what a re-plan changed. With `start`, `parts` and `orders` have a date beside
    each point in time.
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
        return self.schedule.makespan

    @property
    def end_date(self) -> datetime | None:
        """The date of the makespan. None without `start`."""
        dates = self.scenario.shop.dates
        return dates.date_of(self.makespan) if dates else None

    @property
    def objective(self) -> str:
        return self.scenario.settings.objective

    @property
    def value(self) -> Number:
        """The value of the objective."""
        value: Number = self.totals["value"]
        return value

    @property
    def verified(self) -> bool:
        return not self.violations

    @property
    def gap(self) -> float | None:
        """How far the value lies above the lower bound, as a fraction of the bound's size.

        None if the bound is 0 and is not met, or if the scenario is stochastic, since the bound
        holds for nominal times.
        """
        return None if self.scenario.is_stochastic else gap(self.value, self.lower_bound)

    @property
    def status(self) -> str:
        """`optimal` where a verified schedule meets the lower bound, else `feasible`.

        A schedule that breaks a rule is `invalid`.
        """
        if not self.verified:
            return "invalid"
        return "optimal" if self.gap == 0 else "feasible"

    @cached_property
    def totals(self) -> dict[str, Any]:
        return analysis.totals(self.scenario, self.schedule)

    @cached_property
    def utilization(self) -> pd.DataFrame:
        """Each resource's utilization, that in the open hours if any are set, and its states."""
        return utilization_table(self.scenario, self.schedule)

    @cached_property
    def unmanned(self) -> pd.DataFrame:
        """Each machine's processing while no operator is there. Empty unless they have hours."""
        return analysis.unmanned(self.scenario, self.schedule)

    @cached_property
    def parts(self) -> pd.DataFrame:
        """Each part's completion, lateness, and where its flow time went."""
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
        return analysis.bottleneck(self.scenario, self.schedule)

    def facts(self) -> dict[str, object]:
        facts: dict[str, object] = {"makespan": self.makespan, self.objective: self.value}
        facts |= {"lower bound": self.lower_bound, "status": self.status, "seed": self.seed}
        return facts | ({"replications": self.replications.count} if self.replications else {})

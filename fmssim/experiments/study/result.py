"""What the study gave, and the tables that follow from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import pandas as pd

from fmssim import __version__
from fmssim.analysis import interval
from fmssim.experiments.study.shapes import SHAPES
from fmssim.model.plan import Search
from fmssim.model.scenario import Scenario
from fmssim.model.schedule import Schedule
from fmssim.model.summary import Summarized

SOLVERS = ("milp", "ea", "memetic")
POLICIES = ("part-movement", "tool-movement", "dynamic")
MEASURES = ("makespan", "machine_idle", "part_waiting")
TOOL_TRAVEL = (0, 2, 5, 10, 20, 40, 80, 160, 320)
SMALL_LEAD = 0.01
COLUMNS = (
    *("experiment", "shape", "solver", "policy", "tool_travel", "seed", *MEASURES, "tool_moves"),
    *("lower_bound", "start", "seconds", "iterations", "verified", "reason"),
)


class BreakEven(NamedTuple):
    """The lead falls below 1% between two tool travel times, at about `estimate`."""

    after: float
    estimate: float
    before: float


@dataclass(frozen=True, eq=False, repr=False)
class Study(Summarized):
    """`rows` has the `COLUMNS` for each search, and `curves` the EA's run for each figure.

    `start` is the makespan of the dispatching rule that branch and bound has to beat.
    """

    rows: tuple[dict[str, Any], ...]
    curves: Mapping[int, Search]
    example: tuple[Scenario, Schedule]
    seed: int
    method: str
    command: str = ""
    version: str = __version__

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each search."""
        frame = pd.DataFrame(list(self.rows), columns=list(COLUMNS))
        return frame.astype(dict.fromkeys([*MEASURES, "lower_bound", "seconds"], float))

    @property
    def verified(self) -> bool:
        return all(row["verified"] is not False for row in self.rows)

    @cached_property
    def table4(self) -> pd.DataFrame:
        """For each shape, each solver's mean makespan, gap and seconds.

        A gap is taken to `best`, the least makespan of all runs; `bound` is the best one proved.
        """
        runs = self._of("solvers")
        shapes = runs.groupby("shape")
        table = shapes.agg(bound=("lower_bound", "max"), best=("makespan", "min"))
        table.insert(0, "notation", [SHAPES[name].notation for name in table.index])
        for solver in SOLVERS:
            own = runs[runs["solver"] == solver].groupby("shape")
            table[solver] = own["makespan"].mean()
            table[f"{solver}_gap"] = table[solver] / table["best"] - 1
            table[f"{solver}_seconds"] = own["seconds"].mean()
        exact = runs[runs["solver"] == "milp"].set_index("shape")
        table["milp_proved"] = exact["makespan"] == exact["lower_bound"]
        table["milp_improved"] = exact["makespan"] < exact["start"]
        return table.loc[[name for name in SHAPES if name in table.index]].reset_index()

    @cached_property
    def policies(self) -> pd.DataFrame:
        """Each policy's mean makespan, idle time of a machine and waiting time of a part."""
        means = self._of("policies").groupby("policy")[list(MEASURES)].mean()
        return means.loc[list(POLICIES)].reset_index()

    @cached_property
    def savings(self) -> pd.DataFrame:
        """What the dynamic policy saves against each static one, paired by instance.

        `low` and `high` are the ends of a 95% confidence interval, and `share` is of the static
        mean. With optimal plans, the makespan's `share` would lie from `at_least` to `at_most`.
        """
        rows = []
        for measure in MEASURES:
            values = self._of("policies").pivot(index="shape", columns="policy", values=measure)
            for policy in POLICIES[:-1]:
                saved, base = values[policy] - values["dynamic"], values[policy].mean()
                mean, low, high = interval(saved.to_numpy())
                share = mean / base if base else 0.0
                rows.append((measure, policy, mean, low, high, share, int((saved > 0).sum())))
        names = ["measure", "against", "saved", "low", "high", "share", "instances_better"]
        table = pd.DataFrame(rows, columns=names)
        return table.merge(self._proven_savings(), how="left", on=["measure", "against"])

    def _proven_savings(self) -> pd.DataFrame:
        """Each optimum lies between its lower bound and the makespan found, whatever the search."""
        runs = self._of("policies").pivot(index="shape", columns="policy")
        found, bound = runs["makespan"], runs["lower_bound"]
        rows = []
        for policy in POLICIES[:-1]:
            least_static = bound[policy].clip(lower=found["dynamic"]).sum()
            at_least = 1 - found["dynamic"].sum() / least_static
            at_most = 1 - bound["dynamic"].sum() / found[policy].sum()
            rows.append(("makespan", policy, at_least, at_most))
        return pd.DataFrame(rows, columns=["measure", "against", "at_least", "at_most"])

    @cached_property
    def leads(self) -> pd.DataFrame:
        """The dynamic policy's lead over part movement, by tool travel time and shape.

        A plan that moves no tool is valid under part movement, whichever search found it. It counts
        for both policies, so that the dynamic policy gains nothing from its longer search.
        """
        runs = self._of("travel")
        static = runs[runs["tool_moves"] == 0].groupby("shape")["makespan"].min()
        dynamic = runs[runs["policy"] == "dynamic"]
        makespans = dynamic.pivot(index="tool_travel", columns="shape", values="makespan")
        return (1 - makespans / static).clip(lower=0)

    @cached_property
    def travel(self) -> pd.DataFrame:
        """The mean, least and greatest lead at each tool travel time."""
        leads = self.leads
        columns = {"lead": leads.mean(axis=1), "least": leads.min(axis=1)}
        return pd.DataFrame(columns | {"greatest": leads.max(axis=1)}).reset_index()

    @property
    def break_even(self) -> BreakEven | None:
        """Where the mean lead first falls below 1%, or None if it never does."""
        points = list(zip(self.travel["tool_travel"], self.travel["lead"], strict=True))
        for (after, was), (before, lead) in zip([points[0], *points], points, strict=False):
            if lead < SMALL_LEAD:
                share = (was - SMALL_LEAD) / (was - lead) if was >= SMALL_LEAD else 0
                return BreakEven(after, after + share * (before - after), before)
        return None

    def facts(self) -> dict[str, object]:
        counts = {"shapes": len(self.table4), "searches": len(self.rows)}
        return {**counts, "verified": self.verified, "seed": self.seed, "method": self.method}

    def _of(self, experiment: str) -> pd.DataFrame:
        return self.runs[self.runs["experiment"] == experiment]

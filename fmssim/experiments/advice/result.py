"""What `advise` found."""

from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from fmssim import __version__
from fmssim.analysis import Bottleneck
from fmssim.experiments.result import Result
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.summary import Summarized
from fmssim.model.ticks import Number

SMALL_GAIN = (
    0.02  # a fleet or a magazine is large enough if more would gain less than this fraction
)
MAX_POINTS = 30  # on the curve of the objective value against the money spent


class ToolTrials(NamedTuple):
    """How many tools were tested.

    `tools` counts those with limited copies. `alone` counts the tools, and `sets` the sets of
    tools, that were tested with one more copy. `gain_of_all` is the gain from one more copy of
    every tool. `spare` counts the tools that have several copies or are unused, and `removed` those
    of them that were tested with one copy fewer.
    """

    tools: int
    alone: int
    sets: int
    gain_of_all: float | None
    verdict_of_all: str | None
    spare: int
    removed: int


class BasketTrials(NamedTuple):
    """How many `baskets` are within the budget, and how many were `searched` or `ruled_out`.

    `baskets` is None if there are too many to count. `worse_on_average` counts those that the curve
    omits because of their replications. `shared` has the purchases that the best basket and all
    tied baskets have in common.
    """

    baskets: int | None
    searched: int
    ruled_out: int
    worse_on_average: int
    shared: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Summarized):
    """The findings of `advise`. Objective values are for the best plan found, at nominal times.

    Attributes:
        scenario: The scenario that the advice is for.
        plan: The best plan for the cell as it is.
        makespan: The makespan of that plan.
        value: Its objective value.
        noise: The mean variation between the seeds of one setting.
        bottleneck: The resource that accounts for the largest part of the critical path.
        sentences: The findings in words, by topic.
        assumptions: The cost of each assumption, in steps from the ideal cell to the scenario.
        additions: What could be added, ranked by improvement, or with prices by improvement per
            unit of money.
        first_choices: The best addition if its improvement is clear, and all that are
            tied with it.
        removals: What could be removed, ranked by cost.
        fleets: Every fleet size tried, with the fraction that unlimited fleets would improve on it.
        smallest_fleets: The smallest sufficient fleets. Empty if no size tried was sufficient.
        slots: The same as `fleets` for magazine sizes, if slots matter.
        smallest_slots: The smallest sufficient magazine.
        fewest_slots: The magazine size below which some operation has no kit that fits.
        tool_trials: The trials of tool copies, if tools were shortlisted.
        baskets: With a budget, the best set of purchases for each amount. The assumptions, removals
            and sizes are then empty.
        basket_results: The verified result of each set of purchases.
        tied_baskets: The sets of purchases that are tied with the last one.
    """

    scenario: Scenario
    plan: Plan
    makespan: Number
    value: Number
    noise: float
    bottleneck: Bottleneck
    assumptions: pd.DataFrame
    additions: pd.DataFrame
    removals: pd.DataFrame
    fleets: pd.DataFrame
    smallest_fleets: dict[str, int]
    seed: int
    method: str
    sentences: dict[str, list[str]]
    command: str = ""
    version: str = __version__
    slots: pd.DataFrame = field(default_factory=pd.DataFrame)
    smallest_slots: int | None = None
    fewest_slots: int | None = None
    tool_trials: ToolTrials | None = None
    first_choices: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    budget: float | None = None
    baskets: pd.DataFrame = field(default_factory=pd.DataFrame)
    tied_baskets: pd.DataFrame = field(default_factory=pd.DataFrame)
    basket_results: tuple[Result, ...] = ()
    basket_trials: BasketTrials | None = None

    @property
    def objective(self) -> str:
        return self.scenario.settings.objective

    @property
    def critical_path(self) -> pd.DataFrame:
        """Each resource's share of the best plan's critical path."""
        return pd.DataFrame(self.bottleneck.makeup, columns=["kind", "name", "time", "share"])

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        names = ["assumptions", "critical_path", "additions", "removals", "fleets"]
        names += [] if self.slots.empty else ["slots"]
        names += [] if self.budget is None else ["baskets", "tied_baskets"]
        return {name: getattr(self, name) for name in names}

    def facts(self) -> dict[str, object]:
        return {topic: " ".join(lines) for topic, lines in self.sentences.items()}

    def __str__(self) -> str:
        return "\n\n".join("\n".join(lines) for lines in self.sentences.values())

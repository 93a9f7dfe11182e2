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

SMALL_GAIN = 0.02  # a fleet or a magazine is large enough once more gains less than this share
MAX_POINTS = 30  # of the curve of money against the objective


class ToolTrials(NamedTuple):
    """Of the `tools` with limited copies, so many got one more `alone`, and so many `sets` did.

    `gain_of_all` is that of one more copy of each. Of the `spare` tools, which have several copies
    or no use, so many were `removed` in some trial.
    """

    tools: int
    alone: int
    sets: int
    gain_of_all: float | None
    verdict_of_all: str | None
    spare: int
    removed: int


class BasketTrials(NamedTuple):
    """Of the `baskets` within the budget, so many were `searched`, and so many `ruled_out`.

    `baskets` is None if they are too many to count. The curve leaves out so many that are
    `worse_on_average`. `shared` is what the best basket and all its ties have in common.
    """

    baskets: int | None
    searched: int
    ruled_out: int
    worse_on_average: int
    shared: str | None


@dataclass(frozen=True, eq=False, repr=False)
class Advice(Summarized):
    """Values are of the objective, at nominal times, for the best plan found.

    `assumptions` leads from the paper's ideal to the scenario. `additions` are ranked by gain, and
    `removals` by cost. `fleets` has every size that was tried, with the share that unlimited
    fleets would gain on it; `smallest_fleets` is empty if no size tried was enough. `noise` is the
    mean spread between the seeds of one setting. `sentences` has the findings in words, by topic.

    Where slots matter, `slots` and `smallest_slots` say the same of magazines, and no kit of some
    operation fits into less than `fewest_slots`. `tool_trials` is there if tools were shortlisted.

    With prices, `additions` are ranked by gain for the price. `first_choices` has the first of them
    if its gain is clear, and all that cannot be told apart from it. With a `budget`, `baskets` has
    the points of the curve, `basket_results` the verified run of each, and `tied_baskets` those
    that cannot be told apart from the last; the assumptions, removals and sizes are then empty.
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

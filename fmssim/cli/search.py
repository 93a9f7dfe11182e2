"""The search that `run` and `solve` share: its options, and how to repeat it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fmssim.cli import options

if TYPE_CHECKING:
    from fmssim.model.plan import Search
    from fmssim.model.scenario import Scenario

EXACT_SOLVERS = ("cpsat", "milp")


@dataclass(frozen=True)
class SearchOptions:
    """Named as the arguments of `run` are."""

    solver: str
    parameters: dict[str, object]
    time_limit: float | None
    iterations: int | None
    seed: int
    seeds: int
    start: Path | None
    assume_ideal: bool
    workers: int | None

    def keywords(self, scenario: "Scenario") -> dict[str, Any]:
        """The arguments for a search, with the plan to start from read in."""
        from fmssim import formats

        return vars(self) | {"start": self.start and formats.load_plan(self.start, scenario)}

    def files(self) -> list[Path]:
        return [self.start] if self.start else []

    def repeating(self, found: "Search") -> dict[str, object]:
        """The options that find the same plan again. An exact solver counts no iterations."""
        counted = {"time_limit": None, "iterations": found.iterations}
        limits = {} if self.solver in EXACT_SOLVERS else counted
        return {"solver": self.solver, "seed": found.seed, "seeds": None, **limits}


search_options = options.gathered(
    "search",
    SearchOptions,
    options.solver_option,
    options.parameter_option,
    options.time_limit_option,
    options.iterations_option,
    options.seed_option,
    options.seeds_option,
    click.option(
        "--start",
        type=options.PATH,
        metavar="PLAN",
        help="Search on from this plan, and give none that is worse.",
    ),
    click.option("--assume-ideal", is_flag=True, help="Plan under the paper's assumptions."),
    options.workers_option,
)

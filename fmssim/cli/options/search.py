"""The search options that `run` and `solve` share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fmssim.cli.options import shared
from fmssim.cli.options.declaring import PATH, option_group
from fmssim.cli.streams import warn_all

if TYPE_CHECKING:
    from fmssim.model.plan import Search
    from fmssim.model.scenario import Scenario

EXACT_SOLVERS = ("cpsat", "milp")


@dataclass(frozen=True)
class SearchOptions:
    """The fields have the names of the arguments of `fmssim.run`."""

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
        """The arguments for a search, with the start plan loaded and its warnings printed."""
        from fmssim import formats

        start = formats.load_plan(self.start, scenario) if self.start else None
        warn_all(start.warnings if start else ())
        return vars(self) | {"start": start}

    def files(self) -> list[Path]:
        return [self.start] if self.start else []

    def repeat_options(self, found: "Search") -> dict[str, object]:
        """The options that find the same plan again. An exact solver counts no iterations."""
        counted = {"time_limit": None, "iterations": found.iterations}
        limits = {} if self.solver in EXACT_SOLVERS else counted
        return {"solver": self.solver, "seed": found.seed, "seeds": None, **limits}


search_options = option_group(
    "search",
    SearchOptions,
    shared.solver_option,
    shared.parameter_option,
    shared.time_limit_option,
    shared.iterations_option,
    shared.seed_option,
    shared.seeds_option,
    click.option(
        "--start",
        type=PATH,
        metavar="PLAN",
        help="Start the search from this plan file. The result is never worse than that plan.",
    ),
    click.option(
        "--assume-ideal",
        is_flag=True,
        help="Plan under the assumptions of Jahromi et al., such as zero travel and setup times.",
    ),
    shared.workers_option,
)

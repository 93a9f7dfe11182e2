"""The search that `run` and `solve` share: its options, and the words that repeat it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fmssim.cli import options

if TYPE_CHECKING:
    from fmssim.model.plan import Search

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

    def keywords(self) -> dict[str, Any]:
        """The arguments for a search, with the plan to start from read in."""
        from fmssim import formats

        return vars(self) | {"start": self.start and formats.load_plan(self.start)}

    def files(self) -> list[Path]:
        return [self.start] if self.start else []

    def arguments(self, found: "Search") -> list[str]:
        """The words that find the same plan again. An exact solver has only its own limits."""
        exact = self.solver in EXACT_SOLVERS
        values = {
            "--solver": self.solver,
            "--time-limit": self.time_limit if exact else None,
            "--iterations": self.iterations if exact else found.iterations,
            "--seed": found.seed,
            "--start": self.start,
        }
        words = [str(word) for pair in values.items() if pair[1] is not None for word in pair]
        for name, value in self.parameters.items():
            words += ["--parameter", f"{name}={value}"]
        return words + (["--assume-ideal"] if self.assume_ideal else [])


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

"""What `run` and `simulate` share: how often to simulate, and where the result goes."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fmssim.cli import options, status
from fmssim.cli.repeat import typed_command
from fmssim.cli.streams import answer_console, note, print_json, warn

if TYPE_CHECKING:
    from fmssim.experiments.result import Result
    from fmssim.model.scenario import Scenario


@dataclass(frozen=True)
class Delivery:
    replications: int | None
    cluster: str | None
    out: Path | None
    chart_format: str
    as_json: bool

    def prepare(self, scenario: "Scenario", inputs: list[Path], searched: bool) -> None:
        """Find out now, rather than after the search, what would spoil the result."""
        if self.out:
            from fmssim.report.saving.result import result_output

            result_output(self.out, self.chart_format, searched, inputs).check()
        if self.replications and not scenario.is_stochastic:
            warn("the scenario has no [variation] or [breakdowns], so all replications are equal")

    def hand_over(self, result: "Result", **repeating: object) -> None:
        """Show and save the result with the options that repeat it. Exit 1 if it breaks a rule."""
        done = result.replications.count if result.replications else 0
        if done < (self.replications or 0):
            warn(f"interrupted after {done:,} of {self.replications:,} replications")
        result = replace(result, command=typed_command(replications=done or None, **repeating))
        try:
            self._show(result)
        finally:
            self._save(result)  # also if the pipe is closed
        if not result.verified:
            click.get_current_context().exit(status.NO_VALID_SCHEDULE)

    def _show(self, result: "Result") -> None:
        from fmssim.experiments.saving import result_to_data
        from fmssim.report.summary import print_result

        if self.as_json:
            print_json(result_to_data(result))
            return
        with answer_console() as console:
            print_result(result, console)

    def _save(self, result: "Result") -> None:
        if self.out:
            from fmssim.report.saving.result import save_result

            save_result(result, self.out, self.chart_format)
            note(f"Saved in {self.out}. Open {self.out / 'report.html'} for the report.")


delivery_options = options.gathered(
    "delivery",
    Delivery,
    options.replications_option,
    options.cluster_option,
    options.out_option,
    options.chart_format_option,
    options.json_option,
)

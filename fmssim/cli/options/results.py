"""The options that `run` and `simulate` share: how often to simulate, and where the result goes."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fmssim.cli import status
from fmssim.cli.command_line import recorded_command
from fmssim.cli.options import shared
from fmssim.cli.options.declaring import option_group
from fmssim.cli.presenter import Presenter
from fmssim.cli.streams import warn

if TYPE_CHECKING:
    from fmssim.experiments.result import Result
    from fmssim.model.scenario import Scenario


@dataclass(frozen=True)
class ResultOptions:
    replications: int | None
    cluster: str | None
    out: Path | None
    chart_format: str
    as_json: bool

    def check(
        self, scenario: "Scenario", inputs: list[Path], searched: bool, replanned: bool = False
    ) -> None:
        """Reject an unusable folder, and warn of identical replications, before the search."""
        if self.out:
            from fmssim.model.scenario.features import TOOLING_FEATURES, Feature
            from fmssim.report.saving.result import result_output

            tooling = bool(scenario.features & TOOLING_FEATURES)
            hours = Feature.OPERATOR_HOURS in scenario.features
            orders = bool(scenario.settings.orders)
            result_output(
                self.out, self.chart_format, searched, inputs, tooling, hours, orders, replanned
            ).check()
        if self.replications and not scenario.is_stochastic:
            warn("the scenario has no [variation] or [breakdowns], so all replications are equal")

    def finish(self, result: "Result", **repeat_options: object) -> None:
        """Print and save the result and the options that repeat it. Exit 1 if it is invalid."""
        from fmssim.experiments.saving import result_to_data
        from fmssim.report.text.result import print_result

        done = result.replications.count if result.replications else 0
        if done < (self.replications or 0):
            warn(f"interrupted after {done:,} of {self.replications:,} replications")
        result = replace(
            result, command=recorded_command(replications=done or None, **repeat_options)
        )
        presenter = Presenter(result_to_data, print_result, _save, "report.html")
        presenter.print_and_save(result, self.out, self.chart_format, self.as_json)
        if not result.verified:
            click.get_current_context().exit(status.NO_VALID_SCHEDULE)


def _save(result: "Result", folder: Path, chart_format: str) -> None:
    """Imports matplotlib, which a run without `--out` does not need."""
    from fmssim.report.saving.result import save_result

    save_result(result, folder, chart_format)


result_options = option_group(
    "results",
    ResultOptions,
    shared.replications_option,
    shared.cluster_option,
    shared.out_option,
    shared.chart_format_option,
    shared.json_option,
)

"""`fmssim study`: the paper's experiment."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fmssim.cli import options, status
from fmssim.cli.command_line import recorded_command
from fmssim.cli.presenter import Presenter
from fmssim.cli.progress import counting_bar
from fmssim.cli.streams import note


@click.command(
    epilog=options.example(
        "fmssim study --quick",
        "fmssim study --seeds 10 --time-limit 10 --exact-time-limit 600 --out long",
    )
)
@click.option("--quick", is_flag=True, help="Shorter searches: about two minutes on two cores.")
@click.option(
    "--only",
    multiple=True,
    metavar="PATTERN",
    help="Study the shapes whose names match, such as small* or large08. Repeatable.",
)
@options.time_limit_option
@options.iterations_option
@click.option(
    "--exact-time-limit",
    type=click.FloatRange(min=0, max=1e9, min_open=True),
    metavar="SECONDS",
    help="Time for each branch and bound.  [default: 20, or 3 with --quick]",
)
@options.seed_option
@click.option(
    "--seeds",
    type=click.IntRange(min=1),
    metavar="N",
    help="Run each EA with N seeds, counted up from --seed.  [default: 5, or 3 with --quick]",
)
@options.workers_option
@options.cluster_option
@click.option(
    "--out",
    type=options.PATH,
    metavar="FOLDER",
    default="fmssim-study",
    show_default=True,
    help="Write the results here.",
)
@options.chart_format_option
@options.json_option
def study(out: Path, chart_format: str, as_json: bool, **settings: Any) -> None:
    """Repeat the paper's experiment, and compare the three policies.

    It takes about eight minutes on two cores. --time-limit and --iterations are for each memetic
    search, which gets 1.5 s, or 0.5 s with --quick. After a kill, the same command does only what
    is missing.
    """
    from fmssim.experiments.study import run
    from fmssim.report.saving.study import PAGE, save_study, study_output, study_to_data
    from fmssim.report.text.study import print_study

    study_output(out, chart_format).check()
    with counting_bar("Studying") as show:
        result = run.study(journal=out, progress=show, notify=note, **settings)
    result = replace(result, command=recorded_command())
    presenter = Presenter(study_to_data, print_study, save_study, PAGE)
    presenter.print_and_save(result, out, chart_format, as_json)
    if not result.verified:
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)

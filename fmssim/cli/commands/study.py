"""`fmssim study`: the paper's experiment."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fmssim.cli import options, status
from fmssim.cli.command_line import recorded_command
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.presenter import Presenter
from fmssim.cli.progress import counting_bar
from fmssim.cli.streams import note


@click.command(
    cls=SectionedCommand,
    epilog=options.example(
        "fmssim study --quick",
        "fmssim study --seeds 10 --time-limit 10 --exact-time-limit 600 --out long",
    ),
)
@click.option(
    "--quick",
    is_flag=True,
    help="Use fewer seeds and shorter searches. This takes about three minutes on two cores.",
)
@click.option(
    "--only",
    multiple=True,
    metavar="PATTERN",
    help="Run only the instances whose names match, such as small* or large08. Can be repeated.  "
    "[default: all]",
)
@options.time_limit("1.5, or 0.5 with --quick", "memetic search")
@options.iterations_option
@click.option(
    "--exact-time-limit",
    type=click.FloatRange(min=0, max=1e9, min_open=True),
    metavar="SECONDS",
    help="Time limit for each run of branch and bound, and for each allocation of tools or parts "
    "to machines.  [default: 20, or 3 with --quick]",
)
@options.seed_option
@click.option(
    "--seeds",
    type=click.IntRange(min=1),
    metavar="N",
    help="Repeat each evolutionary search with N consecutive seeds, starting at --seed.  "
    "[default: 5, or 3 with --quick]",
)
@options.workers_option
@options.cluster_option
@click.option(
    "--out",
    type=options.PATH,
    metavar="FOLDER",
    default="fmssim-study",
    show_default=True,
    help="Write the results into this folder.",
)
@options.chart_format_option
@options.json_option
def study(out: Path, chart_format: str, as_json: bool, **settings: Any) -> None:
    """Repeat the experiment of Jahromi et al. (2016).

    The study compares the solvers and the three movement policies on random instances of the
    paper's sizes. It takes about twelve minutes on two cores. If the command is interrupted, run it
    again: it skips the work that is already done.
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

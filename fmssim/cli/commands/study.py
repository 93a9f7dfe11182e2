"""`fmssim study`: the paper's experiment."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fmssim.cli import options, status
from fmssim.cli.progress import counting_bar
from fmssim.cli.repeat import typed_command
from fmssim.cli.streams import answer_console, note, print_json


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
    """Redo the paper's experiment, and compare the three policies.

    It takes about eight minutes on two cores. --time-limit and --iterations are for each memetic
    search, which gets 1.5 s, or 0.5 s with --quick. After a kill, the same command does only what
    is missing.
    """
    from fmssim.experiments.study import run
    from fmssim.report.saving.study import save_study, study_output, study_to_data
    from fmssim.report.study import print_study

    study_output(out, chart_format).check()
    with counting_bar("Studying") as show:
        result = run.study(journal=out, progress=show, notify=note, **settings)
    result = replace(result, command=typed_command())
    save_study(result, out, chart_format)
    note(f"Saved in {out}. Open {out / 'study.html'} for the report.")
    if as_json:
        print_json(study_to_data(result))
    else:
        with answer_console() as console:
            print_study(result, console)
    if not result.verified:
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)

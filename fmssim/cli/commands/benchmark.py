"""`fmssim benchmark`: gaps to the best known values."""

from pathlib import Path
from typing import Any

import click

from fmssim.cli import options, status
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.progress import counting_bar
from fmssim.cli.streams import note, print_json, stdout_console

DEFAULT_RECORDS = Path("fmssim-records")  # where records go without --out, so that none is lost


@click.command(
    cls=SectionedCommand,
    epilog=options.example(
        "fmssim benchmark brandimarte --seeds 3 --out gaps",
        'fmssim benchmark table4 --only "small*" --time-limit 1 --stop-at-lower',
    ),
)
@click.argument("folder", type=options.PATH)
@click.option(
    "--only",
    multiple=True,
    metavar="PATTERN",
    help="Run only the instances whose names match, such as mk0*. Can be repeated.  [default: all]",
)
@options.format_option
@options.solver_option
@options.parameter_option
@options.time_limit_option
@options.iterations_option
@click.option(
    "--stop-at-lower",
    is_flag=True,
    help="Stop a search when it reaches the lower bound in bounds.csv.",
)
@options.seed_option
@options.seeds_option
@options.workers_option
@click.option(
    "--parallel",
    is_flag=True,
    help="Run several instances at once, each on one core. By default they run one at a time, "
    "each on all cores.",
)
@options.cluster_option
@options.out_option
@options.json_option
def benchmark(folder: Path, out: Path | None, as_json: bool, **settings: Any) -> None:
    """Measure the gap to the best known values on benchmarks.

    FOLDER contains the instances and a bounds.csv with the columns instance, file, lower and upper.
    Every result is simulated and verified. With --out, a repeated command skips the runs that are
    already done.

    A plan that beats a best known value is always saved: without --out, in fmssim-records.
    """
    from fmssim.experiments.benchmark import run
    from fmssim.formats import FORMAT
    from fmssim.report.text.benchmark import print_benchmark

    records = out / run.RECORDS_FOLDER if out else DEFAULT_RECORDS
    with counting_bar("Benchmarking") as show:
        result = run.benchmark(
            folder, out=out, records=records, progress=show, notify=note, **settings
        )
    if out:
        note(f"The runs are in {out / run.TABLE_FILE}.")
    if result.records:
        note(f"The plans and schedules that beat the best known values are in {records}.")
    if as_json:
        print_json({"format": FORMAT, "mean_gap": result.mean_gap, "rows": result.rows})
    else:
        with stdout_console() as console:
            print_benchmark(result, console)
    if result.failures:
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)

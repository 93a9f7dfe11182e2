"""`fmssim report`."""

from pathlib import Path

import click

from fmssim.cli import status
from fmssim.cli.options import CHART_FORMATS, PATH, example
from fmssim.cli.streams import print_line, warn


@click.command(
    epilog=example("fmssim report results", "fmssim report results/result.json --chart-format pdf")
)
@click.argument("saved", type=PATH, metavar="RESULT")
@click.option(
    "--out",
    type=PATH,
    metavar="FOLDER",
    help="Write the reports into this folder.  [default: the folder of RESULT]",
)
@click.option(
    "--chart-format",
    type=click.Choice(CHART_FORMATS),
    help="Also write the charts, as this file type.  [default: no chart files]",
)
def report(saved: Path, out: Path | None, chart_format: str | None) -> None:
    """Rebuild the reports from a saved result.

    RESULT is a result.json, or the folder that contains it. The command verifies its schedule
    again, and writes report.html, report.xlsx and dispatch.html.
    """
    from fmssim.experiments.saving import load_result, result_file
    from fmssim.report.saving.result import save_reports

    result = load_result(saved)
    for file in save_reports(result, result_file(saved), out, chart_format):
        print_line(str(file))
    if not result.verified:
        warn(f"the schedule violates a constraint: {result.violations[0]}")
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)

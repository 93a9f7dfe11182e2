"""`fmssim init`."""

from pathlib import Path

import click

from fmssim.cli.command_line import shell_line
from fmssim.cli.options import PATH, example
from fmssim.cli.streams import note, print_line


@click.command(epilog=example("fmssim init cell", "fmssim init cell --xlsx"))
@click.argument("folder", type=PATH, default=".")
@click.option(
    "--xlsx",
    is_flag=True,
    help="Write the starter scenario's tables and settings as one Excel workbook instead of CSV "
    "files.",
)
def init(folder: Path, xlsx: bool) -> None:
    """Write a commented starter scenario and the examples.

    The files go into FOLDER, by default the current folder. Existing files are never replaced.
    """
    from fmssim import formats

    for file in formats.init(folder, xlsx=xlsx):
        print_line(str(file))
    first = folder / ("routing.xlsx" if xlsx else "scenario.toml")
    note(f"Next: {shell_line(['fmssim', 'run', str(first)])}")

"""`fmssim generate`."""

import sys
from pathlib import Path

import click

from fmssim.cli.options import PATH, count_from, example, seed_option
from fmssim.cli.streams import note


@click.command(
    epilog=example(
        'fmssim generate "p(3)o(5,2,3)m(3)l(5)" --save small.csv',
        'fmssim generate "p(500)o(10)m(40)l(60)" --options 6 --save large.csv',
    )
)
@click.argument("shape")
@click.option(
    "--options",
    type=count_from(1),
    metavar="N",
    help="The number of machine and tool alternatives for each operation.  [default: every pair "
    "of a machine and a tool]",
)
@click.option(
    "--times",
    type=(int, int),
    metavar="LOW HIGH",
    help="The range of the processing times, in whole time units.  [default: 10 20]",
)
@seed_option
@click.option(
    "--save",
    type=PATH,
    metavar="FILE",
    help="Write the instance to this .csv, .xlsx or .toml file.  [default: print it as CSV]",
)
def generate(
    shape: str, options: int | None, times: tuple[int, int] | None, seed: int, save: Path | None
) -> None:
    """Generate a random instance, as in Jahromi et al. (2016).

    SHAPE gives the numbers of parts (p), operations per part (o), machines (m) and tools (l), as in
    "p(3)o(5,2,3)m(3)l(5)". A number may be a range, as in o(2-6). A number that you omit is drawn
    at random as in the paper, and the shape "random" draws all of them.
    """
    from fmssim import formats
    from fmssim.formats.routing.generation import TIMES
    from fmssim.report.saving.single_files import save_scenario_file

    scenario = formats.generate(shape, seed=seed, options=options, times=times or TIMES)
    if save:
        save_scenario_file(scenario, save)
    else:
        routing = scenario.routing.to_frame().astype({"time": int})
        routing.to_csv(sys.stdout, index=False, lineterminator="\n")
        sys.stdout.flush()
    note(f"Generated {scenario.name}" + (f" as {save}." if save else "."))

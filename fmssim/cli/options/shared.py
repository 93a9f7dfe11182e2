"""The single options that several commands have."""

import math

import click

from fmssim.cli.options.declaring import PATH, count_from, name_value_pairs

SOLVERS = ("memetic", "ea", "rule", "cpsat", "milp")
CHART_FORMATS = ("png", "svg", "pdf")
WANTS_JSON = "fmssim.json"


def _parameters(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, object]:
    return {
        name: _parameter_value(text)
        for name, text in name_value_pairs(context, option, texts).items()
    }


def _parameter_value(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)


def _seconds(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise click.BadParameter(f"{seconds:g} is not a valid time limit; give seconds above 0")
    return seconds


def _remember_json(context: click.Context, _: click.Parameter, wanted: bool) -> bool:
    context.meta[WANTS_JSON] = wanted
    return wanted


format_option = click.option(
    "--format",
    metavar="NAME",
    help="A benchmark file's format: jsp, fjsp, fjssp-w, transport, fjsp-sdst, taillard, "
    "taillard-flow or flow-shop.",
)
solver_option = click.option(
    "--solver",
    type=click.Choice(SOLVERS),
    metavar="NAME",
    default="memetic",
    show_default=True,
    help="memetic, ea (the paper's), rule (instant), cpsat or milp (exact).",
)
parameter_option = click.option(
    "--parameter",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_parameters,
    help="Set a parameter of the solver, such as population=200. Repeatable.",
)
time_limit_option = click.option(
    "--time-limit",
    type=float,
    metavar="SECONDS",
    callback=_seconds,
    help="Time for each search, not counting compilation.",
)
iterations_option = click.option(
    "--iterations",
    type=count_from(0),
    metavar="N",
    help="Stop each search after N iterations. Removes the default time limit.",
)
seed_option = click.option(
    "--seed",
    type=count_from(0),
    metavar="N",
    default=1,
    show_default=True,
    help="The seed of all random numbers.",
)
seeds_option = click.option(
    "--seeds",
    type=count_from(1),
    metavar="N",
    default=1,
    show_default=True,
    help="Search with N seeds, counted up from --seed.",
)
workers_option = click.option(
    "--workers", type=count_from(1), metavar="N", help="Cores to use.  [default: all]"
)
cluster_option = click.option(
    "--cluster", metavar="ADDRESS", help="Spread the runs over a dask.distributed scheduler."
)
replications_option = click.option(
    "--replications",
    type=count_from(2),
    metavar="N",
    help="Simulate N times with new random numbers, and give 95% intervals.",
)
out_option = click.option("--out", type=PATH, metavar="FOLDER", help="Write the results here.")
chart_format_option = click.option(
    "--chart-format",
    type=click.Choice(CHART_FORMATS),
    default="png",
    show_default=True,
    help="The file type of the charts.",
)
json_option = click.option(
    "--json",
    "as_json",
    is_flag=True,
    callback=_remember_json,
    help="Print one JSON object and nothing else.",
)

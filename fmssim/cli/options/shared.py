"""The single options that several commands have."""

import math

import click

from fmssim.cli.options.declaring import PATH, Decorator, count_from, name_value_pairs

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
        raise click.BadParameter(
            f"{seconds:g} is not a valid time limit; give a positive number of seconds"
        )
    return seconds


def _remember_json(context: click.Context, _: click.Parameter, wanted: bool) -> bool:
    context.meta[WANTS_JSON] = wanted
    return wanted


def time_limit(default: str, search: str = "search") -> Decorator:
    """The option `--time-limit`, whose default depends on the command."""
    return click.option(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        callback=_seconds,
        help=f"Time limit for each {search}, not counting compilation.  [default: {default}]",
    )


def replications(default: str) -> Decorator:
    """The option `--replications`, whose default depends on the command."""
    return click.option(
        "--replications",
        type=count_from(2),
        metavar="N",
        help="Simulate N times (2 or more) with different random numbers, and report 95% "
        f"confidence intervals.  [default: {default}]",
    )


format_option = click.option(
    "--format",
    metavar="NAME",
    help="The format of a benchmark file: jsp, fjsp, fjssp-w, transport, fjsp-sdst, taillard, "
    "taillard-flow or flow-shop.",
)
solver_option = click.option(
    "--solver",
    type=click.Choice(SOLVERS),
    metavar="NAME",
    default="memetic",
    show_default=True,
    help="The solver: memetic (evolutionary algorithm with local search), ea (the evolutionary "
    "algorithm of Jahromi et al.), rule (dispatching rules), or the exact solvers cpsat and "
    "milp.",
)
parameter_option = click.option(
    "--parameter",
    "parameters",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_parameters,
    help="Set a solver parameter, such as population=200 for ea. Can be repeated.",
)
time_limit_option = time_limit("10")
iterations_option = click.option(
    "--iterations",
    type=count_from(0),
    metavar="N",
    help="Stop each search after N iterations. This removes the default time limit.  [default: no "
    "limit]",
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
    help="Repeat each search with N consecutive seeds, starting at --seed.",
)
workers_option = click.option(
    "--workers",
    type=count_from(1),
    metavar="N",
    help="The number of CPU cores to use.  [default: all]",
)
cluster_option = click.option(
    "--cluster",
    metavar="ADDRESS",
    help="Distribute the runs through the dask.distributed scheduler at this address.  [default: "
    "run locally]",
)
replications_option = replications("one simulation")
out_option = click.option(
    "--out",
    type=PATH,
    metavar="FOLDER",
    help="Write the results into this folder.  [default: only print them]",
)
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
    help="Print the result as one JSON object instead of text.",
)

"""The options that commands share, so that each means the same everywhere.

Help must answer at once, so command modules import only click and this package at the top, and
all else inside the command.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any, cast

import click

from fmssim.cli.source import Source

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

SOLVERS = ("memetic", "ea", "rule", "cpsat", "milp")
CHART_FORMATS = ("png", "svg", "pdf")
WANTS_JSON = "fmssim.json"
PATH = click.Path(path_type=Path, readable=False)


def count_from(least: int) -> Callable[[str], int]:
    """The type of a whole number of at least `least`."""

    def count(text: str) -> int:
        if not str(text).isdecimal() or int(text) < least:
            raise ValueError(f"'{text}' is not allowed; give a whole number of {least} or more")
        return int(text)

    return count


def example(*lines: str) -> str:
    """A command's epilog. The backspace keeps click from rewrapping the lines."""
    heading = "Examples:" if len(lines) > 1 else "Example:"
    return "\n".join(["\b", heading, *(f"  {line}" for line in lines)])


def gathered(name: str, record: type, *decorators: Decorator) -> Decorator:
    """Options that reach the command as one dataclass, whose fields have their names."""

    def gather(command: Command) -> Command:
        @functools.wraps(command)
        def call(**given: Any) -> Any:
            group = record(*(given.pop(field.name) for field in fields(record)))
            return command(**{name: group}, **given)

        return functools.reduce(lambda c, add: add(c), reversed(decorators), cast(Command, call))

    return gather


def _pairs(_: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    """The callback of a repeatable option of the form NAME=VALUE."""
    found = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not (equals and name.strip()):
            raise click.BadParameter(f"'{text}' does not have the form {option.metavar}")
        found[name.strip()] = value.strip()
    return found


def _parameters(
    context: click.Context, option: click.Parameter, texts: tuple[str, ...]
) -> dict[str, object]:
    return {name: _typed(text) for name, text in _pairs(context, option, texts).items()}


def _typed(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(text.lower(), text)


def _seconds(_: click.Context, __: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise click.BadParameter(f"{seconds:g} is no time to search; give seconds above 0")
    return seconds


def _remember_json(context: click.Context, _: click.Parameter, wanted: bool) -> bool:
    context.meta[WANTS_JSON] = wanted
    return wanted


format_option = click.option(
    "--format", metavar="NAME", help="A benchmark file's format: jsp, fjsp, fjssp-w or transport."
)
scenario_options = gathered(
    "source",
    Source,
    click.argument("path", type=PATH, metavar="SCENARIO"),
    click.option(
        "--set",
        "settings",
        multiple=True,
        metavar="KEY=VALUE",
        help="Change a scenario key, such as setup.tool_change=2. Repeatable.",
    ),
    click.option("--travel", metavar="TIME|FILE", help="Sets transport.travel."),
    click.option(
        "--part-agvs", metavar="N", help="Sets transport.part_agvs: a number or unlimited."
    ),
    click.option(
        "--tool-agvs", metavar="N", help="Sets transport.tool_agvs: a number or unlimited."
    ),
    click.option(
        "--policy",
        type=click.Choice(["dynamic", "part-movement", "tool-movement"]),
        metavar="NAME",
        help="Sets policy: dynamic, part-movement or tool-movement.",
    ),
    format_option,
    click.option("--sheet", metavar="NAME", help="The sheet to read in a workbook."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="FIELD=HEADING",
        callback=_pairs,
        help="Name a table's column, such as time=Minutes. Repeatable.",
    ),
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
    help="Time for each search, compiling aside.",
)
iterations_option = click.option(
    "--iterations",
    type=count_from(0),
    metavar="N",
    help="Stop each search after N iterations. Lifts the default time limit.",
)
seed_option = click.option(
    "--seed",
    type=count_from(0),
    metavar="N",
    default=1,
    show_default=True,
    help="The seed of all that is random.",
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
    help="Simulate N times under chance, and give 95% intervals.",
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

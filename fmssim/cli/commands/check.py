"""`fmssim check`."""

from collections.abc import Sequence
from typing import Any

import click

from fmssim.cli import status
from fmssim.cli.options import example, json_option, scenario_options
from fmssim.cli.source import Source
from fmssim.cli.streams import answer_console, note, print_json

MAX_NAMES = 12
MAX_SETTINGS = 30


@click.command(epilog=example("fmssim check gearbox-cell.toml"))
@scenario_options
@json_option
def check(source: Source, as_json: bool) -> None:
    """Show what was understood of a scenario, without planning.

    The exit status is 1 if it is plain that no schedule exists.
    """
    from fmssim.experiments import overview
    from fmssim.formats import FORMAT
    from fmssim.report.terminal import facts_table

    found = overview.check(source.load())
    if as_json:
        print_json({"format": FORMAT, **found})
    else:
        with answer_console() as console:
            console.print(facts_table(_facts(found)))
    if found["obstacle"]:
        note(f"Error: {found['obstacle']}")
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)


def _facts(found: dict[str, Any]) -> dict[str, object]:
    from rich.text import Text

    from fmssim.report.wording import duration, number, printable

    unit = found["time_unit"] or "(no unit is set)"
    settings = [printable(f"{key} = {_value(value)}") for key, value in found["settings"].items()]
    return {
        "Scenario": found["name"],
        "Parts": found["parts"],
        "Operations": found["operations"],
        "Options": found["options"],
        "Machines": _named(found["machines"]),
        "Tools": _named(found["tools"]),
        "Times": f"{number(found['shortest_time'])} to {duration(found['longest_time'], unit)}",
        "Policy": found["policy"],
        "Objective": found["objective"],
        "Assumed": Text("\n".join(found["assumptions"])),
        "Settings": Text("\n".join(_first(settings, MAX_SETTINGS)) or "all at their defaults"),
    }


def _named(names: Sequence[str]) -> str:
    return f"{len(names):,}: {', '.join(_first(names, MAX_NAMES))}" if names else "none"


def _first(entries: Sequence[str], most: int) -> list[str]:
    more = [f"and {len(entries) - most:,} more"] if entries[most:] else []
    return [*entries[:most], *more]


def _value(value: object) -> str:
    if isinstance(value, dict):
        return f"a table of {len(value['stations'])} stations"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)

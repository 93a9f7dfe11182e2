"""`fmssim check`."""

from collections.abc import Sequence
from typing import Any

import click

from fmssim.cli import status
from fmssim.cli.options import example, json_option
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.streams import note, print_json, stdout_console

MAX_NAMES = 12
MAX_SETTINGS = 30
HOURS = {"start": "from", "duration": "for", "every": "every"}


@click.command(epilog=example("fmssim check gearbox-cell.toml"))
@scenario_options
@json_option
def check(source: ScenarioOptions, as_json: bool) -> None:
    """Show how a scenario was read, without planning.

    The exit status is 1 if a quick check proves that no schedule exists.
    """
    from fmssim.experiments import overview
    from fmssim.formats import FORMAT
    from fmssim.report.text.terminal import facts_table

    found = overview.check(source.load())
    if as_json:
        print_json({"format": FORMAT, **found})
    else:
        with stdout_console() as console:
            console.print(facts_table(_facts(found)))
    if found["obstacle"]:
        note(f"Error: {found['obstacle']}")
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)


def _facts(found: dict[str, Any]) -> dict[str, object]:
    from rich.text import Text

    from fmssim.report.text.wording import duration, number, printable

    unit = found["time_unit"] or "(no unit is set)"
    settings = [printable(f"{key} = {_value(key, v)}") for key, v in found["settings"].items()]
    return {
        "Scenario": found["name"],
        "Parts": found["parts"],
        "Operations": found["operations"],
        "Options": found["options"],
        "Machines": _named(found["machines"]),
        "Tools": _named(found["tools"]),
        **_tooling_facts(found),
        **_floor_facts(found),
        "Times": f"{number(found['shortest_time'])} to {duration(found['longest_time'], unit)}",
        "Policy": found["policy"],
        "Objective": found["objective"],
        "Assumed": Text("\n".join(found["assumptions"])),
        "Settings": Text("\n".join(_first(settings, MAX_SETTINGS)) or "all at their defaults"),
    }


def _tooling_facts(found: dict[str, Any]) -> dict[str, object]:
    facts: dict[str, object] = {}
    if kits := found.get("kits"):
        largest = max(kits, key=lambda name: len(kits[name]))
        facts["Kits"] = _named(list(kits))
        facts["Largest kit"] = f"{largest}, with {_named(kits[largest])}"
    if slots := found.get("slots"):
        sizes = [f"{machine}: {size}" for machine, size in slots.items()]
        facts["Slots"] = ", ".join(_first(sizes, MAX_NAMES))
    return facts


def _floor_facts(found: dict[str, Any]) -> dict[str, object]:
    from rich.text import Text

    from fmssim.report.text.wording import counted, duration, printable

    facts: dict[str, object] = {}
    if changeovers := found.get("changeovers"):
        sources = ["the routing's setup column"] * changeovers["setup_column"]
        sources += ["family"] * bool(changeovers["families"])
        longest = duration(changeovers["at_most"], found["time_unit"])
        facts["Changeovers"] = f"at most {longest}, by {' and by '.join(sources)}"
        if changeovers["families"]:
            facts["Families"] = _named(changeovers["families"])
    if groups := found.get("operators"):
        lines = [f"{own['count']:,}, {_hours(own, found['time_unit'])}" for own in groups]
        facts["Operators"] = Text("\n".join(map(printable, _first(lines, MAX_NAMES))))
        for title, attendance in (("Always attended", "always"), ("Never attended", "never")):
            if names := [name for name, own in found["attendance"].items() if own == attendance]:
                facts[title] = ", ".join(_first(names, MAX_NAMES))
    if fixtures := found.get("fixtures"):
        kinds = [
            f"{n}: {f['count']:,} for {counted(f['parts'], 'part')}" for n, f in fixtures.items()
        ]
        facts["Fixtures"] = ", ".join(_first(kinds, MAX_NAMES))
    if places := found.get("places"):
        sizes = [f"{machine}: {size:,}" for machine, size in places.items()]
        facts["Places"] = ", ".join(_first(sizes, MAX_NAMES))
        facts["Store"] = "parts may wait at LU" if found["store"] else "none"
    return facts


def _hours(group: dict[str, Any], unit: str) -> str:
    from fmssim.report.text.wording import duration

    if "open" in group:
        return f"there {' and '.join(group['open'])}"
    spans = [f"{word} {duration(group[key], unit)}" for key, word in HOURS.items() if key in group]
    return f"there {' '.join(spans)}" if spans else "always there"


def _named(names: Sequence[str]) -> str:
    return f"{len(names):,}: {', '.join(_first(names, MAX_NAMES))}" if names else "none"


def _first(entries: Sequence[str], limit: int) -> list[str]:
    more = [f"and {len(entries) - limit:,} more"] if entries[limit:] else []
    return [*entries[:limit], *more]


def _value(key: str, value: object) -> str:
    if key == "tooling.kits" and isinstance(value, dict):
        return f"a table of {len(value):,} kit{'s' * (len(value) > 1)}"
    if isinstance(value, dict) and "families" in value:
        count = len(value["families"])
        return f"a table of {count:,} famil{'y' if count == 1 else 'ies'}"
    if isinstance(value, dict):
        return f"a table of {len(value['stations'])} stations"
    if isinstance(value, bool):
        return str(value).lower()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)

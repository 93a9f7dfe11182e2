"""`fmssim verify`."""

from pathlib import Path

import click

from fmssim.cli import status
from fmssim.cli.options import PATH, example, json_option
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.streams import print_json, print_line

MAX_SHOWN = 20


@click.command(
    cls=SectionedCommand, epilog=example("fmssim verify gearbox-cell.toml results/result.json")
)
@scenario_options
@click.argument("schedule_file", type=PATH, metavar="SCHEDULE")
@click.option(
    "--tools",
    type=PATH,
    metavar="FILE",
    help="Also check the tool changes and renewals in this table, which has the columns of a "
    "result's tools.csv.",
)
@json_option
def verify(source: ScenarioOptions, schedule_file: Path, tools: Path | None, as_json: bool) -> None:
    """Check a schedule against all constraints of a scenario.

    SCENARIO is a TOML file, a workbook, a routing table or a benchmark file. SCHEDULE is a
    result.json, or a table with the columns part, operation, machine, tool, start and end. The
    table may use dates and its own numbering, and may omit a column if the scenario allows only one
    value for it. The exit status is 1 if a constraint is violated.
    """
    from fmssim import analysis, formats
    from fmssim.report.text.wording import counted, duration

    scenario, schedule = source.load_with_table(
        lambda scenario, given: formats.load_schedule(
            schedule_file,
            scenario,
            sheet=given.sheet,
            columns=given.columns,
            tools=tools,
            dates=given.dates,
        )
    )
    violations = analysis.verify(scenario, schedule)
    unchecked = analysis.unchecked(scenario, schedule)
    dates = scenario.shop.dates
    now = None if schedule.now is None else schedule.time(schedule.now)
    if as_json:
        print_json(
            {
                "format": formats.FORMAT,
                "makespan": schedule.makespan,
                "verified": not violations,
                "violations": [violation._asdict() for violation in violations],
                "unchecked": unchecked,
                **({} if now is None else {"now": now}),
            }
        )
    elif violations:
        print_line(f"Not verified: {counted(len(violations), 'violation')}.")
        for violation in violations[:MAX_SHOWN]:
            print_line(f"  {violation}")
        if violations[MAX_SHOWN:]:
            print_line(f"  ... and {len(violations) - MAX_SHOWN:,} more, which --json lists")
    else:
        makespan = duration(schedule.makespan, scenario.settings.time_unit)
        until = f", until {dates.text(schedule.makespan)}" if dates else ""
        print_line(f"Verified. The makespan is {makespan}{until}.")
        for sentence in unchecked:
            print_line(sentence)
    if violations:
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)

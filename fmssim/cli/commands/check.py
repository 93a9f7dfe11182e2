"""`fmssim check`."""

import click

from fmssim.cli import status
from fmssim.cli.options import example, json_option
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.streams import note, print_json, stdout_console


@click.command(cls=SectionedCommand, epilog=example("fmssim check gearbox-cell.toml"))
@scenario_options
@json_option
def check(source: ScenarioOptions, as_json: bool) -> None:
    """Show how a scenario was read, without planning.

    SCENARIO is a TOML file, a workbook, a routing table or a benchmark file. The exit status is 1
    if a quick check proves that no schedule exists.
    """
    from fmssim.experiments import overview
    from fmssim.formats import FORMAT
    from fmssim.report.text.overview import overview_facts
    from fmssim.report.text.terminal import facts_table

    found = overview.check(source.load())
    if as_json:
        print_json({"format": FORMAT, **found})
    else:
        with stdout_console() as console:
            console.print(facts_table(overview_facts(found)))
    if found["obstacle"]:
        note(f"Error: {found['obstacle']}")
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)

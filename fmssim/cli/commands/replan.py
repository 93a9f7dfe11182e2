"""`fmssim replan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fmssim.cli.options import PATH, example, shared
from fmssim.cli.options.results import ResultOptions
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.progress import stage_bar

if TYPE_CHECKING:
    from fmssim.model.record import Record
    from fmssim.model.scenario import Scenario


@click.command(
    cls=SectionedCommand,
    epilog=example(
        "fmssim replan gearbox-cell.toml results/result.json --at 120 --out replanned",
        'fmssim replan cell.toml done.csv --at "2027-03-02 10:30" --time-limit 2',
    ),
)
@scenario_options
@click.argument("record_file", type=PATH, metavar="RECORD")
@click.option(
    "--at",
    required=True,
    metavar="TIME",
    help="The re-planning time: a number in the scenario's time unit, or a date if the scenario "
    "has a start date.",
)
@click.option(
    "--solver",
    type=click.Choice(["memetic", "rule"]),
    default="memetic",
    show_default=True,
    metavar="NAME",
    help="The solver: memetic (evolutionary algorithm with local search) or rule (dispatching "
    "rules).",
)
@shared.parameter_option
@shared.time_limit_option
@shared.iterations_option
@shared.seed_option
@shared.seeds_option
@shared.workers_option
@shared.out_option
@shared.chart_format_option
@shared.json_option
def replan(
    source: ScenarioOptions,
    record_file: Path,
    at: str,
    out: Path | None,
    chart_format: str,
    as_json: bool,
    **search: Any,
) -> None:
    """Re-plan the remaining work from a given time.

    Operations that started before --at are kept. RECORD is a result.json, or a table of actual
    progress with the columns part, operation, machine, tool, start and end. Leave the end blank for
    an operation in progress. SCENARIO may have changed since the original plan: for example, by a
    rush order, a cancelled order or a machine that is down.
    """
    from fmssim.experiments.replan.arguments import replanning_time
    from fmssim.experiments.replan.run import replan
    from fmssim.formats.record import load_record

    order = None

    def read(scenario: "Scenario", given: ScenarioOptions) -> "Record":
        nonlocal order
        order = given.dates
        return load_record(
            record_file, scenario, sheet=given.sheet, columns=given.columns, dates=order
        )

    scenario, record = source.load_with_table(read)
    now, results = (
        replanning_time(scenario, at, order),
        ResultOptions(None, None, out, chart_format, as_json),
    )
    results.check(scenario, [*source.files(), record_file], searched=True, replanned=True)
    with stage_bar() as progress:
        result = replan(scenario, record, now, progress=progress, **search)
    found = result.plan.search
    repeated = {"seed": found.seed, "iterations": found.iterations} if found else {}
    results.finish(result, **repeated, time_limit=None, seeds=None)

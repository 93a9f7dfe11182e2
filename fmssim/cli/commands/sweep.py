"""`fmssim sweep`: a scenario at every combination of some keys' values."""

from pathlib import Path
from typing import Any

import click

from fmssim.cli import options, status
from fmssim.cli.command_line import recorded_command, was_given
from fmssim.cli.journal_folder import journal_folder
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.presenter import Presenter
from fmssim.cli.progress import counting_bar
from fmssim.cli.streams import note, warn_all

SEARCH_OPTIONS = ("solver", "parameters", "time_limit", "iterations")


def _vary_pairs(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    from fmssim.formats import split_assignment
    from fmssim.model.errors import InputError

    vary = {}
    for text in texts:
        try:
            key, values = split_assignment(text)
        except InputError:
            raise click.BadParameter(
                f"'{text}' has no values; write KEY=VALUES, such as part_agvs=1..4"
            ) from None
        vary[key] = values
    if len(vary) < len(texts):
        raise click.BadParameter("a key is given twice; list all its values at once")
    return vary


@click.command(
    cls=SectionedCommand,
    epilog=options.example(
        "fmssim sweep gearbox-cell.toml --vary part_agvs=1..4 --out fleet",
        "fmssim sweep gearbox-cell.toml --vary part_agvs=1..3 --vary tool_agvs=1,unlimited",
        "fmssim sweep housing-cell.toml --vary operators.0.count=1,2",
    ),
)
@scenario_options
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="KEY=VALUES",
    callback=_vary_pairs,
    help="A scenario key and its values: a list (1,2,unlimited), a range (1..6), or a range with "
    "a step (0..2:0.5). Repeat it to vary several keys.",
)
@click.option(
    "--plan",
    type=options.PATH,
    metavar="FILE",
    help="Simulate this plan for every combination.  [default: search for a new plan each time]",
)
@options.solver_option
@options.parameter_option
@options.time_limit_option
@options.iterations_option
@options.seed_option
@options.seeds_option
@options.replications_option
@options.workers_option
@options.cluster_option
@options.out_option
@options.chart_format_option
@options.json_option
def sweep(
    source: ScenarioOptions,
    plan: Path | None,
    out: Path | None,
    chart_format: str,
    as_json: bool,
    **settings: Any,
) -> None:
    """Run a scenario for every combination of parameter values.

    SCENARIO is a TOML file, a workbook, a routing table or a benchmark file. Each combination is
    planned separately, unless --plan gives one plan for all. If the command is interrupted, run it
    again: it skips the work that is already done.
    """
    from fmssim.experiments.sweep import run
    from fmssim.experiments.sweep.table import sweep_to_data
    from fmssim.formats import load_plan
    from fmssim.report.saving.sweep import PAGE, save_sweep, sweep_output
    from fmssim.report.text.sweep import print_sweep

    if plan and any(map(was_given, SEARCH_OPTIONS)):
        raise click.UsageError(
            "with --plan there is no search; "
            "remove --solver, --parameter, --time-limit and --iterations"
        )
    scenario = source.load()
    fixed_plan = load_plan(plan, scenario) if plan else None
    warn_all(fixed_plan.warnings if fixed_plan else ())
    if out:
        inputs = [*source.files(), *filter(None, [plan])]
        sweep_output(out, chart_format, inputs).check()
    with journal_folder(out) as folder, counting_bar("Sweeping") as show:
        table = run.sweep(
            scenario, plan=fixed_plan, journal=folder, progress=show, notify=note, **settings
        )
    table.attrs["command"] = recorded_command()
    presenter = Presenter(sweep_to_data, print_sweep, save_sweep, PAGE)
    presenter.print_and_save(table, out, chart_format, as_json)
    if table["makespan"].isna().all() or (table["status"] == "invalid").any():
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)

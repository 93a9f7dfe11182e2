"""`fmssim sweep`: a scenario at every combination of some keys' values."""

from pathlib import Path
from typing import Any

import click

from fmssim.cli import options, status
from fmssim.cli.command_line import recorded_command, was_given
from fmssim.cli.journal_folder import journal_folder
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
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
    epilog=options.example(
        "fmssim sweep gearbox-cell.toml --vary part_agvs=1..4 --out fleet",
        "fmssim sweep gearbox-cell.toml --vary part_agvs=1..3 --vary tool_agvs=1,unlimited",
        "fmssim sweep housing-cell.toml --vary operators.0.count=1,2",
    )
)
@scenario_options
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="KEY=VALUES",
    callback=_vary_pairs,
    help="A key with a list (1,2,unlimited) or a range (1..6, 0..2:0.5). Repeatable.",
)
@click.option("--plan", type=options.PATH, metavar="FILE", help="Use this plan at every point.")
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
    """Run every combination of some keys' values.

    Each point is solved separately, for 10 s by default, unless --plan gives one plan for all.
    After a kill, the same command does only what is missing.
    """
    from fmssim.experiments.sweep import run
    from fmssim.experiments.sweep.table import sweep_to_data
    from fmssim.formats import load_plan
    from fmssim.report.saving.sweep import PAGE, save_sweep, sweep_output
    from fmssim.report.text.sweep import print_sweep

    if plan and any(map(was_given, SEARCH_OPTIONS)):
        raise click.UsageError("--plan makes no search; leave out the solver and its limits")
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

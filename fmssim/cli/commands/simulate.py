"""`fmssim simulate`."""

from pathlib import Path

import click

from fmssim.cli.options import PATH, example, seed_option, workers_option
from fmssim.cli.options.results import ResultOptions, result_options
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.progress import stage_bar


@click.command(
    cls=SectionedCommand,
    epilog=example(
        "fmssim simulate gearbox-cell.toml plan.csv --part-agvs 1",
        "fmssim simulate gearbox-cell.toml plan.csv --set variation.processing.cv=0.2 "
        "--replications 100",
    ),
)
@scenario_options
@click.argument("plan_file", type=PATH, metavar="PLAN")
@seed_option
@workers_option
@result_options
def simulate(
    source: ScenarioOptions, plan_file: Path, seed: int, workers: int | None, results: ResultOptions
) -> None:
    """Simulate an existing plan, verify it and report.

    SCENARIO is a TOML file, a workbook, a routing table or a benchmark file. PLAN is a result.json,
    or a table with the columns part, operation, machine, tool and priority. A schedule can be used
    as a plan: its start times replace the priorities.
    """
    from fmssim.experiments.run import execute
    from fmssim.formats import load_plan

    scenario, plan = source.load_with_table(
        lambda scenario, given: load_plan(
            plan_file, scenario, sheet=given.sheet, columns=given.columns, dates=given.dates
        )
    )
    results.check(scenario, [*source.files(), plan_file], searched=plan.search is not None)
    with stage_bar() as progress:
        result = execute(
            scenario,
            plan,
            seed=seed,
            replications=results.replications,
            workers=workers,
            cluster=results.cluster,
            progress=progress,
        )
    results.finish(result, seed=seed)

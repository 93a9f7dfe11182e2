"""`fmssim simulate`."""

from pathlib import Path

import click

from fmssim.cli.delivery import Delivery, delivery_options
from fmssim.cli.options import PATH, example, scenario_options, seed_option, workers_option
from fmssim.cli.progress import stage_bar
from fmssim.cli.source import Source


@click.command(
    epilog=example(
        "fmssim simulate gearbox-cell.toml plan.csv --part-agvs 1",
        "fmssim simulate gearbox-cell.toml plan.csv --set variation.processing.cv=0.2 "
        "--replications 100",
    )
)
@scenario_options
@click.argument("plan_file", type=PATH, metavar="PLAN")
@seed_option
@workers_option
@delivery_options
def simulate(
    source: Source, plan_file: Path, seed: int, workers: int | None, delivery: Delivery
) -> None:
    """Execute a saved or outside plan, verify and report.

    PLAN is a result.json, or a table with the columns part, operation, machine, tool and priority.
    """
    from fmssim.experiments.run import execute
    from fmssim.formats import load_plan

    scenario, plan = source.load_with(
        lambda scenario, hints: load_plan(
            plan_file, scenario, sheet=hints.sheet, columns=hints.columns
        )
    )
    delivery.prepare(scenario, [*source.files(), plan_file], searched=plan.search is not None)
    with stage_bar() as progress:
        result = execute(
            scenario,
            plan,
            seed=seed,
            replications=delivery.replications,
            workers=workers,
            cluster=delivery.cluster,
            progress=progress,
        )
    delivery.hand_over(result, seed=seed)

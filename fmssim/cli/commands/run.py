"""`fmssim run`."""

import click

from fmssim.cli.delivery import Delivery, delivery_options
from fmssim.cli.options import example, scenario_options
from fmssim.cli.progress import stage_bar
from fmssim.cli.search import SearchOptions, search_options
from fmssim.cli.source import Source


@click.command(
    epilog=example(
        "fmssim run gearbox-cell.toml --time-limit 5 --out results",
        "fmssim run paper-example.toml --travel 2 --part-agvs 1 --json",
    )
)
@scenario_options
@search_options
@delivery_options
def run(source: Source, search: SearchOptions, delivery: Delivery) -> None:
    """Plan, simulate, verify and report: the main job.

    SCENARIO is a TOML file, a routing table or a benchmark file. The search takes 10 s unless a
    limit is given. Ctrl-C ends it early, and the job is finished with the best plan so far.
    """
    from fmssim.experiments.run import run, search_of

    scenario = source.load()
    delivery.prepare(scenario, [*source.files(), *search.files()], searched=True)
    with stage_bar() as progress:
        result = run(
            scenario,
            **search.keywords(scenario),
            replications=delivery.replications,
            cluster=delivery.cluster,
            progress=progress,
        )
    delivery.hand_over(result, **search.repeating(search_of(result.plan)))

"""`fmssim run`."""

import click

from fmssim.cli.options import example
from fmssim.cli.options.results import ResultOptions, result_options
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.search import SearchOptions, search_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.progress import stage_bar


@click.command(
    cls=SectionedCommand,
    epilog=example(
        "fmssim run gearbox-cell.toml --time-limit 5 --out results",
        "fmssim run paper-example.toml --travel 2 --part-agvs 1 --json",
    ),
)
@scenario_options
@search_options
@result_options
def run(source: ScenarioOptions, search: SearchOptions, results: ResultOptions) -> None:
    """Plan, simulate, verify and report.

    SCENARIO is a TOML file, a workbook, a routing table or a benchmark file. Press Ctrl-C to stop
    the search early and continue with the best plan so far.
    """
    from fmssim.experiments.run import run, search_of

    scenario = source.load()
    results.check(scenario, [*source.files(), *search.files()], searched=True)
    keywords = search.keywords(scenario)
    with stage_bar() as progress:
        result = run(
            scenario,
            **keywords,
            replications=results.replications,
            cluster=results.cluster,
            progress=progress,
        )
    results.finish(result, **search.repeat_options(search_of(result.plan)))

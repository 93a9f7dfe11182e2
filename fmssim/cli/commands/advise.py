"""`fmssim advise`: what each assumption costs, and what to buy."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fmssim.cli import options
from fmssim.cli.command_line import recorded_command
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.presenter import Presenter
from fmssim.cli.progress import counting_bar
from fmssim.cli.streams import note


@click.command(
    epilog=options.example(
        "fmssim advise gearbox-cell.toml --out advice",
        "fmssim advise gearbox-cell.toml --part-agvs 3 --time-limit 5",
    )
)
@scenario_options
@options.time_limit_option
@options.iterations_option
@options.seed_option
@click.option(
    "--seeds",
    type=options.count_from(3),
    metavar="N",
    default=3,
    show_default=True,
    help="Search each setting with N seeds; their spread measures the search noise.",
)
@options.replications_option
@options.workers_option
@options.cluster_option
@options.out_option
@options.chart_format_option
@options.json_option
def advise(
    source: ScenarioOptions, out: Path | None, chart_format: str, as_json: bool, **settings: Any
) -> None:
    """Say what each assumption costs, and what to buy.

    It tries one more and one fewer vehicle, pallet, tool, machine, fixture, operator and place.
    Without --time-limit or --iterations it takes about a minute. A gain within the search
    noise is called "no clear gain".
    """
    from fmssim.experiments.advice import run
    from fmssim.report.saving.advice import PAGE, advice_output, advice_to_data, save_advice
    from fmssim.report.text.advice import print_advice

    scenario = source.load()
    if out:
        advice_output(out, chart_format, source.files()).check()
    with counting_bar("Searching") as show:
        advice = run.advise(scenario, progress=show, notify=note, **settings)
    advice = replace(advice, command=recorded_command())
    presenter = Presenter(advice_to_data, print_advice, save_advice, PAGE)
    presenter.print_and_save(advice, out, chart_format, as_json)

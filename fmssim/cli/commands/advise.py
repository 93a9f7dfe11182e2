"""`fmssim advise`: what each assumption costs, and what to buy."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from fmssim.cli import options
from fmssim.cli.progress import counting_bar
from fmssim.cli.repeat import typed_command
from fmssim.cli.source import Source
from fmssim.cli.streams import answer_console, note, print_json


@click.command(
    epilog=options.example(
        "fmssim advise gearbox-cell.toml --out advice",
        "fmssim advise gearbox-cell.toml --part-agvs 3 --time-limit 5",
    )
)
@options.scenario_options
@options.time_limit_option
@options.iterations_option
@options.seed_option
@click.option(
    "--seeds",
    type=options.count_from(3),
    metavar="N",
    default=3,
    show_default=True,
    help="Search each setting with N seeds; their spread is the search's noise.",
)
@options.replications_option
@options.workers_option
@options.cluster_option
@options.out_option
@options.chart_format_option
@options.json_option
def advise(
    source: Source, out: Path | None, chart_format: str, as_json: bool, **settings: Any
) -> None:
    """Say what each assumption costs, and what to buy.

    Without --time-limit or --iterations it takes about a minute. A gain within the search's own
    noise is called "no clear gain".
    """
    from fmssim.experiments.advice import run
    from fmssim.report.advice import print_advice
    from fmssim.report.saving.advice import advice_output, advice_to_data, save_advice

    scenario = source.load()
    if out:
        advice_output(out, chart_format, source.files()).check()
    with counting_bar("Searching") as show:
        advice = run.advise(scenario, progress=show, notify=note, **settings)
    advice = replace(advice, command=typed_command())
    if out:
        save_advice(advice, out, chart_format)
        note(f"Saved in {out}. Open {out / 'advice.html'} for the report.")
    if as_json:
        print_json(advice_to_data(advice))
    else:
        with answer_console() as console:
            print_advice(advice, console)

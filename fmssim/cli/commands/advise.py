"""`fmssim advise`: what each assumption costs, and what to buy."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from fmssim.cli import options
from fmssim.cli.command_line import recorded_command
from fmssim.cli.journal_folder import journal_folder
from fmssim.cli.options.scenario import ScenarioOptions, scenario_options
from fmssim.cli.options.sections import SectionedCommand
from fmssim.cli.presenter import Presenter
from fmssim.cli.progress import counting_bar
from fmssim.cli.streams import note


def _amount(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    # Elsewhere 200.000 is two hundred, but in many countries it is two hundred thousand.
    if text is not None and re.fullmatch(r"[1-9]\d{0,2}\.\d00", text):
        raise click.BadParameter(
            f"'{text}' could be {float(text):g} or {text.replace('.', '')}; "
            "write the one that you mean"
        )
    try:
        return None if text is None else float(text)
    except ValueError:
        raise click.BadParameter(
            f"'{text}' is not a number; write it without a unit or commas, such as 150000"
        ) from None


@click.command(
    cls=SectionedCommand,
    epilog=options.example(
        "fmssim advise gearbox-cell.toml --out advice",
        "fmssim advise gearbox-cell.toml --part-agvs 3 --total-time 300",
        "fmssim advise gearbox-cell.toml --budget 200000 --out purchases",
    ),
)
@scenario_options
@click.option(
    "--budget",
    metavar="MONEY",
    callback=_amount,
    help="Find the best set of purchases for this amount, in the currency of the scenario's "
    "[prices].  [default: compare single changes]",
)
@click.option(
    "--total-time",
    metavar="SECONDS",
    callback=_amount,
    help="Time limit for all searches together, not counting compilation. Cannot be combined with "
    "--time-limit or --iterations.  [default: 60]",
)
@options.time_limit("a share of --total-time")
@options.iterations_option
@options.seed_option
@click.option(
    "--seeds",
    type=options.count_from(3),
    metavar="N",
    default=3,
    show_default=True,
    help="Repeat each search with N seeds (3 or more), to measure the variation between seeds.",
)
@options.replications("20 to 100 in a stochastic scenario, as time allows")
@options.workers_option
@options.cluster_option
@options.out_option
@options.chart_format_option
@options.json_option
def advise(
    source: ScenarioOptions, out: Path | None, chart_format: str, as_json: bool, **settings: Any
) -> None:
    """Show what each assumption costs, and what to buy.

    SCENARIO is a TOML file, a workbook, a routing table or a benchmark file. The command tries
    adding and removing one vehicle, pallet, tool, machine, fixture, operator or buffer place at a
    time. If the scenario has [prices], it ranks the purchases by improvement for the price.

    By default it takes about a minute. An improvement that is within the variation between seeds is
    reported as "no clear gain". If the command is interrupted, run it again: it skips the work that
    is already done.
    """
    from fmssim.experiments.advice import run
    from fmssim.report.saving.advice import PAGE, advice_to_data, check_advice_output, save_advice
    from fmssim.report.text.advice import print_advice

    scenario = source.load()
    if out:
        check_advice_output(out, chart_format, source.files(), settings["budget"] is not None)
    with journal_folder(out) as folder, counting_bar("Searching") as show:
        advice = run.advise(scenario, journal=folder, progress=show, notify=note, **settings)
    advice = replace(advice, command=recorded_command())
    save = partial(save_advice, inputs=source.files())
    presenter = Presenter(advice_to_data, print_advice, save, PAGE)
    presenter.print_and_save(advice, out, chart_format, as_json)

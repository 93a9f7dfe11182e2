"""`fmssim sweep`: a scenario at every combination of some keys' values."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from fmssim.cli import options, status
from fmssim.cli.progress import counting_bar
from fmssim.cli.repeat import typed_command, was_given
from fmssim.cli.source import Source
from fmssim.cli.streams import answer_console, note, print_json

SEARCH_OPTIONS = ("solver", "parameters", "time_limit", "iterations")


def _varied(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    vary = {key.strip(): values for key, _, values in (text.partition("=") for text in texts)}
    if len(vary) < len(texts):
        raise click.BadParameter("a key is given twice; list all its values at once")
    return vary


@click.command(
    epilog=options.example(
        "fmssim sweep gearbox-cell.toml --vary part_agvs=1..4 --out fleet",
        "fmssim sweep gearbox-cell.toml --vary part_agvs=1..3 --vary tool_agvs=1,unlimited",
    )
)
@options.scenario_options
@click.option(
    "--vary",
    multiple=True,
    required=True,
    metavar="KEY=VALUES",
    callback=_varied,
    help="A key with a list (1,2,unlimited) or a range (1..6, 0..2:0.5). Repeatable.",
)
@click.option("--plan", type=options.PATH, metavar="FILE", help="Hold this plan at every point.")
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
    source: Source,
    plan: Path | None,
    out: Path | None,
    chart_format: str,
    as_json: bool,
    **settings: Any,
) -> None:
    """Run every combination of some keys' values.

    Each point is planned anew, for 10 s by default, unless --plan holds one plan. After a kill,
    the same command does only what is missing.
    """
    from fmssim.experiments.sweep import run
    from fmssim.experiments.sweep.table import sweep_to_data
    from fmssim.formats import load_plan
    from fmssim.report.saving.sweep import save_sweep, sweep_output
    from fmssim.report.sweep import print_sweep

    if plan and any(map(was_given, SEARCH_OPTIONS)):
        raise click.UsageError("--plan makes no search; leave out the solver and its limits")
    scenario = source.load()
    held = load_plan(plan, scenario) if plan else None
    if out:
        inputs = [*source.files(), *filter(None, [plan])]
        sweep_output(out, chart_format, inputs).check()
    with _journal_folder(out) as folder, counting_bar("Sweeping") as show:
        table = run.sweep(
            scenario, plan=held, journal=folder, progress=show, notify=note, **settings
        )
    table.attrs["command"] = typed_command()
    if out:
        save_sweep(table, out, chart_format)
        note(f"Saved in {out}. Open {out / 'sweep.html'} for the report.")
    if as_json:
        print_json(sweep_to_data(table))
    else:
        with answer_console() as console:
            print_sweep(table, console)
    if table["makespan"].isna().all() or (table["status"] == "invalid").any():
        click.get_current_context().exit(status.NO_VALID_SCHEDULE)


@contextmanager
def _journal_folder(out: Path | None) -> Iterator[Path | None]:
    """`out`, or else a folder of this command's own in the cache, kept only until it is done."""
    from fmssim.experiments.journal import fingerprint
    from fmssim.formats import check_writable
    from fmssim.model.errors import InputError
    from fmssim.planning.jit.kernels import cache_home

    if out:
        yield out
        return
    try:
        name = fingerprint([Path.cwd(), typed_command()])
        folder = cache_home() / "fmssim" / "sweeps" / name
        check_writable(folder, ["journal"])
    except (InputError, RuntimeError):
        note("There is no cache folder to write to; give --out to be able to resume.")
        yield None
        return
    yield folder
    shutil.rmtree(folder, ignore_errors=True)

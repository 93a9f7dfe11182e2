"""Measure every benchmark set, with PyJobShop on a sample, and write the tables and the plot.

    python -m tests.benchmarks.suite FOLDER --out measured

The sets are folders anywhere below FOLDER. Runs are made one at a time and saved as they end, and
the same command continues an interrupted measurement. All sets get their first seed before any
gets its second.
"""

from pathlib import Path

import click
import pandas as pd

from fmssim.cli import options
from fmssim.cli.streams import note
from fmssim.experiments.journal import Journal
from fmssim.formats import write_table
from fmssim.formats.output import Output, write_output
from fmssim.model.errors import FmssimError
from fmssim.planning.cores import available_cores
from fmssim.report.charts.figures import save_figure
from tests.benchmarks.peer import peer_python, why_not_comparable
from tests.benchmarks.suite.jobs import PEER, commit, jobs_of, lost_fraction, peer_sample, run_job
from tests.benchmarks.suite.plot import plot_gaps_over_time
from tests.benchmarks.suite.sets import chosen_sets
from tests.benchmarks.suite.tables import failures, markdown, results_page, runs_frame

PAGE, TABLE, PLOT = "results.md", "runs.csv", "gap-over-time.png"


def list_jobs(folder, patterns, seeds, peer_seeds, sample_size, max_seconds):
    """The jobs in the order of their seeds, and the instances that the peer cannot run."""
    jobs, not_comparable = [], {}
    for name, (seconds, load, with_peer) in chosen_sets(patterns).items():
        entries, sample = load(folder), []
        if with_peer and peer_seeds:
            sample = peer_sample(entries, sample_size)
            reasons = [why_not_comparable(entry.instance.scenario.shop) for entry in entries]
            not_comparable[name] = list(filter(None, reasons))
        limit = min(seconds, max_seconds or seconds)
        jobs += jobs_of(name, entries, sample, limit, seeds, peer_seeds)
    return sorted(jobs, key=lambda job: job.seed), not_comparable


def estimate(jobs):
    """The minutes that these jobs take, by set."""
    rows = [
        (job.set, 1, low / 60, high / 60, high / 60 * (job.side == PEER))
        for job in jobs
        for low, high in [job.expected_seconds]
    ]
    names = [
        "Set",
        "Runs left",
        "Minutes if known optima are found at once",
        "At most",
        "Of which PyJobShop",
    ]
    table = pd.DataFrame(rows, columns=names).groupby("Set", sort=False).sum()
    table.loc["all"] = table.sum()
    return markdown(table.round(1).astype({"Runs left": int}).reset_index())


def write_results(output, runs, not_comparable, planned, workers):
    with write_output(output) as staging:
        page = results_page(runs, not_comparable, planned, workers)
        (staging / PAGE).write_text(page, encoding="utf-8")
        write_table(staging / TABLE, runs.drop(columns="history"))
        save_figure(plot_gaps_over_time(runs), staging / PLOT)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--out", type=options.PATH, required=True, help="The folder for the results.")
@click.option(
    "--set", "patterns", multiple=True, metavar="PATTERN", help="Sets to run. Repeatable."
)
@click.option("--seeds", type=click.IntRange(min=1), default=3, help="Runs on each instance.")
@click.option(
    "--peer-seeds",
    type=click.IntRange(min=0),
    default=1,
    help="How many of those seeds PyJobShop gets. 0 leaves it out.",
)
@click.option(
    "--sample", type=click.IntRange(min=1), default=3, help="PyJobShop's instances in each set."
)
@click.option(
    "--max-seconds",
    type=click.FloatRange(min=0, min_open=True),
    help="Shorten every longer time limit to this.",
)
@click.option(
    "--repeat-above",
    type=click.FloatRange(0, 1),
    default=1.0,
    metavar="FRACTION",
    help="Repeat the saved runs that lost more than this fraction of the processor time.",
)
@click.option("--no-runs", is_flag=True, help="Only estimate, and report the saved runs.")
@options.workers_option
@click.option(
    "--peer",
    type=options.PATH,
    default=Path(".venv-peer"),
    help="The peer's environment. It is made if the folder does not exist.",
)
def main(folder, out, patterns, seeds, peer_seeds, sample, max_seconds, **more):
    try:
        jobs, not_comparable = list_jobs(folder, patterns, seeds, peer_seeds, sample, max_seconds)
        output = Output(out, "suite", [PAGE, TABLE, PLOT])
        output.check()
        workers = more["workers"] or available_cores()
        journal = Journal(out, "suite", workers)
        if journal.notice:
            note(journal.notice)
        saved = journal.rows
        missing = [
            job
            for job in {job.key: job for job in jobs}.values()  # two sets can share a run
            if job.key not in saved or lost_fraction(saved[job.key]) > more["repeat_above"]
        ]
        click.echo(f"{estimate(missing)}\n\nCompiling, if needed, adds a few minutes.")
        try:
            if not more["no_runs"]:
                run_all(missing, journal, workers, more["peer"], out / "records")
        finally:
            runs = runs_frame(jobs, saved)
            if len(runs):
                write_results(output, runs, not_comparable, len(jobs), workers)
                note(f"{len(runs):,} of {len(jobs):,} runs are in {out / PAGE}")
    except FmssimError as error:
        raise click.UsageError(str(error)) from None
    if len(failures(runs)):
        raise click.ClickException(f"some runs failed; {out / PAGE} lists them")


def run_all(jobs, journal, workers, peer, records):
    python = peer_python(peer) if any(job.side == PEER for job in jobs) else None
    code = commit()
    for number, job in enumerate(jobs, start=1):
        row = journal.add(job.key, run_job(job, workers, python, records) | {"commit": code})
        outcome = row["reason"] if row["value"] is None else row["value"]
        name = f"{job.set} {job.entry.instance.name}, {job.side}, seed {job.seed}"
        note(f"{number}/{len(jobs)} {name}: {outcome}")


if __name__ == "__main__":
    main()

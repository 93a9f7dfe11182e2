"""Run fmssim and PyJobShop on the same files, cores and time.

    python -m tests.benchmarks.compare FOLDER --out comparison

FOLDER has a bounds.csv. For each instance and seed there are four runs, one at a time: both sides
for --time-limit, the peer for --long-limit, and fmssim until it is as good as that long run.
The peer's clock starts once its model is built. Every schedule goes through fmssim's verifier.
"""

from pathlib import Path

import click
import pandas as pd

from fmssim.cli import options
from fmssim.cli.streams import note
from fmssim.experiments.benchmark.instances import read_instances
from fmssim.experiments.benchmark.measure import Run, gap, measure
from fmssim.experiments.benchmark.table import VALID_STATUSES
from fmssim.experiments.journal import Journal, fingerprint
from fmssim.formats import write_table
from fmssim.formats.output import Output, write_output
from fmssim.model.errors import FmssimError
from fmssim.planning.cores import available_cores
from fmssim.report.text.terminal import facts_table, frame_table, new_console
from tests.benchmarks.peer import REQUIREMENT, check_comparable, peer_python, run_peer

TABLE_FILE = "comparison.csv"
SECONDS = click.FloatRange(min=0, min_open=True)


def run_ours(instance, seconds, workers, seed, target=None):
    """Our verified value, with the search ended early once it meets `target`."""
    search = {"time_limit": seconds, "workers": workers, "target": target}
    row = measure(Run(instance, seed), search).row
    return row if row["status"] in VALID_STATUSES else row | {"value": None}


def compare(instance, seed, python, journal, workers, short, long):
    """One row of the comparison. Each of its runs is recorded as soon as it is done."""
    instance_key = fingerprint(instance)

    def recorded(name, run):
        key = f"{instance_key}/{seed}/{name}"
        return journal.rows[key] if key in journal.rows else journal.add(key, run())

    def peer(seconds):
        return recorded(
            f"peer/{seconds}", lambda: run_peer(python, instance.scenario, seconds, workers, seed)
        )

    def ours(seconds, target=None):
        return recorded(
            f"ours/{seconds}/{target}", lambda: run_ours(instance, seconds, workers, seed, target)
        )

    runs = {"ours": ours(short), "peer": peer(short)}
    runs["peer_long"] = peer(long) if long else {"value": None, "reason": ""}
    row = {"instance": instance.name, "seed": seed, "upper": instance.upper}
    for name, run in runs.items():
        value = run["value"]
        row |= {name: value, f"{name}_gap": None if value is None else gap(value, instance.upper)}
    target = row["peer_long"]
    to_match = {"value": None, "reason": ""} if target is None else ours(long, target)
    reached = to_match["value"] is not None and to_match["value"] <= target
    # The peer may have had its result long before its run ended.
    peer_seconds = None if target is None else runs["peer_long"]["history"][-1][0]
    return row | {
        "peer_long_seconds": runs["peer_long"].get("solver_seconds"),
        "peer_seconds_to_best": peer_seconds,
        "ours_seconds_to_match": to_match["seconds"] if reached else None,
        "times_sooner": peer_seconds / max(to_match["seconds"], 1e-3) if reached else None,
        "reason": "; ".join(
            dict.fromkeys(filter(None, (r["reason"] for r in (*runs.values(), to_match))))
        ),
    }


def totals(table):
    """Gaps are compared only on the runs in which both sides gave a schedule."""

    def sides(ours, peer):
        return f"fmssim {ours}, PyJobShop {peer}"

    facts = {"Runs without a schedule": sides(*table[["ours", "peer"]].isna().sum())}
    gaps = table[["ours_gap", "peer_gap"]].dropna()
    if len(gaps):
        facts["Mean gap on the rest"] = sides(*(f"{mean:.2%}" for mean in gaps.mean()))
    gain = (table["peer"].astype(float) - table["ours"].astype(float)).dropna()
    facts["Better, equal, worse"] = f"{sum(gain > 0)}, {sum(gain == 0)}, {sum(gain < 0)}"
    speedups = table.dropna(subset=["peer_long"])["times_sooner"].astype(float)
    if len(speedups):
        facts["Its long run matched"] = f"{speedups.count()} of {len(speedups)} times"
        facts["Times sooner"] = f"{speedups.fillna(0).median():,.1f} (median; a miss counts as 0)"
    return facts


@click.command(help=__doc__)
@click.argument("folder", type=options.PATH)
@click.option("--only", multiple=True, metavar="PATTERN", help="Instances to run. Repeatable.")
@click.option("--time-limit", type=SECONDS, default=10.0, show_default=True)
@click.option(
    "--long-limit",
    type=click.FloatRange(min=0),
    default=60.0,
    show_default=True,
    help="0 leaves out the two long runs.",
)
@options.seed_option
@options.seeds_option
@options.workers_option
@click.option(
    "--peer",
    type=options.PATH,
    default=Path(".venv-peer"),
    show_default=True,
    help="The peer's environment. It is made if the folder does not exist.",
)
@options.out_option
def main(folder, only, time_limit, long_limit, seed, seeds, workers, peer, out):
    try:
        instances = read_instances(folder, only)
        for instance in instances:
            check_comparable(instance)
        output = out and Output(out, "comparison", [TABLE_FILE])
        if output:
            output.check()
        python, workers = peer_python(peer), workers or available_cores()
        journal = Journal(out, "comparison", [workers, REQUIREMENT])
        rows = []
        for instance in instances:
            for own_seed in range(seed, seed + seeds):
                note(f"{instance.name}, seed {own_seed}")
                rows.append(
                    compare(instance, own_seed, python, journal, workers, time_limit, long_limit)
                )
        table = pd.DataFrame(rows)
        if output:
            with write_output(output) as staging:
                write_table(staging / TABLE_FILE, table)
    except FmssimError as error:
        raise click.UsageError(str(error)) from None
    shown = table.drop(columns=["ours_gap", "peer_gap", "peer_long_gap", "reason"])
    console = new_console()
    console.print(frame_table(shown.rename(columns=lambda name: name.replace("_", " "))))
    console.print(facts_table(totals(table)))
    for row in rows:
        if row["reason"]:
            note(f"{row['instance']}, seed {row['seed']}: {row['reason']}")


if __name__ == "__main__":
    main()

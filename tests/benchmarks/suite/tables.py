"""The suite's runs as a table, and its results in Markdown."""

import pandas as pd

from tests.benchmarks.peer import NO_SCHEDULE
from tests.benchmarks.suite.jobs import OURS, PEER, RULE, lost_fraction

NUMBERS = (
    *("value", "lower_bound", "seconds", "iterations"),
    *("wall_seconds", "steal_seconds", "other_seconds"),
)
COLUMNS = (
    *("set", "instance", "tuned_on", "side", "seed", "time_limit", "lower", "upper", *NUMBERS),
    *("lost", "status", "reason", "commit", "version", "history"),
)
INSTANCE = ["set", "instance"]
DISTURBED = 0.05


def runs_frame(jobs, saved):
    """A row for each finished job. Its gap is to the best known value, or else to the best run."""
    rows = [
        saved[job.key]
        | {"set": job.set, "instance": name, "tuned_on": job.entry.tuned_on, "side": job.side}
        | {"seed": job.seed, "time_limit": job.seconds, "lower": lower, "upper": upper}
        | {"lost": lost_fraction(saved[job.key])}
        for job in jobs
        if job.key in saved
        for name, _, lower, upper in [job.entry.instance]
    ]
    runs = pd.DataFrame(rows, columns=COLUMNS)
    runs = runs.astype(dict.fromkeys(["lower", "upper", *NUMBERS], float) | {"tuned_on": bool})
    runs["reference"] = runs["upper"].fillna(runs.groupby(INSTANCE)["value"].transform("min"))
    runs["gap"] = runs["value"] / runs["reference"] - 1
    return runs


def failures(runs):
    """Runs with an error. If the peer finds no schedule in time, that is a result instead."""
    return runs[runs["value"].isna() & (runs["reason"] != NO_SCHEDULE)]


def paired(runs):
    """The peer's runs beside ours on the same instance and seed."""
    ours, peer = (runs[runs["side"] == side] for side in (OURS, PEER))
    return ours.merge(peer, on=[*INSTANCE, "seed"], suffixes=("", "_peer"))


def results_page(runs, not_comparable, planned, workers):
    ours, pairs = runs[runs["side"] == OURS], paired(runs)
    known = ours[ours["upper"].notna()]
    unknown = runs[runs["upper"].isna()]
    failed = failures(runs)[[*INSTANCE, "side", "seed", "reason"]]
    sections = {
        "Held-out instances": gaps(known[~known["tuned_on"]]),
        "Held-out instances with no best known value": values(unknown[~unknown["tuned_on"]]),
        "Tuning instances": gaps(known[known["tuned_on"]]),
        "Tuning instances with no best known value": values(unknown[unknown["tuned_on"]]),
        "Against PyJobShop, held-out instances": against_peer(pairs[~pairs["tuned_on"]]),
        "Against PyJobShop, tuning instances": against_peer(pairs[pairs["tuned_on"]]),
        "Against PyJobShop, run by run": each_pair(pairs),
        "Instances that PyJobShop's sample cannot include": left_out(not_comparable),
        "Failed runs": failed.rename(columns=str.capitalize),
    }
    tables = [f"## {title}\n\n{markdown(table)}" for title, table in sections.items() if len(table)]
    return "\n\n".join(["# Benchmark results", method(runs, planned, workers), *tables]) + "\n"


def method(runs, planned, workers):
    def listed(column):
        return ", ".join(runs[column].dropna().unique()) or "not run"

    steal, other, wall = runs[["steal_seconds", "other_seconds", "wall_seconds"]].sum()
    return (
        f"{len(runs):,} of {planned:,} runs are done, on {workers} workers, in {wall / 60:.1f} "
        f"minutes. Commit: {listed('commit')}. PyJobShop: {listed('version')}.\n"
        f"The host took {steal:.1f} s of processor time (steal), and other programs {other:.1f} s. "
        f"{sum(runs['lost'] > DISTURBED)} runs lost more than {DISTURBED:.0%} of the processor "
        f"time, and the worst lost {runs['lost'].max():.1%}."
    )


def gaps(runs):
    """For each set, the mean and the worst of its instances' mean gaps."""
    rows = []
    for name, own in runs.groupby("set", sort=False):
        means = own.groupby("instance")["gap"].mean().dropna()
        reached = (own["gap"] <= 0).groupby(own["instance"])
        worst = f"{percent(means.max())} ({means.idxmax()})" if len(means) else ""
        rows.append(
            {"Set": name, "Instances": reached.ngroups, "Time limit": _limit(own)}
            | {"Seeds": _span(reached.size()), "Mean gap": percent(means.mean()), "Worst": worst}
            | {"Best known reached in every run": reached.all().sum()}
            | {"In some run": reached.any().sum()}
        )
    return pd.DataFrame(rows)


def values(runs):
    """For each instance, our values against the lower bound and the best dispatching rule."""
    rows = []
    for (name, instance), own in runs.groupby(INSTANCE, sort=False):
        ours, rule = (own[own["side"] == side] for side in (OURS, RULE))
        mean = ours["value"].mean()
        rows.append(
            {"Set": name, "Instance": instance, "Time limit": _limit(own), "Seeds": len(ours)}
            | {"Mean": _number(mean), "Range": _span(ours["value"])}
            | {"Above the lower bound": percent(mean / ours["lower_bound"].max() - 1)}
            | {"Below the best rule": percent(1 - mean / rule["value"].min())}
        )
    return pd.DataFrame(rows)


def against_peer(pairs):
    """Mean gaps cover the runs in which both sides have a schedule. No schedule is a loss."""
    rows = []
    for name, own in pairs.groupby("set", sort=False):
        both = own.dropna(subset=["gap", "gap_peer"])
        ours, peer = (own[column].fillna(float("inf")) for column in ("value", "value_peer"))
        outcomes = f"{sum(ours < peer)}, {sum(ours == peer)}, {sum(ours > peer)}"
        rows.append(
            {"Set": name, "Runs": len(own), "Time limit": _limit(own)}
            | {"Mean gap, fmssim": percent(both["gap"].mean())}
            | {"Mean gap, PyJobShop": percent(both["gap_peer"].mean())}
            | {"No schedule from PyJobShop": own["value_peer"].isna().sum()}
            | {"fmssim better, equal, worse": outcomes}
        )
    return pd.DataFrame(rows)


def each_pair(pairs):
    rows = [
        {"Set": run.set, "Instance": run.instance, "Seed": run.seed}
        | {"Best known": _number(run.upper), OURS: _reached(run.value, run.history)}
        | {PEER: _reached(run.value_peer, run.history_peer)}
        for run in pairs.itertuples()
    ]
    return pd.DataFrame(rows)


def left_out(not_comparable):
    rows = [(name, len(own), own[0]) for name, own in not_comparable.items() if own]
    return pd.DataFrame(rows, columns=["Set", "Instances", "Reason for the first of them"])


def markdown(table):
    lines = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    cells = [[" ".join(str(cell).split()).replace("|", r"\|") for cell in line] for line in lines]
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def percent(fraction):
    return "" if pd.isna(fraction) else f"{fraction:.2%}".replace("-", "−")


def _reached(value, history):
    return "no schedule" if pd.isna(value) else f"{_number(value)} after {history[-1][0]:.2f} s"


def _number(value):
    return "" if pd.isna(value) else f"{value:,.1f}".removesuffix(".0")


def _span(numbers):
    return " to ".join(dict.fromkeys(map(_number, (numbers.min(), numbers.max()))))


def _limit(runs):
    return f"{runs['time_limit'].max():g} s"

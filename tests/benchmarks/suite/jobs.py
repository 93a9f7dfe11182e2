"""The runs of the suite: which there are, how long they may take, and how one is made."""

import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import psutil

from fmssim.experiments.benchmark.measure import Run, measure
from fmssim.experiments.benchmark.output import save_record
from fmssim.experiments.benchmark.table import VALID_STATUSES
from fmssim.experiments.journal import fingerprint
from tests.benchmarks.peer import run_peer, sequence_arcs, why_not_comparable
from tests.benchmarks.suite.sets import Entry

OURS, PEER, RULE = "fmssim", "PyJobShop", "rule"
# Rough times outside the time limit, for the estimate: simulating, starting, building a model.
EXTRA_SECONDS = {OURS: 0.1, PEER: 1.0, RULE: 0.5}
PEER_SECONDS_PER_ARC = 6e-5
# The system counts processor time in hundredths of a second, so less than this is noise.
NOISE_SECONDS = 0.2


class Job(NamedTuple):
    """One run of one side. `content` is the instance's fingerprint."""

    set: str
    entry: Entry
    content: str
    side: str
    seed: int
    seconds: float

    @property
    def key(self):
        return f"{self.content}/{self.side}/{self.seed}/{self.seconds:g}"

    @property
    def expected_seconds(self):
        """The time if a known optimum is found at once, and the time if no run ends early."""
        instance = self.entry.instance
        extra = EXTRA_SECONDS[self.side]
        if self.side == PEER:
            extra += PEER_SECONDS_PER_ARC * sequence_arcs(instance.scenario.shop)
        limit = self.seconds * (self.side != RULE)
        can_stop = instance.lower is not None and instance.lower == instance.upper
        return extra + limit * (self.side == PEER or not can_stop), extra + limit


def peer_sample(entries, size):
    """Sort the comparable instances by operations, cut them into groups, and take each middle."""
    able = [entry for entry in entries if not why_not_comparable(entry.instance.scenario.shop)]
    able.sort(key=lambda entry: len(entry.instance.scenario.shop.operations))
    size = min(size, len(able))
    return [able[(2 * group + 1) * len(able) // (2 * size)] for group in range(size)]


def jobs_of(name, entries, sample, seconds, seeds, peer_seeds):
    """An instance with no best known value also gets one run of the dispatching rules."""
    sampled = {entry.instance.name for entry in sample}
    for entry in entries:
        content, instance = fingerprint(entry.instance), entry.instance
        counts = {
            OURS: seeds,
            PEER: min(seeds, peer_seeds) * (instance.name in sampled),
            RULE: instance.upper is None,
        }
        for side, count in counts.items():
            yield from (Job(name, entry, content, side, n + 1, seconds) for n in range(count))


def run_job(job, workers, python, records):
    """The run's row, with the processor time that the host and other programs took meanwhile."""
    began, (stolen, other) = time.perf_counter(), _lost_seconds()
    if job.side == PEER:
        row = run_peer(python, job.entry.instance.scenario, job.seconds, workers, job.seed)
        row["seconds"] = row.pop("solver_seconds", None)
    else:
        row = _run_ours(job, workers, records)
    stolen_after, other_after = _lost_seconds()
    return row | {
        "wall_seconds": round(time.perf_counter() - began, 3),
        "steal_seconds": round(stolen_after - stolen, 2),
        "other_seconds": round(max(other_after - other, 0), 2),
    }


def _run_ours(job, workers, records):
    solver = "rule" if job.side == RULE else "memetic"
    options = {"solver": solver, "time_limit": job.seconds, "workers": workers}
    measured = measure(Run(job.entry.instance, job.seed), options, stop_at_lower=True)
    if measured.evidence:
        save_record(records / job.set, measured.row, *measured.evidence)
    if measured.row["status"] not in VALID_STATUSES:
        return measured.row | {"value": None}
    return measured.row | {"history": measured.improvements}


def _lost_seconds():
    """Steal time and other programs' time so far, over all cores. Only Linux reports steal."""
    system, own = psutil.cpu_times(), psutil.Process().cpu_times()
    busy = system.user + system.system + getattr(system, "nice", 0)
    ours = own.user + own.system + own.children_user + own.children_system
    return getattr(system, "steal", 0), busy - ours


def lost_fraction(row):
    """The fraction of all cores' time that the host and other programs took during a run."""
    lost = row["steal_seconds"] + row["other_seconds"]
    return lost / (row["wall_seconds"] * psutil.cpu_count()) if lost > NOISE_SECONDS else 0.0


def commit():
    """The checkout's commit, so that runs of different code can be told apart."""
    command = ["git", "describe", "--always", "--dirty"]
    try:
        found = subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, text=True)
    except OSError:
        return "unknown"
    return found.stdout.strip() or "unknown"

"""Every instance of a folder with every seed, resumably."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.benchmark.instances import BOUNDS_FILE, Instance, read_instances
from fmssim.experiments.benchmark.measure import Outcome, Run, failure, measure
from fmssim.experiments.benchmark.table import REFUSED, Benchmark
from fmssim.experiments.journal import Journal, fingerprint
from fmssim.experiments.parallel.executor import WorkerLostError
from fmssim.experiments.parallel.selection import open_executor
from fmssim.model.errors import InputError
from fmssim.model.limits import check_count
from fmssim.planning.cores import available_cores
from fmssim.planning.request import Solver

TABLE_FILE = "benchmark.csv"
RECORDS_FOLDER = "records"


def benchmark(
    folder: str | PathLike[str],
    *,
    only: Sequence[str] | str = (),
    format: str | None = None,
    solver: str | Solver = "memetic",
    parameters: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    stop_at_lower: bool = False,
    seed: int = 1,
    seeds: int = 1,
    workers: int | None = None,
    parallel: bool = False,
    cluster: str | None = None,
    out: str | PathLike[str] | None = None,
    records: str | PathLike[str] | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    notify: Callable[[str], None] = lambda text: None,
) -> Benchmark:
    """Plan, simulate and verify the instances that `folder/bounds.csv` lists.

    Runs go one at a time, each on all `workers`; with `parallel` or on a `cluster` they go side by
    side, each on one core. With `out`, each is on disk at once and is not run again. The plan and
    schedule of a run that beats `upper` go to the folder `records`, by default inside `out`.
    """
    check_count("seeds", seeds, 1)
    instances = read_instances(Path(folder), [only] if isinstance(only, str) else only, format)
    if out is not None:
        inputs = [Path(folder, BOUNDS_FILE), *(Path(i.scenario.source) for i in instances)]
        formats.check_writable(out, [TABLE_FILE], inputs)
        records = records or Path(out, RECORDS_FOLDER)
    options = {
        "solver": solver,
        "parameters": parameters or None,
        "time_limit": time_limit,
        "iterations": iterations,
        "workers": 1 if parallel or cluster else workers or available_cores(),
    }
    journal = Journal(out, "benchmark", [options, stop_at_lower])
    runs = _runs_by_key(instances, range(seed, seed + seeds))
    rows = {key: journal.rows[key] for key in runs if key in journal.rows}
    missing = [key for key in runs if key not in rows]
    if journal.notice or rows:
        notify(journal.notice or f"Runs already in {out}: {len(rows):,} of {len(runs):,}")
    progress(len(rows), len(runs))
    with open_executor(workers if parallel else 1, cluster) as executor:
        for index, outcome in executor.map(
            partial(measure, options=options, stop_at_lower=stop_at_lower),
            [runs[key] for key in missing],
            lost=lambda run: failure(run, REFUSED, str(WorkerLostError())),
        ):
            rows[missing[index]] = _keep(outcome, missing[index], journal, records)
            progress(len(rows), len(runs))
    result = Benchmark.of(rows[key] for key in runs)
    if all(row["status"] == REFUSED for row in result.rows):
        raise InputError(result.rows[0]["reason"])
    if out is not None:
        formats.write_table(Path(out, TABLE_FILE), result.runs)
    return result


def _runs_by_key(instances: list[Instance], seeds: range) -> dict[str, Run]:
    """A key holds its instance's content, so that instances and seeds may be added later."""
    marks = {fingerprint(instance): instance for instance in instances}
    return {f"{mark}/{seed}": Run(i, seed) for mark, i in marks.items() for seed in seeds}


def _keep(
    outcome: Outcome, key: str, journal: Journal, records: str | PathLike[str] | None
) -> dict[str, Any]:
    if outcome.row["status"] == REFUSED:
        return outcome.row  # quick to repeat, and its cause may be gone by the next time
    if outcome.evidence and records is not None:
        plan, schedule = outcome.evidence
        name = "{instance:.100}-{value}-seed{seed}".format(**outcome.row)
        stem = re.sub(r"^\W+|[^\w.-]", "_", name)
        with formats.atomic_folder(records) as staging:
            formats.save_plan(plan, staging / f"{stem}-plan.csv")
            document = {"format": formats.FORMAT} | formats.schedule_to_data(schedule)
            formats.write_document(staging / f"{stem}-schedule.json", document)
    return journal.add(key, outcome.row)

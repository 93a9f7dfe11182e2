"""Every instance of a folder with every seed, resumably."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from fmssim.experiments.benchmark.instances import BOUNDS_FILE, Instance, read_instances
from fmssim.experiments.benchmark.measure import MeasuredRun, Run, failure, measure
from fmssim.experiments.benchmark.output import (
    KIND,
    check_records_folder,
    save_record,
    save_table,
    table_output,
)
from fmssim.experiments.benchmark.output import TABLE_FILE as TABLE_FILE
from fmssim.experiments.benchmark.table import REFUSED, Benchmark
from fmssim.experiments.journal import Journal, fingerprint
from fmssim.experiments.parallel.executor import WorkerLostError
from fmssim.experiments.parallel.selection import open_executor
from fmssim.model.errors import InputError
from fmssim.model.limits import check_count
from fmssim.planning.cores import available_cores
from fmssim.planning.request import Solver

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
    """Plan, simulate and verify benchmark instances, and compare with the best known values.

    Args:
        folder: A folder whose bounds.csv lists the instances.
        only: Patterns for the names of the instances to run, such as `"mk0*"`.
        format: The format of the instance files, if it cannot be detected.
        solver: `"memetic"`, `"rule"`, `"ea"`, `"cpsat"`, `"milp"`, or your own function from a
            request to a `Plan`.
        parameters: Parameters of the solver, such as `{"rule": "EDD"}` for the solver `"rule"`.
        time_limit: Seconds for the search. The default is 10 unless `iterations` is given.
        iterations: The iteration limit. Without a time limit, the result is reproducible.
        stop_at_lower: Stop a search when it reaches the `lower` value in bounds.csv.
        seed: The first seed.
        seeds: The number of seeds for each instance.
        workers: The number of cores to use. The default is all of them.
        parallel: Run several instances at once, each on one core. By default they run one at a
            time, each on all `workers`.
        cluster: The address of a dask.distributed scheduler, on which each run gets one core.
        out: A folder for benchmark.csv. Each run is saved there as it finishes, and is not repeated
            by a later call.
        records: A folder for plans and schedules that beat the best known value. The default is a
            subfolder of `out`.
        progress: Called with the number of runs done and their total.
        notify: Called with the warnings about the files, and with a note when resuming.

    Returns:
        The value and the gap of each run.

    Raises:
        InputError: If an argument or a file is invalid, or the solver rejects every instance.
    """
    check_count("seeds", seeds, 1)
    patterns = [only] if isinstance(only, str) else only
    instances = read_instances(Path(folder), patterns, format, lambda w: notify(f"Warning: {w}"))
    output = None
    if out is not None:
        inputs = [Path(folder, BOUNDS_FILE), *(Path(i.scenario.source) for i in instances)]
        output = table_output(Path(out), inputs)
        output.check()
        records = records or Path(out, RECORDS_FOLDER)
    if records is not None:
        check_records_folder(Path(records))
    options = {
        "solver": solver,
        "parameters": parameters or None,
        "time_limit": time_limit,
        "iterations": iterations,
        "workers": 1 if parallel or cluster else workers or available_cores(),
    }
    journal = Journal(out, KIND, [options, stop_at_lower])
    runs = _runs_by_key(instances, range(seed, seed + seeds))
    rows = {key: journal.rows[key] for key in runs if key in journal.rows}
    missing = [key for key in runs if key not in rows]
    if journal.notice or rows:
        notify(journal.notice or f"Runs already in {out}: {len(rows):,} of {len(runs):,}")
    progress(len(rows), len(runs))
    with open_executor(workers if parallel else 1, cluster) as executor:
        for index, measured in executor.map(
            partial(measure, options=options, stop_at_lower=stop_at_lower),
            [runs[key] for key in missing],
            lost=lambda run: failure(run, REFUSED, str(WorkerLostError())),
        ):
            rows[missing[index]] = _store(measured, missing[index], journal, records)
            progress(len(rows), len(runs))
    result = Benchmark.of(rows[key] for key in runs)
    if all(row["status"] == REFUSED for row in result.rows):
        raise InputError(result.rows[0]["reason"])
    if output:
        save_table(result, output)
    return result


def _runs_by_key(instances: list[Instance], seeds: range) -> dict[str, Run]:
    """A key has its instance's fingerprint, so that instances and seeds may be added later."""
    by_fingerprint = {fingerprint(instance): instance for instance in instances}
    return {f"{key}/{seed}": Run(i, seed) for key, i in by_fingerprint.items() for seed in seeds}


def _store(
    measured: MeasuredRun, key: str, journal: Journal, records: str | PathLike[str] | None
) -> dict[str, Any]:
    if measured.row["status"] == REFUSED:
        return measured.row  # quick to repeat, and its cause may be gone by the next time
    if measured.evidence and records is not None:
        save_record(Path(records), measured.row, *measured.evidence)
    return journal.add(key, measured.row)

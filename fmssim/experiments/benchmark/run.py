"""Every instance of a folder with every seed, resumably."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from fmssim import formats
from fmssim.experiments.benchmark.instances import BOUNDS_FILE, read_instances
from fmssim.experiments.benchmark.measure import Outcome, Run, failure, measure
from fmssim.experiments.benchmark.table import REFUSED, Benchmark
from fmssim.experiments.executor import Executor, WorkerLostError
from fmssim.experiments.journal import Journal, fingerprint
from fmssim.model.errors import InputError

TABLE_FILE = "benchmark.csv"
RECORDS_FOLDER = "records"


def benchmark(
    folder: str | PathLike[str],
    *,
    only: Sequence[str] | str = (),
    format: str | None = None,
    solver: Any = "memetic",
    parameters: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    seeds: int = 1,
    workers: int | None = None,
    stop_at_lower: bool = False,
    out: str | PathLike[str] | None = None,
    records: str | PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    notify: Callable[[str], None] = lambda text: None,
) -> Benchmark:
    """Plan, simulate and verify the instances that `folder/bounds.csv` lists.

    Runs go one at a time, each on `workers` cores, unless an `executor` spreads them. With `out`,
    each is on disk at once and is not run again. The plan and schedule of a run that beats `upper`
    go to the folder `records`, by default inside `out`.
    """
    if seeds < 1:
        raise InputError(f"seeds: {seeds} is not allowed; give 1 or more")
    instances = read_instances(Path(folder), [only] if isinstance(only, str) else only, format)
    if out is not None:
        inputs = [Path(folder, BOUNDS_FILE), *(instance.scenario.source for instance in instances)]
        formats.check_writable(out, [TABLE_FILE], inputs)
        records = records or Path(out, RECORDS_FOLDER)
    options = {"solver": solver, "parameters": parameters or None, "workers": workers}
    options |= {"time_limit": time_limit, "iterations": iterations}
    journal = Journal(out, "benchmark", [options, stop_at_lower])
    if journal.notice:
        notify(journal.notice)
    # A run's key holds its instance's content, so more instances or seeds may be added later.
    marks = [(fingerprint(instance), instance) for instance in instances]
    runs = {f"{mark}/{s}": Run(i, s) for mark, i in marks for s in range(seed, seed + seeds)}
    rows = {key: journal.rows[key] for key in runs if key in journal.rows}
    missing = [key for key in runs if key not in rows]
    if rows:
        notify(f"{len(rows):,} of {len(runs):,} runs are already in {out}")
    progress(len(rows), len(runs))
    for index, outcome in (executor or Executor()).map(
        partial(measure, options=options, stop_at_lower=stop_at_lower),
        [runs[key] for key in missing],
        lost=lambda run: failure(run, REFUSED, str(WorkerLostError())),
    ):
        key = missing[index]
        if records is not None:
            _keep_record(outcome, Path(records))
        # A refusal is quick to repeat, and its cause may be gone by the next time.
        rows[key] = (
            outcome.row if outcome.row["status"] == REFUSED else journal.add(key, outcome.row)
        )
        progress(len(rows), len(runs))
    result = Benchmark.of(rows[key] for key in runs)
    if all(row["status"] == REFUSED for row in result.rows):
        raise InputError(result.rows[0]["reason"])
    if out is not None:
        formats.write_table(Path(out, TABLE_FILE), result.runs)
    return result


def _keep_record(outcome: Outcome, folder: Path) -> None:
    if outcome.evidence:
        plan, schedule = outcome.evidence
        stem = re.sub(r"[^\w.-]", "_", "{instance:.100}-{value}-seed{seed}".format(**outcome.row))
        with formats.atomic_folder(folder) as staging:
            formats.save_plan(plan, staging / f"{stem}-plan.csv")
            document = {"format": formats.FORMAT} | formats.schedule_to_data(schedule)
            formats.write_document(staging / f"{stem}-schedule.json", document)

"""The four public benchmark formats, told apart by the grammar that uses up every number."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.routing.benchmark_numbers import Misfit, Numbers, scan_numbers
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.names import numbered
from fmssim.model import limits
from fmssim.model.errors import InputError, suggest
from fmssim.model.scenario.routing import Routing, build_routing
from fmssim.model.scenario.shop import LOAD_UNLOAD
from fmssim.model.ticks import Floats, Ints


class Run(NamedTuple):
    """Pairs of a resource and a time that follow each other in the file."""

    job: int
    operation: int
    first: int
    pairs: int


class Instance(NamedTuple):
    """An entry for each option, counted from 1. Tool 0 is none."""

    names: tuple[Ints, Ints, Ints, Ints]
    time: Floats
    line: Ints
    transport: dict[str, Any]


def read_benchmark(file: TextFile, format: str | None) -> tuple[Routing, dict[str, Any]]:
    """The routing, and the keys under `transport` that the file sets."""
    wanted = format and format.lower().replace("_", "-")
    if wanted and wanted not in _GRAMMARS:
        raise InputError(f"there is no format '{format}'; {suggest(wanted, FORMATS)}")
    source = file.source
    values, lines = scan_numbers(file)
    fits: dict[str, Instance] = {}
    misfits: list[tuple[int, str]] = []
    for name in [wanted] if wanted else FORMATS:
        numbers = Numbers(values, lines)
        try:
            fits[name] = _GRAMMARS[name](numbers)
        except Misfit as misfit:
            misfits.append((numbers.at, f"read as {name}, {misfit}"))
    if not fits:
        cause = max(misfits, key=lambda misfit: misfit[0])[1]
        raise InputError(
            f"{source}: the numbers do not fit {wanted or 'any benchmark format'} ({cause}); "
            "check the header and the counts, or name the right format with --format"
        )
    fits = {name: fit for name, fit in fits.items() if _a_line_a_job(fit)} or fits
    if len(fits) > 1:
        raise InputError(f"{source}: the numbers fit {' and '.join(fits)}; choose with --format")
    (instance,) = fits.values()
    names = [numbered(*kind) for kind in zip(("p", "", "m", "l"), instance.names, strict=True)]
    return build_routing(names, instance.time, source, instance.line), instance.transport


def _a_line_a_job(instance: Instance) -> bool:
    return np.array_equal(np.diff(instance.names[0]) != 0, np.diff(instance.line) != 0)


def _sizes(numbers: Numbers, *, third: str = "") -> list[int]:
    """The header's counts: jobs, machines, and what else the format has."""
    size = len(numbers.header)
    if third and size < 3:
        numbers.at = 0
        raise Misfit(f"the header lacks the count of {third}")
    numbers.at = 0
    sizes = [numbers.count(what) for what in ("jobs", "machines", third) if what]
    numbers.at = size
    if sizes[0] > limits.OPERATIONS or max(sizes) > limits.OPTIONS:
        raise Misfit(f"the header's {max(sizes):,} is past the limit")
    return sizes


def _check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Misfit(f"{count:,} {what} is past the limit of {limit:,}")


def _job_shop(numbers: Numbers) -> Instance:
    jobs, machines = _sizes(numbers)
    lengths = np.unique(numbers.lines[numbers.at :], return_counts=True)[1]
    if len(numbers.header) > 2:
        raise Misfit("the header has a third number")
    if len(lengths) != jobs or (lengths % 2).any():
        lengths = np.full(jobs, 2 * machines)
    total = int(lengths.sum())
    if total > 2 * limits.OPERATIONS:
        numbers.skip(total)  # a file that ends too early is reported as that
        _check_count(total // 2, limits.OPERATIONS, "operations")
    runs = [
        Run(job, operation, numbers.skip(2), 1)
        for job, length in enumerate(lengths.tolist(), 1)
        for operation in range(1, length // 2 + 1)
    ]
    return _without_tools(numbers, runs, machines, first=0)


def _flexible_runs(numbers: Numbers, jobs: int) -> list[Run]:
    runs = []
    for job in range(1, jobs + 1):
        for operation in range(1, numbers.count("operations") + 1):
            options = numbers.count("options")
            runs.append(Run(job, operation, numbers.skip(2 * options), options))
            _check_count(len(runs), limits.OPERATIONS, "operations")
    return runs


def _flexible(numbers: Numbers) -> Instance:
    jobs, machines = _sizes(numbers)
    return _without_tools(numbers, _flexible_runs(numbers, jobs), machines, first=1)


def _with_transport(numbers: Numbers) -> Instance:
    jobs, machines, vehicles = _sizes(numbers, third="vehicles")
    runs = _flexible_runs(numbers, jobs)
    matrix = numbers.values[numbers.skip((machines + 1) ** 2) :]
    instance = _without_tools(numbers, runs, machines, first=1)
    used = [0, *np.unique(instance.names[2]).tolist()]
    travel = {
        "stations": [f"m{station}" if station else LOAD_UNLOAD for station in used],
        "times": matrix.reshape(machines + 1, -1)[np.ix_(used, used)].tolist(),
    }
    return instance._replace(transport={"travel": travel, "part_agvs": vehicles})


def _with_workers(numbers: Numbers) -> Instance:
    jobs, machines, workers = _sizes(numbers, third="workers")
    runs, operations = [], 0
    for job in range(1, jobs + 1):
        for operation in range(1, numbers.count("operations") + 1):
            operations += 1
            _check_count(operations, limits.OPERATIONS, "operations")
            for _ in range(numbers.count("machines")):
                numbers.skip(1)
                pairs = numbers.count("workers")
                runs.append(Run(job, operation, numbers.skip(2 * pairs), pairs))
                _check_count(len(runs), limits.OPTIONS, "options")
    job_of, operation_of, first, at = _options(numbers, runs)
    machine = _resources(numbers, first - 2, machines, "machine", first=1)
    tool = _resources(numbers, at, workers, "worker", first=1)
    names = (job_of, operation_of, machine, tool)
    return Instance(names, numbers.values[at + 1], numbers.lines[at], {})


def _without_tools(numbers: Numbers, runs: list[Run], machines: int, first: int) -> Instance:
    job, operation, _, at = _options(numbers, runs)
    names = (job, operation, _resources(numbers, at, machines, "machine", first), 0 * job)
    return Instance(names, numbers.values[at + 1], numbers.lines[at], {})


def _options(numbers: Numbers, runs: list[Run]) -> tuple[Ints, Ints, Ints, Ints]:
    """Each option's job and operation, and the positions of its run and of its own pair."""
    if numbers.at < len(numbers.values):
        raise Misfit(f"line {numbers.lines[numbers.at]}: numbers are left over")
    table = np.array(runs, dtype=np.int64)
    pairs = table[:, 3]
    _check_count(int(pairs.sum()), limits.OPTIONS, "options")
    job, operation, first, _ = np.repeat(table, pairs, axis=0).T
    within = np.arange(len(job)) - np.repeat(np.cumsum(pairs) - pairs, pairs)
    return job, operation, first, first + 2 * within


def _resources(numbers: Numbers, at: Ints, count: int, what: str, first: int) -> Ints:
    """Machines or workers counted from 1. The file counts from `first`, unless it shows else."""
    values = numbers.values[at]
    lowest, highest = (values == 0).any(), (values == count).any()
    if lowest != highest:
        first = int(highest)
    wrong = ~((values >= first) & (values < count + first) & (values == np.floor(values)))
    if wrong.any():
        line, value = numbers.lines[at[wrong][0]], values[wrong][0]
        raise Misfit(f"line {line}: there is no {what} {value:g} among the header's {count}")
    return values.astype(np.int64) + 1 - first


_GRAMMARS: dict[str, Callable[[Numbers], Instance]] = {
    "fjsp": _flexible,
    "jsp": _job_shop,
    "fjssp-w": _with_workers,
    "transport": _with_transport,
}
FORMATS = tuple(_GRAMMARS)

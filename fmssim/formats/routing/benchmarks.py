"""The four public benchmark formats, as grammars. A file's format must use all its numbers."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.routing.number_stream import GrammarMismatch, NumberStream, scan_numbers
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.names import numbered
from fmssim.model import limits
from fmssim.model.errors import InputError, suggest
from fmssim.model.scenario.routing import Routing, build_routing
from fmssim.model.scenario.shop import LOAD_UNLOAD
from fmssim.model.ticks import Floats, Ints


class PairBlock(NamedTuple):
    """Pairs of a resource and a time that follow each other in the file."""

    job: int
    operation: int
    first: int
    pairs: int


class ParsedBenchmark(NamedTuple):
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
    fits: dict[str, ParsedBenchmark] = {}
    mismatches: list[tuple[int, str]] = []
    for name in [wanted] if wanted else FORMATS:
        numbers = NumberStream(values, lines)
        try:
            fits[name] = _GRAMMARS[name](numbers)
        except GrammarMismatch as mismatch:
            mismatches.append((numbers.at, f"read as {name}, {mismatch}"))
    if not fits:
        cause = max(mismatches, key=lambda mismatch: mismatch[0])[1]
        raise InputError(
            f"{source}: the numbers do not fit {wanted or 'any benchmark format'} ({cause}); "
            "check the header and the counts, or name the right format with --format"
        )
    fits = {name: fit for name, fit in fits.items() if _has_one_line_per_job(fit)} or fits
    if len(fits) > 1:
        raise InputError(f"{source}: the numbers fit {' and '.join(fits)}; choose with --format")
    (instance,) = fits.values()
    names = [numbered(*kind) for kind in zip(("p", "", "m", "l"), instance.names, strict=True)]
    return build_routing(names, instance.time, source, instance.line), instance.transport


def _has_one_line_per_job(instance: ParsedBenchmark) -> bool:
    return np.array_equal(np.diff(instance.names[0]) != 0, np.diff(instance.line) != 0)


def _sizes(numbers: NumberStream, *, third: str = "") -> list[int]:
    """The header's counts: jobs, machines, and what else the format has."""
    size = len(numbers.header)
    if third and size < 3:
        numbers.at = 0
        raise GrammarMismatch(f"the header lacks the count of {third}")
    numbers.at = 0
    sizes = [numbers.count(what) for what in ("jobs", "machines", third) if what]
    numbers.at = size
    if sizes[0] > limits.OPERATIONS or max(sizes) > limits.OPTIONS:
        raise GrammarMismatch(f"the header's {max(sizes):,} is past the limit")
    return sizes


def _check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise GrammarMismatch(f"{count:,} {what} is past the limit of {limit:,}")


def _job_shop(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines = _sizes(numbers)
    lengths = np.unique(numbers.lines[numbers.at :], return_counts=True)[1]
    if len(numbers.header) > 2:
        raise GrammarMismatch("the header has a third number")
    if len(lengths) != jobs or (lengths % 2).any():
        lengths = np.full(jobs, 2 * machines)
    total = int(lengths.sum())
    if total > 2 * limits.OPERATIONS:
        numbers.skip(total)  # a file that ends too early is reported as that
        _check_count(total // 2, limits.OPERATIONS, "operations")
    blocks = [
        PairBlock(job, operation, numbers.skip(2), 1)
        for job, length in enumerate(lengths.tolist(), 1)
        for operation in range(1, length // 2 + 1)
    ]
    return _without_tools(numbers, blocks, machines, first=0)


def _flexible_blocks(numbers: NumberStream, jobs: int) -> list[PairBlock]:
    blocks = []
    for job in range(1, jobs + 1):
        for operation in range(1, numbers.count("operations") + 1):
            options = numbers.count("options")
            blocks.append(PairBlock(job, operation, numbers.skip(2 * options), options))
            _check_count(len(blocks), limits.OPERATIONS, "operations")
    return blocks


def _flexible(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines = _sizes(numbers)
    return _without_tools(numbers, _flexible_blocks(numbers, jobs), machines, first=1)


def _with_transport(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines, vehicles = _sizes(numbers, third="vehicles")
    blocks = _flexible_blocks(numbers, jobs)
    matrix = numbers.values[numbers.skip((machines + 1) ** 2) :]
    instance = _without_tools(numbers, blocks, machines, first=1)
    used = [0, *np.unique(instance.names[2]).tolist()]
    travel = {
        "stations": [f"m{station}" if station else LOAD_UNLOAD for station in used],
        "times": matrix.reshape(machines + 1, -1)[np.ix_(used, used)].tolist(),
    }
    return instance._replace(transport={"travel": travel, "part_agvs": vehicles})


def _with_workers(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines, workers = _sizes(numbers, third="workers")
    blocks, operations = [], 0
    for job in range(1, jobs + 1):
        for operation in range(1, numbers.count("operations") + 1):
            operations += 1
            _check_count(operations, limits.OPERATIONS, "operations")
            for _ in range(numbers.count("machines")):
                numbers.skip(1)
                pairs = numbers.count("workers")
                blocks.append(PairBlock(job, operation, numbers.skip(2 * pairs), pairs))
                _check_count(len(blocks), limits.OPTIONS, "options")
    job_of, operation_of, first, at = _options(numbers, blocks)
    machine = _resources(numbers, first - 2, machines, "machine", first=1)
    tool = _resources(numbers, at, workers, "worker", first=1)
    names = (job_of, operation_of, machine, tool)
    return ParsedBenchmark(names, numbers.values[at + 1], numbers.lines[at], {})


def _without_tools(
    numbers: NumberStream, blocks: list[PairBlock], machines: int, first: int
) -> ParsedBenchmark:
    job, operation, _, at = _options(numbers, blocks)
    names = (job, operation, _resources(numbers, at, machines, "machine", first), 0 * job)
    return ParsedBenchmark(names, numbers.values[at + 1], numbers.lines[at], {})


def _options(numbers: NumberStream, blocks: list[PairBlock]) -> tuple[Ints, Ints, Ints, Ints]:
    """Each option's job and operation, and the positions of its block and of its own pair."""
    if numbers.at < len(numbers.values):
        raise GrammarMismatch(f"line {numbers.lines[numbers.at]}: numbers are left over")
    table = np.array(blocks, dtype=np.int64)
    pairs = table[:, 3]
    _check_count(int(pairs.sum()), limits.OPTIONS, "options")
    job, operation, first, _ = np.repeat(table, pairs, axis=0).T
    within = np.arange(len(job)) - np.repeat(np.cumsum(pairs) - pairs, pairs)
    return job, operation, first, first + 2 * within


def _resources(numbers: NumberStream, at: Ints, count: int, what: str, first: int) -> Ints:
    """Machines or workers counted from 1. The file counts from `first` by default."""
    values = numbers.values[at]
    lowest, highest = (values == 0).any(), (values == count).any()
    if lowest != highest:
        first = int(highest)
    wrong = ~((values >= first) & (values < count + first) & (values == np.floor(values)))
    if wrong.any():
        line, value = numbers.lines[at[wrong][0]], values[wrong][0]
        raise GrammarMismatch(
            f"line {line}: there is no {what} {value:g} among the header's {count}"
        )
    return values.astype(np.int64) + 1 - first


_GRAMMARS: dict[str, Callable[[NumberStream], ParsedBenchmark]] = {
    "fjsp": _flexible,
    "jsp": _job_shop,
    "fjssp-w": _with_workers,
    "transport": _with_transport,
}
FORMATS = tuple(_GRAMMARS)

"""The benchmark formats that list pairs of a machine and a time, as grammars."""

from typing import Any, NamedTuple

import numpy as np

from fmssim.formats.routing.number_stream import GrammarMismatch, NumberStream
from fmssim.model import limits
from fmssim.model.scenario.shop import LOAD_UNLOAD
from fmssim.model.ticks import Floats, Ints


class PairBlock(NamedTuple):
    """Pairs of a resource and a time that follow each other in the file."""

    job: int
    operation: int
    first: int
    pairs: int


class ParsedBenchmark(NamedTuple):
    """An entry for each option, counted from 1. Tool 0 is none.

    `keys` are the settings that the file gives. With `by_operation`, each operation is a family.
    """

    names: tuple[Ints, Ints, Ints, Ints]
    time: Floats
    line: Ints
    keys: dict[str, Any]
    by_operation: bool = False


def read_sizes(numbers: NumberStream, *, third: str = "", most: int = 3) -> list[int]:
    """The header's counts: jobs, machines, and what else the format has."""
    size = len(numbers.header)
    if third and size < 3:
        numbers.at = 0
        raise GrammarMismatch(f"the header does not give the number of {third}")
    numbers.at = 0
    if size > most:
        raise GrammarMismatch(f"the header has {size} numbers")
    sizes = [numbers.count(what) for what in ("jobs", "machines", third) if what]
    numbers.at = size
    if sizes[0] > limits.OPERATIONS or max(sizes) > limits.OPTIONS:
        raise GrammarMismatch(f"the size {max(sizes):,} in the header exceeds the limit")
    return sizes


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise GrammarMismatch(f"{count:,} {what} exceed the limit of {limit:,}")


def job_shop(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines = read_sizes(numbers)
    lengths = numbers.line_lengths()
    if len(numbers.header) > 2:
        raise GrammarMismatch("the header has a third number")
    if len(lengths) != jobs or (lengths % 2).any():
        lengths = np.full(jobs, 2 * machines)
    total = int(lengths.sum())
    if total > 2 * limits.OPERATIONS:
        numbers.skip(total)  # a file that ends too early is reported as that
        check_count(total // 2, limits.OPERATIONS, "operations")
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
            check_count(len(blocks), limits.OPERATIONS, "operations")
    return blocks


def flexible(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines = read_sizes(numbers)
    return _without_tools(numbers, _flexible_blocks(numbers, jobs), machines, first=1)


def with_transport(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines, vehicles = read_sizes(numbers, third="vehicles")
    blocks = _flexible_blocks(numbers, jobs)
    matrix = numbers.values[numbers.skip((machines + 1) ** 2) :]
    instance = _without_tools(numbers, blocks, machines, first=1)
    used = [0, *np.unique(instance.names[2]).tolist()]
    travel = {
        "stations": [f"m{station}" if station else LOAD_UNLOAD for station in used],
        "times": matrix.reshape(machines + 1, -1)[np.ix_(used, used)].tolist(),
    }
    return instance._replace(keys={"transport": {"travel": travel, "part_agvs": vehicles}})


def with_setups(numbers: NumberStream) -> ParsedBenchmark:
    """After the jobs, each machine has a square table over all operations, or over all jobs."""
    jobs, machines = read_sizes(numbers)
    blocks = _flexible_blocks(numbers, jobs)
    by_job = len(numbers.values) - numbers.at == machines * jobs**2
    size = jobs if by_job else len(blocks)
    tables = numbers.values[numbers.skip(machines * size**2) :]
    instance = _without_tools(numbers, blocks, machines, first=1)
    if by_job:
        families, family = [f"p{job}" for job in range(1, jobs + 1)], instance.names[0] - 1
    else:
        families = [operation_family(block.job, block.operation) for block in blocks]
        family = np.repeat(np.arange(size), [block.pairs for block in blocks])
    keys = {}
    for machine in np.unique(instance.names[2]).tolist():
        own = np.unique(family[instance.names[2] == machine])
        times = tables.reshape(machines, size, size)[machine - 1][np.ix_(own, own)]
        table = {"families": [families[at] for at in own], "times": times.tolist()}
        keys[f"m{machine}"] = {"changeover": table}
    return instance._replace(keys={"machines": keys}, by_operation=not by_job)


def operation_family(job: int, operation: int) -> str:
    return f"p{job}-{operation}"


def with_workers(numbers: NumberStream) -> ParsedBenchmark:
    jobs, machines, workers = read_sizes(numbers, third="workers")
    blocks, operations = [], 0
    for job in range(1, jobs + 1):
        for operation in range(1, numbers.count("operations") + 1):
            operations += 1
            check_count(operations, limits.OPERATIONS, "operations")
            for _ in range(numbers.count("machines")):
                numbers.skip(1)
                pairs = numbers.count("workers")
                blocks.append(PairBlock(job, operation, numbers.skip(2 * pairs), pairs))
                check_count(len(blocks), limits.OPTIONS, "options")
    job_of, operation_of, first, at = _options(numbers, blocks)
    machine = counted_from_one(numbers, first - 2, machines, "machine", first=1)
    tool = counted_from_one(numbers, at, workers, "worker", first=1)
    names = (job_of, operation_of, machine, tool)
    return ParsedBenchmark(names, numbers.values[at + 1], numbers.lines[at], {})


def _without_tools(
    numbers: NumberStream, blocks: list[PairBlock], machines: int, first: int
) -> ParsedBenchmark:
    job, operation, _, at = _options(numbers, blocks)
    names = (job, operation, counted_from_one(numbers, at, machines, "machine", first), 0 * job)
    return ParsedBenchmark(names, numbers.values[at + 1], numbers.lines[at], {})


def _options(numbers: NumberStream, blocks: list[PairBlock]) -> tuple[Ints, Ints, Ints, Ints]:
    """Each option's job and operation, and the positions of its block and of its own pair."""
    numbers.check_end()
    table = np.array(blocks, dtype=np.int64)
    pairs = table[:, 3]
    check_count(int(pairs.sum()), limits.OPTIONS, "options")
    job, operation, first, _ = np.repeat(table, pairs, axis=0).T
    within = np.arange(len(job)) - np.repeat(np.cumsum(pairs) - pairs, pairs)
    return job, operation, first, first + 2 * within


def counted_from_one(numbers: NumberStream, at: Ints, count: int, what: str, first: int) -> Ints:
    """Machines or workers counted from 1. The file counts from `first` by default."""
    values = numbers.values[at]
    lowest, highest = (values == 0).any(), (values == count).any()
    if lowest != highest:
        first = int(highest)
    wrong = ~((values >= first) & (values < count + first) & (values == np.floor(values)))
    if wrong.any():
        line, value = numbers.lines[at[wrong][0]], values[wrong][0]
        raise GrammarMismatch(
            f"line {line}: there is no {what} {value:g}, because the header gives only {count}"
        )
    return values.astype(np.int64) + 1 - first

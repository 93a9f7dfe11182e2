"""The benchmark formats that are matrices: Taillard's job shops, and flow shops."""

import numpy as np

from fmssim.formats.routing.grammars import (
    ParsedBenchmark,
    check_count,
    counted_from_one,
    read_sizes,
)
from fmssim.formats.routing.number_stream import NumberStream
from fmssim.model import limits
from fmssim.model.ticks import Floats, Ints

_HEADER_NUMBERS = 6  # jobs, machines, two seeds and two bounds


def two_matrices(numbers: NumberStream) -> ParsedBenchmark:
    """The times and then the machines, each with a row for each job, in the order of its route."""
    jobs, machines = _sizes(numbers)
    first, second = (_matrix(numbers, jobs, machines) for _ in range(2))
    numbers.check_end()
    if numbers.labels:
        is_swapped = numbers.labels[0] == "machine" and len(numbers.labels) > 1
    else:
        is_swapped = visits_each_once(numbers.values[first]) > visits_each_once(
            numbers.values[second]
        )
    time, machine = (second, first) if is_swapped else (first, second)
    used = counted_from_one(numbers, machine.ravel(), machines, "machine", first=1)
    return _instance(numbers, time, used)


def machine_rows(numbers: NumberStream) -> ParsedBenchmark:
    """A flow shop's times, with a row for each machine."""
    jobs, machines = _sizes(numbers)
    return _flow_shop(numbers, _matrix(numbers, machines, jobs).T)


def job_rows(numbers: NumberStream) -> ParsedBenchmark:
    """A flow shop's times, with a row for each job."""
    return _flow_shop(numbers, _matrix(numbers, *_sizes(numbers)))


def is_laid_out_as(format: str, numbers: NumberStream) -> bool:
    """Whether the lines are the rows of this format. Any numbers would fit a mere count."""
    lengths = set(numbers.line_lengths().tolist())
    jobs, machines = map(int, numbers.header[:2])
    body = numbers.values[len(numbers.header) :]
    if format == "taillard":
        halves = body.reshape(2, jobs, machines)
        return (
            len(numbers.labels) > 1 or any(map(visits_each_once, halves)) or lengths == {machines}
        )
    if "machine" in numbers.labels:
        return False
    width = jobs if format == "taillard-flow" else machines
    if lengths != {width}:
        return format == "taillard-flow" and bool(numbers.labels) and lengths != {machines}
    # The first lines of a job shop, whose file was cut short.
    return width != 2 * machines or not visits_each_once(body.reshape(-1, width)[:, ::2])


def visits_each_once(rows: Floats) -> bool:
    """Whether each row has every machine once, counted from 0 or from 1."""
    ordered = np.sort(rows, axis=1) - np.arange(rows.shape[1])
    return bool((ordered == 0).all() or (ordered == 1).all())


def _sizes(numbers: NumberStream) -> list[int]:
    return read_sizes(numbers, most=_HEADER_NUMBERS)


def _matrix(numbers: NumberStream, rows: int, columns: int) -> Ints:
    """The positions of the next numbers."""
    first = numbers.skip(rows * columns)
    check_count(rows * columns, limits.OPERATIONS, "operations")
    return np.arange(first, numbers.at).reshape(rows, columns)


def _flow_shop(numbers: NumberStream, time: Ints) -> ParsedBenchmark:
    numbers.check_end()
    return _instance(numbers, time, np.indices(time.shape)[1].ravel() + 1)


def _instance(numbers: NumberStream, time: Ints, machine: Ints) -> ParsedBenchmark:
    job, operation = np.indices(time.shape).reshape(2, -1) + 1
    at = time.ravel()
    names = (job, operation, machine, 0 * job)
    return ParsedBenchmark(names, numbers.values[at], numbers.lines[at], {})

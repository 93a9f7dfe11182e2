"""Parts, operations, machines and tools that a table numbers in its own way, from 0 or from 1."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from fmssim.formats.results.rows import Rows, Work
from fmssim.formats.results.words import prefixes
from fmssim.formats.text.numerals import ascii_digits

_NUMBERED = re.compile(r"([^\W\d_]*)[\s_#.-]*(\d{1,9})(?:\.0+)?")
_JOB_AND_NUMBER = re.compile(r"\(?[^\W\d]*[ (\[{]*(\d{1,9})\D{1,4}(\d{1,9})[)\]}]?")
_SAMPLE_ROWS = 300  # whose options decide between readings that find equally many names


class Reading(NamedTuple):
    """A column's names, of which the scenario has `known`. As given, they have no `first`."""

    names: list[str]
    known: int
    first: int | None = None
    how: str = ""


def renumber(rows: Rows, work: Work) -> None:
    """Take the reading of each column under which most rows are options of the routing."""
    shop = work.shop
    parts = _readings(rows.part, shop.parts, "part")
    machines = _readings(rows.machine, shop.machines, "machine")
    tools = _readings(rows.tool, shop.kit_names, "tool")
    foreign = any(own[0].first is not None for own in (parts, machines))
    choices = [
        (part, operation, machine, tool)
        for part in parts
        for operation in _operation_readings(rows, part.names, work, foreign)
        for machine, tool in product(machines, tools)
    ]
    fits = [_fit(choice, rows, work) if choices[1:] else () for choice in choices]
    equal = [choice for choice, fit in zip(choices, fits, strict=True) if fit == max(fits)]
    best = max(equal, key=_likelihood)
    told = []
    for field, reading in zip(("part", "operation", "machine", "tool"), best, strict=True):
        given = getattr(rows, field)
        if reading.first is not None and reading.names != given:
            pairs = zip(given, reading.names, strict=True)
            old, new = next((old, new) for old, new in pairs if old != new)
            told.append(f"{field}s {reading.how} ('{old:.20}' is {new})")
            setattr(rows, field, reading.names)
    if told:
        guess = any([r.names for r in other] != [r.names for r in best] for other in equal)
        doubt = "; another numbering fits as well, so use the scenario's names if this is wrong"
        rows.warnings.append(f"the table numbers {', '.join(told)}{doubt * guess}")


def _fit(choice: Sequence[Reading], rows: Rows, work: Work) -> tuple[int, ...]:
    """The rows with a known operation, those that are also an option, and those with its time."""
    part, operation, machine, tool = (reading.names for reading in choice)
    allowed = timed = 0
    for at in range(0, len(part), len(part) // _SAMPLE_ROWS + 1):
        if operation:
            options = work.options_of(part[at], operation[at])
        else:
            options = [o for i in work.operations.get(part[at], ()) for o in work.options(i)]
        options = [o for o in options if not machine or o.machine == machine[at]]
        options = [o for o in options if not (tool and tool[at]) or o.tool == tool[at]]
        allowed += bool(options)
        timed += any(option.takes(rows.durations[at]) for option in options)
    return choice[1].known, allowed, timed


def _likelihood(choice: Sequence[Reading]) -> tuple[int, int]:
    """Columns are more often numbered alike than not, and else from 1."""
    firsts = [1 if r.first is None else r.first for r in choice if r.names]
    return -len(set(firsts)), sum(firsts)


def _readings(cells: list[str] | None, names: Sequence[str], field: str) -> list[Reading]:
    """The readings that find the most names. The names as given win a tie."""
    known = set(names)
    given = Reading(cells or [], sum(cell in known for cell in cells or ()))
    filled = sum(map(bool, cells or ()))
    if not cells or given.known == filled:
        return [given]
    theirs, ours = _numbers(set(cells) - {""}), _numbers(known)
    if not theirs or not ours or len(set(ours[1].values())) < len(known):
        return [given]
    (prefix, numbers), (our_prefix, our_numbers) = theirs, ours
    by_number = {number: name for name, number in our_numbers.items()}
    lowest = min(min(by_number), 1)
    if prefix not in prefixes(field) or (prefix and our_prefix not in prefixes(field)):
        return [given]
    # Under the scenario's own prefix, an unknown name is more likely an error than a numbering.
    shifts = our_prefix in prefixes(field) and (
        prefix != our_prefix or (min(numbers.values()) == 1 - lowest and min(by_number) == lowest)
    )
    readings = []
    for first in (lowest, 1 - lowest) if shifts else (lowest,):
        read = {cell: by_number.get(n - first + lowest) for cell, n in numbers.items()}
        found = [read.get(cell) for cell in cells]
        readings.append(_reading(found, cells, known, first, f"from {first}"))
    most = max(reading.known for reading in readings)
    if most <= max(given.known, filled / 2) or (
        prefix == our_prefix and lowest == 0 and most < filled
    ):
        return [given]
    return [reading for reading in readings if reading.known == most]


def _reading(
    found: list[str | None], cells: list[str], known: set[str], first: int, how: str
) -> Reading:
    """A number that names nothing must not pass for the scenario's name of the same spelling."""
    names = [
        name or (f"{cell} (from {first})" if cell in known else cell)
        for name, cell in zip(found, cells, strict=True)
    ]
    return Reading(names, sum(map(bool, found)), first, how)


def _numbers(names: set[str]) -> tuple[str, dict[str, int]] | None:
    """The one prefix that all names have, and the number of each."""
    matches = {name: _NUMBERED.fullmatch(ascii_digits(name)) for name in names}
    found = {name: match for name, match in matches.items() if match}
    starts = {match[1].casefold() for match in found.values()}
    if len(found) < len(names) or len(starts) != 1:
        return None
    return starts.pop(), {name: int(match[2]) for name, match in found.items()}


def _operation_readings(rows: Rows, parts: list[str], work: Work, foreign: bool) -> list[Reading]:
    """In a `foreign` table, even numbers that the routing has may count from 0."""
    cells, shop = rows.operation, work.shop
    if cells is None:
        return [Reading([], 0)]
    given = Reading(
        cells, sum(map(shop.operation_index.__contains__, zip(parts, cells, strict=True)))
    )
    possible = sum(part in work.operations for part in parts)
    if given.known == possible and not foreign:
        return [given]
    spans = [work.operations.get(part, range(0)) for part in parts]
    readings, labels = [given], set(shop.operations)
    for numbers, first, through in product(_operation_numbers(rows), (1, 0), (False, True)):
        places = (
            n - first + (0 if through else s.start) for n, s in zip(numbers, spans, strict=True)
        )
        found = [shop.operations[i] if i in s else None for i, s in zip(places, spans, strict=True)]
        how = f"from {first} {'through all parts' if through else 'in each part'}"
        reading = _reading(found, cells, labels, first, how)
        enough = reading.known > possible / 2 if foreign else reading.known == possible
        if enough and reading.known >= given.known and reading.names != cells:
            readings.append(reading)
    return readings


def _operation_numbers(rows: Rows) -> Iterator[list[int]]:
    """The numbers of 2, O2 or O1-2; and those of O12, where the part is J1."""

    @cache
    def digits(cell: str, field: str) -> str:
        if match := _NUMBERED.fullmatch(ascii_digits(cell)):
            return match[2] if match[1].casefold() in prefixes(field) else ""
        pair = _JOB_AND_NUMBER.fullmatch(ascii_digits(cell))
        return pair[2] if pair else ""

    cells = rows.operation or []
    own = [digits(cell, "operation") for cell in cells]
    if not all(own):
        return
    yield list(map(int, own))
    jobs = [digits(part, "part") for part in rows.part]
    rests = [number.removeprefix(job) for number, job in zip(own, jobs, strict=True)]
    shorter = all(0 < len(rest) < len(number) for rest, number in zip(rests, own, strict=True))
    if shorter and not any(cell.isdecimal() for cell in cells):
        yield list(map(int, rests))

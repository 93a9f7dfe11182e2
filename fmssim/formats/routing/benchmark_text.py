"""The lines of a benchmark file: its instances, their numbers, and the words between them."""

import re
from array import array
from bisect import bisect_left
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fmssim.formats import size_limits
from fmssim.formats.tables.grid import CellGrid
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.size import whole_lines
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.ticks import Floats, Ints

MAX_TEXT_LINES = 100_000

_HEAD_CHARACTERS = 20_000
_COMMENT = re.compile(r"#.*")
_NUMBER = re.compile(r"-?\d+(\.\d*)?", re.ASCII)
# Jobs and machines; then a third count, or Taillard's seeds and bounds.
_HEADER = re.compile(r"\s*\d+\s+\d+(\s+\d+([.,]\d*)?|(\s+(\d+|nan)){2,4})?\s*", re.ASCII | re.I)
_DELIMITED_HEADER = re.compile(r"\d+[,;]\d+([,;][\d.]+)?[,;]*")
_TABLE_HEADER = re.compile(r"[^\d\t,;|]*([\t,;|][^\t,;|]*){3}")
_NAME = re.compile(r"instance:? +([^\s,;]+)", re.IGNORECASE)
_LEGEND = re.compile(r"(nb|no|num|number)\.? ?(of )?jobs\b\D*\bmachines\b\D*", re.IGNORECASE)
_LABEL = re.compile(
    r"(?:(?P<time>(processing )?times?|durations?)|(?P<machine>machines?( sequences?| orders?)?))"
    r" ?:?",
    re.IGNORECASE,
)
_RULED_LINE = re.compile(r"[-+=*_ ]*(EOF|END OF DATA)?[-+=*_ ]*", re.IGNORECASE)


class TextLine(NamedTuple):
    line: int
    text: str


class InstanceText(NamedTuple):
    """`legend` is Taillard's line above the header, and `skipped` the lines not understood."""

    name: str
    values: Floats
    lines: Ints
    legend: str
    labels: tuple[str, ...]
    skipped: tuple[TextLine, ...]


def is_benchmark(file: TextFile, format: str | None = None) -> bool:
    """Whether the first line of numbers is a header with counts, and no row of a table."""
    lines = _first_lines(file)
    at = next((at for at, line in enumerate(lines) if _HEADER.fullmatch(line)), None)
    if at is None:
        return bool(format) and not (lines and _DELIMITED_HEADER.fullmatch(lines[0]))
    above, size = lines[:at], len(lines[at].split())
    below = [len(line.split()) for line in lines[at + 1 :] if _holds_numbers(line.split())]
    if format or (any(map(_begins_instance, above[-20:])) and "\t" not in above[-1]):
        return True
    if any(_holds_numbers(line.split()) for line in above):
        return False
    if any(map(_TABLE_HEADER.match, lines[at + 1 : at + 2])):
        return False
    if (not above and size <= 3) or any(map(_LABEL.fullmatch, lines[at + 1 : at + 2])):
        return bool(below) or len(lines) == 1
    is_table = set(below) == {size} or "".join(above[-1:]).count("\t") >= max(size - 1, 2)
    return bool(below) and 2 * len(below) >= len(lines) - at - 1 and not is_table


def may_be_matrix(file: TextFile) -> bool:
    """Whether the header may be the first of several rows of times, all equally long."""
    rows = [line.split() for line in _first_lines(file)]
    is_even = len({len(row) for row in rows[:100]}) == 1
    return len(rows) > 2 and is_even and all(map(_holds_numbers, rows[:100]))


def _first_lines(file: TextFile) -> list[str]:
    head = _COMMENT.sub("", file.head()[:_HEAD_CHARACTERS])
    return list(filter(None, map(str.strip, head.split("\n"))))


def as_benchmark(grid: CellGrid) -> TextFile | None:
    """The text of a benchmark file that was saved as CSV or as a workbook."""
    rows = [list(filter(None, row)) for row in grid.cells[:2].tolist()]
    if len(rows) < 2 or not (2 <= len(rows[0]) < len(rows[1]) and len(rows[0]) <= 3):
        return None
    if not all(map(_NUMBER.fullmatch, rows[0] + rows[1])) or not grid.cells[0, 0]:
        return None
    if float(rows[0][0]) >= len(grid.cells):
        return None
    lines = [""] * int(grid.rows[-1])
    for row, cells in zip(grid.rows.tolist(), grid.cells.tolist(), strict=True):
        lines[row - 1] = " ".join(cells)
    return TextFile("\n".join(lines).encode("utf-8", "replace"), grid.source)


def scan_instances(file: TextFile) -> list[InstanceText]:
    """Each begins at a line `instance NAME`, or at Taillard's legend. Most files have only one."""
    _check_size(file)
    values, lines, texts = _scan(file)
    starts = [text.line for text in texts if _begins_instance(text.text)]
    instances, first_line = [], 0
    for _, end in pairwise([0, *starts, np.iinfo(np.int64).max]):
        first, last = np.searchsorted(lines, [first_line, end])
        if first < last:
            own = texts[bisect_left(texts, (first_line,)) : bisect_left(texts, (end,))]
            instances.append(_instance(values[first:last], lines[first:last], own))
            first_line = end
    if not instances:
        raise InputError(
            f"{file.source}: a benchmark file must begin with the numbers of jobs and machines; "
            "add them, or remove --format"
        )
    return instances


def _begins_instance(text: str) -> bool:
    return bool(_NAME.fullmatch(text) or _LEGEND.fullmatch(text))


def _holds_numbers(words: list[str]) -> bool:
    """Whether most words are numbers; or half of them, and the first."""
    found = [bool(_NUMBER.fullmatch(word)) for word in words[:50]]
    return 2 * sum(found) + any(found[:1]) > len(found)


def _instance(values: Floats, lines: Ints, texts: list[TextLine]) -> InstanceText:
    names = [found[1] for text in texts if (found := _NAME.fullmatch(text.text))]
    legends = [text.text for text in texts if _LEGEND.fullmatch(text.text)]
    labels, skipped = [], []
    for text in texts:
        if text.line > lines[0] and (label := _LABEL.fullmatch(text.text)):
            labels.append("time" if label["time"] else "machine")
        elif text.line > lines[0] or not (names or legends):  # above, OR-Library describes it
            skipped.append(text)
    name, legend = "".join(names[-1:]), "".join(legends[-1:])
    return InstanceText(name, values, lines, legend, tuple(labels), tuple(skipped))


def _scan(file: TextFile) -> tuple[Floats, Ints, list[TextLine]]:
    """Every number, the line of each, and the lines of words."""
    values, counts = array("d"), array("i")
    texts: list[TextLine] = []
    has_header = False
    for block in whole_lines(file.chunks(), file.source):
        for line in _COMMENT.sub("", block).rstrip("\x1a").removesuffix("\n").split("\n"):
            is_header = not has_header and bool(_HEADER.fullmatch(line))
            has_header |= is_header
            # Some collections write the header's mean flexibility with a decimal comma.
            words = (line.replace(",", ".") if is_header else line).split()
            numbers = _floats(words) if has_header else None
            counts.append(len(numbers or ()))
            if numbers is not None:
                values.extend(numbers)
            elif has_header and _holds_numbers(words):
                word = next(word for word in words if not _NUMBER.fullmatch(word))
                raise InputError(
                    f"{file.source}: line {len(counts)}: '{word:.40}' is not a number; "
                    "a benchmark file may contain only numbers, and comments after #"
                )
            elif not _RULED_LINE.fullmatch(text := " ".join(words)[:200]):
                texts.append(TextLine(len(counts), text))
                limits.check_limit(len(texts), MAX_TEXT_LINES, "lines of text", file.source)
                has_header &= not _begins_instance(text)
    return np.frombuffer(values), np.repeat(np.arange(1, len(counts) + 1), counts), texts


def _floats(words: list[str]) -> list[float] | None:
    with suppress(ValueError):
        if "_" not in "".join(words):  # Python would read 1_0 as 10
            return list(map(float, words))
    return None


def _check_size(file: TextFile) -> None:
    words = 0
    for block in whole_lines(file.chunks(), file.source):
        words += len(_COMMENT.sub("", block).split())
        limits.check_limit(words, size_limits.MAX_BENCHMARK_NUMBERS, "numbers", file.source)

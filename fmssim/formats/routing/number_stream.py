"""The numbers in a benchmark file, and a cursor with which a grammar reads them."""

import re
from array import array
from contextlib import suppress

import numpy as np

from fmssim.formats import size_limits
from fmssim.formats.text.encoding import TextFile
from fmssim.formats.text.size import whole_lines
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.ticks import Floats, Ints

_COMMENT = re.compile(r"#.*")
_NUMBER = re.compile(r"-?\d+(\.\d*)?", re.ASCII)
_HEADER = re.compile(r"\s*(\d+[ \t]+\d+([ \t]+\d+([.,]\d*)?)?)[ \t]*(\n\s*\d|\s*$)", re.ASCII)


class GrammarMismatch(Exception):
    """The numbers do not follow the grammar that is being tried."""


class NumberStream:
    """A file's numbers, the line of each, and a cursor that starts after the header."""

    def __init__(self, values: Floats, lines: Ints) -> None:
        self.values, self.lines = values, lines
        self.header = values[: np.searchsorted(lines, lines[0], side="right")].tolist()
        self.at = len(self.header)

    def count(self, what: str) -> int:
        """Read the next number, which must be a count of 1 or more."""
        value = self.values.item(self.skip(1))
        if value < 1 or not value.is_integer():
            raise GrammarMismatch(
                f"line {self.lines[self.at - 1]}: {value:g} is not a count of {what}"
            )
        return int(value)

    def skip(self, count: int) -> int:
        """Skip numbers, and return the position of the first."""
        if self.at + count > len(self.values):
            raise GrammarMismatch(f"line {self.lines[-1]}: the file ends too early")
        self.at += count
        return self.at - count


def is_benchmark(file: TextFile) -> bool:
    """Whether the file begins with a header of two or three numbers, and goes on with numbers."""
    return bool(_HEADER.match(_COMMENT.sub("", file.head()[:20_000])))


def scan_numbers(file: TextFile) -> tuple[Floats, Ints]:
    """Every number in the file, and the line of each."""
    if not is_benchmark(file):
        raise InputError(
            f"{file.source}: a benchmark file begins with its counts of jobs and machines; "
            "add them, or leave out --format"
        )
    _check_size(file)
    values, counts = array("d"), array("i")
    for block in whole_lines(file.chunks(), file.source):
        for line in _COMMENT.sub("", block).rstrip("\x1a").removesuffix("\n").split("\n"):
            # Some collections write the header's mean flexibility with a decimal comma.
            words = (line if values else line.replace(",", ".")).split()
            counts.append(len(words))
            values.extend(_floats(words, f"{file.source}: line {len(counts)}") if words else ())
    return np.frombuffer(values), np.repeat(np.arange(1, len(counts) + 1), counts)


def _floats(words: list[str], where: str) -> list[float]:
    with suppress(ValueError):
        if "_" not in "".join(words):  # Python would read 1_0 as 10
            return list(map(float, words))
    word = next(word for word in words if not _NUMBER.fullmatch(word))
    raise InputError(
        f"{where}: '{word:.40}' is not a number; "
        "a benchmark file holds only numbers, and comments after #"
    )


def _check_size(file: TextFile) -> None:
    words = 0
    for block in whole_lines(file.chunks(), file.source):
        words += len(_COMMENT.sub("", block).split())
        limits.check_limit(words, size_limits.MAX_BENCHMARK_NUMBERS, "numbers", file.source)

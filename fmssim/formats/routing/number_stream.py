"""A cursor with which a grammar reads the numbers of a benchmark instance."""

from collections.abc import Sequence

import numpy as np

from fmssim.model.ticks import Floats, Ints


class GrammarMismatch(Exception):
    """The numbers do not follow the grammar that is being tried."""


class NumberStream:
    """An instance's numbers, the line of each, and a cursor that starts after the header.

    `labels` say what the blocks of numbers hold, in order: "time" or "machine".
    """

    def __init__(self, values: Floats, lines: Ints, labels: Sequence[str] = ()) -> None:
        self.values, self.lines, self.labels = values, lines, labels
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

    def check_end(self) -> None:
        if self.at < len(self.values):
            raise GrammarMismatch(
                f"line {self.lines[self.at]}: there are more numbers than expected"
            )

    def line_lengths(self) -> Ints:
        """How many numbers each line below the header has."""
        return np.unique(self.lines[len(self.header) :], return_counts=True)[1]

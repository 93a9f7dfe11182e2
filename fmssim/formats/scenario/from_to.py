"""What travel and changeover tables share: a time from each name to each other one."""

from collections.abc import Set
from typing import NamedTuple

from fmssim.formats.text.durations import is_time
from fmssim.formats.text.names import NameMatcher
from fmssim.model.ticks import Floats

BLANK_RULE = "a blank is never read as 0 or as the time of the opposite direction"
START = "<start>"  # a row that needs no column, and may have blanks


class FromToKind(NamedTuple):
    """The words for one of a table's names, for several, and for a pair, as in "the drive".

    `match_name` gives a cell's name or START. `needed` are the scenario's names, and `most` is
    the limit on their number. With `uses_diagonal`, the time from a name to itself counts.
    """

    noun: str
    plural: str
    pair: str
    match_name: NameMatcher
    needed: Set[str]
    most: int
    uses_diagonal: bool = False

    def is_blank_diagonal(self, cell: str) -> bool:
        """Where the diagonal counts, a cell with a digit is a time, perhaps a mistyped one."""
        return not (any(map(str.isdecimal, cell)) if self.uses_diagonal else is_time(cell))


class FromToTimes(NamedTuple):
    """`times[a, b]` is from `names[a]` to `names[b]`. `start` is the row START, NaN where blank."""

    names: list[str]
    times: Floats
    start: Floats | None = None

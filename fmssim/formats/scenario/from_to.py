"""What travel and changeover tables share: a time from each name to each other one."""

from collections.abc import Set
from typing import NamedTuple

from fmssim.formats.layout.lengths import check_not_negative, read_lengths, split_length
from fmssim.formats.tables.grid import Texts
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.names import NameMatcher
from fmssim.model.ticks import Floats

BLANK_RULE = "a blank is never read as 0 or as the value of the opposite direction"
DISTANCE = "distance"
START = "<start>"  # a row that needs no column, and may have blanks


class FromToKind(NamedTuple):
    """The words for one of a table's names, for several, and for a pair, as in "the trip".

    `match_name` gives a cell's name or START. `needed` are the scenario's names, and `most` is
    the limit on their number. With `uses_diagonal`, the time from a name to itself counts.
    `value` is what a cell holds: a time or a distance.
    """

    noun: str
    plural: str
    pair: str
    match_name: NameMatcher
    needed: Set[str]
    most: int
    uses_diagonal: bool = False
    value: str = "time"

    def is_blank_diagonal(self, cell: str) -> bool:
        """Where the diagonal counts, a cell with a digit is a time, perhaps a mistyped one."""
        return not (any(map(str.isdecimal, cell)) if self.uses_diagonal else is_value(cell))

    def read(
        self, table: Table, cells: Texts, what: list[str], stated: Texts | str, unit: str
    ) -> Floats:
        """Columns of times or distances in `unit`. `stated` has the cells' own units."""
        if self.value == DISTANCE:
            values = read_lengths(table, cells, what, stated, unit)
            check_not_negative(table, values, DISTANCE)
        else:
            values = table.times(cells, what, stated, unit)
            table.check_range(values)
        return values


def is_value(cell: str) -> bool:
    """Whether a cell is a time or a distance."""
    return is_time(split_length(cell)[0])


class FromToTimes(NamedTuple):
    """`times[a, b]` is from `names[a]` to `names[b]`. `start` is the row START, NaN where blank."""

    names: list[str]
    times: Floats
    start: Floats | None = None

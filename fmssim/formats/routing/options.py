"""The list of options that both the long and the wide form of a routing are read into."""

from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fmssim.formats.tables.grid import Mask, Texts
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_duration
from fmssim.formats.text.headings import seconds_in
from fmssim.model.errors import refuse
from fmssim.model.ticks import Floats, Ints

_DURATION_UNIT = "min"  # for durations, where nothing names a unit


class OptionColumns(NamedTuple):
    """Part, operation, machine and tool, and a time in `unit`, which is NaN if unreadable.

    `rows` are the file's row numbers. `table_rows` says which row of the table each option is from,
    unless each row is one option. `position` orders the operations of a part.
    """

    names: tuple[Texts, Texts, Texts, Texts]
    time: Floats
    rows: Ints
    unit: str
    setup: Floats | None = None
    family: Texts | None = None
    table_rows: Ints | None = None
    position: Floats | None = None

    @property
    def at(self) -> Ints:
        """Each option's row in the table."""
        return np.arange(len(self.time)) if self.table_rows is None else self.table_rows

    def take(self, wanted: Mask) -> Self:
        """These options alone."""
        if wanted.all():
            return self
        columns = self._replace(table_rows=self.at)._asdict().items()
        taken: dict[str, Any] = {n: c[wanted] for n, c in columns if isinstance(c, np.ndarray)}
        part, operation, machine, tool = (names[wanted] for names in self.names)
        return self._replace(names=(part, operation, machine, tool), **taken)


def group_numbers(*columns: NDArray[Any]) -> Ints:
    """Equal for rows that are equal in all columns. They count from 0, in the order of the rows."""
    numbers = np.zeros(len(columns[0]), dtype=np.int64)
    for cells in columns:
        codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        numbers = pd.factorize(numbers * len(distinct) + codes)[0]
    return numbers


def choose_unit(table: Table, cells: Texts, stated: Texts, wanted: str) -> str:
    """The scenario's unit of time: the one that it sets, or else the table's."""
    units = [unit for unit in pd.unique(stated.ravel()) if unit]
    if wanted and units and seconds_in(wanted) is None:
        if len(units) > 1:
            refuse(table.grid.source, ["the table mixes time units; set time_unit to s, min or h"])
        table.warnings.append(f"the times are in {units[0]}, and are not converted to {wanted}")
    if wanted or units:
        return wanted or min(units, key=lambda unit: seconds_in(unit) or 0)
    texts = [text for text in pd.unique(cells.ravel()) if text not in ("", "0")]
    if not texts or not all(map(is_duration, texts)):
        return ""
    table.warnings.append(f"durations are read in {_DURATION_UNIT}, unless you set time_unit")
    return _DURATION_UNIT


def check_operations_have_options(
    table: Table, part: Texts, operation: Texts, possible: Mask
) -> None:
    """Record a problem for each operation that no machine can do, so that none is dropped."""
    if possible.all():
        return
    operations = pd.Series(possible).groupby([part, operation], sort=False)
    table.add_problem(
        (~operations.transform("any") & (operations.cumcount() == 0)).to_numpy(),
        lambda at: (
            f"no machine can do {part[at]:.40} operation {operation[at]:.40}; "
            "give it a time, or remove the row"
        ),
    )

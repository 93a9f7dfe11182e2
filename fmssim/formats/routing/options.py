"""What both forms of a routing table come down to: a list of options."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from fmssim.formats.tables.grid import Mask, Texts, each
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_duration
from fmssim.formats.text.headings import seconds_in, unit_of
from fmssim.model.errors import refuse
from fmssim.model.ticks import Floats, Ints

_DURATION_UNIT = "min"  # for durations, where nothing names a unit


class Options(NamedTuple):
    """Part, operation, machine and tool, and a time in `unit`, which is NaN if unreadable."""

    names: tuple[Texts, Texts, Texts, Texts]
    time: Floats
    rows: Ints
    unit: str


def own_units(table: Table, columns: list[int]) -> Texts:
    """The unit that the table states for these columns: by row, by heading or in its title."""
    titled = table.title_unit()
    headed = [table.headings[column].unit or titled for column in columns]
    if titled and not all(table.headings[column].unit for column in columns):
        table.warnings.append(f"going by the title, the times are in {titled}")
    cells = table.column("unit")
    if not cells.any() or not any(map(unit_of, pd.unique(cells))):
        return np.array(headed, dtype=object)
    by_row = each(cells, unit_of)[:, None]
    table.note(
        cells.astype(bool) & ~by_row[:, 0].astype(bool),
        lambda at: f"the unit '{cells[at]:.20}' is not one of time; write s, min, h or d",
    )
    return np.where(by_row.astype(bool), by_row, np.array(headed, dtype=object))


def settle_unit(table: Table, cells: Texts, stated: Texts, wanted: str) -> str:
    """The scenario's unit of time: the one that it sets, or else the table's."""
    units = [unit for unit in pd.unique(stated.ravel()) if unit]
    if wanted and units and seconds_in(wanted) is None:
        if len(units) > 1:
            refuse(table.grid.source, ["the table mixes units; set time_unit to s, min or h"])
        table.warnings.append(f"the times are in {units[0]}, and are not converted to {wanted}")
    if wanted or units:
        return wanted or min(units, key=lambda unit: seconds_in(unit) or 0)
    texts = [text for text in pd.unique(cells.ravel()) if text not in ("", "0")]
    if not texts or not all(map(is_duration, texts)):
        return ""
    table.warnings.append(f"durations are read in {_DURATION_UNIT}, unless you set time_unit")
    return _DURATION_UNIT


def note_impossible(table: Table, part: Texts, operation: Texts, possible: Mask) -> None:
    """An operation whose every option says "cannot" would otherwise vanish."""
    if possible.all():
        return
    operations = pd.Series(possible).groupby([part, operation], sort=False)
    table.note(
        (~operations.transform("any") & (operations.cumcount() == 0)).to_numpy(),
        lambda at: (
            f"no machine can do {part[at]:.40} operation {operation[at]:.40}; "
            "give it a time, or remove the row"
        ),
    )

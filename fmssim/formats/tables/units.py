"""The unit of time that a table states."""

import numpy as np
import pandas as pd

from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.table import Table
from fmssim.formats.text.headings import unit_of_code


def stated_units(table: Table, columns: list[int]) -> Texts:
    """The unit that the table states for these columns: by row, by heading or in its title."""
    titled = table.title_unit()
    headed = [table.headings[column].unit or titled for column in columns]
    if titled and not all(table.headings[column].unit for column in columns):
        table.warnings.append(f"according to the title, the times are in {titled}")
    cells = table.column("unit")
    if not cells.any() or not any(map(unit_of_code, pd.unique(cells))):
        return np.array(headed, dtype=object)
    by_row = map_distinct(cells, unit_of_code)[:, None]
    table.add_problem(
        cells.astype(bool) & ~by_row[:, 0].astype(bool),
        lambda at: f"the unit '{cells[at]:.20}' is not a unit of time; write s, min, h or d",
    )
    return np.where(by_row.astype(bool), by_row, np.array(headed, dtype=object))

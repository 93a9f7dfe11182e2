"""A routing table's columns `setup` and `family`, in the long form and in the wide."""

import numpy as np
import pandas as pd

from fmssim.formats.routing.time_basis import row_units
from fmssim.formats.tables.grid import Mask, Texts, map_distinct
from fmssim.formats.tables.outline import last_where
from fmssim.formats.tables.table import Table
from fmssim.formats.text.durations import is_time
from fmssim.formats.text.headings import seconds_in
from fmssim.formats.text.names import DASHES, DITTO_MARKS
from fmssim.model.ticks import Floats


def read_setups(table: Table, times: Texts, stated: Texts, unit: str) -> Floats | None:
    """Each row's setup in `unit`. `times` are the cells of the processing times.

    Unless its heading states a unit, the setup has theirs, which `stated` gives.
    """
    header = table.header
    if "setup" not in header.columns:
        return None
    cells = _without_marks(table.column("setup"))
    cells[map_distinct(cells, lambda cell: cell.casefold() in ("n/a", "na"), bool)] = ""
    heading = header.cells[header.columns["setup"]]
    # In machining, "setup" also names the position in which a part is clamped.
    holds_names = np.count_nonzero(cells) > 1 and not any(map(is_time, pd.unique(cells)))
    if holds_names and "setup" not in header.named:
        table.leave_out("setup", "it contains no times")
        header.columns.pop("setup_unit", None)
        return None
    if not table.problems:
        table.check_lengths("setup")
    units = np.broadcast_to(stated, times.shape)
    if own := table.headings[header.columns["setup"]].unit:
        units = np.full((1, 1), own, dtype=object)
        if seconds_in(unit) is None:
            table.warnings.append(
                f"the setup times are in {own}; "
                "set time_unit if the processing times have another unit"
            )
    elif (units != units[:, :1]).any():
        units = np.full((1, 1), "", dtype=object)
        table.warnings.append(f"the column '{heading}' is assumed to be in {unit}")
    if "setup_unit" in header.columns:
        by_row = row_units(table, "setup_unit")[:, None]
        units = np.where(by_row.astype(bool), by_row, units[:, :1])
        if by_row.any() and seconds_in(unit) is None:
            table.warnings.append(
                "the setup times have a unit; set time_unit if the processing times have another"
            )
    known = len(table.problems)
    setups = table.times(cells[:, None], ["setup"], units[:, :1], unit, beside=times)
    remedy = ", or ignore the column with --column setup="
    table.problems[known:] = [(row, problem + remedy) for row, problem in table.problems[known:]]
    _warn_of_blanks(table, "setup", "operation", setups[:, 0] > 0, "0")
    return np.nan_to_num(setups[:, 0])


def read_families(table: Table) -> Texts | None:
    """Each row's family, blank where it is the part's."""
    if "family" not in table.header.columns:
        return None
    families = _without_marks(table.names("family"))
    _warn_of_blanks(table, "family", "part", families.astype(bool), "the part's family")
    return families


def setup_notice(table: Table) -> str:
    """Exports have this column whether or not their user wants changeovers."""
    header = table.header
    if "setup" in header.named:
        return ""
    return (
        f"{table.grid.source}: the column '{header.cells[header.columns['setup']]}' is read as a "
        "changeover time, which applies unless the machine has just done the same operation of "
        "the same product; to ignore it, give --column setup= or set setup.changeover_scale = 0"
    )


def _without_marks(cells: Texts) -> Texts:
    """A ditto mark stands for the cell above, and a dash for a blank."""
    cells = cells[last_where(~map_distinct(cells, DITTO_MARKS.__contains__, bool))]
    return np.where(map_distinct(cells, DASHES.__contains__, bool), "", cells)


def _warn_of_blanks(table: Table, field: str, owner: str, given: Mask, meaning: str) -> None:
    """Where the part or operation is written once, a blank may be meant as the value above."""
    named = table.column(owner).astype(bool) | table.column("part").astype(bool)
    unsure = ~named & ~table.column(field).astype(bool) & given[last_where(named)]
    for row in table.rows[unsure][:1].tolist():
        table.warnings.append(
            f"row {row}: a blank {field} is read as {meaning}, not as the value above; "
            "repeat the value in every row to which it applies"
        )

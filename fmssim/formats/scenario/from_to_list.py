"""A from-to list: a row `from,to,time` for each direction of each pair."""

import numpy as np
import pandas as pd

from fmssim.formats.layout.lengths import length_units_by_row
from fmssim.formats.scenario.from_to import BLANK_RULE, DISTANCE, START, FromToKind, FromToTimes
from fmssim.formats.tables.grid import map_distinct
from fmssim.formats.tables.outline import last_where
from fmssim.formats.tables.table import Table
from fmssim.formats.tables.units import stated_units
from fmssim.model import limits
from fmssim.model.errors import MAX_PROBLEMS, refuse


def read_list(table: Table, kind: FromToKind, unit: str) -> FromToTimes:
    """The times or distances in `unit`. A blank `from` is the one above."""
    origin = table.column("from")
    origin = origin[last_where(origin.astype(bool))]
    is_pair = table.column("to").astype(bool)
    table.keep(is_pair)
    table.add_problem(
        ~origin[is_pair].astype(bool), lambda _: "the 'from' cell is blank; fill it in"
    )
    table.raise_problems()
    table.check_lengths(kind.value)
    ends = map_distinct(np.stack([origin[is_pair], table.column("to")], axis=1), kind.match_name)
    codes, found = pd.factorize(ends.ravel())
    names, (start, end) = found.tolist(), codes.reshape(-1, 2).T
    listed = [at for at, name in enumerate(names) if name != START]
    limits.check_limit(len(listed), kind.most, kind.plural, table.grid.source)
    cells = table.column(kind.value)
    is_zero = start == end
    if kind.uses_diagonal:
        is_zero &= map_distinct(cells, kind.is_blank_diagonal, bool)
    if kind.value == DISTANCE:
        stated = length_units_by_row(table)[:, None]
    else:
        stated = stated_units(table, [table.header.columns["time"]])
    values = kind.read(table, np.where(is_zero, "0", cells)[:, None], [kind.value], stated, unit)

    time = values[:, 0]
    _, first, pair = np.unique(start * len(names) + end, return_index=True, return_inverse=True)
    first_row = first[pair]
    table.add_problem(
        (time < time[first_row]) | (time > time[first_row]),
        lambda at: (
            f"the {kind.pair} from {ends[at, 0].replace(START, 'start')} to {ends[at, 1]} takes "
            f"{time[at]:g} here but {time[first_row[at]]:g} in row {table.rows[first_row[at]]}; "
            "keep one of the two rows"
        ),
    )
    table.raise_problems()
    if (time[ends[:, 1] == START] > 0).any():
        table.warnings.append("changeover times to 'start' are ignored")
    times = np.where(np.eye(len(names)), 0, np.nan)
    times[start, end] = time[first_row]
    from_start = times[names.index(START), listed] if START in names else None
    read = FromToTimes([names[at] for at in listed], times[np.ix_(listed, listed)], from_start)
    missing = np.argwhere(np.isnan(read.times))
    remedy = f"add it, since {BLANK_RULE}"
    if kind.value == DISTANCE:
        remedy = "add it, or set transport.layout to this file if it lists paths"
    problems = [
        f"the {kind.value} from {read.names[a]} to {read.names[b]} is missing; {remedy}"
        for a, b in missing[:MAX_PROBLEMS].tolist()
    ]
    refuse(table.grid.source, problems, len(missing))
    return read

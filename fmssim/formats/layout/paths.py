"""A table of one-way paths `from,to,length`, with the positions of their nodes."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np

from fmssim.formats.layout.directions import read_directions
from fmssim.formats.layout.header import END_POSITIONS
from fmssim.formats.layout.lengths import (
    check_not_negative,
    column_unit,
    common_unit,
    length_units_by_row,
    read_lengths,
    warn_of_unit,
)
from fmssim.formats.layout.positions import Positions, add_nodes, add_positions
from fmssim.formats.layout.station_names import is_station, numbers_apart, station_matcher
from fmssim.formats.layout.words import layout_heading, names_time
from fmssim.formats.tables.grid import Mask, Texts, any_in_row, map_distinct
from fmssim.formats.tables.outline import is_total, last_where
from fmssim.formats.tables.table import Table
from fmssim.formats.text.names import (
    DASHES,
    DITTO_MARKS,
    group_similar,
    quoted_list,
)
from fmssim.model import limits
from fmssim.model.errors import InputError
from fmssim.model.ticks import Floats

Paths = dict[tuple[str, str], float]


def read_paths(table: Table, nodes: Table | None, machines: Sequence[str]) -> dict[str, Any]:
    """The layout as a scenario's settings hold it. `nodes` is a table `node,x,y`."""
    origin, target = _ends(table, machines)
    forward, back = read_directions(table)
    by_row = length_units_by_row(table)
    unit = column_unit(table, ["length"]) or common_unit(by_row)
    if not unit and not table.column("length").all():
        unit = column_unit(table, END_POSITIONS) or (column_unit(nodes, "xy") if nodes else "")
        if unit and table.column("length").any():
            table.warnings.append(
                f"the lengths are assumed to be in {unit}, like the positions; "
                "add their unit to the heading to be sure"
            )
    positions: Positions = {}
    add_positions(positions, table, origin, "from ", unit)
    add_positions(positions, table, target, "to ", unit)
    names = list(dict.fromkeys(np.stack([origin, target], axis=1).ravel().tolist()))
    stations = add_nodes(positions, nodes, names, machines, unit) if nodes else {}
    table.raise_problems()
    length = _lengths(table, positions, (origin, target), by_row, unit)
    table.raise_problems()
    warn_of_unit(table, unit)
    if unit and "length" in table.header.columns:
        table.remark("length", f"in {unit}")

    paths = _shortest_of_each(table, origin, target, length, forward, back)
    limits.check_limit(len(paths), limits.PATHS, "paths", table.grid.source)
    _warn_of_names(table, paths, names, set(machines))
    layout: dict[str, Any] = {"paths": [[*ends, length] for ends, length in paths.items()]}
    if positions:
        layout["positions"] = {name: list(positions[name]) for name in names if name in positions}
    return layout | ({"stations": stations} if stations else {})


def _ends(table: Table, machines: Sequence[str]) -> tuple[Texts, Texts]:
    """Drops the rows that are no path. A blank `from` is the one above."""
    own = table.cells[:, list(table.header.columns.values())]
    is_sum = any_in_row(map_distinct(table.cells[:, :3], is_total, bool))
    lacks_end = ~table.column("from").astype(bool) | ~table.column("to").astype(bool)
    table.keep(any_in_row(own) & ~(is_sum & lacks_end))
    origin = table.names("from")
    is_named = origin.astype(bool) & ~np.isin(origin, DITTO_MARKS)
    origin = origin[last_where(is_named)]
    # A name alone heads the rows below it, or is a remark.
    alone = is_named & (table.cells.astype(bool).sum(axis=1) == 1)
    for at in np.flatnonzero(alone & np.append(is_named[1:], True))[:3].tolist():
        table.warnings.append(
            f"row {table.rows[at]} contains only '{origin[at]:.50}' and is skipped"
        )
    table.keep(~alone)
    origin, target = origin[~alone], table.names("to")
    if not len(origin):
        raise InputError(f"{table.grid.source}: the table has no paths; add a row for each")
    limits.check_limit(len(origin), limits.PATHS, "paths", table.grid.source)
    table.add_problem(~origin.astype(bool), lambda _: "the 'from' cell is blank; fill it in")
    table.add_problem(~target.astype(bool), lambda _: "the 'to' cell is blank; fill it in")
    table.check_lengths("length")
    table.raise_problems()
    match_name = station_matcher(machines)
    return map_distinct(origin, match_name), map_distinct(target, match_name)


def _lengths(
    table: Table, positions: Positions, ends: tuple[Texts, Texts], by_row: Texts, unit: str
) -> Floats:
    """A blank length is the straight line between the positions."""
    cells, (origin, target) = table.column("length").copy(), ends
    cells[map_distinct(cells, DASHES.__contains__, bool)] = ""
    _check_length_column(table, bool(positions))
    stated = np.where(by_row.astype(bool), by_row, unit)[:, None]
    lengths = read_lengths(table, cells[:, None], ["length"], stated, unit)
    check_not_negative(table, lengths, "length")
    length, blank = lengths[:, 0], ~cells.astype(bool)
    for at in np.flatnonzero(blank).tolist():
        if origin[at] in positions and target[at] in positions:
            length[at] = math.dist(positions[origin[at]], positions[target[at]])
    table.add_problem(
        blank & np.isnan(length) & (origin != target),
        lambda at: (
            f"the length from {origin[at]:.40} to {target[at]:.40} is blank; fill it in, "
            f"or give the position of {target[at] if origin[at] in positions else origin[at]:.40}"
        ),
    )
    return length


def _check_length_column(table: Table, has_positions: bool) -> None:
    if "length" in table.header.columns:
        heading = table.heading("length")
        if layout_heading(heading).ambiguous:
            table.warnings.append(f"the column '{heading}' is read as the length")
        return
    if has_positions:
        return
    found = [cell for cell in table.header.cells if cell]
    remedy = "add one, or give the positions of the nodes"
    if timed := next(filter(names_time, found), None):
        remedy = (
            f"to use the times, rename the column '{timed}' to length and set transport.speed = 1"
        )
    raise InputError(
        f"{table.grid.source}: the paths have no length column among {quoted_list(found)}; {remedy}"
    )


def _shortest_of_each(
    table: Table, origin: Texts, target: Texts, length: Floats, forward: Mask, back: Mask
) -> Paths:
    paths: Paths = {}
    twice = []
    columns = (column.tolist() for column in (origin, target, length, forward, back))
    for a, b, value, *leads in zip(*columns, strict=True):
        for ends in compress([(a, b), (b, a)], leads) if a != b else ():
            if paths.setdefault(ends, value) != value:
                twice.append(ends)
                paths[ends] = min(paths[ends], value)
    if twice:
        table.warnings.append(
            f"the path from {twice[0][0]} to {twice[0][1]} has several lengths"
            + (f", as have {len(set(twice)) - 1:,} more" if len(set(twice)) > 1 else "")
            + "; the shortest is used"
        )
    if (length[origin == target] > 0).any():
        table.warnings.append("a path from a node to itself is ignored")
    return paths


def _warn_of_names(table: Table, paths: Paths, names: list[str], machines: set[str]) -> None:
    """A misspelt junction takes a path away, and the shortest way is then silently longer."""
    groups = group_similar(name for name in names if not numbers_apart(name)).values()
    for alike in [group for group in groups if len(group) > 1][:3]:
        table.warnings.append(
            f"{quoted_list(alike)} are read as different nodes; "
            "if they are the same node, use one spelling"
        )
    entered, left = {b for _, b in paths}, {a for a, _ in paths}
    junctions = [name for name in names if not is_station(name, machines)]
    if ends := [name for name in junctions if name not in entered or name not in left]:
        table.warnings.append(
            f"no route passes through {quoted_list(ends)}, because an incoming or outgoing path "
            "is missing; check the spelling and the directions"
        )

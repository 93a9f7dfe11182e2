"""The positions of nodes, from the columns of a table of paths or from a table of their own."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from fmssim.formats.layout.lengths import column_unit, read_lengths
from fmssim.formats.layout.station_names import is_station, station_matcher
from fmssim.formats.layout.words import layout_heading
from fmssim.formats.tables.grid import Texts, map_distinct
from fmssim.formats.tables.outline import is_total
from fmssim.formats.tables.table import Table
from fmssim.formats.text.names import name_matcher, quoted_list
from fmssim.model import limits

Positions = dict[str, tuple[float, float]]


def add_positions(positions: Positions, table: Table, names: Texts, prefix: str, unit: str) -> None:
    """Add what the columns x and y after `prefix` give for the node of each row, in `unit`."""
    fields = [f"{prefix}x", f"{prefix}y"]
    cells = np.stack([table.column(field) for field in fields], axis=1)
    if not cells.any():
        return
    stated = [column_unit(table, [field]) or column_unit(table, fields) for field in fields]
    points = read_lengths(table, cells, fields, np.array(stated, dtype=object), unit)
    given = cells.astype(bool)
    table.add_problem(
        given[:, 0] != given[:, 1],
        lambda at: f"the {fields[given[at].argmin()]} of {names[at]:.40} is blank; fill it in",
    )
    differs = np.zeros(len(names), dtype=bool)
    for at in np.flatnonzero(~np.isnan(points).any(axis=1) & names.astype(bool)).tolist():
        point = (points.item(at, 0), points.item(at, 1))
        differs[at] = positions.setdefault(names[at], point) != point
    table.add_problem(
        differs,
        lambda at: (
            f"{names[at]:.40} is at {_point(points[at].tolist())} here but at "
            f"{_point(positions[names[at]])} elsewhere; correct one of them"
        ),
    )


def add_nodes(
    positions: Positions, nodes: Table, names: Sequence[str], machines: Sequence[str], unit: str
) -> dict[str, list[str]]:
    """Add what a table `node,x,y` gives for the `names` of the paths, in `unit`.

    Returns the nodes of those stations that a further column names.
    """
    columns, on_paths = nodes.header.columns, set(names)
    limits.check_limit(len(nodes.cells), 2 * limits.PATHS, "nodes", nodes.grid.source)
    as_station, as_node = station_matcher(machines), name_matcher(names)
    named = {
        column: map_distinct(nodes.cells[:, column], lambda name: as_node(as_station(name)))
        for column, heading in enumerate(nodes.header.cells)
        if column == columns["node"] or layout_heading(heading).field in ("node", "label")
    }
    columns["node"] = max(
        named, key=lambda column: (len(on_paths & set(named[column])), column == columns["node"])
    )
    listed = named.pop(columns["node"])
    stations: dict[str, list[str]] = defaultdict(list)
    known = set(machines)
    for column, cells in named.items():
        for name, node in zip(cells.tolist(), listed.tolist(), strict=True):
            if node in on_paths and name not in on_paths and is_station(name, known):
                stations[name].append(node)
                columns.setdefault("station", column)
    is_placed = nodes.column("x").astype(bool) | nodes.column("y").astype(bool)
    nodes.add_problem(is_placed & ~listed.astype(bool), lambda _: "the node is blank; fill it in")
    nodes.check_lengths("y")
    add_positions(positions, nodes, listed, "", unit)
    nodes.raise_problems()
    if unused := sorted(name for name in set(listed[is_placed]) - on_paths if not is_total(name)):
        nodes.warnings.append(
            f"no path starts or ends at {quoted_list(unused)}, so the position is ignored"
        )
    return dict(stations)


def _point(point: Sequence[float]) -> str:
    return f"({point[0]:.12g}, {point[1]:.12g})"

"""A VDMA LIF file: directed edges between nodes with positions, and stations at those nodes."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from fmssim.formats.documents import is_document, parse_document
from fmssim.formats.layout.lif_document import LifDocument, Node, Station, parse_lif
from fmssim.formats.layout.lif_vehicles import usable_edges
from fmssim.formats.layout.station_names import is_station, station_matcher
from fmssim.formats.text.names import quoted_list
from fmssim.model import limits
from fmssim.model.collector import collector_paused
from fmssim.model.errors import InputError, refuse
from fmssim.model.scenario.shop import CRIB

_KNOWN_VERSIONS = ("", "0", "1", "2")
_LEVEL_GAP = 0.2  # between two levels in the replay, as a share of the widest


@collector_paused()
def read_lif(
    content: bytes, source: str, machines: Sequence[str], vehicle_type: str | None
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The layout as a scenario's settings hold it, in metres, and the warnings."""
    data, of_encoding = parse_document(content, source) if is_document(content) else ({}, ())
    document = parse_lif(data, source)
    levels = document.levels()
    edges = [edge for _, layout in levels for edge in layout.edges]
    if not edges:
        raise InputError(
            f"{source}: the file has no `layouts` with `edges`; "
            "give a VDMA LIF file, or a table from,to,length"
        )
    limits.check_limit(len(edges), limits.PATHS, "paths", source)
    nodes = _nodes(document, source)
    stations = [station for _, layout in levels for station in layout.stations]
    used = [(f"edge {e.edge_id}".strip(), [e.start_node_id, e.end_node_id]) for e in edges]
    used += [(f"station {one.station_id}", one.interaction_node_ids) for one in stations]
    unknown = [(owner, node) for owner, own in used for node in own if node not in nodes]
    refuse(
        source,
        [f"the {owner} refers to the unknown node '{n}'; add the node" for owner, n in unknown],
    )

    edges, warnings = usable_edges(nodes, edges, vehicle_type, source)
    pairs = [(edge.start_node_id, edge.end_node_id) for edge in edges]
    pairs = [(a, b) for a, b in dict.fromkeys(pairs) if a != b]
    if not pairs:
        raise InputError(
            f"{source}: no edge is open to this vehicle type; choose another read.vehicle_type"
        )
    reached = dict.fromkeys(node for pair in pairs for node in pair)
    point = {key: (nodes[key].node_position.x, nodes[key].node_position.y) for key in reached}
    level_of = {node.node_id: level for level, layout in levels for node in layout.nodes}
    if crossing := sum(level_of[a] != level_of[b] for a, b in pairs):
        warnings.append(
            f"{crossing:,} of the edges connect different levels or origins; "
            "their length is computed from x and y only, so a lift takes no time"
        )
    version = document.meta_information.lif_version if document.meta_information else ""
    if version.lower().removeprefix("v").partition(".")[0] not in _KNOWN_VERSIONS:
        warnings.append(
            f"lifVersion {version:.20} is unknown; the file is read like versions 1 and 2"
        )
    layout = {
        "paths": [[a, b, math.dist(point[a], point[b])] for a, b in pairs],
        "positions": _levels_apart(point, level_of),
        "stations": _stations(stations, nodes.values(), reached, machines, source, warnings),
    }
    return layout, (*of_encoding, *(f"{source}: {warning}" for warning in warnings))


def _nodes(document: LifDocument, source: str) -> dict[str, Node]:
    """An id holds across all layouts. Two of them may list a node that they share."""
    nodes: dict[str, Node] = {}
    twice = [
        node.node_id
        for _, layout in document.levels()
        for node in layout.nodes
        if nodes.setdefault(node.node_id, node).node_position != node.node_position
    ]
    refuse(source, [f"two nodes have the id '{key}'; give each node a unique id" for key in twice])
    limits.check_limit(len(nodes), 2 * limits.PATHS, "nodes", source)
    return nodes


def _stations(
    stations: Sequence[Station],
    nodes: Collection[Node],
    reached: Collection[str],
    machines: Sequence[str],
    source: str,
    warnings: list[str],
) -> dict[str, list[str]]:
    """Each station by its id. One of the shop is found by id or name, or else as a node."""
    match_name, known = station_matcher(machines), set(machines)
    found: dict[str, list[str]] = {}
    taken: set[str] = set()

    def add(named: Iterable[tuple[str, str, Sequence[str]]]) -> None:
        matched: dict[str, list[tuple[str, Sequence[str]]]] = defaultdict(list)
        for key, name, own in named:
            if key not in taken and match_name(name) not in found:
                matched[match_name(name)].append((key, own))
        for name, alike in matched.items():
            if is_station(name, known):
                found[name] = [node for _, own in alike for node in own]
                taken.update(key for key, _ in alike)
                if len(alike) > 1:
                    keys = quoted_list([key for key, _ in alike])
                    warnings.append(f"{keys} are all read as {name}, and the nearest one is used")

    add((one.station_id, one.station_id, one.interaction_node_ids) for one in stations)
    add((one.station_id, one.station_name, one.interaction_node_ids) for one in stations)
    others = {s.station_id: s.interaction_node_ids for s in stations if s.station_id not in taken}
    taken.clear()
    add((node.node_id, node.node_id, [node.node_id]) for node in nodes)
    add((node.node_id, node.node_name, [node.node_id]) for node in nodes)
    closed = [name for name, own in found.items() if not any(node in reached for node in own)]
    cause = (
        "cannot be reached, because none of its nodes is on an edge that the vehicle may use; "
        "add such an edge"
    )
    refuse(source, [f"the station {name} {cause}" for name in closed if name != CRIB])
    warnings += [f"the station {CRIB} {cause}"] * (CRIB in closed)
    usable = {
        name: list(dict.fromkeys(node for node in own if node in reached))
        for name, own in (others | found).items()
    }
    return {name: own for name, own in usable.items() if own}


def _levels_apart(
    points: Mapping[str, tuple[float, float]], level_of: Mapping[str, tuple[str, str]]
) -> dict[str, list[float]]:
    """The positions for the replay, which draws each level above the one before."""
    heights: dict[tuple[str, str], list[float]] = defaultdict(list)
    for key, (_, y) in points.items():
        heights[level_of[key]].append(y)
    across = [x for x, _ in points.values()]
    gap = _LEVEL_GAP * (max(across) - min(across)) or 1
    shift, top = {}, -math.inf
    for level, own in heights.items():
        shift[level] = max(top + gap - min(own), 0)
        top = max(own) + shift[level]
    return {key: [x, y + shift[level_of[key]]] for key, (x, y) in points.items()}

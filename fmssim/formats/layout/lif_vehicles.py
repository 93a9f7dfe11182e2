"""The edges of a LIF file that a type of vehicle may use, and their properties that go unused."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from fmssim.formats.layout.lif_document import Edge, Node, TypeProperty
from fmssim.formats.text.names import name_matcher, quoted_list
from fmssim.model.errors import InputError, suggest

_CURVED = 1.001  # a trajectory's control polygon, to the straight line


def usable_edges(
    nodes: Mapping[str, Node], edges: Sequence[Edge], wanted: str | None, source: str
) -> tuple[list[Edge], list[str]]:
    """The edges of the `wanted` type, and warnings. It need not be named if all have the same."""
    owners: list[Node | Edge] = [*edges, *nodes.values()]
    types = list(
        dict.fromkeys(name for one in owners for own in one.properties or () for name in own.types)
    )

    def edges_of(name: str) -> list[Edge]:
        closed = {key for key, node in nodes.items() if not _is_open(node, name)}
        return [
            edge
            for edge in edges
            if _is_open(edge, name) and not closed & {edge.start_node_id, edge.end_node_id}
        ]

    chosen = _named_type(wanted, types, source) if wanted else next(iter(types), "")
    usable = edges_of(chosen)
    if not wanted and any(edges_of(other) != usable for other in types[1:]):
        raise InputError(
            f"{source}: the vehicle types {quoted_list(types)} may use different edges; "
            f"choose one with --set read.vehicle_type={types[0]}"
        )
    warnings = []
    if not wanted and len(usable) < len(edges):
        warnings.append(f"no vehicle may use {len(edges) - len(usable):,} of the edges")
    unused = Counter(what for edge in usable for what in _unused(edge, nodes, chosen))
    if unused:
        listed = ", ".join(
            f"{what} on {count:,} edge{'s' * (count > 1)}" for what, count in unused.items()
        )
        warnings.append(
            "every edge is modelled as a straight line, travelled at transport.speed, so these "
            f"are ignored: {listed}"
        )
    return usable, warnings


def _named_type(wanted: str, types: list[str], source: str) -> str:
    """In version 2, the name of a series is enough."""
    name = name_matcher(types)(wanted)
    series = [one for one in types if one.casefold().endswith(f".{wanted.casefold()}")]
    if name in types or len(series) == 1:
        return name if name in types else series[0]
    raise InputError(
        f"{source}: read.vehicle_type: there is no vehicle type '{wanted}'; "
        + suggest(wanted, types)
    )


def _property(owner: Node | Edge, name: str) -> TypeProperty | None:
    return next((own for own in owner.properties or () if name in own.types or not own.types), None)


def _is_open(owner: Node | Edge, name: str) -> bool:
    """The format wants a property for each type that may pass. Some exports write none at all."""
    own = _property(owner, name)
    if own is None:
        return not owner.properties
    return not (limit := own.load_restriction) or limit.loaded or limit.unloaded


def _unused(edge: Edge, nodes: Mapping[str, Node], name: str) -> Iterator[str]:
    start, end = nodes[edge.start_node_id], nodes[edge.end_node_id]
    own, at_end = _property(edge, name), _property(end, name)
    loads = [one.load_restriction for one in (own, at_end) if one and one.load_restriction]
    if any(load.load_set_names or not (load.loaded and load.unloaded) for load in loads):
        yield "load restrictions"
    if own is None:
        return
    if own.max_speed is not None:
        yield "speed limits"
    if own.trajectory:
        points = [start.node_position, *own.trajectory.control_points, end.node_position]
        line = [(point.x, point.y) for point in points]
        if sum(math.dist(*pair) for pair in pairwise(line)) > _CURVED * math.dist(
            line[0], line[-1]
        ):
            yield "curved trajectories"
    if own.physical_line_guided_property and own.physical_line_guided_property.length is not None:
        yield "lengths of guide lines"
    if {own.rotation_at_start_node_allowed, own.rotation_at_end_node_allowed} != {"BOTH"}:
        yield "limits on rotation"

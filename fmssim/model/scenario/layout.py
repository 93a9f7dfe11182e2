"""The shortest routes between the stations of a layout."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import lru_cache

import numpy as np

from fmssim.model.errors import suggest
from fmssim.model.scenario.transport_settings import Layout
from fmssim.model.ticks import Floats

_LISTED = 12  # names in one message


class Network:
    """A layout as a directed graph. Of two paths between the same nodes, the shorter counts."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        ends = dict.fromkeys(node for path in layout.paths for node in path[:2])
        self.nodes = {node: number for number, node in enumerate(ends)}

    def has(self, station: str) -> bool:
        return station in self.layout.stations or station in self.nodes

    def nodes_of(self, station: str) -> tuple[int, ...]:
        return tuple(self.nodes[node] for node in self.layout.stations.get(station, (station,)))

    def lengths(self) -> dict[tuple[int, int], float]:
        """The length of each path, by the numbers of its nodes."""
        longest_first = sorted(self.layout.paths, key=lambda path: -path[2])
        return {(self.nodes[a], self.nodes[b]): length for a, b, length in longest_first}

    def distances(self, stations: Sequence[str]) -> Floats:
        """The shortest distance between each two stations; infinite if there is no route."""
        paths = tuple(self.lengths().items())
        return _distances(paths, len(self.nodes), tuple(map(self.nodes_of, stations))).copy()

    def unknown_nodes(self) -> Iterator[str]:
        """A problem for each node of a station that no path has."""
        for station, nodes in self.layout.stations.items():
            for node in (node for node in nodes if node not in self.nodes):
                yield (
                    f"{station} is at the node '{node}', which is not on any path; "
                    f"{suggest(node, self.nodes)}"
                )

    def missing(self, stations: Sequence[str], known: set[str]) -> str:
        """The problem of `stations` that the layout lacks. The `known` names are the shop's."""
        spare = [name for name in self.layout.stations or self.nodes if name not in known]
        close = get_close_matches(stations[0], spare[:10_000], n=1)
        what = "stations" if self.layout.stations else "nodes"
        others = f" (its unused {what} are {_some(spare)})" if spare else ""
        example = f'stations = {{ "{stations[0]}" = "{(close or spare or ["NODE"])[0]}" }}'
        return (
            f"the layout has no station {_some(stations)}{others}; spell each name as in the "
            f'routing, or assign it to a node, as in layout = {{ paths = "FILE", {example} }}'
        )


@lru_cache(maxsize=1)  # a sweep builds many scenarios on one layout
def _distances(
    paths: tuple[tuple[tuple[int, int], float], ...],
    size: int,
    stations: tuple[tuple[int, ...], ...],
) -> Floats:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    ends = np.array([pair for pair, _ in paths], dtype=np.int32).T
    graph = csr_array(([length for _, length in paths], tuple(ends)), shape=(size, size))
    targets, first = np.concatenate(stations), np.cumsum([0, *map(len, stations[:-1])])
    reached = (dijkstra(graph, indices=own, min_only=True) for own in stations)
    return np.array([np.minimum.reduceat(row[targets], first) for row in reached])


def unreachable(stations: Sequence[str], distances: Floats) -> Iterator[str]:
    """A problem for each station that has no route to or from the first, or else to another."""
    hub, no_route = stations[0], np.isinf(distances)
    remedy = "paths are one-way, so add a path"
    if len(stations) > 2 and no_route[0, 1:].all():
        yield f"there is no route from {hub} to any other station; {remedy} from it"
    elif len(stations) > 2 and no_route[1:, 0].all():
        yield f"{hub} cannot be reached from any other station; {remedy} to it"
    elif no_route[0].any() or no_route[:, 0].any():
        for number, station in enumerate(stations):
            if no_route[0, number]:
                yield f"{station} cannot be reached from {hub}; {remedy} to it"
            if no_route[number, 0]:
                yield f"there is no route from {station} to {hub}; {remedy} from it"
    else:  # the way in and the way out are at different nodes of the first station
        for a, b in np.argwhere(no_route)[:_LISTED].tolist():
            yield f"there is no route from {stations[a]} to {stations[b]}; {remedy} between them"


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if names[_LISTED:] else ""
    return ", ".join(names[:_LISTED]) + more

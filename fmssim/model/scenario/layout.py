"""The shortest ways between the stations of a layout."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fmssim.model.scenario.transport_settings import Layout
from fmssim.model.ticks import Floats


class Network:
    """A layout as a directed graph. Of two paths between the same nodes, the shorter counts."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        ends = (node for path in layout.paths for node in path[:2])
        own = (node for nodes in layout.stations.values() for node in nodes)
        self.nodes = {node: number for number, node in enumerate(dict.fromkeys([*ends, *own]))}

    def has(self, station: str) -> bool:
        return station in self.layout.stations or station in self.nodes

    def nodes_of(self, station: str) -> list[int]:
        return [self.nodes[node] for node in self.layout.stations.get(station, (station,))]

    def distances(self, stations: Sequence[str]) -> Floats:
        """From the best node of each station to the best of each other; infinite without a way."""
        from scipy.sparse.csgraph import dijkstra

        graph, nodes = self._graph(), list(map(self.nodes_of, stations))
        targets, first = np.concatenate(nodes), np.cumsum([0, *map(len, nodes[:-1])])
        reached = (dijkstra(graph, indices=own, min_only=True) for own in nodes)
        return np.array([np.minimum.reduceat(row[targets], first) for row in reached])

    def _graph(self) -> Any:
        from scipy.sparse import csr_array

        longest_first = sorted(self.layout.paths, key=lambda path: -path[2])
        lengths = {(self.nodes[a], self.nodes[b]): length for a, b, length in longest_first}
        ends = np.array(list(lengths), dtype=np.int32).reshape(-1, 2).T
        size = len(self.nodes)
        return csr_array((np.array(list(lengths.values())), tuple(ends)), shape=(size, size))


def unreachable(stations: Sequence[str], distances: Floats) -> Iterator[str]:
    """A problem for each station that has no way to or from the first one."""
    hub = stations[0]
    for number, station in enumerate(stations):
        if np.isinf(distances[0, number]):
            yield f"{station} cannot be reached from {hub}; paths are one-way, so add one to it"
        elif np.isinf(distances[number, 0]):
            yield f"no way leads from {station} to {hub}; paths are one-way, so add one from it"
        elif not number:
            continue
        elif np.isfinite(distances[0]).all() and np.isfinite(distances[:, 0]).all():
            for other in np.flatnonzero(np.isinf(distances[number]))[:1].tolist():
                yield f"no way leads from {station} to {stations[other]}; add a path between them"

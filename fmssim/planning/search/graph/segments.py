"""A time segment of a disjunctive graph, as a smaller graph with the same longest paths.

Everything before the segment becomes a release time, and everything after it a tail.
"""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.jit.tables import Table
from fmssim.planning.search.graph.changeovers import BEFORE, Changeovers, FamilyRow
from fmssim.planning.search.graph.disjunctive import Graph, Mode, Neighbours, Node, Nodes


class Segment:
    """`size` operations from the position `first` on, in a topological order of a built graph.

    `plan` is their order and modes in the segment's own `graph`.
    """

    def __init__(self, whole: Graph, order: Nodes, first: int, size: int) -> None:
        self._whole, self._first = whole, first
        count, inside = len(order), order[first : first + size]
        self._operations = np.sort(inside).astype(np.int64)
        self._kept = np.concatenate([self._operations, np.arange(count, len(whole.nodes))])
        self._number = np.full(len(whole.nodes), -1)  # in the segment, for each node of the whole
        self._number[self._kept] = np.arange(len(self._kept))
        self._shift = count - size  # of the nodes that are no operations
        old = whole.nodes[self._operations]
        counts = (old[Node.end_mode] - old[Node.first_mode]).astype(np.int64)
        offset = old[Node.first_mode] - (np.cumsum(counts) - counts)
        self._modes = np.arange(counts.sum()) + np.repeat(offset, counts)
        self.graph = self._graph(offset, order[:first], order[first + size :])
        mode = old[Node.mode] - offset
        self.plan = self._number[inside].astype(np.uint32), mode.astype(np.uint32)

    def joined(self, order: Nodes, mode: Nodes) -> tuple[Nodes, Nodes]:
        """The whole order and modes, with those that `plan` has now."""
        order, mode, (own_order, own_mode) = order.copy(), mode.copy(), self.plan
        order[self._first : self._first + len(own_order)] = self._operations[own_order]
        mode[self._operations] = self._modes[own_mode]
        return order, mode

    def _graph(self, offset: Ints, earlier: Nodes, later: Nodes) -> Graph:
        whole, size = self._whole, len(self._operations)
        nodes, modes = whole.nodes[self._kept], whole.modes[self._modes]
        on_machine, on_tool = whole.on_machine[self._kept], whole.on_tool[self._kept]
        for field in (Node.first_mode, Node.end_mode):
            nodes[field][:size] = nodes[field][:size] - offset
        for column in (modes[Mode.machine], modes[Mode.tool]):
            column -= self._shift
        lasts = self._cut_parts(nodes, on_machine)
        used, exits = [], []
        for links in (whole.on_machine, whole.on_tool):
            units, previous = _first_on_each_unit(links, earlier[::-1])
            nodes[Node.end][units - self._shift] = whole.nodes[Node.end][previous]
            stations = whole.on_machine[Neighbours.unit][previous]
            on_machine[Neighbours.unit][units - self._shift] = stations
            used.append((units, previous))
            units, following = _first_on_each_unit(links, later)
            nodes[Node.tail][units - self._shift] = whole.nodes[Node.tail][following]
            exits.append((units, following))
        on_machine[Neighbours.unit] -= self._shift
        changeovers = whole.changeovers and self._changeovers(nodes, used[0], exits[0])
        order, scratch = np.zeros((2, size), np.uint32)
        return whole._replace(
            nodes=nodes,
            on_machine=on_machine,
            on_tool=on_tool,
            modes=modes,
            order=order,
            last_operations=lasts,
            scratch=scratch,
            exits=np.concatenate([units - self._shift for units, _ in exits]).astype(np.uint32),
            changeovers=changeovers,
        )

    def _cut_parts(self, nodes: Table[Node], on_machine: Table[Neighbours]) -> Nodes:
        """Each part's two end nodes replace its neighbours outside. Gives its last operations."""
        whole, operations = self._whole, self._operations
        part = np.searchsorted(whole.last_operations, operations)
        firsts = np.append(0, whole.last_operations[:-1] + 1)
        for link, time, ends in (
            (Node.before, Node.end, firsts),
            (Node.after, Node.tail, whole.last_operations),
        ):
            neighbour = whole.nodes[link][operations]
            is_cut = (neighbour >= len(whole.order)) | (self._number[neighbour] < 0)
            own, outside = whole.nodes[link][ends[part[is_cut]]] - self._shift, neighbour[is_cut]
            numbers = self._number[neighbour]
            numbers[is_cut] = own
            nodes[link][: len(operations)] = numbers
            nodes[time][own] = whole.nodes[time][outside]
            on_machine[Neighbours.unit][own] = whole.on_machine[Neighbours.unit][outside]
        return np.flatnonzero(is_cut).astype(np.uint32)

    def _changeovers(
        self, nodes: Table[Node], used: tuple[Ints, Ints], exits: tuple[Ints, Ints]
    ) -> Changeovers:
        whole, size = self._whole, len(self._operations)
        assert whole.changeovers
        families, mode = whole.changeovers.families, whole.nodes[Node.mode]
        machines = np.arange(len(families) - len(whole.modes))
        own = families[np.concatenate([self._modes, len(whole.modes) + machines])]
        nodes[Node.mode][size + machines] = len(self._modes) + machines
        row = len(self._modes) - len(whole.order)  # of a machine, less its node
        for field in (field for field in FamilyRow.fields if field not in BEFORE):
            own[field][row + used[0]] = families[field][mode[used[1]]]
        for field in BEFORE:
            own[field][row + exits[0]] = families[field][mode[exits[1]]]
        return whole.changeovers._replace(families=own)


def _first_on_each_unit(links: Table[Neighbours], operations: Nodes) -> tuple[Ints, Ints]:
    """The machines or copies that these operations use, and the first of them on each."""
    units, index = np.unique(links[Neighbours.unit][operations], return_index=True)
    is_unit = units != len(links) - 1
    return units[is_unit].astype(np.int64), operations[index[is_unit]].astype(np.int64)

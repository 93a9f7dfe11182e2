"""The disjunctive graph of a plan: each operation lies on a part, a machine and a tool copy."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.planning.decoding.genes import Variants
from fmssim.planning.decoding.problem import (
    MACHINE,
    TOOL,
    OperationRow,
    OptionRow,
    Problem,
    UnitState,
)
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.tables import NONE, Row, Table, Ticks, Unsigned

Nodes = NDArray[np.uint32]


class Node(Row):
    end: Ticks  # the earliest
    tail: Ticks  # the longest path from its start on
    time: Ticks
    before: Unsigned  # on its part
    after: Unsigned
    position: Unsigned  # in the graph's order
    mode: Unsigned
    first_mode: Unsigned
    end_mode: Unsigned


class Neighbours(Row):
    """A node's neighbours in the circular list of a machine's or a copy's operations."""

    previous: Unsigned
    next: Unsigned
    unit: Unsigned  # the unit's own node, which closes the list
    cursor: Unsigned  # on that node: where the last search along the list stopped


class Mode(Row):
    """A variant of an option, with its machine and copy as nodes."""

    time: Ticks
    machine: Unsigned
    tool: Unsigned


class Graph(NamedTuple):
    """Nodes are the operations, then one for each unit, then one that stands for no tool.

    `order` is a topological order of the operations.
    """

    nodes: Table[Node]
    on_machine: Table[Neighbours]
    on_tool: Table[Neighbours]
    modes: Table[Mode]
    order: Nodes
    last_operations: Nodes
    scratch: Nodes

    def copy(self) -> "Graph":
        """A graph for another thread. Only the modes, which never change, are shared."""
        return self._replace(
            nodes=self.nodes.copy(),
            on_machine=self.on_machine.copy(),
            on_tool=self.on_tool.copy(),
            order=self.order.copy(),
            scratch=self.scratch.copy(),
        )


def time_scale(problem: Problem) -> int:
    """The factor on all times in the graph, where a time of 0 becomes 1.

    Heads and tails prove that a move makes no cycle only if no time is 0. With this factor, all
    those ones together stay below one tick.
    """
    quickest = problem.options[OptionRow.time][problem.operations[OperationRow.first_option]]
    return int((quickest == 0).sum()) + 1


def empty_graph(problem: Problem, variants: Variants) -> Graph:
    """The graph with nothing on any machine or tool yet."""
    operations, count, scale = problem.operations, len(problem.operations), time_scale(problem)
    size, numbers = count + len(problem.initial) + 1, np.arange(count)
    part, is_last = count + operations[OperationRow.part], operations[OperationRow.is_last]
    nodes = Node.table(size)
    nodes[Node.before][:count] = np.where(operations[OperationRow.is_first], part, numbers - 1)
    nodes[Node.after][:count] = np.where(is_last, part, numbers + 1)
    nodes[Node.first_mode][:count] = np.searchsorted(variants.operation, numbers)
    nodes[Node.end_mode][:count] = np.searchsorted(variants.operation, numbers, side="right")
    nodes[Node.end][count:-1] = problem.initial[UnitState.free] * scale
    copy = variants.unit[:, TOOL:].max(axis=1, initial=NONE)
    modes = Mode.table(len(copy))
    modes[Mode.machine] = count + variants.unit[:, MACHINE]
    modes[Mode.tool] = np.where(copy == NONE, size - 1, count + copy)
    modes[Mode.time] = np.maximum(problem.options[OptionRow.time][variants.option] * scale, 1)
    order, scratch = np.zeros((2, count), dtype=np.uint32)
    lasts = np.flatnonzero(is_last).astype(np.uint32)
    return Graph(
        nodes, Neighbours.table(size), Neighbours.table(size), modes, order, lasts, scratch
    )


@inner
def link(links: Table[Neighbours], operation: int, unit: int, previous: int) -> None:
    """Put an operation into a unit's list after `previous`. The list of no tool stays empty."""
    own = links[operation]
    own.unit, own.previous, own.next = unit, previous, links[previous].next
    relink(links, operation)


@inner
def relink(links: Table[Neighbours], operation: int) -> None:
    """Undo `unlink`."""
    own = links[operation]
    if own.unit != len(links) - 1:
        links[own.previous].next = links[own.next].previous = operation


@inner
def unlink(links: Table[Neighbours], operation: int) -> None:
    """Take an operation out of its list. It keeps its own links."""
    own = links[operation]
    links[own.previous].next, links[own.next].previous = own.next, own.previous
    links[own.unit].cursor = own.previous


@inner
def earliest_end(graph: Graph, operation: int) -> int:
    nodes, node = graph.nodes, graph.nodes[operation]
    machine = nodes[graph.on_machine[operation].previous].end
    tool = nodes[graph.on_tool[operation].previous].end
    return node.time + max(nodes[node.before].end, machine, tool)


@inner
def longest_tail(graph: Graph, operation: int) -> int:
    nodes, node = graph.nodes, graph.nodes[operation]
    machine = nodes[graph.on_machine[operation].next].tail
    tool = nodes[graph.on_tool[operation].next].tail
    return node.time + max(nodes[node.after].tail, machine, tool)


@inner
def update_times(graph: Graph, first: int, last: int) -> int:
    """Update ends from the position `first` on and tails from `last` back; give the makespan."""
    for operation in graph.order[first:]:
        graph.nodes[operation].end = earliest_end(graph, operation)
    for operation in graph.order[last::-1]:
        graph.nodes[operation].tail = longest_tail(graph, operation)
    makespan = 0
    for operation in graph.last_operations:
        makespan = max(makespan, graph.nodes[operation].end)
    return makespan


@inner
def build(graph: Graph, order: Nodes, mode: Nodes) -> int:
    """Build the graph of these operations in order, in these modes; give the makespan."""
    for unit in range(len(order), len(graph.nodes)):
        for links in (graph.on_machine, graph.on_tool):
            links[unit].previous = links[unit].next = links[unit].cursor = unit
    for position in range(len(order)):
        operation = graph.order[position] = order[position]
        node, chosen = graph.nodes[operation], graph.modes[int(mode[operation])]
        node.position, node.mode, node.time = position, mode[operation], chosen.time
        link(graph.on_machine, operation, chosen.machine, graph.on_machine[chosen.machine].previous)
        link(graph.on_tool, operation, chosen.tool, graph.on_tool[chosen.tool].previous)
    return update_times(graph, 0, len(order) - 1)


@inner
def reinsert(graph: Graph, operation: int, mode: int, on_machine: int, on_tool: int) -> int:
    """Give an operation a mode, after the two nodes named; give the new makespan."""
    node, chosen, count = graph.nodes[operation], graph.modes[mode], len(graph.order)
    unlink(graph.on_machine, operation)
    unlink(graph.on_tool, operation)
    link(graph.on_machine, operation, chosen.machine, on_machine)
    link(graph.on_tool, operation, chosen.tool, on_tool)
    node.mode, node.time = mode, chosen.time
    first = last = as_int64(node.position)
    for links in (graph.on_machine, graph.on_tool):
        if links[operation].next < count:
            first = min(first, as_int64(graph.nodes[links[operation].next].position))
        if links[operation].previous < count:
            last = max(last, as_int64(graph.nodes[links[operation].previous].position))
    _restore_order(graph, operation, first, last)
    return update_times(graph, first, last)


@inner
def _restore_order(graph: Graph, moved: int, first: int, last: int) -> None:
    """Between two positions, put all that waits for `moved` behind it, and the rest in front."""
    nodes, count = graph.nodes, len(graph.order)
    # Until the end of this function, a position of `count` marks an operation that goes behind.
    nodes[moved].position, graph.scratch[0] = count, moved
    front, behind = first, 1
    for operation in graph.order[first : last + 1]:
        if operation == moved:
            continue
        part, machine = nodes[operation].before, graph.on_machine[operation].previous
        tool = graph.on_tool[operation].previous
        if max(nodes[part].position, nodes[machine].position, nodes[tool].position) == count:
            nodes[operation].position, graph.scratch[behind] = count, operation
            behind += 1
        else:
            nodes[operation].position, graph.order[front] = front, operation
            front += 1
    for operation in graph.scratch[:behind]:
        nodes[operation].position, graph.order[front] = front, operation
        front += 1

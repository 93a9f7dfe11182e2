"""A plan under the paper's assumptions as a graph: each operation on a part, machine and tool."""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import NONE, Problem, Table, table
from fmssim.planning.jit.kernels import inner


class Graph(NamedTuple):
    """Nodes are the operations, then one for each resource, then one that stands for no tool.

    A resource's node closes the ring of its operations. `end` is the earliest end, `tail` the
    longest path from the start on, and `place` the index in `order`, which is topological. A
    ring's `finger` is where the last search along it stopped.
    """

    nodes: Table
    on_machine: Table
    on_tool: Table
    options: Table
    order: Ints
    last_operations: Ints
    spare: Ints

    def copy(self) -> "Graph":
        """A graph for another thread. Only the options, which never change, are shared."""
        return Graph(*(array if array is self.options else array.copy() for array in self))


def stretch(problem: Problem) -> int:
    """Heads and tails prove a move safe only if no time is 0.

    So times are multiplied by this, and a time of 0 becomes 1: too little to add up to a tick.
    """
    return int((problem.options.time[problem.operations.options] == 0).sum()) + 1


def blank_graph(problem: Problem) -> Graph:
    """The graph with nothing on any machine or tool yet."""
    operations, count, factor = problem.operations, len(problem.operations), stretch(problem)
    size = count + len(problem.resources) + 1
    index = dict.fromkeys(("before", "after", "place", "option", "options", "options_end"), "i8")
    nodes = table(size, end="i8", tail="i8", time="i8", **index)
    own = nodes[:count]
    own.before = np.where(operations.first, count + operations.part, np.arange(count) - 1)
    own.after = np.where(operations.last, count + operations.part, np.arange(count) + 1)
    own.options, own.options_end = operations.options, operations.options_end
    nodes.end[count:-1] = problem.resources.free * factor
    options = table(len(problem.options), machine="i8", tool="i8", time="i8")
    options.machine = count + problem.options.machine
    options.tool = np.where(
        problem.options.copy_id == NONE, size - 1, count + problem.options.copy_id
    )
    options.time = np.maximum(problem.options.time * factor, 1)
    rings = table(size, previous="i8", next="i8", ring="i8", finger="i8")
    order, spare = np.zeros((2, count), dtype=np.int64)
    return Graph(nodes, rings, rings.copy(), options, order, np.flatnonzero(operations.last), spare)


@inner
def link(rings: Table, operation: int, ring: int, previous: int) -> None:
    """Put an operation into a ring after `previous`. The ring of no tool stays empty."""
    own = rings[operation]
    own.ring, own.previous, own.next = ring, previous, rings[previous].next
    relink(rings, operation)


@inner
def relink(rings: Table, operation: int) -> None:
    """Undo `unlink`."""
    own = rings[operation]
    if own.ring != len(rings) - 1:
        rings[own.previous].next = rings[own.next].previous = operation


@inner
def unlink(rings: Table, operation: int) -> None:
    """Close the ring without an operation, which keeps its own links."""
    own = rings[operation]
    rings[own.previous].next, rings[own.next].previous = own.next, own.previous
    rings[own.ring].finger = own.previous


@inner
def earliest_end(graph: Graph, operation: int) -> int:
    nodes, node = graph.nodes, graph.nodes[operation]
    machine = nodes[graph.on_machine[operation].previous].end
    tool = nodes[graph.on_tool[operation].previous].end
    end: int = node.time + max(nodes[node.before].end, machine, tool)
    return end


@inner
def longest_tail(graph: Graph, operation: int) -> int:
    nodes, node = graph.nodes, graph.nodes[operation]
    machine = nodes[graph.on_machine[operation].next].tail
    tool = nodes[graph.on_tool[operation].next].tail
    tail: int = node.time + max(nodes[node.after].tail, machine, tool)
    return tail


@inner
def update_times(graph: Graph, first: int, last: int) -> int:
    """Renew ends from the place `first` on and tails from `last` back; give the makespan."""
    for place in range(first, len(graph.order)):
        operation = graph.order[place]
        graph.nodes[operation].end = earliest_end(graph, operation)
    for place in range(last, -1, -1):
        operation = graph.order[place]
        graph.nodes[operation].tail = longest_tail(graph, operation)
    makespan = 0
    for operation in graph.last_operations:
        makespan = max(makespan, graph.nodes[operation].end)
    return makespan


@inner
def build(graph: Graph, order: Ints, option: Ints) -> int:
    """Build the graph of these operations in order, on these options; give the makespan."""
    for ring in range(len(order), len(graph.nodes)):
        for rings in (graph.on_machine, graph.on_tool):
            rings[ring].previous = rings[ring].next = rings[ring].finger = ring
    for place in range(len(order)):
        operation = graph.order[place] = order[place]
        node, chosen = graph.nodes[operation], graph.options[option[operation]]
        node.place, node.option, node.time = place, option[operation], chosen.time
        link(graph.on_machine, operation, chosen.machine, graph.on_machine[chosen.machine].previous)
        link(graph.on_tool, operation, chosen.tool, graph.on_tool[chosen.tool].previous)
    return update_times(graph, 0, len(order) - 1)


@inner
def reinsert(graph: Graph, operation: int, option: int, on_machine: int, on_tool: int) -> int:
    """Give an operation an option, after the two nodes named; give the new makespan."""
    node, chosen, count = graph.nodes[operation], graph.options[option], len(graph.order)
    unlink(graph.on_machine, operation)
    unlink(graph.on_tool, operation)
    link(graph.on_machine, operation, chosen.machine, on_machine)
    link(graph.on_tool, operation, chosen.tool, on_tool)
    node.option, node.time = option, chosen.time
    first = last = node.place
    for rings in (graph.on_machine, graph.on_tool):
        if rings[operation].next < count:
            first = min(first, graph.nodes[rings[operation].next].place)
        if rings[operation].previous < count:
            last = max(last, graph.nodes[rings[operation].previous].place)
    _restore_order(graph, operation, first, last)
    return update_times(graph, first, last)


@inner
def _restore_order(graph: Graph, moved: int, first: int, last: int) -> None:
    """Between two places, put all that waits for `moved` behind it, and the rest in front."""
    nodes, count = graph.nodes, len(graph.order)
    # For the moment, a place of `count` marks an operation as put behind.
    nodes[moved].place, graph.spare[0] = count, moved
    front, behind = first, 1
    for place in range(first, last + 1):
        operation = graph.order[place]
        if operation == moved:
            continue
        machine, tool = graph.on_machine[operation].previous, graph.on_tool[operation].previous
        if (
            max(nodes[nodes[operation].before].place, nodes[machine].place, nodes[tool].place)
            == count
        ):
            nodes[operation].place, graph.spare[behind] = count, operation
            behind += 1
        else:
            nodes[operation].place, graph.order[front] = front, operation
            front += 1
    for index in range(behind):
        graph.order[front + index] = graph.spare[index]
        nodes[graph.spare[index]].place = front + index

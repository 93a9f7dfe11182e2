"""The disjunctive graph of a plan: each operation lies on a part, a machine and a tool copy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, by_class, by_field, inner, unsigned
from fmssim.planning.jit.tables import Row, Table, Ticks, Unsigned
from fmssim.planning.search.graph.changeovers import Changeovers, changeover_time

Nodes = NDArray[np.uint32]


class Node(Row):
    end: Ticks  # the earliest
    tail: Ticks  # the longest path from its start on; on a part's node, its delivery time
    time: Ticks
    lag_in: Ticks  # the part's trip to its machine
    lag_out: Ticks  # and the trip from there
    before: Unsigned  # on its part
    after: Unsigned
    position: Unsigned  # in the graph's order
    mode: Unsigned  # on a machine's node, its row among the families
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
    """Nodes are the operations, the units, each part's start, and one that stands for no tool.

    `order` is a topological order of the operations. `lags` has the time of a part's trip between
    two stations, since vehicles are unlimited, and `tool_lags` that of a copy's. Changeovers lie on
    the arcs of machines. Kernels for a graph that has none are compiled without them.

    A graph may be a segment of a longer one. `exits` then has the machines and copies that are used
    again after it, and the tail of each one's node is that of its next operation.
    """

    nodes: Table[Node]
    on_machine: Table[Neighbours]
    on_tool: Table[Neighbours]
    modes: Table[Mode]
    lags: Ints
    tool_lags: Ints
    order: Nodes
    last_operations: Nodes
    scratch: Nodes
    exits: Nodes
    changeovers: Changeovers | None

    def copy(self) -> "Graph":
        """A graph for another thread. Only what never changes is shared."""
        return self._replace(
            nodes=self.nodes.copy(),
            on_machine=self.on_machine.copy(),
            on_tool=self.on_tool.copy(),
            order=self.order.copy(),
            scratch=self.scratch.copy(),
        )


class ToolTripGraph(Graph):
    """A graph whose `tool_lags` count. Kernels for any other are compiled without them."""


def _tool_lag(graph: Graph, origin: int, destination: int) -> int:
    """A copy's trip between the stations with these nodes."""
    count = len(graph.order)
    return int(graph.tool_lags[unsigned(origin - count), unsigned(destination - count)])


def _no_lag(graph: Graph, origin: int, destination: int) -> int:
    return 0


tool_lag = by_class(ToolTripGraph, _tool_lag, _no_lag)


@inner
def tool_lag_between(graph: Graph, earlier: int, later: int) -> int:
    """A copy's trip between two nodes of its list."""
    return tool_lag(graph, graph.on_machine[earlier].unit, graph.on_machine[later].unit)


def _changeover(graph: Graph, earlier: int, later: int) -> int:
    return changeover_time(graph.changeovers, unsigned(earlier), unsigned(later))  # type: ignore[arg-type]


changeover = by_field("changeovers", _changeover, _no_lag)  # between two modes
has_changeovers: Callable[[Graph], bool] = by_field("changeovers", lambda _: True, lambda _: False)


@inner
def changeover_between(graph: Graph, earlier: int, later: int) -> int:
    """Between two nodes of a machine's list."""
    return changeover(graph, graph.nodes[earlier].mode, graph.nodes[later].mode)


@inner
def added_changeover(graph: Graph, operation: int) -> int:
    """The changeover time that an operation adds to its machine. It may be negative."""
    own = graph.on_machine[operation]
    return (
        changeover_between(graph, own.previous, operation)
        + changeover_between(graph, operation, own.next)
        - changeover_between(graph, own.previous, own.next)
    )


@inner
def work_of(graph: Graph, operation: int) -> int:
    """The processing, travel and changeover time that an operation adds to the plan."""
    node = graph.nodes[operation]
    return node.time + node.lag_in + node.lag_out + added_changeover(graph, operation)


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
def lags_on(graph: Graph, node: Node, machine: int) -> tuple[int, int]:
    """The trips to and from an operation, if it were on the machine with this node."""
    count = len(graph.order)
    origin, destination = graph.on_machine[node.before].unit, graph.on_machine[node.after].unit
    station = unsigned(machine - count)
    lag_in = graph.lags[unsigned(origin - count), station]
    return lag_in, graph.lags[station, unsigned(destination - count)]


@inner
def _update_lags(graph: Graph, operation: int) -> None:
    node = graph.nodes[operation]
    node.lag_in, node.lag_out = lags_on(graph, node, graph.on_machine[operation].unit)
    graph.nodes[node.before].lag_out, graph.nodes[node.after].lag_in = node.lag_in, node.lag_out


@inner
def start_of(graph: Graph, operation: int) -> int:
    return graph.nodes[operation].end - graph.nodes[operation].time


@inner
def earliest_end(graph: Graph, operation: int) -> int:
    nodes, node = graph.nodes, graph.nodes[operation]
    previous = graph.on_machine[operation].previous
    machine = nodes[previous].end + changeover_between(graph, previous, operation)
    previous = graph.on_tool[operation].previous
    tool = nodes[previous].end + tool_lag_between(graph, previous, operation)
    return node.time + max(nodes[node.before].end + node.lag_in, machine, tool)


@inner
def longest_tail(graph: Graph, operation: int) -> int:
    nodes, node = graph.nodes, graph.nodes[operation]
    following = graph.on_machine[operation].next
    machine = nodes[following].tail + changeover_between(graph, operation, following)
    following = graph.on_tool[operation].next
    tool = nodes[following].tail + tool_lag_between(graph, operation, following)
    return node.time + max(nodes[node.after].tail + node.lag_out, machine, tool)


@inner
def path_through(graph: Graph, last: int) -> int:
    """A part's completion plus its delivery time, by its last operation."""
    node = graph.nodes[last]
    return node.end + node.lag_out + graph.nodes[node.after].tail


@inner
def path_beyond(graph: Graph, unit: int) -> tuple[int, int]:
    """The length of the longest path that leaves a segment on this unit, and its last operation."""
    nodes, last = graph.nodes, graph.on_machine[unit].previous
    lag = changeover_between(graph, last, unit)
    if last == unit:
        last = graph.on_tool[unit].previous
        lag = tool_lag_between(graph, last, unit)
    return (nodes[last].end + lag + nodes[unit].tail) * (last != unit), last


@inner
def longest_path(graph: Graph) -> tuple[int, int]:
    """Its length and its last operation. The graph's ends must be up to date."""
    longest, latest = -1, graph.last_operations[0]
    for last in graph.last_operations:
        if path_through(graph, last) > longest:
            longest, latest = path_through(graph, last), last
    for unit in graph.exits:
        length, last = path_beyond(graph, unit)
        if length > longest:
            longest, latest = length, last
    return longest, as_int64(latest)


@inner
def update_times(graph: Graph, first: int, last: int) -> int:
    """Update ends from the position `first` on and tails from `last` back; give the makespan."""
    for operation in graph.order[first:]:
        graph.nodes[operation].end = earliest_end(graph, operation)
    for operation in graph.order[last::-1]:
        graph.nodes[operation].tail = longest_tail(graph, operation)
    return longest_path(graph)[0]


@inner
def clear_units(graph: Graph) -> None:
    """Empty the list of every machine and copy."""
    for unit in range(len(graph.order), len(graph.nodes)):
        for links in (graph.on_machine, graph.on_tool):
            links[unit].previous = links[unit].next = links[unit].cursor = unit


@inner
def set_mode(graph: Graph, operation: int, mode: int) -> None:
    """Give an operation its time, its units and its lags, but no place in the units' lists."""
    node, chosen = graph.nodes[operation], graph.modes[unsigned(mode)]
    node.mode, node.time = mode, chosen.time
    graph.on_machine[operation].unit = chosen.machine
    graph.on_tool[operation].unit = chosen.tool
    _update_lags(graph, operation)


@inner
def build(graph: Graph, order: Nodes, mode: Nodes) -> int:
    """Build the graph of these operations in order, in these modes; give the makespan."""
    clear_units(graph)
    for position in range(len(order)):
        operation = graph.order[position] = order[position]
        graph.nodes[operation].position = position
        set_mode(graph, operation, as_int64(mode[operation]))
        for links in (graph.on_machine, graph.on_tool):
            unit = links[operation].unit
            link(links, operation, unit, links[unit].previous)
    return update_times(graph, 0, len(order) - 1)


@inner
def relocate(
    graph: Graph, operation: int, mode: int, on_machine: int, on_tool: int
) -> tuple[int, int]:
    """Give an operation a mode, after the two nodes named. Ends and tails are not updated.

    Gives the first and the last position that changed in the order.
    """
    node, chosen, count = graph.nodes[operation], graph.modes[mode], len(graph.order)
    unlink(graph.on_machine, operation)
    unlink(graph.on_tool, operation)
    link(graph.on_machine, operation, chosen.machine, on_machine)
    link(graph.on_tool, operation, chosen.tool, on_tool)
    node.mode, node.time = mode, chosen.time
    _update_lags(graph, operation)
    first = last = as_int64(node.position)
    for links in (graph.on_machine, graph.on_tool):
        if links[operation].next < count:
            first = min(first, as_int64(graph.nodes[links[operation].next].position))
        if links[operation].previous < count:
            last = max(last, as_int64(graph.nodes[links[operation].previous].position))
    _restore_order(graph, operation, first, last)
    return first, last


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

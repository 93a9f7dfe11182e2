"""The serial schedule generation scheme: each operation in turn takes the first gap that fits it.

It also runs backwards from the parts' deadlines, in negated time. A backward pass and then a
forward pass are a *justification*: no part ends later, and many end earlier.
"""

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner, unsigned
from fmssim.planning.jit.tables import Table
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Neighbours,
    Nodes,
    changeover_between,
    clear_units,
    has_changeovers,
    link,
    start_of,
    tool_lag_between,
)

SHELL_GAP_FACTOR = 3


@inner
def sort_by(keys: Ints, order: Nodes) -> None:
    """Sort operations by key and then by number. It is Shell's sort, which needs no memory."""
    gap = 1
    while gap * SHELL_GAP_FACTOR**2 < len(order):
        gap = gap * SHELL_GAP_FACTOR + 1
    while gap:
        for end in range(gap, len(order)):
            operation, position = order[unsigned(end)], end
            while position >= gap:
                other = order[unsigned(position - gap)]
                if (keys[other], other) < (keys[operation], operation):
                    break
                order[unsigned(position)], position = other, position - gap
            order[unsigned(position)] = operation
        gap //= SHELL_GAP_FACTOR


@inner
def _lag(graph: Graph, earlier: int, later: int, backwards: bool) -> int:
    first, second = (later, earlier) if backwards else (earlier, later)
    return tool_lag_between(graph, first, second)


@inner
def _changeover(graph: Graph, earlier: int, later: int, backwards: bool) -> int:
    first, second = (later, earlier) if backwards else (earlier, later)
    return changeover_between(graph, first, second)


@inner
def _last_done_by(graph: Graph, links: Table[Neighbours], operation: int, time: int) -> int:
    """On an operation's unit, the last one that ends by this time, or else the unit's own node."""
    node: int = links[links[operation].unit].previous
    while node < len(graph.order) and graph.nodes[node].end > time:
        node = links[node].previous
    return node


@inner
def _place(graph: Graph, operation: int, ready: int, backwards: bool) -> None:
    """Give an operation the first gap from `ready` on that its machine and its copy share."""
    nodes, count, time = graph.nodes, len(graph.order), graph.nodes[operation].time
    machine = _last_done_by(graph, graph.on_machine, operation, ready)
    tool = _last_done_by(graph, graph.on_tool, operation, ready)
    while True:
        if tool < count or not backwards:
            ready = max(ready, nodes[tool].end + _lag(graph, tool, operation, backwards))
        start = ready
        if has_changeovers(graph) if machine < count else not backwards:
            start = max(
                ready, nodes[machine].end + _changeover(graph, machine, operation, backwards)
            )
        next_machine, next_tool = graph.on_machine[machine].next, graph.on_tool[tool].next
        changed_over = start + time + _changeover(graph, operation, next_machine, backwards)
        sent_on = start + time + _lag(graph, operation, next_tool, backwards)
        if next_machine < count and start_of(graph, next_machine) < changed_over:
            machine, ready = next_machine, max(ready, nodes[next_machine].end)
        elif next_tool < count and start_of(graph, next_tool) < sent_on:
            tool = next_tool
        else:
            break
    nodes[operation].end = start + time
    link(graph.on_machine, operation, graph.on_machine[operation].unit, machine)
    link(graph.on_tool, operation, graph.on_tool[operation].unit, tool)


@inner
def generate(graph: Graph, keys: Ints, order: Nodes, deadlines: Ints, backwards: bool) -> None:
    """Schedule the operations by their keys, which become those of the opposite pass.

    The graph must have its modes. `deadlines` is by a part's last operation. Afterwards only the
    ends and the units' lists hold.
    """
    nodes = graph.nodes
    sort_by(keys, order)
    clear_units(graph)
    for operation in order:
        node = nodes[operation]
        if backwards:
            ready = nodes[node.after].end if node.after < len(order) else -deadlines[operation]
            ready += node.lag_out
        else:
            ready = nodes[node.before].end + node.lag_in
        _place(graph, operation, ready, backwards)
        keys[operation] = -node.end
    for position in range(len(order) // 2):  # nearly sorted for the opposite pass
        mirror = unsigned(len(order) - 1 - position)
        order[position], order[mirror] = order[mirror], order[position]

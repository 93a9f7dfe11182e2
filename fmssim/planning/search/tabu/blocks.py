"""A critical path and its blocks, which tell the moves that cannot shorten it."""

from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import Generator, below
from fmssim.planning.jit.tables import NONE, Flag, Index, Row, Table, Unsigned
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Neighbours,
    changeover_between,
    path_beyond,
    path_through,
    tool_lag_between,
)


class Critical(Row):
    """A critical operation, and what it must pass on its machine or tool to break the path.

    Those are its neighbours on the path or, inside a block, the block's first and last operation.
    """

    operation: Unsigned
    machine_first: Index
    machine_last: Index
    tool_first: Index
    tool_last: Index
    fixed_in: Flag  # the arc into it is its part's own, which no move can break
    fixed_out: Flag


@inner
def critical_path(graph: Graph, path: Table[Critical], makespan: int, random: Generator) -> int:
    """Write a random longest path, from its end back to its start; give its length."""
    nodes, operation, ties, length = graph.nodes, graph.last_operations[0], 0, 0
    for last in graph.last_operations:
        if path_through(graph, last) == makespan:
            ties += 1
            if ties == 1 or below(random, ties) == 0:
                operation = last
    for unit in graph.exits:
        beyond, last = path_beyond(graph, unit)
        if beyond == makespan:
            ties += 1
            if ties == 1 or below(random, ties) == 0:
                operation = last
    while operation < len(graph.order):
        path[length].operation = operation
        length += 1
        node, machine = nodes[operation], graph.on_machine[operation]
        start, ties, on_tool = node.end - node.time, 0, graph.on_tool[operation].previous
        for previous, lag in (
            (node.before, node.lag_in),
            (machine.previous, as_int64(changeover_between(graph, machine.previous, operation))),
            (on_tool, as_int64(tool_lag_between(graph, on_tool, operation))),
        ):
            if nodes[previous].end + lag == start:
                ties += 1
                if ties == 1 or below(random, ties) == 0:
                    operation = previous
    return length


@inner
def mark_blocks(graph: Graph, path: Table[Critical], length: int) -> None:
    """Fill in the rest of the path's table."""
    for index in range(length):
        own = path[index]
        before = as_int64(path[index + 1].operation) if index + 1 < length else NONE
        after = as_int64(path[index - 1].operation) if index else NONE
        own.fixed_in = before == NONE or graph.nodes[own.operation].before == before
        own.fixed_out = after == NONE or graph.nodes[own.operation].after == after
        machine, tool = graph.on_machine[own.operation], graph.on_tool[own.operation]
        own.machine_first = before if machine.previous == before else NONE
        own.machine_last = after if machine.next == after else NONE
        own.tool_first = before if tool.previous == before else NONE
        own.tool_last = after if tool.next == after else NONE
    for index in range(1, length):
        own, later = path[index], path[index - 1]
        if min(own.machine_first, own.machine_last, later.machine_last) != NONE:
            own.machine_last = later.machine_last
        if min(own.tool_first, own.tool_last, later.tool_last) != NONE:
            own.tool_last = later.tool_last
        own, earlier = path[length - 1 - index], path[length - index]
        if min(own.machine_first, own.machine_last, earlier.machine_first) != NONE:
            own.machine_first = earlier.machine_first
        if min(own.tool_first, own.tool_last, earlier.tool_first) != NONE:
            own.tool_first = earlier.tool_first


@inner
def _between(
    graph: Graph, links: Table[Neighbours], previous: int, first: int, last: int
) -> tuple[bool, bool]:
    """Whether the position after `previous` is still behind `first`, and still ahead of `last`."""
    nodes, count, following = graph.nodes, len(graph.order), links[previous].next
    behind = first >= 0 and previous < count and links[previous].unit == links[first].unit
    ahead = last >= 0 and following < count and links[following].unit == links[last].unit
    return (
        behind and nodes[previous].position >= nodes[first].position,
        ahead and nodes[following].position <= nodes[last].position,
    )


@inner
def stays_on_path(graph: Graph, own: Critical, machine: int, tool: int) -> bool:
    """Whether a critical operation, put behind these two nodes, is still on the same path."""
    by_machine = _between(graph, graph.on_machine, machine, own.machine_first, own.machine_last)
    by_tool = _between(graph, graph.on_tool, tool, own.tool_first, own.tool_last)
    enters = own.fixed_in or by_machine[0] or by_tool[0]
    return bool(enters and (own.fixed_out or by_machine[1] or by_tool[1]))

"""A critical path of the graph, and which moves leave it whole and so cannot help."""

from fmssim.planning.decoding.problem import NONE, Table, table
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import Generator, below
from fmssim.planning.search.graph import Graph


def path_table(count: int) -> Table:
    """For each critical operation, what it must pass on its machine or tool to break the path.

    Those are its neighbours on the path or, inside a block, the block's first and last operation.
    `bound_in` and `bound_out` mark an arc that no move can break: one of the part itself.
    """
    fences = ("operation", "machine_first", "machine_last", "tool_first", "tool_last")
    return table(count, **dict.fromkeys(fences, "i8"), bound_in="?", bound_out="?")


@inner
def critical_path(graph: Graph, path: Table, makespan: int, random: Generator) -> int:
    """Write a random longest path, from its end back to its start; give its length."""
    nodes, operation, ties, length = graph.nodes, 0, 0, 0
    for last in graph.last_operations:
        if nodes[last].end == makespan:
            ties += 1
            if ties == 1 or below(random, ties) == 0:
                operation = last
    while operation < len(graph.order):
        path[length].operation = operation
        length += 1
        node, machine, tool = (
            nodes[operation],
            graph.on_machine[operation],
            graph.on_tool[operation],
        )
        start, ties = node.end - node.time, 0
        for previous in (node.before, machine.previous, tool.previous):
            if nodes[previous].end == start:
                ties += 1
                if ties == 1 or below(random, ties) == 0:
                    operation = previous
    return length


@inner
def mark_blocks(graph: Graph, path: Table, length: int) -> None:
    """Fill in the rest of the path's table."""
    for index in range(length):
        own = path[index]
        before = path[index + 1].operation if index + 1 < length else NONE
        after = path[index - 1].operation if index else NONE
        own.bound_in = before == NONE or graph.nodes[own.operation].before == before
        own.bound_out = after == NONE or graph.nodes[own.operation].after == after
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
def _between(graph: Graph, rings: Table, previous: int, first: int, last: int) -> tuple[bool, bool]:
    """Whether the place after `previous` is still behind `first`, and still ahead of `last`."""
    nodes, count, following = graph.nodes, len(graph.order), rings[previous].next
    behind = first != NONE and previous < count and rings[previous].ring == rings[first].ring
    ahead = last != NONE and following < count and rings[following].ring == rings[last].ring
    return (
        behind and nodes[previous].place >= nodes[first].place,
        ahead and nodes[following].place <= nodes[last].place,
    )


@inner
def stays_on_path(graph: Graph, own: Table, machine: int, tool: int) -> bool:
    """Whether a critical operation, put behind these two nodes, is still on the same path."""
    by_machine = _between(graph, graph.on_machine, machine, own.machine_first, own.machine_last)
    by_tool = _between(graph, graph.on_tool, tool, own.tool_first, own.tool_last)
    enters = own.bound_in or by_machine[0] or by_tool[0]
    return bool(enters and (own.bound_out or by_machine[1] or by_tool[1]))

"""The operations that come before the part that is being inserted, carried out only on demand."""

from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import NONE, Int, Row
from fmssim.planning.search.blocking.graph import Graph, changeover, tool_ready

DONE, WAITING, OPEN = range(3)  # a node's state; those of units are always done


class Length(Row):
    done: Int


class Trail(NamedTuple):
    """`nodes` begins with those that are done, in their order."""

    nodes: Ints
    stack: Ints
    length: Length


@inner
def append(graph: Graph, trail: Trail, operation: int) -> None:
    node = graph.nodes[operation]
    node.state, trail.nodes[trail.length.done] = DONE, operation
    graph.units[node.machine].last = graph.units[node.tool].last = operation
    trail.length.done += 1


@inner
def undo(graph: Graph, trail: Trail, length: int) -> None:
    """Shorten the trail to this length."""
    for position in range(trail.length.done - 1, length - 1, -1):
        node = graph.nodes[trail.nodes[position]]
        node.state = OPEN
        graph.units[node.machine].last = node.previous
        graph.units[node.tool].last = node.tool_previous
    trail.length.done = length


@inner
def begin(graph: Graph, trail: Trail, time: int) -> None:
    """Start a trail with all that sets off before this time."""
    trail.length.done = 0
    for unit in range(len(graph.units)):
        graph.units[unit].last = len(graph.order) + unit
    for operation in graph.order[: graph.totals.count]:
        node = graph.nodes[operation]
        node.state, node.not_before = OPEN, 0
        if node.key < time:
            append(graph, trail, operation)


@inner
def carry_out(graph: Graph, trail: Trail, target: int, occupied: int) -> bool:
    """Carry out a node and all that it waits for. False if that would deadlock.

    The part that is being inserted has a place at the machine `occupied`. So each part that arrives
    there takes the place that the next one would have had.
    """
    nodes, stack, depth = graph.nodes, trail.stack, 0
    if nodes[target].state == DONE:
        return True
    stack[0] = target
    while depth >= 0:
        operation = stack[depth]
        node = nodes[operation]
        node.state, holder = WAITING, nodes[len(nodes) - 1]
        graph.totals.effort += 1
        if node.arrives:
            holder = nodes[nodes[node.next].holder if node.machine == occupied else node.holder]
        awaited = NONE
        if nodes[holder.frees].state != DONE:
            awaited = holder.frees
        elif nodes[node.before].state != DONE:
            awaited = node.before
        elif nodes[node.previous].state != DONE:
            awaited = node.previous
        elif nodes[node.tool_previous].state != DONE:
            awaited = node.tool_previous
        if awaited == NONE:
            before = nodes[node.before]
            before.left = node.trip = max(before.end, holder.left, node.not_before)
            ready = nodes[node.previous].end + changeover(graph, node.previous, operation)
            start = max(
                node.trip + node.lag, ready, tool_ready(graph, node.tool_previous, node.machine)
            )
            node.end = node.left = start + node.time
            append(graph, trail, operation)
            depth -= 1
        elif nodes[awaited].state == WAITING or (
            node.machine == occupied and graph.units[occupied].capacity == 1
        ):
            for waiting in stack[: depth + 1]:
                nodes[waiting].state = OPEN
            return False
        else:
            depth += 1
            stack[depth] = awaited
    return True

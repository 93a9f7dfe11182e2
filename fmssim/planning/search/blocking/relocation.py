"""Moves of one operation on a critical path. With room for two parts, most do not deadlock."""

from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import Generator, below
from fmssim.planning.jit.tables import Int, Real, Row, Table, Unsigned
from fmssim.planning.search.blocking.graph import (
    NEVER,
    Graph,
    Node,
    changeover,
    set_mode,
    tool_ready,
    tool_tail,
)
from fmssim.planning.search.blocking.trail import DONE, OPEN


class Links(Row):
    """An operation's neighbours on its machine and its copy."""

    previous: Unsigned
    next: Unsigned
    tool_previous: Unsigned
    tool_next: Unsigned


class Relocation(Links):
    """An operation's new mode and neighbours. It is thought to add at least `loss` to the cost."""

    operation: Unsigned
    mode: Unsigned
    loss: Real


class Count(Row):
    moves: Int


class Relocations(NamedTuple):
    """The moves from the current plan, and its `links`. `present` counts each machine's parts."""

    moves: Table[Relocation]
    listed: Count
    links: Table[Links]
    present: Ints
    waiting: Ints


@inner
def _copy_links(source: Node, target: Links) -> None:
    target.previous, target.next = source.previous, source.next
    target.tool_previous, target.tool_next = source.tool_previous, source.tool_next


@inner
def _along_part(graph: Graph, operation: int, machine: int) -> tuple[int, int]:
    """When the part could be at a machine for an operation, and the part's tail after that."""
    node = graph.nodes[operation]
    before, after = graph.nodes[node.before], graph.nodes[operation + 1]
    ready = before.end + graph.lags[before.machine, machine]
    if node.is_last:
        return ready, graph.return_lags[machine] + graph.parts[node.part].delivery
    return ready, graph.lags[machine, after.machine] + after.tail


@inner
def _add_swap(
    graph: Graph, relocations: Relocations, first: int, second: int, longest: float
) -> None:
    """The second goes before the first, on the machine or the copy where they are neighbours."""
    nodes, count = graph.nodes, len(graph.order)
    if max(first, second) >= count or nodes[first].part == nodes[second].part:
        return
    one, other, move = nodes[first], nodes[second], relocations.moves[relocations.listed.moves]
    _copy_links(other, move)
    move.operation, move.mode = second, other.mode
    ready, tail = _along_part(graph, second, as_int64(other.machine))
    later_ready, later_tail = _along_part(graph, first, as_int64(one.machine))
    between, behind, tool_behind = 0, as_int64(one.next), one.tool_next
    if other.previous == first:
        move.previous, move.next, behind = one.previous, first, as_int64(other.next)
        between = changeover(graph, second, first)
    else:
        tail = max(tail, nodes[other.next].tail)
    if other.tool_previous == first:
        move.tool_previous, move.tool_next, tool_behind = one.tool_previous, first, other.tool_next
    ready = max(
        ready, nodes[move.previous].end + changeover(graph, as_int64(move.previous), second)
    )
    end = max(ready, tool_ready(graph, move.tool_previous, other.machine)) + other.time
    later_end = max(later_ready, end + between, nodes[one.previous].end) + one.time
    later_tail = max(later_tail, nodes[behind].tail + changeover(graph, first, behind))
    move.loss = (
        max(end + tail, later_end + max(later_tail, tool_tail(graph, one.machine, tool_behind)))
        - longest
    )
    relocations.listed.moves += 1


@inner
def _best_gap(graph: Graph, unit: int, on_tool: bool, ready: int, tail: int) -> tuple[int, int]:
    """The nodes on either side of the gap with the shortest path, on a machine or a copy."""
    nodes, count = graph.nodes, len(graph.order)
    previous = count + unit
    best, shortest = (previous, previous), NEVER
    while unit != len(graph.units) - 1:
        graph.totals.effort += 1
        behind = as_int64(nodes[previous].tool_next if on_tool else nodes[previous].next)
        path = max(ready, nodes[previous].end) + max(tail, nodes[behind].tail)
        if path < shortest:
            best, shortest = (previous, behind), path
        if behind >= count or nodes[behind].tail <= tail:
            break
        previous = behind
    return best


@inner
def _add_mode(
    graph: Graph, relocations: Relocations, operation: int, mode: int, longest: float
) -> None:
    node, chosen, move = (
        graph.nodes[operation],
        graph.modes[mode],
        relocations.moves[relocations.listed.moves],
    )
    _copy_links(node, move)
    move.operation, move.mode = operation, mode
    ready, tail = _along_part(graph, operation, as_int64(chosen.machine))
    for on_tool in range(2):
        unit = as_int64(chosen.tool if on_tool else chosen.machine)
        if unit != (node.tool if on_tool else node.machine):
            previous, behind = _best_gap(graph, unit, on_tool > 0, ready, tail)
            if on_tool:
                move.tool_previous, move.tool_next = previous, behind
            else:
                move.previous, move.next = previous, behind
    ready = max(
        ready, graph.nodes[move.previous].end, tool_ready(graph, move.tool_previous, chosen.machine)
    )
    tail = max(tail, graph.nodes[move.next].tail, tool_tail(graph, chosen.machine, move.tool_next))
    move.loss = ready + chosen.time + tail - longest
    relocations.listed.moves += 1


@inner
def list_relocations(graph: Graph, relocations: Relocations, random: Generator) -> None:
    """Each critical arc is reversed, and each critical operation gets one other mode."""
    nodes, relocations.listed.moves = graph.nodes, 0
    longest = 0.0 if graph.totals.is_sum else graph.totals.cost
    for operation in range(len(graph.order)):
        node = nodes[operation]
        _copy_links(node, relocations.links[operation])
        start = node.end - node.time
        is_critical = start + node.tail >= longest
        is_blocked = node.trip > nodes[node.before].end and node.trip + node.trip_tail >= longest
        if not (is_critical or is_blocked):
            continue
        previous, holder = as_int64(node.previous), as_int64(node.holder)
        ready = nodes[previous].end + changeover(graph, previous, operation)
        for arc in range(3):
            first, second = previous, operation
            if arc == 0:
                is_tight = is_blocked or ready == start
            elif arc == 1:
                first = as_int64(node.tool_previous)
                is_tight = (
                    first != previous
                    and tool_ready(graph, node.tool_previous, node.machine) == start
                )
            else:
                first, second = holder, as_int64(nodes[holder].next)
                is_tight = is_blocked and second != operation
            if is_tight:
                _add_swap(graph, relocations, first, second, longest)
        others = as_int64(node.end_mode) - as_int64(node.first_mode) - 1
        if others:
            mode = node.first_mode + below(random, others)
            _add_mode(graph, relocations, operation, mode + (mode >= node.mode), longest)
    graph.totals.effort += len(graph.order)


@inner
def _list_if_ready(graph: Graph, relocations: Relocations, operation: int) -> bool:
    nodes, node, present = graph.nodes, graph.nodes[operation], relocations.present
    before, capacity = nodes[node.before], graph.units[node.machine].capacity
    if before.state != DONE or nodes[node.previous].state + nodes[node.tool_previous].state != DONE:
        return False
    if capacity and before.machine != node.machine:
        if present[node.machine] == capacity:
            return False
        present[node.machine] += 1
        present[before.machine] -= 1
    if node.is_last or not graph.units[nodes[operation + 1].machine].capacity:
        present[node.machine] -= 1
    node.state, graph.order[graph.totals.count] = DONE, operation
    graph.totals.count += 1
    return True


@inner
def make_relocation(graph: Graph, relocations: Relocations, move: Relocation, order: Ints) -> bool:
    """List the operations as near to `order` as the move allows. False if it would deadlock."""
    nodes, waiting, count = graph.nodes, relocations.waiting, 0
    for operation in range(len(order)):
        node, links = nodes[operation], relocations.links[operation]
        node.previous, node.tool_previous, node.state = links.previous, links.tool_previous, OPEN
    for station in range(len(relocations.present)):
        relocations.present[station] = 0
    node, old = nodes[move.operation], relocations.links[move.operation]
    nodes[old.next].previous, nodes[old.tool_next].tool_previous = old.previous, old.tool_previous
    nodes[move.next].previous = nodes[move.tool_next].tool_previous = move.operation
    node.previous, node.tool_previous = move.previous, move.tool_previous
    set_mode(graph, as_int64(move.operation), as_int64(move.mode))
    graph.totals.count = 0
    graph.totals.effort += len(order)
    for operation in order:
        if count == len(waiting):
            return False
        waiting[count], count, index = operation, count + 1, count
        while index < count:
            if _list_if_ready(graph, relocations, waiting[index]):
                count -= 1
                for later in range(index, count):
                    waiting[later] = waiting[later + 1]
                graph.totals.effort += count // 4
                index = 0
            else:
                index += 1
    return count == 0

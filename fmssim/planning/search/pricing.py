"""Pricing the moves of one critical operation from heads and tails, without making them."""

from typing import NamedTuple

from fmssim.planning.decoding.problem import Table, table
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import Generator, below
from fmssim.planning.search.blocks import path_table, stays_on_path
from fmssim.planning.search.graph import Graph, earliest_end, longest_tail, relink, unlink
from fmssim.planning.search.memory import Memory, forbidden_until, new_memory

TABU_PRICE = 2**59  # so that a tabu move is made only if all are, and then any


class Search(NamedTuple):
    """`state` and `move`, the cheapest so far, are one record each.

    `state.work` is the change in total processing time since the search began.
    `move.machine` and `move.tool` are the nodes behind which the operation goes. `saved` holds the
    ends and tails that were changed while an operation is out.
    """

    state: Table
    move: Table
    path: Table
    saved: Table
    memory: Memory
    random: Generator


def new_search(count: int, random: Generator) -> Search:
    return Search(
        state=table(1, clock="i8", best="i8", work="i8", effort="i8", tenure="i8", thrift="f8"),
        move=table(1, price="i8", ties="i8", operation="i8", option="i8", machine="i8", tool="i8"),
        path=path_table(count),
        saved=table(2 * count, operation="i8", end="i8", tail="i8"),
        memory=new_memory(),
        random=random,
    )


@inner
def _last_done_by(graph: Graph, rings: Table, ring: int, time: int) -> int:
    """The last node of a ring that has ended by `time`, searched from where it was found last."""
    node = rings[ring].finger
    while graph.nodes[node].end > time:
        node = rings[node].previous
    while rings[node].next != ring and graph.nodes[rings[node].next].end <= time:
        node = rings[node].next
    rings[ring].finger = node
    return int(node)


@inner
def _take_out(graph: Graph, saved: Table, operation: int) -> tuple[int, int]:
    """Unlink an operation, and shorten the ends and tails beside it on its machine and tool.

    Gives the count of nodes saved, and the longest path left through those that changed.
    """
    nodes, count, longest = graph.nodes, 0, 0
    ready, rest = nodes[nodes[operation].before].end, nodes[nodes[operation].after].tail
    unlink(graph.on_machine, operation)
    unlink(graph.on_tool, operation)
    for rings in (graph.on_machine, graph.on_tool):
        for forward in (True, False):
            other = rings[operation].next if forward else rings[operation].previous
            while other < len(graph.order):
                node, old = nodes[other], saved[count]
                old.operation, old.end, old.tail = other, node.end, node.tail
                if forward:
                    node.end = earliest_end(graph, other)
                else:
                    node.tail = longest_tail(graph, other)
                if node.end == old.end and node.tail == old.tail:
                    break
                count, longest = count + 1, max(longest, node.end + node.tail - node.time)
                if node.tail <= rest if forward else node.end <= ready:
                    break  # no place beyond this one is priced
                other = rings[other].next if forward else rings[other].previous
    return count, longest


@inner
def _put_back(graph: Graph, saved: Table, operation: int, count: int) -> None:
    for index in range(count - 1, -1, -1):
        old = saved[index]
        graph.nodes[old.operation].end, graph.nodes[old.operation].tail = old.end, old.tail
    relink(graph.on_machine, operation)
    relink(graph.on_tool, operation)


@inner
def _offer(
    graph: Graph, search: Search, own: Table, k: int, behind: tuple[int, int], price: int
) -> None:
    """Keep a move if it is the cheapest so far, and could shorten the path."""
    state, move, (machine, tool) = search.state[0], search.move[0], behind
    operation, node, option = own.operation, graph.nodes[own.operation], graph.options[k]
    if option.time >= node.time and stays_on_path(graph, own, machine, tool):
        return
    # Only where the option stays is the price sure enough to overrule the tabu list.
    if k != node.option or price >= state.best:
        for rings, ring, previous in (
            (graph.on_machine, option.machine, machine),
            (graph.on_tool, option.tool, tool),
        ):
            if (
                forbidden_until(graph, search.memory, rings, (operation, ring, previous))
                > state.clock
            ):
                price = TABU_PRICE
                break
    if price <= move.price:
        move.ties = move.ties + 1 if price == move.price else 1
        if move.ties == 1 or below(search.random, move.ties) == 0:
            move.price, move.operation, move.option = price, operation, k
            move.machine, move.tool = machine, tool


@inner
def price_moves(graph: Graph, search: Search, own: Table) -> None:
    """Offer every option of an operation, at every place that no other place beats.

    The price is the longest path near the move, plus `thrift` times the change in processing time.
    Places start behind all that ends before the part is ready, and go on past whichever of the two
    successors has the longer tail. None of them closes a circle.
    """
    nodes, state, move = graph.nodes, search.state[0], search.move[0]
    node = nodes[own.operation]
    ready, rest = nodes[node.before].end, nodes[node.after].tail
    saved, left = _take_out(graph, search.saved, own.operation)
    for k in range(node.options, node.options_end):
        option = graph.options[k]
        extra = int(state.thrift * (option.time - node.time))
        hopeless = own.bound_in and own.bound_out and option.time >= node.time
        if hopeless or max(ready + option.time + rest, left) + extra > move.price:
            break  # and so are the slower options that follow
        machine = _last_done_by(graph, graph.on_machine, option.machine, ready)
        tool = _last_done_by(graph, graph.on_tool, option.tool, ready)
        while True:
            state.effort += 2
            end = max(ready, nodes[machine].end, nodes[tool].end) + option.time
            if end + rest + extra > move.price:
                break
            next_machine, next_tool = graph.on_machine[machine].next, graph.on_tool[tool].next
            tail = max(rest, nodes[next_machine].tail, nodes[next_tool].tail)
            price = max(end + tail, left) + extra
            if price <= move.price:
                _offer(graph, search, own, k, (machine, tool), price)
            if tail == rest:
                break
            if nodes[next_machine].tail == tail:
                machine = next_machine
            if nodes[next_tool].tail == tail:
                tool = next_tool
    state.effort += saved + 2
    _put_back(graph, search.saved, own.operation, saved)

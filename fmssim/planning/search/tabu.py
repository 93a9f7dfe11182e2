"""Tabu search under the paper's assumptions: move one critical operation at a time."""

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import NONE
from fmssim.planning.jit.kernels import inner, lean_kernel
from fmssim.planning.jit.randomness import below
from fmssim.planning.search.blocks import critical_path, mark_blocks
from fmssim.planning.search.graph import Graph, build, reinsert
from fmssim.planning.search.memory import forbid_undoing
from fmssim.planning.search.pricing import TABU_PRICE, Search, price_moves


@inner
def choose_move(graph: Graph, search: Search, makespan: int) -> bool:
    """Find the cheapest move on one critical path. False if there is none."""
    length = critical_path(graph, search.path, makespan, search.random)
    mark_blocks(graph, search.path, length)
    move = search.move[0]
    move.price, move.ties, move.operation = TABU_PRICE, 0, NONE
    for index in range(length):
        price_moves(graph, search, search.path[index])
    search.state[0].effort += len(graph.order) + 4 * length
    return bool(move.operation != NONE)


@inner
def make_move(graph: Graph, search: Search) -> int:
    """Make the chosen move and forbid its undoing; give the new makespan."""
    state, move = search.state[0], search.move[0]
    option = graph.options[move.option]
    state.clock += 1
    state.work += option.time - graph.nodes[move.operation].time
    until = state.clock + state.tenure + below(search.random, state.tenure + 1)
    for rings, ring, previous in (
        (graph.on_machine, option.machine, move.machine),
        (graph.on_tool, option.tool, move.tool),
    ):
        forbid_undoing(graph, search.memory, rings, (move.operation, ring, previous), until)
    return reinsert(graph, move.operation, move.option, move.machine, move.tool)


@lean_kernel
def tabu_search(graph: Graph, search: Search, order: Ints, option: Ints, limits: Ints) -> int:
    """Improve the operations' order and options in place, and give their makespan.

    `limits` holds the effort to spend, which another thread may lower, and a makespan to stop at.
    """
    state = search.state[0]
    makespan = state.best = build(graph, order, option)
    least_work = 0
    while state.effort < limits[0] and state.best > limits[1]:
        if choose_move(graph, search, makespan):
            makespan = make_move(graph, search)
        if makespan < state.best or (makespan == state.best and state.work < least_work):
            state.best, least_work = makespan, state.work
            for index in range(len(order)):
                order[index], option[index] = graph.order[index], graph.nodes[index].option
    return int(state.best)

"""The tabu search's loop: move one critical operation at a time."""

from fmssim.planning.jit.kernels import inner, nonallocating_kernel
from fmssim.planning.jit.randomness import below
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Nodes,
    build,
    relocate,
    update_times,
    work_of,
)
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.tabu.blocks import critical_path, mark_blocks
from fmssim.planning.search.tabu.evaluation import TABU_COST, TabuState, evaluate_moves
from fmssim.planning.search.tabu.tabu_list import forbid_undoing


@inner
def choose_move(graph: Graph, state: TabuState, makespan: int) -> bool:
    """Find the cheapest move on one critical path. False if there is none."""
    length = critical_path(graph, state.path, makespan, state.random)
    mark_blocks(graph, state.path, length)
    state.move.cost, state.move.ties = TABU_COST, 0
    for index in range(length):
        evaluate_moves(graph, state, state.path[index])
    state.status.effort += len(graph.order) + 4 * length
    return state.move.ties > 0


@inner
def make_move(graph: Graph, state: TabuState) -> int:
    """Make the chosen move and forbid its undoing; give the new makespan."""
    status, move = state.status, state.move
    mode = graph.modes[move.mode]
    status.moves += 1
    status.work -= work_of(graph, move.operation)
    until = status.moves + status.tenure + below(state.random, status.tenure + 1)
    for links, insertion in (
        (graph.on_machine, (move.operation, mode.machine, move.machine)),
        (graph.on_tool, (move.operation, mode.tool, move.tool)),
    ):
        forbid_undoing(graph, state.tabu, links, insertion, until)
    first, last = relocate(graph, move.operation, move.mode, move.machine, move.tool)
    status.work += work_of(graph, move.operation)
    return update_times(graph, first, last)


@nonallocating_kernel
def tabu_search(graph: Graph, state: TabuState, order: Nodes, mode: Nodes, limits: Limits) -> int:
    """Improve the operations' order and modes in place, and give their makespan."""
    status = state.status
    makespan = status.best = build(graph, order, mode)
    least_work = 0
    while status.effort < limits.effort and status.best > limits.target:
        if choose_move(graph, state, makespan):
            makespan = make_move(graph, state)
        if makespan < status.best or (makespan == status.best and status.work < least_work):
            status.best, least_work = makespan, status.work
            for index in range(len(order)):
                order[index], mode[index] = graph.order[index], graph.nodes[index].mode
    return status.best

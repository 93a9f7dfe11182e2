"""The loop: make a move on the critical path of a late part, and keep it or take it back."""

import math
from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.jit.tables import Int, Real, Row, Table, Ticks
from fmssim.planning.parameters import ON_TIME_MAKESPAN_WEIGHT, TIE_BREAK
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Nodes,
    build,
    earliest_end,
    relocate,
    work_of,
)
from fmssim.planning.search.graph_annealing.moves import (
    Move,
    critical_operations,
    reassign,
    reorder,
)
from fmssim.planning.search.local_search import Limits


class PartRow(Row):
    """A part that ends after `due` costs `penalty`, and `weight` for each tick."""

    due: Ticks
    weight: Real
    penalty: Real


class GraphStatus(Row):
    temperature: Real
    cooling: Real  # the factor on the temperature over the whole run
    max_weight: Real  # of any part
    horizon: Ticks  # longer than any makespan worth having
    work_weight: Real
    reassign: Real  # the probability of that move
    effort: Int
    best: Real  # cost


MOVES_PER_TEMPERATURE = 32


class GraphState(NamedTuple):
    """`order` and `mode` hold the best plan. `saved` has the ends from before a move, by node."""

    status: GraphStatus
    parts: Table[PartRow]
    move: Move
    saved: Ints
    order: Nodes
    mode: Nodes
    random: Generator


@inner
def cost_of(graph: Graph, state: GraphState) -> float:
    cost, makespan = 0.0, 0
    for index in range(len(state.parts)):
        part, node = state.parts[index], graph.nodes[graph.last_operations[index]]
        completion = node.end + node.lag_out
        cost += part.weight * max(completion - part.due, 0) + part.penalty * (completion > part.due)
        makespan = max(makespan, completion)
    # The makespan only breaks ties, until no part is late and it is all that is left to improve.
    return (
        cost
        + TIE_BREAK * makespan
        + ON_TIME_MAKESPAN_WEIGHT * (state.status.horizon if cost else makespan)
    )


@inner
def _late_part(graph: Graph, state: GraphState) -> int:
    """The last operation of a late part, drawn by weight; if few are late, of the last to end."""
    latest: int = graph.last_operations[0]
    for _ in range(len(state.parts)):
        index = below(state.random, len(state.parts))
        last: int = graph.last_operations[index]
        part, node = state.parts[index], graph.nodes[last]
        is_late = node.end + node.lag_out > part.due
        if is_late and uniform(state.random) * state.status.max_weight < part.weight:
            return last
    for last in graph.last_operations:
        latest = last if graph.nodes[last].end > graph.nodes[latest].end else latest
    return latest


@inner
def _propose(graph: Graph, state: GraphState) -> bool:
    length, random = critical_operations(graph, _late_part(graph, state)), state.random
    state.status.effort += length + 4
    index = below(random, length)
    if uniform(random) < state.status.reassign:
        return reassign(graph, state.move, graph.scratch[index], random)
    arcs = 0  # between two parts
    for index in range(length - 1):
        arcs += graph.nodes[graph.scratch[index]].before != graph.scratch[index + 1]
    chosen = below(random, arcs)
    for index in range(length - 1):
        second, first = graph.scratch[index], graph.scratch[index + 1]
        if graph.nodes[second].before != first:
            if chosen == 0:
                return reorder(graph, state.move, first, second, random)
            chosen -= 1
    return False


@inner
def _is_accepted(increase: float, temperature: float, random: Generator) -> bool:
    return increase <= 0 or increase <= -temperature * math.log(1 - uniform(random))


@inner
def anneal(graph: Graph, state: GraphState, effort: int, iterations: int, limits: Limits) -> None:
    """Improve the plan in `state.order` and `state.mode`, and leave the graph as that of the best.

    It cools over this much effort, unless the limits stop it first.
    """
    status, move, nodes, count = state.status, state.move, graph.nodes, len(graph.order)
    build(graph, state.order, state.mode)
    cost = status.best = cost_of(graph, state)
    moves, temperature, begun = 0, status.temperature, status.effort
    while status.effort < min(begun + effort, iterations * limits.effort):
        if moves % MOVES_PER_TEMPERATURE == 0:
            temperature = status.temperature * status.cooling ** ((status.effort - begun) / effort)
        moves += 1
        if not _propose(graph, state):
            continue
        operation, node = move.operation, nodes[move.operation]
        mode, work = node.mode, work_of(graph, operation)
        machine, tool = graph.on_machine[operation].previous, graph.on_tool[operation].previous
        first, _ = relocate(graph, operation, move.mode, move.machine, move.tool)
        for other in graph.order[first:]:
            state.saved[other], nodes[other].end = nodes[other].end, earliest_end(graph, other)
        status.effort += count - first + len(state.parts)
        new_cost = cost_of(graph, state)
        extra = status.work_weight * (work_of(graph, operation) - work)
        if _is_accepted(new_cost + extra - cost, temperature, state.random):
            cost = new_cost
            if cost < status.best:
                status.best = cost
                for index in range(count):
                    state.order[index], state.mode[index] = graph.order[index], nodes[index].mode
        else:
            for other in graph.order[first:]:
                nodes[other].end = state.saved[other]
            relocate(graph, operation, mode, machine, tool)
    build(graph, state.order, state.mode)

"""The loop: make a child, schedule and justify it, anneal it briefly, and let it compete.

Members must keep a distance from each other that shrinks to nothing over the run. So the
population stays diverse at first, and has converged when the effort is spent.
"""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner, nonallocating_kernel
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.jit.tables import Int, Real, Row
from fmssim.planning.parameters import GENERATION_EFFORT
from fmssim.planning.search.graph.disjunctive import Graph, Nodes, set_mode, start_of
from fmssim.planning.search.graph_annealing.loop import GraphState, anneal, cost_of
from fmssim.planning.search.graph_genetic.generation import generate, sort_by
from fmssim.planning.search.graph_genetic.members import (
    Members,
    cross,
    distance,
    parents_of,
    replace,
    rival_of,
    shift_part,
    swap_near_parts,
)
from fmssim.planning.search.local_search import Limits


class GeneticSettings(Row):
    annealing_effort: Int  # for each child
    justifications: Int  # at most, for each child
    mutation: Real  # its probability
    shift: Real  # the longest time by which a mutation shifts a part
    scatter: Real  # and by which each part is shifted for a member of the first population
    min_distance: Real  # at first, as a share of the distance between members of that population


class GeneticState(NamedTuple):
    """`keys` and `deadlines` are scratch space, by operation. `order` and `mode` get the result."""

    settings: GeneticSettings
    members: Members
    keys: Ints
    deadlines: Ints
    order: Nodes
    mode: Nodes


@inner
def _set_deadlines(graph: Graph, state: GraphState, deadlines: Ints) -> None:
    """How late each part may end, at no cost to the objective or the makespan."""
    makespan = 0
    for last in graph.last_operations:
        deadlines[last] = graph.nodes[last].end + graph.nodes[last].lag_out
        makespan = max(makespan, deadlines[last])
    for index in range(len(state.parts)):
        last, part = graph.last_operations[index], state.parts[index]
        is_lost = part.penalty > 0 and deadlines[last] > part.due
        deadlines[last] = makespan if is_lost else max(deadlines[last], min(part.due, makespan))


@inner
def _schedule(graph: Graph, state: GraphState, genetic: GeneticState) -> None:
    """Turn the keys and the state's modes into its order, and justify for as long as that gains."""
    for operation in state.order:
        set_mode(graph, operation, as_int64(state.mode[operation]))
    cost = np.inf
    for turn in range(2 * genetic.settings.justifications + 1):
        generate(graph, genetic.keys, state.order, genetic.deadlines, turn % 2 == 1)
        state.status.effort += GENERATION_EFFORT * len(state.order)
        if turn % 2 == 0:
            before, cost = cost, cost_of(graph, state)
            if cost >= before:
                break
            _set_deadlines(graph, state, genetic.deadlines)
    _starts(graph, genetic.keys)
    sort_by(genetic.keys, state.order)


@inner
def _starts(graph: Graph, starts: Ints) -> None:
    for operation in range(len(starts)):
        starts[operation] = start_of(graph, operation)


@inner
def _new_child(graph: Graph, state: GraphState, genetic: GeneticState, number: int) -> None:
    """Keys and modes. The first children shift the parts of the first member, ever further."""
    settings, members, keys, random = (
        genetic.settings,
        genetic.members,
        genetic.keys,
        state.random,
    )
    if number < len(members.cost):
        for operation in range(len(keys)):
            keys[operation] = members.start[0, operation]
            state.mode[operation] = members.mode[0, operation]
        scatter = settings.scatter * number / len(members.cost)
        for part in range(len(state.parts)):
            shift_part(graph, keys, part, int(scatter * uniform(random)))
        return
    cross(graph, members, parents_of(members, random), keys, state.mode, random)
    if uniform(random) < settings.mutation:
        part = below(random, len(state.parts))
        if below(random, 2):
            swap_near_parts(graph, keys, part, random)
        else:
            shift_part(graph, keys, part, int(settings.shift * (2 * uniform(random) - 1)))


@nonallocating_kernel
def evolve(
    graph: Graph, state: GraphState, genetic: GeneticState, iterations: int, limits: Limits
) -> None:
    """Improve the plan in `state`, which becomes the first member, into that in `genetic`."""
    settings, members, status = genetic.settings, genetic.members, state.status
    size, number, spread, best = len(members.cost), 0, 0.0, np.inf
    while number == 0 or status.effort < iterations * limits.effort:
        if number:
            _new_child(graph, state, genetic, number)
            _schedule(graph, state, genetic)
        anneal(graph, state, settings.annealing_effort, iterations, limits)
        _starts(graph, genetic.keys)
        if number < size:
            rival = number
            spread += distance(members, number - 1, genetic.keys) / (size - 1) if number else 0
        else:
            left = 1 - status.effort / max(iterations * limits.effort, 1)
            rival = rival_of(members, genetic.keys, settings.min_distance * spread * left)
        if status.best <= members.cost[rival]:
            replace(members, rival, genetic.keys, state.mode, status.best)
        if status.best < best:
            best = status.best
            for operation in range(len(state.order)):
                genetic.order[operation] = state.order[operation]
                genetic.mode[operation] = state.mode[operation]
        status.effort += size * len(state.order) // 8
        number += 1

"""The loop: make a child, schedule and justify it, and let it compete.

As in the genetic algorithm on the graph, the least distance between members shrinks over the run.
"""

from typing import NamedTuple

from fmssim.planning.jit.kernels import as_int64, inner, nonallocating_kernel
from fmssim.planning.jit.randomness import below, uniform
from fmssim.planning.jit.tables import Int, Real, Row, Table, Ticks
from fmssim.planning.parameters import (
    GENERATION_EFFORT,
    MIN_MEMBER_DISTANCE,
    OPERATOR_PASSES,
    SERIAL_CHILDREN,
)
from fmssim.planning.search.graph.disjunctive import Graph, set_mode
from fmssim.planning.search.graph_genetic.members import Members, distance, replace, rival_of
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.operators.children import Child, first_child, next_child
from fmssim.planning.search.operators.parallel import Dispatch, Weights, parallel_pass
from fmssim.planning.search.operators.profile import Profile, makespan_of, unattended_end
from fmssim.planning.search.operators.serial import serial_pass


class RunStatus(Row):
    effort: Int
    best: Ticks
    by_rule: Real  # the share of the first members that owe nothing to the given plan


class Run(NamedTuple):
    """`weights` is by member."""

    status: RunStatus
    members: Members
    weights: Table[Weights]
    child: Child
    profile: Profile
    dispatch: Dispatch


@inner
def _prepare(graph: Graph, profile: Profile, child: Child, backwards: bool) -> None:
    """Give the graph the child's modes. Its keys must rise along each part, in this direction."""
    keys = child.keys
    for operation in range(len(keys)):
        node = graph.nodes[operation]
        if node.mode != child.mode[operation] or node.time == 0:
            set_mode(graph, operation, as_int64(child.mode[operation]))
        if node.before < len(keys):
            keys[operation] = max(keys[operation], keys[node.before] + 1)
    if backwards:
        for operation in range(len(keys) - 1, -1, -1):
            node = graph.nodes[operation]
            keys[operation] = (
                unattended_end(graph, profile, node.mode) - node.time - keys[operation]
            )
            if node.after < len(keys):
                keys[operation] = max(keys[operation], keys[node.after] + 1)


@inner
def schedule(graph: Graph, run: Run, is_parallel: bool, backwards: bool) -> int:
    """Schedule the child, and justify it for as long as that gains. Gives its makespan.

    A pass takes the operators' tasks in the reverse of the order in which the last pass ended them,
    so it delays none. The child's keys become its starts, and its modes those that were chosen.
    """
    child, status, keys, makespan = run.child, run.status, run.child.keys, 0
    _prepare(graph, run.profile, child, backwards)
    for turn in range(OPERATOR_PASSES):
        if turn:
            backwards = not backwards
            for operation in range(len(keys)):
                node = graph.nodes[operation]
                keys[operation] = (
                    unattended_end(graph, run.profile, node.mode) * backwards - node.end
                )
        if is_parallel and turn == 0:
            weights = child.weights
            status.effort += parallel_pass(
                graph, run.profile, run.dispatch, keys, weights, backwards
            )
        else:
            serial_pass(graph, run.profile, keys, backwards)
        status.effort += GENERATION_EFFORT * len(keys)
        before, makespan = makespan, makespan_of(graph, backwards)
        if turn and makespan >= before:
            break
    for operation in range(len(keys)):
        node = graph.nodes[operation]
        keys[operation] = makespan - node.end if backwards else node.end - node.time
        child.mode[operation] = node.mode
    return makespan


@nonallocating_kernel
def evolve(graph: Graph, run: Run, iterations: int, limits: Limits) -> None:
    """Evolve from the plan in `run.child`, which becomes the first member."""
    status, members, child, random = run.status, run.members, run.child, run.child.random
    size, number, spread = len(members.cost), 0, 0.0
    while number == 0 or (
        status.effort < iterations * limits.effort and status.best > limits.target
    ):
        is_parallel, backwards = number > 0, False
        if number >= size:
            next_child(graph, members, run.weights, child)
            is_parallel = uniform(random) >= SERIAL_CHILDREN
            backwards = below(random, 2) == 0
        elif number:
            first_child(graph, members, child, uniform(random) < status.by_rule)
        makespan = schedule(graph, run, is_parallel, backwards)
        status.best = min(status.best, makespan) if number else makespan
        rival = number
        if number < size:
            spread += distance(members, number - 1, child.keys) / (size - 1) if number else 0
        else:
            rival = int(members.cost.argmax())
            if makespan <= members.cost[rival]:
                left = 1 - status.effort / max(iterations * limits.effort, 1)
                rival = rival_of(members, child.keys, MIN_MEMBER_DISTANCE * spread * left)
                status.effort += size * len(child.keys) // 16
        if makespan <= members.cost[rival]:
            replace(members, rival, child.keys, child.mode, float(makespan))
            run.weights[rival] = child.weights
        number += 1

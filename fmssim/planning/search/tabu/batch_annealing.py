"""A short annealing with moves of batches, each evaluated exactly."""

import math
from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner, nonallocating_kernel, unsigned
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.jit.tables import NONE, Table
from fmssim.planning.parameters import CRITICAL_BATCH
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Nodes,
    build,
    changeover_between,
    earliest_end,
    longest_path,
)
from fmssim.planning.search.graph_annealing.moves import critical_operations
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.tabu.batches import Shift, in_one_batch, propose, shift


class BatchState(NamedTuple):
    """The run takes this `share` of an iteration's effort. The last two are by operation."""

    share: float
    temperature: float
    cooling: float
    work_weight: float
    random: Generator
    shifts: Table[Shift]
    saved: Ints
    waiting: Ints


def new_batch_state(
    count: int, settings: tuple[float, float, float, float], random: Generator
) -> BatchState:
    saved, waiting = np.zeros((2, count), np.int64)
    share, temperature, cooling, work_weight = map(float, settings)
    shifts = Shift.table(count)
    return BatchState(share, temperature, cooling, work_weight, random, shifts, saved, waiting)


@nonallocating_kernel
def batching_of(graph: Graph, order: Nodes, mode: Nodes) -> tuple[float, float]:
    """The share of operations that continue a batch, and the mean changeover of the others."""
    build(graph, order, mode)
    batches, time = 0, 0
    for operation in order:
        previous = graph.on_machine[operation].previous
        if not in_one_batch(graph, as_int64(previous), as_int64(operation)):
            batches, time = batches + 1, time + changeover_between(graph, previous, operation)
    return 1 - batches / len(order), time / batches


@inner
def _find_ends(graph: Graph, state: BatchState) -> bool:
    """Find all ends again, and an order in the scratch list. False if the graph has a cycle."""
    nodes, count, queue, waiting = graph.nodes, len(graph.order), graph.scratch, state.waiting
    found, done = 0, 0
    for i in range(count):
        on_machine, on_tool = graph.on_machine[i].previous, graph.on_tool[i].previous
        state.saved[i], waiting[i] = nodes[i].end, 0
        for previous in (nodes[i].before, on_machine, on_tool):
            waiting[i] += previous < count
        if waiting[i] == 0:
            queue[found], found = i, found + 1
    while done < found:
        operation, done = queue[done], done + 1
        nodes[operation].end = earliest_end(graph, operation)
        on_machine, on_tool = graph.on_machine[operation].next, graph.on_tool[operation].next
        for following in (nodes[operation].after, on_machine, on_tool):
            if following < count:
                waiting[following] -= 1
                if waiting[following] == 0:
                    queue[found], found = following, found + 1
    return done == count


@nonallocating_kernel
def anneal_batches(
    graph: Graph, state: BatchState, order: Nodes, mode: Nodes, limits: Limits
) -> int:
    """Change the order and the modes in place into the best found, and give their makespan."""
    count, random, shifts = len(order), state.random, state.shifts
    makespan = shortest = build(graph, order, mode)
    effort, work, best, latest = 0, 0, np.inf, NONE
    while effort < state.share * limits.effort:
        operation = below(random, count)
        if latest != NONE and uniform(random) < CRITICAL_BATCH:
            length = critical_operations(graph, unsigned(latest))
            operation, effort = as_int64(graph.scratch[below(random, length)]), effort + length // 2
        moved, added = propose(graph, shifts, operation, random), 0
        effort += 10 + 4 * moved
        if moved == 0:
            continue
        for index in range(moved):
            added += shift(graph, shifts[index])
        is_acyclic, effort = _find_ends(graph, state), effort + 2 * count
        longest, last = longest_path(graph)
        cooled = state.cooling ** (effort / max(state.share * limits.effort, 1))
        allowed = -state.temperature * cooled * math.log(1 - uniform(random))
        if not is_acyclic or longest - makespan + state.work_weight * added > allowed:
            for index in range(moved - 1, -1, -1):
                shift(graph, shifts[index])
            for i in range(count):
                graph.nodes[i].end = state.saved[i]
            continue
        latest, makespan, work = last, longest, work + added
        if makespan + state.work_weight * work < best:
            best, shortest = makespan + state.work_weight * work, makespan
            for i in range(count):
                order[i], mode[i] = graph.scratch[i], graph.nodes[i].mode
    return shortest

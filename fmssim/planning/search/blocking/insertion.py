"""The best insertion of a part, by branch and bound over the gaps for each of its operations."""

import math

from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import uniform
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.blocking.gaps import link, next_gap, undo_leave
from fmssim.planning.search.blocking.graph import (
    Graph,
    set_mode,
)
from fmssim.planning.search.blocking.levels import Insertion, insertion_cost
from fmssim.planning.search.blocking.trail import DONE, append, begin, undo


@inner
def _next_mode(graph: Graph, search: Insertion, operation: int) -> bool:
    node, level = graph.nodes[operation], search.levels[operation]
    undo(graph, search.trail, level.first_length)
    undo_leave(graph, level)
    share = search.task.modes / (as_int64(node.end_mode) - as_int64(node.first_mode))
    level.passed = NONE
    for mode in range(level.mode + 1, as_int64(node.end_mode)):
        if mode == level.old_mode or uniform(search.random) < share:
            level.mode = mode
            set_mode(graph, operation, mode)
            return True
    return False


@inner
def _take_back(graph: Graph, search: Insertion, operation: int) -> None:
    node = graph.nodes[operation]
    undo(graph, search.trail, search.levels[operation].length)
    link(graph, operation, as_int64(node.previous), as_int64(node.tool_previous))


@inner
def _open_level(graph: Graph, search: Insertion, operation: int) -> None:
    level = search.levels[operation]
    level.first_length, level.heir = search.trail.length.done, NONE
    level.mode = as_int64(graph.nodes[operation].first_mode) - 1
    _next_mode(graph, search, operation)


@inner
def insert(graph: Graph, search: Insertion) -> bool:
    """Put the task's part into the list, whose heads and tails are known. False if nothing fits."""
    task, trail, levels = search.task, search.trail, search.levels
    first, last = as_int64(graph.parts[task.part].first), as_int64(graph.parts[task.part].end) - 1
    task.number += 1
    begin(graph, trail, task.earliest)
    fixed, length, operation = trail.length.done, 0, first
    max_effort = graph.totals.effort + task.max_effort
    _open_level(graph, search, first)
    while operation >= first and (graph.totals.effort < max_effort or task.bound == math.inf):
        if not next_gap(graph, search, operation):
            if not _next_mode(graph, search, operation):
                operation -= 1
                if operation >= first:
                    _take_back(graph, search, operation)
        elif operation < last:
            operation += 1
            _open_level(graph, search, operation)
        else:
            node, level = graph.nodes[last], levels[last]
            completion = node.end + graph.return_lags[node.machine]
            task.bound = (
                insertion_cost(graph, task, level.path, completion, level.excess) - task.step
            )
            length = trail.length.done
            for position in range(fixed, length):
                search.best[position] = trail.nodes[position]
            for own in range(first, last + 1):
                levels[own].best_mode = levels[own].mode
            _take_back(graph, search, last)
    if length:
        undo(graph, trail, fixed)
        for own in range(first, last + 1):
            set_mode(graph, own, levels[own].best_mode)
        _write_list(graph, search, length)
    return length > 0


@inner
def _write_list(graph: Graph, search: Insertion, length: int) -> None:
    """The list becomes the best trail, and then all other operations in their old order."""
    trail = search.trail
    for position in range(trail.length.done, length):
        append(graph, trail, search.best[position])
    for operation in graph.order[: graph.totals.count]:
        if graph.nodes[operation].state != DONE:
            append(graph, trail, operation)
    graph.totals.count = trail.length.done
    for position in range(graph.totals.count):
        graph.order[position] = trail.nodes[position]
    graph.totals.effort += graph.totals.count

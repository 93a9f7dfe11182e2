"""The best insertion of a part, by branch and bound over the gaps for each of its operations."""

import math
from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import Generator, uniform
from fmssim.planning.jit.tables import NONE, Int, Real, Row, Table
from fmssim.planning.search.blocking.graph import NO_PATH, Graph, changeover, cost_of, set_mode
from fmssim.planning.search.blocking.trail import DONE, Trail, append, begin, carry_out, undo


class Level(Row):
    """The search's state at one operation of the part."""

    rest: Int  # the least time of the operations after it
    old_mode: Int
    best_mode: Int
    mode: Int
    first_length: Int  # of the trail, before any gap was tried
    length: Int  # and before the operation itself
    path: Int  # the longest through the part, up to this operation
    excess: Int
    passed: Int  # the node that goes first in the next gap; NONE before a mode's first gap
    heir: Int  # the node that waits for the place that the part has left for this operation,
    heir_time: Int  # and its `not_before` until then


class Label(Row):
    """The last visit to a gap that was worth going on from."""

    key: Int
    end: Int
    cost: Real


class Task(Row):
    """The part's first trip starts from `earliest` to `latest`, and it costs less than `bound`."""

    part: Int
    earliest: Int
    latest: Int
    bound: Real
    delay_weight: Real  # under a sum, of the delay to other parts
    work_weight: Real
    skip: Real  # the probability that a gap is passed over
    modes: Real  # about so many of an operation's other modes are tried
    max_effort: Int  # the search ends after so much, once it has a bound
    step: Real  # by so much an insertion must beat the last
    number: Int


class Insertion(NamedTuple):
    """`levels` is by operation, and has a spare row. The length of `labels` is a power of two."""

    task: Task
    levels: Table[Level]
    labels: Table[Label]
    trail: Trail
    best: Ints
    random: Generator


@inner
def _cost(graph: Graph, task: Task, path: int, completion: int, excess: int) -> float:
    part, work = graph.parts[task.part], task.work_weight * excess
    if graph.totals.is_sum:
        own = cost_of(part, completion) + 1e-3 * completion
        return own + task.delay_weight * max(path, 0) + work
    return max(path, completion - part.due) + work


@inner
def _leave(graph: Graph, level: Level, operation: int, time: int) -> int:
    """The part leaves after an operation. Gives the longest path through those that wait for that.

    With n places, the n-th part behind it takes its place, and those between take one that comes
    free later than the one that they had.
    """
    nodes, count, path = graph.nodes, len(graph.order), NO_PATH
    if operation >= count:
        return path
    behind, others = as_int64(nodes[operation].next), graph.units[nodes[operation].machine].capacity
    while others and behind < count:
        node = nodes[behind]
        if node.arrives:
            if node.state == DONE:
                path = max(path, node.trip + node.trip_tail)
            elif others > 1:
                free = min(time, nodes[nodes[node.next].holder].planned_left)
                path = max(path, free + node.trip_tail)
            else:
                level.heir, level.heir_time, node.not_before = behind, node.not_before, time
                return max(path, time + node.trip_tail)
            others = max(others - 1, 1)
        behind = as_int64(node.next)
    return path


@inner
def _undo_leave(graph: Graph, level: Level) -> None:
    if level.heir != NONE:
        graph.nodes[level.heir].not_before, level.heir = level.heir_time, NONE


@inner
def _next_mode(graph: Graph, search: Insertion, operation: int) -> bool:
    node, level = graph.nodes[operation], search.levels[operation]
    undo(graph, search.trail, level.first_length)
    _undo_leave(graph, level)
    share = search.task.modes / (as_int64(node.end_mode) - as_int64(node.first_mode))
    level.passed = NONE
    for mode in range(level.mode + 1, as_int64(node.end_mode)):
        if mode == level.old_mode or uniform(search.random) < share:
            level.mode = mode
            set_mode(graph, operation, mode)
            return True
    return False


@inner
def _label(graph: Graph, search: Insertion, operation: int, behind: int) -> tuple[int, int]:
    """The row and the key for an operation in the gap before a node."""
    key = (search.task.number * len(graph.order) + operation) * len(graph.nodes) + behind
    return (operation * 61 + behind) & (len(search.labels) - 1), key


@inner
def _is_promising(graph: Graph, search: Insertion, operation: int, behind: int, path: int) -> bool:
    """Whether a gap could beat the bound, and the operation has not been there to more purpose."""
    task, level, end = search.task, search.levels[operation], graph.nodes[operation].end
    cost = _cost(graph, task, path, end + level.rest, level.excess)
    row, key = _label(graph, search, operation, behind)
    label = search.labels[row]
    if cost >= task.bound or label.key != key or label.end > end:
        return cost < task.bound
    return cost < label.cost


@inner
def _scan(graph: Graph, search: Insertion, operation: int, previous: int, path: int) -> int:
    """From a node of the machine on, the first that is worth following; NONE if there is none.

    It judges by the times without the part, so that nothing need be carried out.
    """
    nodes, node, level = graph.nodes, graph.nodes[operation], search.levels[operation]
    before, count = nodes[node.before], len(graph.order)
    ready = before.end + graph.lags[before.machine, node.machine]
    blocked, is_single = NO_PATH, graph.units[node.machine].capacity == 1
    if is_single and node.before < count and graph.units[before.machine].capacity == 1:
        blocked = nodes[before.next].trip_tail
    while True:
        graph.totals.effort += 1
        other = nodes[previous]
        behind, free = as_int64(other.next), other.end if other.state == DONE else other.planned_end
        node.end = max(ready, free) + node.time
        path = max(path, free + blocked)
        if (
            _cost(graph, search.task, path, node.end + level.rest, level.excess)
            >= search.task.bound
        ):
            return NONE
        tail = nodes[behind].trip_tail if is_single else nodes[behind].tail
        if _is_promising(graph, search, operation, behind, max(path, node.end + tail)):
            return previous
        if behind >= count or (node.before >= count and free > search.task.latest):
            return NONE
        previous = behind


@inner
def _next_gap(graph: Graph, search: Insertion, operation: int) -> bool:
    """Put an operation into the next gap of its mode that could beat the bound, if there is one."""
    nodes, task, trail, count = graph.nodes, search.task, search.trail, len(graph.order)
    node, level = nodes[operation], search.levels[operation]
    before, machine, earlier = nodes[node.before], graph.units[node.machine], as_int64(node.before)
    so_far, level.excess = NO_PATH, graph.modes[node.mode].excess
    if earlier < count:
        so_far = search.levels[earlier].path
        level.excess += search.levels[earlier].excess
    occupied = as_int64(before.machine) if earlier < count and machine.capacity else NONE
    arrives = machine.capacity > 0 and before.machine != node.machine
    lag = graph.lags[before.machine, node.machine]
    if node.is_last:
        level.rest = graph.return_lags[node.machine]
    while level.passed < count:
        graph.totals.effort += 4
        _undo_leave(graph, level)
        if not machine.capacity:
            so_far = max(so_far, _leave(graph, level, earlier, before.end))
        previous = level.passed
        if previous == NONE or nodes[previous].machine != node.machine:
            if previous != NONE and not carry_out(graph, trail, previous, occupied):
                return False
            previous = as_int64(machine.last)
        previous = _scan(graph, search, operation, previous, so_far)
        if previous == NONE or not carry_out(graph, trail, previous, occupied):
            return False
        node.previous, node.next = previous, nodes[previous].next
        behind, trip, path = nodes[node.next], before.end, so_far
        level.passed = node.next
        if arrives:
            holder = nodes[behind.holder]
            if not carry_out(graph, trail, as_int64(holder.frees), occupied):
                return False
            if machine.last != node.previous:
                level.passed = NONE
                continue
            trip = max(trip, holder.left)
            path = max(path, _leave(graph, level, earlier, trip))
        node.tool_previous = node.tool_next = len(nodes) - 1
        if node.tool != len(graph.units) - 1:
            node.tool_previous = graph.units[node.tool].last
            node.tool_next = nodes[node.tool_previous].tool_next
        ready = nodes[previous].end + changeover(graph, previous, operation)
        end = node.end = max(trip + lag, ready, nodes[node.tool_previous].end) + node.time
        if _cost(graph, task, path, end + level.rest, level.excess) >= task.bound:
            return False
        tail, tool_tail = behind.tail, nodes[node.tool_next].tail
        if tool_tail > tail:
            level.passed = node.tool_next
        is_final = level.passed >= count
        if earlier >= count and end - node.time > task.latest:
            level.passed = count
        tail = max(tail + changeover(graph, operation, as_int64(node.next)), tool_tail)
        path = max(path, end + (max(tail, behind.trip_tail) if machine.capacity == 1 else tail))
        if node.is_last and machine.capacity > 1:
            path = max(path, _leave(graph, search.levels[count], operation, end))
            _undo_leave(graph, search.levels[count])
        if _is_promising(graph, search, operation, as_int64(node.next), path) and (
            is_final or uniform(search.random) >= task.skip
        ):
            row, key = _label(graph, search, operation, as_int64(node.next))
            label = search.labels[row]
            label.key, label.end = key, end
            label.cost = _cost(graph, task, path, end + level.rest, level.excess)
            level.path, level.length = path, trail.length.done
            _link(graph, operation, operation, operation)
            append(graph, trail, operation)
            return True
    return False


@inner
def _link(graph: Graph, operation: int, on_machine: int, on_tool: int) -> None:
    """Give the nodes behind an operation these predecessors."""
    node = graph.nodes[operation]
    graph.nodes[node.next].previous = on_machine
    graph.nodes[node.tool_next].tool_previous = on_tool


@inner
def _take_back(graph: Graph, search: Insertion, operation: int) -> None:
    node = graph.nodes[operation]
    undo(graph, search.trail, search.levels[operation].length)
    _link(graph, operation, as_int64(node.previous), as_int64(node.tool_previous))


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
        if not _next_gap(graph, search, operation):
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
            task.bound = _cost(graph, task, level.path, completion, level.excess) - task.step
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

"""The gaps on a machine and a copy that an operation can take, earliest first."""

from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import uniform
from fmssim.planning.jit.tables import NONE
from fmssim.planning.search.blocking.graph import NO_PATH, Graph, changeover, tool_ready, tool_tail
from fmssim.planning.search.blocking.levels import Insertion, Level, insertion_cost
from fmssim.planning.search.blocking.trail import DONE, append, carry_out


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
def undo_leave(graph: Graph, level: Level) -> None:
    if level.heir != NONE:
        graph.nodes[level.heir].not_before, level.heir = level.heir_time, NONE


@inner
def _label(graph: Graph, search: Insertion, operation: int, behind: int) -> tuple[int, int]:
    """The row and the key for an operation in the gap before a node."""
    key = (search.task.number * len(graph.order) + operation) * len(graph.nodes) + behind
    return (operation * 61 + behind) & (len(search.labels) - 1), key


@inner
def _is_promising(graph: Graph, search: Insertion, operation: int, behind: int, path: int) -> bool:
    """Whether a gap could beat the bound, and the operation has not been there to more purpose."""
    task, level, end = search.task, search.levels[operation], graph.nodes[operation].end
    cost = insertion_cost(graph, task, path, end + level.rest, level.excess)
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
            insertion_cost(graph, search.task, path, node.end + level.rest, level.excess)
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
def next_gap(graph: Graph, search: Insertion, operation: int) -> bool:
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
        undo_leave(graph, level)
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
        ready = max(ready, tool_ready(graph, node.tool_previous, node.machine))
        end = node.end = max(trip + lag, ready) + node.time
        if insertion_cost(graph, task, path, end + level.rest, level.excess) >= task.bound:
            return False
        tail, on_tool = behind.tail, tool_tail(graph, node.machine, node.tool_next)
        if on_tool > tail:
            level.passed = node.tool_next
        is_final = level.passed >= count
        if earlier >= count and end - node.time > task.latest:
            level.passed = count
        tail = max(tail + changeover(graph, operation, as_int64(node.next)), on_tool)
        path = max(path, end + (max(tail, behind.trip_tail) if machine.capacity == 1 else tail))
        if node.is_last and machine.capacity > 1:
            path = max(path, _leave(graph, search.levels[count], operation, end))
            undo_leave(graph, search.levels[count])
        if _is_promising(graph, search, operation, as_int64(node.next), path) and (
            is_final or uniform(search.random) >= task.skip
        ):
            row, key = _label(graph, search, operation, as_int64(node.next))
            label = search.labels[row]
            label.key, label.end = key, end
            label.cost = insertion_cost(graph, task, path, end + level.rest, level.excess)
            level.path, level.length = path, trail.length.done
            link(graph, operation, operation, operation)
            append(graph, trail, operation)
            return True
    return False


@inner
def link(graph: Graph, operation: int, on_machine: int, on_tool: int) -> None:
    """Give the nodes behind an operation these predecessors."""
    node = graph.nodes[operation]
    graph.nodes[node.next].previous = on_machine
    graph.nodes[node.tool_next].tool_previous = on_tool

"""Moves on the critical path of one part."""

from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.jit.tables import Row, Table, Unsigned
from fmssim.planning.parameters import PASS_ANOTHER
from fmssim.planning.search.graph.disjunctive import Graph, Neighbours, changeover_between, start_of


class Move(Row):
    """An operation gets a mode, and goes behind these nodes on its machine and its copy."""

    operation: Unsigned
    mode: Unsigned
    machine: Unsigned
    tool: Unsigned


@inner
def critical_operations(graph: Graph, last: int) -> int:
    """Write a longest path to a part's last operation into the scratch list; give its length."""
    nodes, operation, length = graph.nodes, last, 0
    while operation < len(graph.order):
        graph.scratch[length], length = operation, length + 1
        node = nodes[operation]
        start, machine = node.end - node.time, graph.on_machine[operation].previous
        if nodes[node.before].end + node.lag_in == start:
            operation = node.before
        elif nodes[machine].end + changeover_between(graph, machine, operation) == start:
            operation = machine
        else:
            operation = graph.on_tool[operation].previous
    return length


@inner
def reorder(graph: Graph, move: Move, first: int, second: int, random: Generator) -> bool:
    """Reverse a critical arc between two parts, and perhaps move one of its ends further on.

    An operation passes another only if their times prove that this makes no cycle.
    """
    nodes, count, later = graph.nodes, len(graph.order), below(random, 2) == 0
    moved = first if later else second
    by_machine = graph.on_machine[second].previous == first
    along, across = (
        (graph.on_machine, graph.on_tool) if by_machine else (graph.on_tool, graph.on_machine)
    )
    own_part = nodes[moved].after if later else nodes[moved].before
    passed, passed_across, steps = moved, moved, 0
    while steps == 0 or uniform(random) < PASS_ANOTHER:
        other = along[passed].next if later else along[passed].previous
        beside = across[passed_across].next if later else across[passed_across].previous
        if other >= count or other == own_part:
            break
        is_safe = True
        for fixed in (own_part, beside):
            if fixed < count and fixed != other:
                one, two = (fixed, other) if later else (other, fixed)
                is_safe = is_safe and start_of(graph, two) < nodes[one].end
        if not is_safe:
            break
        passed, passed_across, steps = other, other if other == beside else passed_across, steps + 1
    if not later or passed == moved:
        passed = along[passed].previous
    if not later or passed_across == moved:
        passed_across = across[passed_across].previous
    move.operation, move.mode = moved, nodes[moved].mode
    move.machine, move.tool = (passed, passed_across) if by_machine else (passed_across, passed)
    return steps > 0


@inner
def _last_started_before(
    graph: Graph, links: Table[Neighbours], unit: int, moved: int, time: int
) -> int:
    """The last node of a unit that starts before `time`, other than the operation that moves."""
    node = links[unit].previous
    while node != unit and (node == moved or start_of(graph, node) >= time):
        node = links[node].previous
    return node


@inner
def reassign(graph: Graph, move: Move, operation: int, random: Generator) -> bool:
    """Give an operation another mode, more likely a quick one, at about its present time."""
    nodes, node = graph.nodes, graph.nodes[operation]
    others = as_int64(node.end_mode) - as_int64(node.first_mode) - 1
    if others == 0:
        return False
    mode = node.first_mode + int(others * uniform(random) ** 2)
    mode += mode >= node.mode
    # Any time after the start of the part's previous operation, up to that of its next, is safe.
    earliest = nodes[node.before].end
    latest = start_of(graph, node.after) if node.after < len(graph.order) else node.end
    time = earliest + int(uniform(random) * (latest - earliest))
    move.operation, move.mode = operation, mode
    chosen = graph.modes[mode]
    move.machine = _last_started_before(graph, graph.on_machine, chosen.machine, operation, time)
    move.tool = _last_started_before(graph, graph.on_tool, chosen.tool, operation, time)
    return True

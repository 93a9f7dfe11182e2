"""The serial schedule generation scheme: each operation in turn takes the first gap that fits it.

A gap needs the machine, the tool copy and an operator.
"""

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import Table
from fmssim.planning.parameters import LOOK_BACK
from fmssim.planning.search.graph.disjunctive import (
    Graph,
    Neighbours,
    clear_units,
    link,
    start_of,
)
from fmssim.planning.search.graph_genetic.generation import sort_by
from fmssim.planning.search.operators.profile import (
    Profile,
    insert_sorted,
    ready_time,
    unattended_end,
)


@inner
def _first_tried(graph: Graph, links: Table[Neighbours], operation: int, ready: int) -> int:
    """The node of its unit behind which the search for a gap begins."""
    node = as_int64(links[links[operation].unit].previous)
    for _ in range(LOOK_BACK):
        if node >= len(graph.order) or graph.nodes[unsigned(node)].end <= ready:
            break
        node = as_int64(links[unsigned(node)].previous)
    return node


@inner
def _place(graph: Graph, profile: Profile, tasks: int, operation: int, backwards: bool) -> int:
    """Give an operation its end. The profile has so many tasks; gives their new number."""
    nodes, count, node = graph.nodes, len(graph.order), graph.nodes[operation]
    start, attended = ready_time(graph, operation, backwards), profile.attended[node.mode]
    delay = unattended_end(graph, profile, node.mode) * backwards  # until the operator is needed
    spans = max(tasks - profile.operators + 1, 0) if attended else 0
    span, oldest = spans, max(spans - LOOK_BACK, 0)
    while span > oldest and profile.ends[unsigned(span - 1)] > start + delay:
        span -= 1
    if span:
        start = max(start, profile.ends[unsigned(span - 1)] - delay)
    machine = _first_tried(graph, graph.on_machine, operation, start)
    tool = _first_tried(graph, graph.on_tool, operation, start)
    start = max(start, nodes[unsigned(machine)].end, nodes[unsigned(tool)].end)
    while True:
        next_machine = graph.on_machine[unsigned(machine)].next
        next_tool = graph.on_tool[unsigned(tool)].next
        if next_machine < count and start_of(graph, next_machine) < start + node.time:
            machine, start = as_int64(next_machine), max(start, nodes[next_machine].end)
            continue
        if next_tool < count and start_of(graph, next_tool) < start + node.time:
            tool, start = as_int64(next_tool), max(start, nodes[next_tool].end)
            continue
        tried = start
        while span < spans:
            begins = profile.starts[unsigned(span + profile.operators - 1)]
            ends = profile.ends[unsigned(span)]
            if begins >= start + delay + attended:
                break
            start, span = max(start, ends - delay) if begins < ends else start, span + 1
        if start == tried:
            break
    node.end = start + node.time
    link(graph.on_machine, operation, graph.on_machine[operation].unit, machine)
    link(graph.on_tool, operation, graph.on_tool[operation].unit, tool)
    if attended:
        insert_sorted(profile.starts, tasks, start + delay)
        insert_sorted(profile.ends, tasks, start + delay + attended)
    return tasks + 1 if attended else tasks


@inner
def serial_pass(graph: Graph, profile: Profile, keys: Ints, backwards: bool) -> None:
    """Give the operations their ends, in the order of their keys. They keep their modes."""
    order, tasks = graph.order, 0
    sort_by(keys, order)
    clear_units(graph)
    for operation in order:
        tasks = _place(graph, profile, tasks, operation, backwards)
    for position in range(len(order) // 2):  # nearly sorted for the opposite pass
        mirror = unsigned(len(order) - 1 - position)
        order[position], order[mirror] = order[mirror], order[position]

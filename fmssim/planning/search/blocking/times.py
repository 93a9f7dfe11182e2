"""The heads and the tails of a list of operations."""

from fmssim.planning.jit.kernels import inner
from fmssim.planning.search.blocking.graph import (
    NEVER,
    NO_PATH,
    Graph,
    Node,
    Part,
    Totals,
    Unit,
    changeover,
    cost_of,
    tool_ready,
    tool_tail,
)


@inner
def _complete(totals: Totals, part: Part) -> None:
    totals.makespan, lateness = max(totals.makespan, part.completion), part.completion - part.due
    if not totals.is_sum:
        totals.cost = totals.value = max(totals.value, lateness)
    elif lateness > 0:
        totals.value += part.weight * (1 if part.penalty else lateness)
        totals.cost += cost_of(part, part.completion)


@inner
def _first_free(graph: Graph, machine: Unit) -> int:
    best = first = int(machine.first_place)
    for place in range(first + 1, first + machine.capacity):
        if graph.places[place].free < graph.places[best].free:
            best = place
    return best


@inner
def _take_place(graph: Graph, node: Node) -> None:
    """Start the trip once a place is free. The part's last place is free from then on."""
    nodes, before, machine = graph.nodes, graph.nodes[node.before], graph.units[node.machine]
    node.trip, node.key, node.holder = before.end, before.key, len(nodes) - 1
    node.arrives = machine.capacity > 0 and before.machine != node.machine
    node.place = before.place if machine.capacity else len(graph.places) - 1
    if node.arrives:
        node.place = _first_free(graph, machine)
        place = graph.places[node.place]
        node.trip, node.holder = max(node.trip, place.free), place.holder
        node.key = max(node.key, nodes[nodes[place.holder].frees].key)
        place.free = NEVER
        if node.before < len(graph.order):
            old = graph.places[before.place]
            old.free, old.holder = node.trip, node.before
    before.left = before.planned_left = node.trip


@inner
def update_heads(graph: Graph) -> None:
    """Carry out the list, which must not deadlock, and link each node to its neighbours."""
    nodes, units, totals, count = graph.nodes, graph.units, graph.totals, len(graph.order)
    for unit in range(len(units)):
        units[unit].last = count + unit
    for place in graph.places:
        place.free, place.holder = 0, len(nodes) - 1
    totals.makespan, totals.cost, excess = 0, 0.0, 0
    totals.value = 0 if totals.is_sum else NO_PATH
    for operation in graph.order[: totals.count]:
        node = nodes[operation]
        _take_place(graph, node)
        machine = units[node.machine]
        node.previous, machine.last = machine.last, operation
        previous = nodes[node.previous]
        previous.next = operation
        node.lag = graph.lags[nodes[node.before].machine, node.machine]
        start = max(
            node.trip + node.lag, previous.end + changeover(graph, node.previous, operation)
        )
        node.key = max(node.key, node.trip, previous.key)
        if node.tool != len(units) - 1:
            node.tool_previous, units[node.tool].last = units[node.tool].last, operation
            previous = nodes[node.tool_previous]
            previous.tool_next = operation
            start = max(start, tool_ready(graph, node.tool_previous, node.machine))
            node.key = max(node.key, previous.key)
        else:
            node.tool_previous = node.tool_next = len(nodes) - 1
        node.end = node.planned_end = node.left = node.planned_left = start + node.time
        node.left_tail, node.frees = NO_PATH, operation + 1
        excess += graph.modes[node.mode].excess
        if node.is_last or not units[nodes[operation + 1].machine].capacity:
            place = graph.places[node.place]
            place.free, place.holder, node.frees = node.end, operation, operation
        if node.is_last:
            part = graph.parts[node.part]
            part.completion = node.end + graph.return_lags[node.machine]
            _complete(totals, part)
    totals.excess = excess
    totals.effort += totals.count + len(units)


@inner
def sort_by_time(graph: Graph) -> None:
    """Then a part can take any place that comes free before it sets off. No node gets later."""
    nodes, order = graph.nodes, graph.order
    for position in range(1, graph.totals.count):
        operation, to = order[position], position
        while to and nodes[order[to - 1]].key > nodes[operation].key:
            order[to] = order[to - 1]
            to -= 1
        order[to] = operation
    graph.totals.effort += 2 * graph.totals.count


@inner
def _delivery(graph: Graph, part: Part) -> int:
    """Under a sum, a path's length is the delay beyond what a part can take at no cost."""
    if graph.totals.is_sum and not graph.totals.value:
        return -min(part.due, graph.totals.makespan)
    if not graph.totals.is_sum or part.completion <= part.due:
        return -part.due
    return -part.completion - (graph.totals.makespan if part.penalty else 0)


@inner
def update_tails(graph: Graph) -> None:
    """Close the units' lists, and find the tails. It follows `update_heads`."""
    nodes, count = graph.nodes, len(graph.order)
    for number in range(len(graph.units)):
        unit, own = graph.units[number], nodes[count + number]
        if number < len(graph.return_lags):
            nodes[unit.last].next = count + number
            own.holder = graph.places[_first_free(graph, unit)].holder
        else:
            nodes[unit.last].tool_next = count + number
    for position in range(graph.totals.count - 1, -1, -1):
        operation = graph.order[position]
        node = nodes[operation]
        if node.is_last:
            part = graph.parts[node.part]
            part.delivery = _delivery(graph, part)
            tail = graph.return_lags[node.machine] + part.delivery
        else:
            tail = nodes[operation + 1].trip_tail
        on_machine = nodes[node.next].tail + changeover(graph, operation, node.next)
        on_tool = tool_tail(graph, node.machine, node.tool_next)
        node.tail = node.time + max(tail, on_machine, on_tool, node.left_tail)
        node.trip_tail = max(node.lag + node.tail, nodes[node.before].left_tail)
        if node.arrives:
            nodes[node.holder].left_tail = node.trip_tail
        else:
            node.holder = nodes[node.next].holder
    graph.totals.effort += graph.totals.count

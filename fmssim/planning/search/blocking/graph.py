"""A list of operations as a graph, whose arcs are parts, machines, tool copies and places."""

from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import Flag, Index, Int, Real, Row, Table, Unsigned

NEVER = 2**60
NO_PATH = -(2**60)  # the tail of a node that nothing waits for


class Node(Row):
    """An operation with the trip that brings its part. A unit's node closes its circular list."""

    trip: Int  # when the trip starts
    end: Int
    left: Int  # when the part leaves its place
    time: Int
    lag: Int  # the trip's length
    not_before: Int  # for the trip, while the part that is being inserted has its place
    key: Int  # the latest start of a trip among all that it waits for, and its own
    tail: Int  # the longest path from its start on,
    trip_tail: Int  # from the start of its trip,
    left_tail: Int  # and through the next part in its place
    planned_end: Int  # without the part that is being inserted
    planned_left: Int
    before: Unsigned  # on its part
    machine: Unsigned
    previous: Unsigned
    next: Unsigned
    tool: Unsigned  # as a unit
    tool_previous: Unsigned
    tool_next: Unsigned
    place: Unsigned
    holder: Unsigned  # the operation whose place the first part to arrive from here on takes
    frees: Unsigned  # the node with which its own part leaves
    mode: Unsigned
    first_mode: Unsigned
    end_mode: Unsigned
    part: Unsigned
    state: Index
    is_last: Flag
    arrives: Flag  # it takes a place


class Mode(Row):
    """A variant of an option. `excess` is the time that it takes longer than the quickest."""

    time: Int
    excess: Int
    setup: Int  # the routing's column
    machine: Unsigned
    tool: Unsigned
    family: Index
    source: Index


class Unit(Row):
    """A machine, a part or a copy. The last unit stands for no tool."""

    changeover: Int
    table_number: Index
    capacity: Index  # 0 where places are unlimited
    first_place: Unsigned
    last: Unsigned  # the node that it has served last


class Place(Row):
    free: Int  # NEVER while it is taken
    holder: Unsigned


class Part(Row):
    """The search charges a part that is late `penalty`, and `slope` for each tick."""

    due: Int
    weight: Int
    slope: Real
    penalty: Real
    completion: Int
    delivery: Int  # the tail at its completion
    start: Int  # in the current plan
    first: Unsigned
    end: Unsigned
    is_out: Flag


class Totals(Row):
    count: Int  # of the operations in the list
    makespan: Int
    excess: Int
    value: Int
    cost: Real  # the value as the search charges it, in ticks
    effort: Int
    is_sum: Flag  # the objective is a sum over parts, and not their maximum
    has_changeovers: Flag
    has_choice_of_place: Flag


class Graph(NamedTuple):
    """Nodes are the operations, then the units. `lags` is by origin and destination."""

    nodes: Table[Node]
    modes: Table[Mode]
    units: Table[Unit]
    places: Table[Place]
    parts: Table[Part]
    lags: Ints
    return_lags: Ints
    changeovers: Ints
    order: Ints
    totals: Totals


@inner
def set_mode(graph: Graph, operation: int, mode: int) -> None:
    node, chosen = graph.nodes[operation], graph.modes[mode]
    node.mode, node.time, node.machine, node.tool = mode, chosen.time, chosen.machine, chosen.tool


@inner
def changeover(graph: Graph, earlier: int, later: int) -> int:
    """The time between two neighbours on a machine, either of which may be the machine's node."""
    count = len(graph.order)
    if not graph.totals.has_changeovers or later >= count:
        return 0
    mode = graph.modes[graph.nodes[later].mode]
    machine, family, time = graph.units[mode.machine], -1, mode.setup
    if earlier < count:
        previous = graph.modes[graph.nodes[earlier].mode]
        family = previous.family
        time = 0 if previous.source == mode.source else time
        time += machine.changeover if family != mode.family else 0
    if machine.table_number >= 0:
        time += graph.changeovers[machine.table_number, family, mode.family]
    return time


@inner
def cost_of(part: Part, completion: int) -> float:
    """What a part adds to a sum over parts."""
    return part.penalty + part.slope * (completion - part.due) if completion > part.due else 0.0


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
            start, node.key = max(start, previous.end), max(node.key, previous.key)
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
        node.tail = node.time + max(tail, on_machine, nodes[node.tool_next].tail, node.left_tail)
        node.trip_tail = max(node.lag + node.tail, nodes[node.before].left_tail)
        if node.arrives:
            nodes[node.holder].left_tail = node.trip_tail
        else:
            node.holder = nodes[node.next].holder
    graph.totals.effort += graph.totals.count

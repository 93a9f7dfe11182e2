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
    """Nodes are the operations, then the units.

    `lags` has a part's trip by origin and destination, and `tool_lags` a copy's.
    """

    nodes: Table[Node]
    modes: Table[Mode]
    units: Table[Unit]
    places: Table[Place]
    parts: Table[Part]
    lags: Ints
    tool_lags: Ints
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
def tool_ready(graph: Graph, previous: int, machine: int) -> int:
    """When a copy can be at a machine, after the node `previous` of its list."""
    node = graph.nodes[previous]
    return node.end + int(graph.tool_lags[node.machine, machine])


@inner
def tool_tail(graph: Graph, machine: int, following: int) -> int:
    """The tail of a copy that goes from a machine to the node `following` of its list."""
    node = graph.nodes[following]
    return int(graph.tool_lags[machine, node.machine]) + node.tail


@inner
def cost_of(part: Part, completion: int) -> float:
    """What a part adds to a sum over parts."""
    return part.penalty + part.slope * (completion - part.due) if completion > part.due else 0.0

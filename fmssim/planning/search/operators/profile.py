"""When operators are busy. They are alike, so it does not matter which of them does what.

The starts of their tasks are sorted, and so are the ends, each on their own. With p operators, all
are busy from `starts[i + p - 1]` to `ends[i]`, wherever that is a span of time.
"""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner, unsigned
from fmssim.planning.search.graph.disjunctive import Graph


class Profile(NamedTuple):
    """`attended` is by mode: how long an operator is needed, from the operation's start."""

    operators: int
    attended: Ints
    starts: Ints
    ends: Ints


def new_profile(operators: int, attended: Ints, operations: int) -> Profile:
    return Profile(operators, attended, *np.zeros((2, operations), np.int64))


@inner
def insert_sorted(times: Ints, count: int, time: int) -> None:
    """Add a time to the first `count` of these."""
    while count and times[unsigned(count - 1)] > time:
        times[unsigned(count)] = times[unsigned(count - 1)]
        count -= 1
    times[unsigned(count)] = time


@inner
def unattended_end(graph: Graph, profile: Profile, mode: int) -> int:
    """How long a mode goes on after its operator has left; 0 if it needs none."""
    attended = profile.attended[unsigned(mode)]
    return graph.modes[unsigned(mode)].time - attended if attended else 0


@inner
def ready_time(graph: Graph, operation: int, backwards: bool) -> int:
    """When its part is there. A backward pass counts time from the end of the schedule."""
    nodes, node = graph.nodes, graph.nodes[operation]
    if not backwards:
        return nodes[node.before].end + node.lag_in
    return node.lag_out + (nodes[node.after].end if node.after < len(graph.order) else 0)


@inner
def makespan_of(graph: Graph, backwards: bool) -> int:
    """Of the schedule that a pass in this direction has left in the graph's ends."""
    nodes, makespan, first = graph.nodes, 0, 0
    for last in graph.last_operations:
        end = nodes[last].end + nodes[last].lag_out
        if backwards:
            end = nodes[first].end + ready_time(graph, first, False)
        makespan, first = max(makespan, end), last + 1
    return makespan

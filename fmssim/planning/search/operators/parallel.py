"""The parallel schedule generation scheme: next comes the operation that can start first.

Its key counts a little too, so an urgent operation may keep an operator waiting. With a weight of
almost 0 on keys, they only break ties, and the schedule is *non-delay*.
"""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner, unsigned
from fmssim.planning.jit.tables import Flag, Real, Row, Table, Ticks, Unsigned
from fmssim.planning.parameters import CANDIDATES_PER_EFFORT
from fmssim.planning.search.graph.disjunctive import Graph, Node, Nodes, lags_on, set_mode
from fmssim.planning.search.graph_genetic.generation import sort_by
from fmssim.planning.search.graph_genetic.members import operations_of
from fmssim.planning.search.operators.profile import Profile, insert_sorted, unattended_end


class Weights(Row):
    """What is added to a candidate's start when candidates are compared."""

    key: Real  # for each tick of its key
    waste: Real  # for each tick of travel, and of time beyond that of its quickest mode
    other_mode: Real  # once, unless it has the mode that it inherited


class Candidate(Row):
    """A mode of the next operation of a part."""

    arrival: Ticks
    delay: Ticks  # from its start until it needs an operator, in a backward pass
    penalty: Real
    machine: Unsigned
    tool: Unsigned
    operation: Unsigned
    mode: Unsigned
    is_attended: Flag


class Dispatch(NamedTuple):
    """At most `at_once` parts compete, taken in the order of `parts`. `free` is by node."""

    at_once: int
    candidates: Table[Candidate]
    free: Ints
    parts: Nodes
    part_keys: Ints


def new_dispatch(graph: Graph, at_once: int) -> Dispatch:
    parts = np.arange(len(graph.last_operations), dtype=np.uint32)
    modes = int((graph.nodes[Node.end_mode] - graph.nodes[Node.first_mode]).max())
    at_once = min(at_once, len(parts))
    candidates = Candidate.table((at_once + 1) * modes)
    free, part_keys = np.zeros(len(graph.nodes), np.int64), np.zeros(len(parts), np.int64)
    return Dispatch(at_once, candidates, free, parts, part_keys)


@inner
def _first_operation(graph: Graph, part: int, backwards: bool) -> int:
    first, end = operations_of(graph, as_int64(part))
    return end - 1 if backwards else first


@inner
def _offer(
    graph: Graph,
    profile: Profile,
    candidates: Table[Candidate],
    operation: int,
    urgency: tuple[Weights, int],
    backwards: bool,
) -> int:
    """Write an operation's modes as the first candidates, and give their number."""
    node, (weights, key) = graph.nodes[unsigned(operation)], urgency
    previous = node.after if backwards else node.before
    ready = 0 if backwards and previous >= len(graph.order) else graph.nodes[previous].end
    first, end = as_int64(node.first_mode), as_int64(node.end_mode)
    for k in range(first, end):
        mode, own = graph.modes[unsigned(k)], candidates[unsigned(k - first)]
        lag_in, lag_out = lags_on(graph, node, mode.machine)
        lag = lag_out if backwards else lag_in
        waste = mode.time - graph.modes[node.first_mode].time + lag if end > first + 1 else 0
        own.penalty = weights.key * key + weights.waste * waste
        own.penalty += weights.other_mode * (k != node.mode)
        own.delay = unattended_end(graph, profile, unsigned(k)) * backwards
        own.arrival, own.machine, own.tool = ready + lag, mode.machine, mode.tool
        own.operation, own.mode, own.is_attended = operation, k, profile.attended[unsigned(k)] > 0
    return end - first


@inner
def _choose(dispatch: Dispatch, count: int, done: int, operator_free: int) -> tuple[int, int, int]:
    """Drop the candidates of the operation `done`. Gives the best, and their new number.

    Between those two comes the time at which the best would get its operator.
    """
    candidates, free = dispatch.candidates, dispatch.free
    index, best, best_start, least = 0, 0, 0, np.inf
    while index < count:
        own = candidates[unsigned(index)]
        if own.operation == done:
            count -= 1
            candidates[unsigned(index)] = candidates[unsigned(count)]
            continue
        start = max(own.arrival, free[own.machine], free[own.tool]) + own.delay
        start = max(start, operator_free * own.is_attended)
        if start + own.penalty < least:
            best, best_start, least = index, start, start + own.penalty
        index += 1
    return best, best_start, count


@inner
def parallel_pass(
    graph: Graph,
    profile: Profile,
    dispatch: Dispatch,
    keys: Ints,
    weights: Weights,
    backwards: bool,
) -> int:
    """Give the operations their modes and ends; give the effort."""
    nodes, free, parts, total = graph.nodes, dispatch.free, dispatch.parts, len(graph.order)
    for unit in range(total, len(nodes)):
        free[unit] = 0 if backwards else nodes[unit].end
    for part in parts:
        first = _first_operation(graph, part, backwards)
        dispatch.part_keys[part] = keys[first] + (
            0 if backwards else nodes[nodes[first].before].end
        )
    sort_by(dispatch.part_keys, parts)
    count, tasks, begun, effort, done, following = 0, 0, 0, 0, total, total
    for step in range(1 - dispatch.at_once, total):
        if following >= total and begun < len(parts):
            following, begun = _first_operation(graph, parts[begun], backwards), begun + 1
        if following < total:
            urgency, rest = (weights, keys[following]), dispatch.candidates[count:]
            count += _offer(graph, profile, rest, following, urgency, backwards)
        following = total
        if step < 0:
            continue  # until enough parts compete
        busy = tasks - profile.operators
        best, start, count = _choose(dispatch, count, done, profile.ends[busy] if busy >= 0 else 0)
        chosen = dispatch.candidates[best]
        done, node = as_int64(chosen.operation), nodes[chosen.operation]
        if chosen.mode != node.mode:
            set_mode(graph, chosen.operation, as_int64(chosen.mode))
        node.end = free[chosen.machine] = free[chosen.tool] = start - chosen.delay + node.time
        free[len(nodes) - 1] = 0  # no tool
        if chosen.is_attended:
            insert_sorted(profile.ends, tasks, start + profile.attended[chosen.mode])
            tasks += 1
        following, effort = as_int64(node.before if backwards else node.after), effort + count
    return effort // CANDIDATES_PER_EFFORT

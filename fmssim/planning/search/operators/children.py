"""A child's keys, modes and weights. Its keys are the starts that it should have."""

import math
from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.jit.tables import Table
from fmssim.planning.parameters import (
    FIRST_KEY_WEIGHTS,
    KEY_WEIGHTS,
    OPERATOR_MUTATION,
    OPERATOR_SHIFT,
    OTHER_MODE,
    RANK_NOISE,
    TWO_POINT_CROSSOVER,
    WASTE_WEIGHTS,
    WEIGHT_SPREAD,
)
from fmssim.planning.search.graph.disjunctive import Graph, Nodes
from fmssim.planning.search.graph_genetic.members import (
    Members,
    cross,
    operations_of,
    parents_of,
    shift_part,
)
from fmssim.planning.search.operators.parallel import Weights


class Child(NamedTuple):
    """`mean_time` is that of an operation, and sets the scale of all shifts."""

    keys: Ints
    mode: Nodes
    weights: Weights
    mean_time: float
    random: Generator


@inner
def _log_uniform(bounds: tuple[float, float], random: Generator) -> float:
    return bounds[0] * math.exp(uniform(random) * math.log(bounds[1] / bounds[0]))


@inner
def _inherited(one: float, other: float, bounds: tuple[float, float], random: Generator) -> float:
    weight = math.sqrt(one * other) * math.exp(WEIGHT_SPREAD * (2 * uniform(random) - 1))
    return min(max(weight, bounds[0]), bounds[1])


@inner
def _set_weights(child: Child, key: float, waste: float) -> None:
    child.weights.key, child.weights.waste = key, waste
    child.weights.other_mode = OTHER_MODE * key * child.mean_time


@inner
def _shift(child: Child) -> int:
    return int(OPERATOR_SHIFT * child.mean_time * (2 * uniform(child.random) - 1))


@inner
def first_child(graph: Graph, members: Members, child: Child, by_rule: bool) -> None:
    """The first member with its parts shifted or, by rule, with the most work left first."""
    for part in range(len(graph.last_operations)):
        (first, end), left = operations_of(graph, part), 0
        noise = _log_uniform(RANK_NOISE, child.random)
        for operation in range(end - 1, first - 1, -1):
            left += graph.modes[graph.nodes[operation].first_mode].time
            child.keys[operation] = -int(noise * left) if by_rule else members.start[0, operation]
            child.mode[operation] = members.mode[0, operation]
        shift_part(graph, child.keys, part, _shift(child))
    key = _log_uniform(FIRST_KEY_WEIGHTS, child.random)
    _set_weights(child, key, _log_uniform(WASTE_WEIGHTS, child.random))


@inner
def _two_point_crossover(members: Members, parents: tuple[int, int], child: Child) -> None:
    """What the first parent starts between two times is done as the second parent has it."""
    first, second = parents
    one = members.cost[first] * uniform(child.random)
    other = members.cost[first] * uniform(child.random)
    apart = int(OPERATOR_SHIFT * child.mean_time)
    for operation in range(len(child.keys)):
        start = members.start[first, operation]
        side = as_int64(start > max(one, other)) - as_int64(start < min(one, other))
        parent = first if side else second
        child.keys[operation] = members.start[parent, operation] + side * apart
        child.mode[operation] = members.mode[parent, operation]


@inner
def _mutate(graph: Graph, child: Child) -> None:
    """Shift some operations of a part, and give the first of them any mode."""
    first, end = operations_of(graph, below(child.random, len(graph.last_operations)))
    first += below(child.random, end - first)
    shift, node = _shift(child), graph.nodes[first]
    for operation in range(first, first + 1 + below(child.random, end - first)):
        child.keys[operation] += shift
    modes = as_int64(node.end_mode) - as_int64(node.first_mode)
    child.mode[first] = node.first_mode + below(child.random, modes)


@inner
def next_child(graph: Graph, members: Members, weights: Table[Weights], child: Child) -> None:
    """A child of any two members. `weights` has theirs."""
    random = child.random
    parents = parents_of(members, random)
    if uniform(random) < TWO_POINT_CROSSOVER:
        _two_point_crossover(members, parents, child)
    else:
        cross(graph, members, parents, child.keys, child.mode, random)
    if uniform(random) < OPERATOR_MUTATION:
        _mutate(graph, child)
    one, other = weights[parents[0]], weights[parents[1]]
    key = _inherited(one.key, other.key, KEY_WEIGHTS, random)
    _set_weights(child, key, _inherited(one.waste, other.waste, WASTE_WEIGHTS, random))

"""The population, as rows of starts and modes, and how a child is made and joins it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fmssim.model.ticks import Floats, Ints
from fmssim.planning.jit.kernels import as_int64, inner
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.parameters import INTERPOLATE, RELINKING_SHARE
from fmssim.planning.search.graph.disjunctive import Graph, Nodes


class Members(NamedTuple):
    """`start` and `mode` are by member and operation."""

    start: Ints
    mode: NDArray[np.uint32]
    cost: Floats


def new_members(size: int, operations: int) -> Members:
    shape = (size, operations)
    return Members(np.zeros(shape, np.int64), np.zeros(shape, np.uint32), np.full(size, np.inf))


@inner
def operations_of(graph: Graph, part: int) -> tuple[int, int]:
    """A part's first operation, and the one after its last."""
    first = as_int64(graph.last_operations[part - 1]) + 1 if part else 0
    return first, as_int64(graph.last_operations[part]) + 1


@inner
def parents_of(members: Members, random: Generator) -> tuple[int, int]:
    size = len(members.cost)
    first = below(random, size)
    return first, (first + 1 + below(random, size - 1)) % size


@inner
def cross(
    graph: Graph,
    members: Members,
    parents: tuple[int, int],
    keys: Ints,
    mode: Nodes,
    random: Generator,
) -> None:
    """Take each part from one of two parents, or start it between its starts in the two."""
    (first, second), (low, high) = parents, RELINKING_SHARE
    share = low + (high - low) * uniform(random)
    interpolates = uniform(random) < INTERPOLATE
    for part in range(len(graph.last_operations)):
        parent = second if uniform(random) < share else first
        begin, end = operations_of(graph, part)
        for operation in range(begin, end):
            keys[operation] = members.start[parent, operation]
            mode[operation] = members.mode[parent, operation]
            if interpolates:
                one, other = members.start[first, operation], members.start[second, operation]
                keys[operation] = int((1 - share) * one + share * other)


@inner
def shift_part(graph: Graph, keys: Ints, part: int, time: int) -> None:
    begin, end = operations_of(graph, part)
    for operation in range(begin, end):
        keys[operation] += time


@inner
def swap_near_parts(graph: Graph, keys: Ints, part: int, random: Generator) -> None:
    """Shift a part, and one that ends at about the same time, to each other's ends."""
    lasts, other, gap = graph.last_operations, part, 0
    for _ in range(max(len(lasts) // 4, 2)):
        drawn = below(random, len(lasts))
        apart = keys[lasts[drawn]] - keys[lasts[part]]
        if drawn != part and (other == part or abs(apart) < abs(gap)):
            other, gap = drawn, apart
    shift_part(graph, keys, part, gap)
    shift_part(graph, keys, other, -gap)


@inner
def distance(members: Members, member: int, start: Ints) -> float:
    """The sum of the differences between a member's starts and these."""
    total = 0
    for operation in range(len(start)):
        total += abs(members.start[member, operation] - start[operation])
    return float(total)


@inner
def rival_of(members: Members, start: Ints, min_distance: float) -> int:
    """The member that a child competes with: the nearest if it is too near, else the worst."""
    worst, nearest, least = 0, 0, np.inf
    for member in range(len(members.cost)):
        worst = member if members.cost[member] > members.cost[worst] else worst
        apart = distance(members, member, start)
        if apart < least:
            nearest, least = member, apart
    return nearest if least <= min_distance else worst


@inner
def replace(members: Members, member: int, start: Ints, mode: Nodes, cost: float) -> None:
    members.cost[member] = cost
    for operation in range(len(start)):
        members.start[member, operation] = start[operation]
        members.mode[member, operation] = mode[operation]

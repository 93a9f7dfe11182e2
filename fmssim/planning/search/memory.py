"""The tabu list: forbidden orders of two operations, and returns to a machine or tool."""

import numpy as np
from numpy.typing import NDArray

from fmssim.planning.decoding.problem import Table
from fmssim.planning.jit.kernels import inner
from fmssim.planning.search.graph import Graph

# By a hash of two nodes, the move until which they are forbidden. Clashes are rare and harmless.
Memory = NDArray[np.int32]
SLOTS = 2**15


def new_memory() -> Memory:
    return np.zeros(SLOTS, dtype=np.int32)


@inner
def _slot(first: int, second: int) -> int:
    return (first * 40503 + second) & (SLOTS - 1)


@inner
def _passed(graph: Graph, rings: Table, operation: int, previous: int) -> tuple[int, int, bool]:
    """Of the nodes that a move passes on its ring: the last, the one before them, and the way."""
    old = rings[operation].previous
    later = (
        previous < len(graph.order) and graph.nodes[previous].place > graph.nodes[operation].place
    )
    return (previous, old, True) if later else (old, previous, False)


@inner
def forbidden_until(graph: Graph, memory: Memory, rings: Table, move: tuple[int, int, int]) -> int:
    """How long a move, as operation, ring and the node before it there, is tabu."""
    operation, ring, previous = move
    if ring != rings[operation].ring:
        return int(memory[_slot(operation, ring)])
    other, stop, later = _passed(graph, rings, operation, previous)
    until = 0
    while other != stop:
        until = max(until, memory[_slot(other, operation) if later else _slot(operation, other)])
        other = rings[other].previous
    return until


@inner
def forbid_undoing(
    graph: Graph, memory: Memory, rings: Table, move: tuple[int, int, int], until: int
) -> None:
    """Forbid the ring that a move leaves, or else each order that it reverses."""
    operation, ring, previous = move
    if ring != rings[operation].ring:
        memory[_slot(operation, rings[operation].ring)] = until
        return
    other, stop, later = _passed(graph, rings, operation, previous)
    while other != stop:
        memory[_slot(operation, other) if later else _slot(other, operation)] = until
        other = rings[other].previous

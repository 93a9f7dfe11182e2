"""The tabu list: forbidden orders of two operations, and returns to a machine or tool."""

import numpy as np
from numpy.typing import NDArray

from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.tables import Table
from fmssim.planning.search.graph.disjunctive import Graph, Neighbours

# By a hash of two nodes, the move until which they are forbidden. Collisions are rare and harmless.
TabuList = NDArray[np.int32]
SLOTS = 2**15
# An operation, the unit that it goes to, and the node that it follows there.
Insertion = tuple[int, int, int]


def new_tabu_list() -> TabuList:
    return np.zeros(SLOTS, dtype=np.int32)


@inner
def _slot(first: int, second: int) -> int:
    return (first * 40503 + second) & (SLOTS - 1)


@inner
def _passed(graph: Graph, links: Table[Neighbours], insertion: Insertion) -> tuple[int, int, bool]:
    """The last node that a move passes, the node before all those, and whether it moves later."""
    operation, _, previous = insertion
    old, nodes = links[operation].previous, graph.nodes
    later = previous < len(graph.order) and nodes[previous].position > nodes[operation].position
    return (previous, old, True) if later else (old, previous, False)


@inner
def forbidden_until(
    graph: Graph, tabu: TabuList, links: Table[Neighbours], insertion: Insertion
) -> int:
    """The count of moves until which an insertion is tabu."""
    operation, unit, _ = insertion
    if unit != links[operation].unit:
        return int(tabu[_slot(operation, unit)])
    other, stop, later = _passed(graph, links, insertion)
    until = 0
    while other != stop:
        until = max(until, tabu[_slot(other, operation) if later else _slot(operation, other)])
        other = links[other].previous
    return until


@inner
def forbid_undoing(
    graph: Graph, tabu: TabuList, links: Table[Neighbours], insertion: Insertion, until: int
) -> None:
    """Forbid the unit that a move leaves, or else each order that it reverses."""
    operation, unit, _ = insertion
    if unit != links[operation].unit:
        tabu[_slot(operation, links[operation].unit)] = until
        return
    other, stop, later = _passed(graph, links, insertion)
    while other != stop:
        tabu[_slot(operation, other) if later else _slot(other, operation)] = until
        other = links[other].previous

"""The state of the branch and bound that inserts a part."""

from typing import NamedTuple

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner
from fmssim.planning.jit.randomness import Generator
from fmssim.planning.jit.tables import Int, Real, Row, Table
from fmssim.planning.search.blocking.graph import Graph, cost_of
from fmssim.planning.search.blocking.trail import Trail


class Level(Row):
    """The search's state at one operation of the part."""

    rest: Int  # the least time of the operations after it
    old_mode: Int
    best_mode: Int
    mode: Int
    first_length: Int  # of the trail, before any gap was tried
    length: Int  # and before the operation itself
    path: Int  # the longest through the part, up to this operation
    excess: Int
    passed: Int  # the node that goes first in the next gap; NONE before a mode's first gap
    heir: Int  # the node that waits for the place that the part has left for this operation,
    heir_time: Int  # and its `not_before` until then


class Label(Row):
    """The last visit to a gap that was worth going on from."""

    key: Int
    end: Int
    cost: Real


class Task(Row):
    """The part's first trip starts from `earliest` to `latest`, and it costs less than `bound`."""

    part: Int
    earliest: Int
    latest: Int
    bound: Real
    delay_weight: Real  # under a sum, of the delay to other parts
    work_weight: Real
    skip: Real  # the probability that a gap is passed over
    modes: Real  # about so many of an operation's other modes are tried
    max_effort: Int  # the search ends after so much, once it has a bound
    step: Real  # by so much an insertion must beat the last
    number: Int


class Insertion(NamedTuple):
    """`levels` is by operation, and has a spare row. The length of `labels` is a power of two."""

    task: Task
    levels: Table[Level]
    labels: Table[Label]
    trail: Trail
    best: Ints
    random: Generator


@inner
def insertion_cost(graph: Graph, task: Task, path: int, completion: int, excess: int) -> float:
    part, work = graph.parts[task.part], task.work_weight * excess
    if graph.totals.is_sum:
        own = cost_of(part, completion) + 1e-3 * completion
        return own + task.delay_weight * max(path, 0) + work
    return max(path, completion - part.due) + work

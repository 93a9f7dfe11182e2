"""A member of the population, and the child that is sent off to become one."""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import outcome, score
from fmssim.planning.decoding.problem import NONE, OPERATION, Problem
from fmssim.planning.decoding.rules import Genes


class Traits(NamedTuple):
    """Settings of the local search. Children inherit them, so they evolve to suit the shop.

    `thrift` is the weight of time spent beside the objective. `daring` scales the tabu tenure or
    the temperature.
    """

    thrift: float
    daring: float


class Child(NamedTuple):
    genes: Genes
    traits: Traits


class Individual(NamedTuple):
    """`start` is by operation. `neighbours` codes each one's machine and predecessor there."""

    genes: Genes
    traits: Traits
    value: int
    makespan: int
    work: int
    needed_steps: int
    start: Ints
    neighbours: Ints

    @property
    def rank(self) -> tuple[int, int]:
        """Of two plans with one value, the one with less work has more room to improve."""
        return self.value, self.work

    def distance(self, other: "Individual") -> float:
        """The share of operations that follow something else on their machines."""
        return np.count_nonzero(self.neighbours != other.neighbours) / len(self.neighbours)


def assess(problem: Problem, child: Child) -> Individual:
    genes, floor = child.genes, outcome(problem, child.genes)
    operations = genes.order[genes.order & 3 == OPERATION] >> 2
    machine = problem.options.machine[genes.option]
    queues = operations[np.argsort(machine[operations], kind="stable")]
    neighbours = machine.astype(np.int64) * len(operations)
    neighbours[queues[1:]] += np.where(np.diff(machine[queues]), queues[1:], queues[:-1])
    start = floor.log.start[OPERATION::4].copy()
    work, needed = int(floor.totals.work[0]), int((floor.log.subject != NONE).sum())
    return Individual(
        genes,
        child.traits,
        score(floor.totals[0]),
        int(floor.totals.makespan[0]),
        work,
        needed,
        start,
        neighbours,
    )

"""A member of the population, and the offspring that a local search turns into one."""

from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.decoder import final_state, score
from fmssim.planning.decoding.genes import Genes, operations_in
from fmssim.planning.decoding.problem import MACHINE, OperationRow, Problem
from fmssim.planning.decoding.state import LogRow
from fmssim.planning.jit.tables import NONE


class SearchParameters(NamedTuple):
    """The local search's self-adaptive parameters: offspring inherit them, with a mutation.

    `work_weight` is the weight of total work beside the objective. `exploration` scales the tabu
    tenure or the temperature.
    """

    work_weight: float = 1
    exploration: float = 1


class Offspring(NamedTuple):
    """`temperature_scale` holds for its own annealing run alone, and is not inherited."""

    genes: Genes
    parameters: SearchParameters
    temperature_scale: float = 1


class Individual(NamedTuple):
    """`start` is by operation. `predecessors` encodes each one's machine and predecessor there."""

    genes: Genes
    parameters: SearchParameters
    value: int
    makespan: int
    work: int
    needed_steps: int
    start: Ints
    predecessors: Ints

    @property
    def rank(self) -> tuple[int, int, int]:
        """Makespan breaks ties, and then work: a plan with less has more room to improve."""
        return self.value, self.makespan, self.work

    def distance(self, other: "Individual") -> float:
        """The share of operations that have another machine, or another predecessor on it."""
        return np.count_nonzero(self.predecessors != other.predecessors) / len(self.predecessors)


def evaluate(problem: Problem, offspring: Offspring) -> Individual:
    genes, steps = offspring.genes, problem.operations[OperationRow.step]
    state, machine = final_state(problem, genes), genes.unit[steps, MACHINE]
    operations = operations_in(problem, genes.order)
    queues = operations[np.argsort(machine[operations], kind="stable")]
    predecessors = machine * len(operations)
    predecessors[queues[1:]] += np.where(np.diff(machine[queues]), queues[1:], queues[:-1])
    totals = state.totals[0]
    return Individual(
        genes,
        offspring.parameters,
        value=score(totals),
        makespan=int(totals.makespan),
        work=int(totals.work),
        needed_steps=int((state.log[LogRow.subject][genes.order] != NONE).sum()),
        start=state.log[LogRow.start][steps],
        predecessors=predecessors,
    )

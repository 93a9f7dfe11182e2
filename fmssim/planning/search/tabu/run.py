"""The tabu search as the memetic solver's local search."""

import numpy as np
from numpy.random import Generator

from fmssim.model.scenario.features import Feature, Features
from fmssim.planning.decoding.genes import Genes, new_genes, operations_in, variants_of
from fmssim.planning.decoding.problem import MACHINE, OperationRow, Problem
from fmssim.planning.jit.randomness import generator
from fmssim.planning.parameters import (
    MAX_TABU_EFFORT,
    MIN_TENURE,
    TABU_EFFORT_PER_OPERATION,
    TABU_EFFORT_PER_PAIR,
    TABU_EFFORT_PLATEAU,
    TENURE,
    TENURE_FLEXIBILITY_EXPONENT,
)
from fmssim.planning.search.individual import Individual, Offspring
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.tabu.evaluation import new_tabu_state
from fmssim.planning.search.tabu.graph import Nodes, empty_graph, time_scale
from fmssim.planning.search.tabu.moves import tabu_search

# The graph has a part, a machine and one tool copy for each operation, and nothing else.
SUPPORTED: Features = frozenset({Feature.TOOL_COPIES, Feature.RELEASE_DATES})
MAX_MAKESPAN = 2**50  # in the graph's times; costs must stay well below that of a tabu move


class TabuSearch(LocalSearch):
    @staticmethod
    def supports(problem: Problem, features: Features, first: Individual) -> bool:
        return features <= SUPPORTED and first.value * time_scale(problem) < MAX_MAKESPAN

    def __init__(self, problem: Problem, target: int) -> None:
        count = len(problem.operations)
        linear = max(TABU_EFFORT_PLATEAU, TABU_EFFORT_PER_OPERATION * count)
        effort = min(TABU_EFFORT_PER_PAIR * count**2, linear, MAX_TABU_EFFORT)
        super().__init__(effort, (target + 1) * time_scale(problem) - 1)
        self.problem, self.variants = problem, variants_of(problem)
        self.graph = empty_graph(problem, self.variants)
        machines = self.variants.operation * len(problem.initial) + self.variants.unit[:, MACHINE]
        flexibility = len(np.unique(machines)) / count
        self.tenure = max(TENURE * (1 / flexibility) ** TENURE_FLEXIBILITY_EXPONENT, MIN_TENURE)

    def improve(self, offspring: Offspring, iterations: int, random: Generator) -> Genes:
        genes, (work_weight, exploration) = offspring
        order, mode = operations_in(self.problem, genes.order).astype(np.uint32), self.modes(genes)
        stream = generator(int(random.integers(2**62)))
        state = new_tabu_state(len(order), int(self.tenure * exploration), work_weight, stream)
        tabu_search(self.graph.copy(), state, order, mode, self.limits)
        steps = self.problem.operations[OperationRow.step][order].astype(np.int64)
        return new_genes(
            self.problem, steps, self.variants.option[mode], self.variants.number[mode]
        )

    def modes(self, genes: Genes) -> Nodes:
        """Each operation's variant, by its number among all variants."""
        first = np.searchsorted(self.variants.option, genes.option)
        units = genes.unit[self.problem.operations[OperationRow.step]]
        modes: Nodes = (first + (units - self.variants.unit[first]).max(axis=1)).astype(np.uint32)
        return modes

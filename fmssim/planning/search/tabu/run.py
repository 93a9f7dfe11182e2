"""The tabu search as the memetic solver's local search."""

import numpy as np
from numpy.random import Generator

from fmssim.model.scenario.features import Features
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import MACHINE, Problem
from fmssim.planning.jit.randomness import generator
from fmssim.planning.parameters import (
    BATCH_COOLING,
    BATCH_EFFORT,
    BATCH_TEMPERATURE,
    MAX_TABU_EFFORT,
    MIN_BATCHED,
    MIN_TENURE,
    TABU_EFFORT_PER_OPERATION,
    TABU_EFFORT_PER_PAIR,
    TABU_EFFORT_PLATEAU,
    TENURE,
    TENURE_FLEXIBILITY_EXPONENT,
)
from fmssim.planning.search.graph.coding import (
    GRAPH_FEATURES,
    GraphCoding,
    fits_the_graph,
    time_scale,
)
from fmssim.planning.search.graph.disjunctive import Graph, Nodes
from fmssim.planning.search.individual import Individual, Offspring, SearchParameters
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.tabu.batch_annealing import anneal_batches, batching_of, new_batch_state
from fmssim.planning.search.tabu.evaluation import TabuState, new_tabu_state
from fmssim.planning.search.tabu.moves import tabu_search

SUPPORTED = GRAPH_FEATURES


class TabuSearch(LocalSearch):
    @staticmethod
    def supports(problem: Problem, features: Features, first: Individual) -> bool:
        return features <= SUPPORTED and fits_the_graph(problem, first.makespan)

    def __init__(self, problem: Problem, first: Individual, target: int) -> None:
        count = len(problem.operations)
        linear = max(TABU_EFFORT_PLATEAU, TABU_EFFORT_PER_OPERATION * count)
        effort = min(TABU_EFFORT_PER_PAIR * count**2, linear, MAX_TABU_EFFORT)
        super().__init__(effort, (max(target, 0) + 1) * time_scale(problem) - 1)
        self.coding = GraphCoding(problem)
        variants = self.coding.variants
        machines = variants.operation * len(problem.initial) + variants.unit[:, MACHINE]
        flexibility = len(np.unique(machines)) / count
        self.tenure = max(TENURE * (1 / flexibility) ** TENURE_FLEXIBILITY_EXPONENT, MIN_TENURE)

    def improve(self, offspring: Offspring, iterations: int, random: Generator) -> Genes:
        order, mode = self.coding.encode(offspring.genes)
        self._search(self.coding.graph.copy(), (order, mode), offspring.parameters, random)
        return self.coding.decode(order, mode)

    def _search(
        self,
        graph: Graph,
        plan: tuple[Nodes, Nodes],
        parameters: SearchParameters,
        random: Generator,
    ) -> int:
        """Improve an order and its modes in place, and give the length of the longest path.

        A plan with many batches gets moves of whole batches, and then a second tabu search.
        """
        length = tabu_search(graph, self._new_state(parameters, random), *plan, self.limits)
        if graph.changeovers is None:
            return length
        batched, mean_changeover = batching_of(graph, *plan)
        is_stopped = self.limits.effort == 0  # and then it calls every kernel, to compile it
        if not is_stopped and (batched < MIN_BATCHED or length <= self.limits.target):
            return length
        temperature = BATCH_TEMPERATURE * mean_changeover * parameters.exploration
        settings = (BATCH_EFFORT, temperature, BATCH_COOLING, parameters.work_weight)
        state = new_batch_state(len(graph.order), settings, generator(int(random.integers(2**62))))
        order, mode = plan[0].copy(), plan[1].copy()
        anneal_batches(graph, state, order, mode, self.limits)
        other = tabu_search(graph, self._new_state(parameters, random), order, mode, self.limits)
        if other <= length:
            plan[0][:], plan[1][:] = order, mode
        return min(length, other)

    def _new_state(self, parameters: SearchParameters, random: Generator) -> TabuState:
        count, tenure = len(self.coding.graph.order), int(self.tenure * parameters.exploration)
        stream = generator(int(random.integers(2**62)))
        state = new_tabu_state(count, tenure, parameters.work_weight, stream)
        state.status.has_lags = self.coding.problem.rules.has_part_transport
        return state

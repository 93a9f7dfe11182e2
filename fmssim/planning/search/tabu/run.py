"""The tabu search as the memetic solver's local search."""

from collections.abc import Iterator
from copy import copy
from typing import Self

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
    SEGMENT_EFFORT_PER_PAIR,
    SEGMENT_OPERATIONS,
    TABU_EFFORT_PER_OPERATION,
    TABU_EFFORT_PER_PAIR,
    TABU_EFFORT_PLATEAU,
    TENURE,
    TENURE_FLEXIBILITY_EXPONENT,
    UNSEGMENTED_SHARE,
)
from fmssim.planning.search.graph.coding import (
    GRAPH_FEATURES,
    GraphCoding,
    fits_the_graph,
    time_scale,
)
from fmssim.planning.search.graph.disjunctive import Graph, Node, Nodes
from fmssim.planning.search.graph.segments import Segment
from fmssim.planning.search.individual import Individual, Offspring, SearchParameters
from fmssim.planning.search.local_search import Limits, LocalSearch
from fmssim.planning.search.tabu.batch_annealing import anneal_batches, batching_of, new_batch_state
from fmssim.planning.search.tabu.evaluation import TabuState, new_tabu_state
from fmssim.planning.search.tabu.moves import tabu_search

SUPPORTED = GRAPH_FEATURES
GraphPlan = tuple[Nodes, Nodes]  # an order, and each operation's mode


class TabuSearch(LocalSearch):
    _in_segments = False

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

    def in_segments(self) -> Self:
        """The same search on one time segment after another. It stops when this one does.

        Moves are cheaper there, and a gain in one segment is not lost to bad moves in another. So
        it reaches a local optimum of a large shop much sooner, but seldom leaves it.
        """
        search = copy(self)
        search._in_segments = True
        return search

    def improve(self, offspring: Offspring, iterations: int, random: Generator) -> Genes:
        order, mode = self.coding.encode(offspring.genes)
        self._search(self.coding.graph.copy(), (order, mode), offspring.parameters, random)
        return self.coding.decode(order, mode)

    def _search(
        self, graph: Graph, plan: GraphPlan, parameters: SearchParameters, random: Generator
    ) -> int:
        """Improve a plan in place, and give the length of the longest path."""
        if not self._in_segments:
            return self._search_all(graph, plan, parameters, random, 1)
        self._search_all(graph, plan, parameters, random, UNSEGMENTED_SHARE)
        (order, mode), state = plan, self._new_state(parameters, random)
        length = tabu_search(graph, state, order, mode, Limits.new())  # this only builds it
        for first, size, share in self._segments(len(order), random):
            if not self.limits.effort or length <= self.limits.target:
                break
            starts = (graph.nodes[Node.end] - graph.nodes[Node.time])[: len(order)]
            order[:] = np.argsort(starts, kind="stable")
            segment = Segment(graph, order, first, size)
            self._search_all(segment.graph, segment.plan, parameters, random, share)
            joined = segment.joined(order, mode)
            # A path that bypasses the segment can grow, if a machine there is left with no work.
            if (found := tabu_search(graph, state, *joined, Limits.new())) <= length:
                length, order[:], mode[:] = found, *joined
            else:
                tabu_search(graph, state, order, mode, Limits.new())
        return length

    def _segments(self, count: int, random: Generator) -> Iterator[tuple[int, int, float]]:
        """The first position, the size and the share of an iteration's effort of each."""
        spent = UNSEGMENTED_SHARE
        while spent < 1:
            size = min(int(random.integers(*SEGMENT_OPERATIONS)), count)
            middle, share = random.integers(count), SEGMENT_EFFORT_PER_PAIR * size**2 / self.effort
            yield int(np.clip(middle - size // 2, 0, count - size)), size, min(share, 1)
            spent += share

    def _search_all(
        self,
        graph: Graph,
        plan: GraphPlan,
        parameters: SearchParameters,
        random: Generator,
        share: float,
    ) -> int:
        """With moves anywhere in the graph, and this share of an iteration's effort.

        A plan with many batches gets moves of whole batches, and then a second tabu search.
        """
        length = tabu_search(graph, self._new_state(parameters, random, share), *plan, self.limits)
        if graph.changeovers is None:
            return length
        batched, mean_changeover = batching_of(graph, *plan)
        is_stopped = self.limits.effort == 0  # and then it calls every kernel, to compile it
        if not is_stopped and (batched < MIN_BATCHED or length <= self.limits.target):
            return length
        temperature = BATCH_TEMPERATURE * mean_changeover * parameters.exploration
        settings = (BATCH_EFFORT * share, temperature, BATCH_COOLING, parameters.work_weight)
        state = new_batch_state(len(graph.order), settings, generator(int(random.integers(2**62))))
        order, mode = plan[0].copy(), plan[1].copy()
        anneal_batches(graph, state, order, mode, self.limits)
        second = self._new_state(parameters, random, share)
        other = tabu_search(graph, second, order, mode, self.limits)
        if other <= length:
            plan[0][:], plan[1][:] = order, mode
        return min(length, other)

    def _new_state(
        self, parameters: SearchParameters, random: Generator, share: float = 1
    ) -> TabuState:
        """For a search with this share of an iteration's effort. The rest counts as spent."""
        count, tenure = len(self.coding.graph.order), int(self.tenure * parameters.exploration)
        stream = generator(int(random.integers(2**62)))
        state = new_tabu_state(count, tenure, parameters.work_weight, stream)
        state.status.has_lags = self.coding.problem.rules.has_part_transport
        state.status.effort = int((1 - share) * self.effort)
        return state

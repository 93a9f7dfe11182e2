"""The tabu search for the maximum lateness.

Each part gets a delivery time, which is the longer the earlier the part is due. The longest path,
delivery included, is then the maximum lateness plus a constant.
"""

import numpy as np
from numpy.random import Generator

from fmssim.model.scenario.features import Feature, Features
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import OperationRow, Problem
from fmssim.planning.parameters import TIE_BREAK_EFFORT, TIE_BREAK_STEPS
from fmssim.planning.search.graph.coding import fits_the_graph, time_scale
from fmssim.planning.search.graph.disjunctive import Graph, Node
from fmssim.planning.search.individual import Individual, Offspring
from fmssim.planning.search.local_search import Limits
from fmssim.planning.search.tabu.moves import tabu_search
from fmssim.planning.search.tabu.run import SUPPORTED, TabuSearch


class LatenessSearch(TabuSearch):
    @staticmethod
    def supports(problem: Problem, features: Features, first: Individual) -> bool:
        fits = features - {Feature.MAX_LATENESS} <= SUPPORTED
        return (
            fits and Feature.MAX_LATENESS in features and fits_the_graph(problem, _horizon(first))
        )

    def __init__(self, problem: Problem, first: Individual, target: int) -> None:
        self.due = problem.operations[OperationRow.due][problem.operations[OperationRow.is_last]]
        # A part that is due after this can never be the latest, so it needs no delivery time.
        self.last_due = int(self.due.min()) + _horizon(first)
        super().__init__(problem, first, min(target + self.last_due, 2 * _horizon(first)))
        self.scale = time_scale(problem)

    def improve(self, offspring: Offspring, iterations: int, random: Generator) -> Genes:
        """Lower the lateness, and then the makespan as far as that lateness allows."""
        order, mode = self.coding.encode(offspring.genes)
        graph = self._graph(self.last_due)
        longest = self._search(graph, (order, mode), offspring.parameters, random)
        lateness, spent = longest // self.scale - self.last_due, 0
        steps = list(TIE_BREAK_STEPS)
        while steps and spent < self.limits.effort:
            state = self._new_state(offspring.parameters, random)
            makespan = tabu_search(self.coding.graph.copy(), state, order, mode, Limits.new())
            aim = int(makespan // self.scale * (1 - steps[0])) - 1
            limits = Limits.new(
                effort=int(self.effort * TIE_BREAK_EFFORT), target=(aim + 1) * self.scale - 1
            )
            # No path is longer than the aim only if no part ends after it, nor is any later.
            graph, trial = self._graph(aim - lateness), (order.copy(), mode.copy())
            if tabu_search(graph, state, *trial, limits) <= limits.target:
                order, mode = trial
            else:
                del steps[0]
            spent += state.status.effort + len(order)
        return self.coding.decode(order, mode)

    def _graph(self, last_due: int) -> Graph:
        """The graph in which each part's delivery time lasts from its due date to this one."""
        graph = self.coding.graph.copy()
        parts = graph.nodes[Node.after][graph.last_operations]
        graph.nodes[Node.tail][parts] = np.maximum(last_due - self.due, 0) * self.scale
        return graph


def _horizon(first: Individual) -> int:
    """Longer than any makespan worth having."""
    return 2 * first.makespan + 1

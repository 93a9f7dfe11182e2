"""The genetic algorithm for shops with operators as the memetic solver's local search."""

import numpy as np
from numpy.random import Generator

from fmssim.model.scenario.features import Feature, Features
from fmssim.planning.decoding.floor import FOR_SETUP, THROUGHOUT, FloorMachineRow
from fmssim.planning.decoding.genes import Genes, variants_of
from fmssim.planning.decoding.problem import MACHINE, OperationRow, OptionRow, Problem, floor_of
from fmssim.planning.jit.randomness import generator
from fmssim.planning.parameters import (
    BY_RULE,
    CHILD_PASSES,
    COMPETING_PARTS,
    COMPETING_PARTS_PER_MACHINE,
    FIRST_KEY_WEIGHTS,
    FULL_OPERATOR_MEMBERS,
    GENERATION_EFFORT,
    GRAPH_EFFORT_PER_PAIR,
    LARGE_SHOP,
    MAX_GRAPH_EFFORT,
    MAX_OPERATOR_MEMBERS,
    MAX_OPERATOR_RUN_EFFORT,
    MAX_SAVED_LOADS,
    MEMBERS_PER_ROOT,
)
from fmssim.planning.search.graph.coding import (
    GRAPH_FEATURES,
    GraphCoding,
    fits_the_graph,
    time_scale,
)
from fmssim.planning.search.graph.disjunctive import Graph, Mode, Node
from fmssim.planning.search.graph_genetic.members import new_members
from fmssim.planning.search.individual import Individual, Offspring
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.operators.children import Child
from fmssim.planning.search.operators.loop import Run, RunStatus, evolve
from fmssim.planning.search.operators.parallel import Weights, new_dispatch
from fmssim.planning.search.operators.profile import new_profile

SUPPORTED = (GRAPH_FEATURES - {Feature.CHANGEOVERS}) | {Feature.PART_LOADING, Feature.OPERATORS}


class OperatorSearch(LocalSearch):
    """Every operation pays its part loading here. It is for shops in which few can save that."""

    @staticmethod
    def supports(problem: Problem, features: Features, first: Individual) -> bool:
        fits = features <= SUPPORTED and fits_the_graph(problem, first.makespan)
        allowed = MAX_SAVED_LOADS if len(problem.operations) >= LARGE_SHOP else 0
        return fits and Feature.OPERATORS in features and _saved_loads(problem) <= allowed

    def __init__(self, problem: Problem, target: int) -> None:
        count, scale = len(problem.operations), time_scale(problem)
        effort = min(GRAPH_EFFORT_PER_PAIR * count**2, MAX_GRAPH_EFFORT)
        longest = max(1, int(MAX_OPERATOR_RUN_EFFORT * count**3 / effort))
        super().__init__(effort, (max(target, 0) + 1) * scale - 1, longest)
        self.coding = GraphCoding(problem)
        graph, variants, floor = self.coding.graph, self.coding.variants, floor_of(problem)
        setup = problem.rules.part_load * scale
        time = problem.options[OptionRow.time][variants.option] * scale + setup
        graph.modes[Mode.time] = np.maximum(time, 1)
        attendance = floor.machines[FloorMachineRow.attendance][variants.unit[:, MACHINE]]
        self.attended = time * (attendance == THROUGHOUT) + setup * (attendance == FOR_SETUP)
        self.operators = len(floor.operators)
        self.at_once = max(COMPETING_PARTS, COMPETING_PARTS_PER_MACHINE * len(floor.machines))
        self.mean_time = float(graph.modes[Mode.time][graph.nodes[Node.first_mode][:count]].mean())
        self.children = effort / (CHILD_PASSES * GENERATION_EFFORT * count)  # of an iteration
        self.full_run = (FULL_OPERATOR_MEMBERS / MEMBERS_PER_ROOT) ** 2 / self.children

    def improve(self, offspring: Offspring, iterations: int, random: Generator) -> Genes:
        size = int(MEMBERS_PER_ROOT * (iterations * self.children) ** 0.5)
        size = min(max(size, 2), MAX_OPERATOR_MEMBERS)
        graph, run = self.new_run(offspring.genes, size, int(random.integers(2**62)))
        evolve(graph, run, iterations, self.limits)
        best = run.members.cost.argmin()
        order = np.argsort(run.members.start[best], kind="stable")
        return self.coding.decode(order.astype(np.uint32), run.members.mode[best])

    def new_run(self, genes: Genes, size: int, seed: int) -> tuple[Graph, Run]:
        """A run with so many members, whose first child is this plan."""
        graph, (order, mode) = self.coding.graph.copy(), self.coding.encode(genes)
        graph.order[:] = order
        weights = Weights.new(key=FIRST_KEY_WEIGHTS[1], waste=1)
        return graph, Run(
            RunStatus.new(by_rule=BY_RULE),
            new_members(size, len(order)),
            Weights.table(size),
            Child(np.argsort(order), mode, weights, self.mean_time, generator(seed)),
            new_profile(self.operators, self.attended, len(order)),
            new_dispatch(graph, self.at_once),
        )


def _saved_loads(problem: Problem) -> float:
    """The share of operations that need no part loading if they follow their part's last one."""
    variants, machines = variants_of(problem), problem.rules.first_part
    visits = variants.operation * machines + variants.unit[:, MACHINE]
    can_stay = np.unique(variants.operation[np.isin(visits - machines, visits)])
    is_later = ~problem.operations[OperationRow.is_first][can_stay]
    return float(is_later.sum() / len(problem.operations)) if problem.rules.part_load else 0

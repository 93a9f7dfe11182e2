"""From a scenario to chromosomes, from parents to children, and from the best to a plan."""

import numpy as np

from fmssim.model.errors import NoScheduleError
from fmssim.model.plan import Assignment, Plan
from fmssim.model.plan.order import order_of
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Ints
from fmssim.planning.construction.placement import policy_options
from fmssim.planning.decoding.calendar import NEVER, calendar_of
from fmssim.planning.feasibility import usable_options
from fmssim.planning.jit.randomness import generator
from fmssim.planning.paper_ea.decoding import evaluate
from fmssim.planning.paper_ea.genes import Genes, Population, problem_of
from fmssim.planning.paper_ea.operators import cross, draw_chromosomes, mutate, repair, select
from fmssim.planning.paper_ea.parameters import Parameters


class Breeder:
    """Makes chromosomes for one scenario from one stream of random numbers."""

    def __init__(
        self, scenario: Scenario, parameters: Parameters, seed: int, start: Plan | None = None
    ) -> None:
        self.scenario, self.parameters, self.state = scenario, parameters, generator(seed)
        shop = scenario.shop
        usable = usable_options(shop)
        self.problem, self.calendar = problem_of(shop, usable), calendar_of(shop)
        self.options = np.flatnonzero(usable)
        genes, self.orders = draw_chromosomes(self.problem, parameters.population, self.state)
        if start is not None:
            self._adopt(start, genes[0], self.orders[0])
        # Each row is repaired from its first operation to enter, so that no part is favoured.
        failed = self._beyond_repair(genes, self.orders[:, 0].astype(np.int64))
        if failed.size:
            genes[failed] = np.searchsorted(self.options, policy_options(shop, usable))
        self.founders = self._evaluated(genes, np.arange(len(genes)))

    def children(self, population: Population) -> Population:
        """As many children as parents. One that is beyond repair is a copy of its parent."""
        parents = select(population.fitness, self.parameters.tournament, self.state)
        genes = population.genes[parents]
        cross(genes, self.parameters.crossover, self.state)
        mutated = mutate(self.problem, genes, self.parameters.mutation, self.state)
        failed = self._beyond_repair(genes, mutated)
        genes[failed] = population.genes[parents[failed]]
        return self._evaluated(genes, population.lineage[parents])

    def plan(self, best: Population) -> Plan:
        shop, order = self.scenario.shop, self.orders[best.lineage[0]]
        if best.fitness[0] >= NEVER:
            stuck = shop.describe(order[NEVER - best.fitness[0]])
            raise NoScheduleError(
                f"in the best plan tried, {stuck} waits for a gap between maintenance windows "
                "that never comes; widen the gaps, or try another solver"
            )
        chosen = zip(self.options[best.genes[0]], np.argsort(order).tolist(), strict=True)
        tools = (*shop.tools, None)
        return Plan(
            tuple(
                Assignment(
                    *name,
                    shop.machines[shop.option_machine[k]],
                    tools[shop.option_tool[k]],
                    turn + 1,
                )
                for name, (k, turn) in zip(shop.operation_index, chosen, strict=True)
            )
        )

    def _adopt(self, start: Plan, genes: Genes, order: Genes) -> None:
        """Take a plan's order and those of its options that are usable, whatever its policy."""
        shop = self.scenario.changed({"policy": "dynamic", "tools": {}}).shop
        given = order_of(shop, start.opened())
        order[:] = given.operations
        usable = np.isin(given.choices.option, self.options)
        genes[usable] = np.searchsorted(self.options, given.choices.option)[usable]

    def _beyond_repair(self, genes: Genes, anchors: Ints) -> Ints:
        """Repair the rows, and give those for which that failed."""
        if not (self.problem.parts_stay or self.problem.tools_stay):
            return anchors[:0]
        return np.flatnonzero(repair(self.problem, genes, anchors, self.state) == 0)

    def _evaluated(self, genes: Genes, lineage: Ints) -> Population:
        fitness = evaluate(self.problem, self.calendar, self.orders, genes, lineage)
        return Population(genes, lineage, fitness)

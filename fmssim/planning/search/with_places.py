"""The strategies for a shop with limited places and no store."""

from functools import cached_property

import numpy as np

from fmssim.model.scenario.features import Features
from fmssim.model.scenario.shop import Shop
from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.dispatch import BY_RANK, Rule, dispatch
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.decoding.decoder import final_state, try_genes
from fmssim.planning.decoding.genes import Genes, with_trips
from fmssim.planning.decoding.problem import TOOL_TRIP, Problem, StepRow
from fmssim.planning.decoding.state import LogRow
from fmssim.planning.jit.tables import NONE
from fmssim.planning.parameters import LARGE_TABU_SHOP, MAX_INSERTION_SHOP
from fmssim.planning.request import NO_TARGET
from fmssim.planning.search.blocking.run import SUPPORTED, InsertionSearch
from fmssim.planning.search.guided import GuidedByRelaxation
from fmssim.planning.search.individual import Individual, Offspring
from fmssim.planning.search.pallets import within_pallets
from fmssim.planning.search.population import Population
from fmssim.planning.search.relaxation import RELAXED, relaxed_problem, relaxed_with_breaks
from fmssim.planning.search.strategy import SinglePopulation, first_population


def suits_insertion(shop: Shop, features: Features) -> bool:
    """Whether the search by insertion can plan the shop, or else its relaxation with places."""
    is_blocking = shop.places is not None and not shop.places.store
    is_small = len(shop.operations) <= MAX_INSERTION_SHOP
    return is_blocking and is_small and features <= SUPPORTED | RELAXED


def skip_rules_if_large(population: Population) -> None:
    """A rule that avoids deadlocks is slow in a large shop, and its plan is a poor start."""
    if len(population.best.start) >= LARGE_TABU_SHOP:
        population.skip_construction()


class InsertionGuidedByRelaxation(GuidedByRelaxation):
    """The relaxed shop has no limit on places. The search by insertion repairs its plans."""

    def _real_genes(self, relaxed: Individual) -> Genes:
        offspring = Offspring(super()._real_genes(relaxed), relaxed.parameters)
        return self._real.local.improve(offspring, 0, np.random.default_rng(0))


class GuidedByInsertion(GuidedByRelaxation):
    """The relaxed shop keeps its places, so that its plans do not deadlock in the real one."""

    def __init__(self, shop: Shop, real: SinglePopulation) -> None:
        problem = relaxed_problem(shop, real.initial.problem, keeps_places=True)
        initial = InitialSolutions(problem, no_allocation(problem), None)
        local = InsertionSearch(problem, NO_TARGET)
        super().__init__(shop, real, SinglePopulation(initial, first_population(initial), local))
        skip_rules_if_large(self.population)
        skip_rules_if_large(self._relaxed.population)

    @cached_property
    def _relaxed_with_breaks(self) -> Problem:
        return relaxed_with_breaks(self._shop, self._real.initial.problem, keeps_places=True)

    def _real_genes(self, relaxed: Individual) -> Genes:
        """Operations and the parts' trips by their start, for the vehicles and the operators."""
        real, simpler = self._real.initial.problem, self._relaxed.initial.problem
        log, steps = final_state(simpler, relaxed.genes).log, relaxed.genes.order
        is_made = log[LogRow.subject][steps] != NONE
        steps = steps[is_made & (real.steps[StepRow.kind][steps] != TOOL_TRIP)]
        steps = steps[np.argsort(log[LogRow.start][steps], kind="stable")]
        order = with_trips(real, within_pallets(self._shop, real, steps))
        genes = super()._real_genes(relaxed)._replace(order=order)
        if try_genes(real, genes) is None:  # a part that waited for its pallet found no room
            return dispatch(
                real, Rule(BY_RANK, relaxed.start.astype(float), no_allocation(real), 0.0)
            )
        return genes

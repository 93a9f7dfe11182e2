"""The annealing on sequences as a strategy: alone, or supplying plans to the general annealing."""

import numpy as np
from numpy.random import Generator

from fmssim.model.scenario.shop import Shop
from fmssim.planning.construction.dispatch import is_slow_to_dispatch
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.parameters import MIN_SEQUENCE_LOSS
from fmssim.planning.request import NO_TARGET
from fmssim.planning.search.guided import GuidedByRelaxation
from fmssim.planning.search.individual import Individual
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.magazines.coding import SequenceCoding
from fmssim.planning.search.magazines.jobs import parts_of
from fmssim.planning.search.magazines.run import SequenceAnnealing
from fmssim.planning.search.magazines.suitability import Fit, fit_of, has_suitable_features
from fmssim.planning.search.population import Population
from fmssim.planning.search.relaxation import common_open_time
from fmssim.planning.search.shifts.coding import ShiftCoding
from fmssim.planning.search.shifts.run import ShiftAnnealing
from fmssim.planning.search.strategy import Operator, SinglePopulation, Strategy


def sequence_strategy(shop: Shop, real: SinglePopulation, target: int) -> Strategy | None:
    """None if the shop does not suit it. `real` has the general annealing."""
    if not has_suitable_features(shop):
        return None
    problem = real.initial.problem
    parts = parts_of(shop, problem)
    fit = fit_of(shop, problem, parts)
    if fit is Fit.NONE:
        return None
    target = target if fit is Fit.EXACT else NO_TARGET
    local: SequenceAnnealing
    if shop.operators:
        local = ShiftAnnealing(ShiftCoding(shop, problem, parts, common_open_time(shop)), target)
    else:
        local = SequenceAnnealing(SequenceCoding(shop, problem, parts), target)
    if fit is Fit.EXACT:
        return OnSequences(real.initial, real.population, local)
    return GuidedBySequences(shop, real, _RelaxedSequences(real, local))


class OnSequences(SinglePopulation):
    """Where a rule's plan takes as long as an iteration, an iteration gains far more."""

    def __init__(
        self, initial: InitialSolutions, population: Population, local: LocalSearch
    ) -> None:
        super().__init__(initial, population, local)
        if is_slow_to_dispatch(initial.problem):
            population.skip_construction()


class _RelaxedSequences(OnSequences):
    """Plans of the real shop, each valued without what the search on sequences leaves out."""

    def __init__(self, real: SinglePopulation, local: SequenceAnnealing) -> None:
        super().__init__(real.initial, Population(real.population.best), local)
        self._coding = local.coding

    def improve(self, operator: Operator, iterations: int, random: Generator) -> Individual:
        plan = super().improve(operator, iterations, random)
        makespan = self._coding.makespan(plan.genes)
        return plan._replace(value=makespan, makespan=makespan)


class GuidedBySequences(GuidedByRelaxation):
    def __init__(self, shop: Shop, real: SinglePopulation, relaxed: SinglePopulation) -> None:
        super().__init__(shop, real, relaxed)
        # Only the general annealing can split a part, so it can gain even where there is no loss.
        self._min_loss, self._open_time = MIN_SEQUENCE_LOSS, common_open_time(shop)

    def _with_breaks(self, relaxed: Individual) -> Individual:
        makespan = int(self._open_time.reached(np.array([relaxed.makespan]))[0])
        return relaxed._replace(value=makespan, makespan=makespan)

    def _real_genes(self, relaxed: Individual) -> Genes:
        return relaxed.genes

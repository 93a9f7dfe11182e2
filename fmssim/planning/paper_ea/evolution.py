"""The evolutionary loop."""

import numpy as np

from fmssim.model.limits import check_limit
from fmssim.model.plan import Plan
from fmssim.model.scenario import Scenario
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER
from fmssim.planning.paper_ea.breeder import Breeder
from fmssim.planning.paper_ea.genes import Population
from fmssim.planning.paper_ea.parameters import Parameters, read_parameters
from fmssim.planning.request import Request

MAX_GENES = 100_000_000


def search(request: Request) -> Plan:
    """The best plan of all generations, for a scenario under the paper's assumptions."""
    parameters = read_parameters(request.parameters)
    genes = parameters.population * len(request.scenario.shop.operations)
    check_limit(genes, MAX_GENES, "genes (population times operations)", "solver ea")
    request.begin(lambda: _compile(request.scenario))
    open_ended = request.iterations is None
    may_stagnate = open_ended or "stagnation" in parameters.model_fields_set

    breeder = Breeder(request.scenario, parameters, request.seed, request.start)
    population = breeder.founders
    best, improved, generation = _fittest(population, 1), 0, 0
    while True:
        if population.fitness.min() < best.fitness[0]:
            best, improved = _fittest(population, 1), generation
        _record(request, generation, int(best.fitness[0]), population.fitness)
        stagnant = may_stagnate and generation - improved >= parameters.stagnation
        if request.spent or stagnant or (open_ended and generation >= parameters.generations):
            return breeder.plan(best)
        population = survive(population, breeder.children(population), parameters.survivors)
        generation += 1


def survive(parents: Population, children: Population, share: float) -> Population:
    """The best parents make up `share` of the next generation, and the best children the rest."""
    kept = round(share * len(parents.fitness))
    return _fittest(children, len(parents.fitness) - kept).joined(_fittest(parents, kept))


def _fittest(population: Population, count: int) -> Population:
    return population.rows(np.argsort(population.fitness, kind="stable")[:count])


def _record(request: Request, generation: int, best: int, fitness: Ints) -> None:
    complete = fitness[fitness < NEVER]
    if complete.size:
        request.record(generation, best, float(complete.mean()))
    request.iteration = generation


def _compile(scenario: Scenario) -> None:
    breeder = Breeder(scenario, Parameters(population=2), seed=0)
    breeder.children(breeder.founders)

"""The evolutionary loop."""

import numpy as np

from fmssim.model.limits import check_limit
from fmssim.model.plan import Plan
from fmssim.model.scenario.features import SIMULATION_ONLY, Feature, Features
from fmssim.model.ticks import Ints
from fmssim.planning.decoding.calendar import NEVER
from fmssim.planning.paper_ea.chromosomes import Chromosomes
from fmssim.planning.paper_ea.parameters import EaParameters, read_parameters
from fmssim.planning.paper_ea.reproduction import Reproduction
from fmssim.planning.request import Request

SUPPORTED: Features = SIMULATION_ONLY | {
    Feature.PARTS_STAY,
    Feature.TOOLS_STAY,
    Feature.TOOL_COPIES,  # where tools may move, the fitness counts on one copy only
    Feature.TOOL_AGV_LIMIT,  # without TOOL_TRANSPORT the limit is 0, so no tool ever travels
    Feature.RELEASE_DATES,
    Feature.MAINTENANCE,
    Feature.BREAKS,
    Feature.TARDINESS,
    Feature.FLOW_TIME,
    Feature.LATE_PARTS,
    Feature.MAX_LATENESS,
    Feature.WEIGHTS,
}
MAX_GENES = 100_000_000


def search(request: Request) -> Plan:
    """The best plan of all generations, for a scenario under the paper's assumptions."""
    request.check_supported("ea", SUPPORTED, "use --solver memetic")
    parameters = read_parameters(request.parameters)
    genes = parameters.population * len(request.scenario.shop.operations)
    check_limit(genes, MAX_GENES, "genes (population times operations)", "solver ea")
    request.begin(lambda: _compile(request))
    no_iteration_limit = request.iterations is None
    stops_on_stagnation = no_iteration_limit or "stagnation" in parameters.model_fields_set

    reproduction = Reproduction(
        request.scenario, request.usable, parameters, request.seed, request.start
    )
    population = reproduction.initial_population
    best, last_improvement, generation = _fittest(population, 1), 0, 0
    while True:
        leader = _fittest(population, 1)
        if (leader.fitness[0], leader.makespan[0]) < (best.fitness[0], best.makespan[0]):
            best, last_improvement = leader, generation
        _record(request, generation, best, population.fitness)
        stagnant = stops_on_stagnation and generation - last_improvement >= parameters.stagnation
        last = no_iteration_limit and generation >= parameters.generations
        if request.spent or stagnant or last:
            return reproduction.plan(best)
        children = reproduction.children(population)
        population = next_generation(population, children, parameters.survivors)
        generation += 1


def next_generation(parents: Chromosomes, children: Chromosomes, share: float) -> Chromosomes:
    """The best parents make up `share` of the next generation, and the best children the rest."""
    kept = round(share * len(parents.fitness))
    return _fittest(children, len(parents.fitness) - kept).joined(_fittest(parents, kept))


def _fittest(population: Chromosomes, count: int) -> Chromosomes:
    return population.rows(np.lexsort((population.makespan, population.fitness))[:count])


def _record(request: Request, generation: int, best: Chromosomes, fitness: Ints) -> None:
    complete = fitness[fitness < NEVER]
    if complete.size:
        request.record(
            generation, int(best.fitness[0]), float(complete.mean()), int(best.makespan[0])
        )
    request.iteration = generation


def _compile(request: Request) -> None:
    reproduction = Reproduction(
        request.scenario, request.usable, EaParameters(population=2), seed=0
    )
    reproduction.children(reproduction.initial_population)

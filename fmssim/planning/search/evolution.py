"""The memetic loop: breed a child, improve it on a worker, and let it into the population."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fmssim.model.plan import Plan
from fmssim.planning.construction.initial_solutions import Seeds, seeds_of
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.request import Request
from fmssim.planning.search.breeding import clone, founder, offspring
from fmssim.planning.search.individual import Child, Individual, Traits, assess
from fmssim.planning.search.local_search import LocalSearch, local_search_for
from fmssim.planning.search.population import Population

POLL_SECONDS = 0.02


class Birth(NamedTuple):
    """A child under way, and the count of iterations that it completes."""

    child: Future[Individual]
    iteration: int


def search(request: Request) -> Plan:
    """Evolve from the best of the rules and the user's plan, until the budget is spent."""
    request.expect_parameters()
    seeds = seeds_of(request)
    starts = [assess(seeds.problem, Child(genes, Traits(1, 1))) for genes in seeds.candidates()]
    population = Population(min(starts, key=lambda start: start.rank))
    request.record(0, population.best.value, population.mean)
    if not request.spent:
        local = local_search_for(seeds.problem, population.best, request.good_enough)
        request.begin(partial(local.compile, population.best))
        with ThreadPoolExecutor(request.workers) as workers:
            try:
                _evolve(request, seeds, population, local, workers)
            finally:
                local.abandon()
                workers.shutdown(cancel_futures=True)
    return plan_of(request.scenario.shop, seeds.problem, population.best.genes)


def _evolve(
    request: Request,
    seeds: Seeds,
    population: Population,
    local: LocalSearch,
    workers: ThreadPoolExecutor,
) -> None:
    """Children join in the order of their birth, and one cut short by the clock is dropped.

    So the result after so many iterations depends neither on the workers nor on the time limit.
    """
    births: deque[Birth] = deque()
    bred, last = 0, request.iterations or np.iinfo(np.int64).max
    while not request.spent:
        while bred < last and len(births) < (2 if local.lengthening(bred) else population.size):
            random = np.random.default_rng([request.seed, bred])
            breed = _choose_parents(seeds, population, local.lengthening(bred), random)
            length = min(local.length(bred), last - bred)
            bred += length
            births.append(Birth(workers.submit(_rear, seeds, local, breed, length, random), bred))
        if wait([births[0].child], POLL_SECONDS).done:
            birth = births.popleft()
            population.add(birth.child.result())
            request.record(birth.iteration, population.best.value, population.mean)
        else:
            request.show("searching")


def _choose_parents(
    seeds: Seeds, population: Population, lengthening: bool, random: Generator
) -> Callable[[Generator], Child]:
    """While each child searches longer than all before it, only the best is worth building on."""
    if population.wants_founder():
        return partial(founder, seeds)
    if lengthening or len(population.members) < 2:
        return partial(clone, seeds.problem, population.best)
    mother, father = sorted(random.choice(len(population.members), 2, replace=False))
    return partial(offspring, seeds.problem, population.members[mother], population.members[father])


def _rear(
    seeds: Seeds,
    local: LocalSearch,
    breed: Callable[[Generator], Child],
    length: int,
    random: Generator,
) -> Individual:
    child = breed(random)
    return assess(seeds.problem, Child(local.improve(child, length, random), child.traits))

"""The memetic loop: make an offspring, improve it on a worker, and add it to the population."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fmssim.model.plan import Plan
from fmssim.model.scenario.features import SIMULATION_ONLY
from fmssim.planning.construction.initial_solutions import InitialSolutions, initial_solutions
from fmssim.planning.decoding.decoder import DECODED
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.problem import Problem
from fmssim.planning.parameters import GROWING_RUNS_AT_ONCE
from fmssim.planning.request import Request
from fmssim.planning.search.annealing.run import Annealing
from fmssim.planning.search.individual import Individual, Offspring, SearchParameters, evaluate
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.offspring import construct, cross, mutate
from fmssim.planning.search.population import Population
from fmssim.planning.search.tabu.run import TabuSearch

SUPPORTED = DECODED | SIMULATION_ONLY
POLL_SECONDS = 0.02

Operator = Callable[[Generator], Offspring]


class Pending(NamedTuple):
    """An offspring that is being improved, and the count of iterations that it completes."""

    individual: Future[Individual]
    iteration: int


def search(request: Request) -> Plan:
    """Evolve from the best of the rules and the user's plan, until the budget is spent."""
    request.expect_parameters()
    request.check_supported("memetic", SUPPORTED, "remove it from the scenario")
    initial = initial_solutions(request)
    problem = initial.problem
    starts = [evaluate(problem, Offspring(genes, SearchParameters())) for genes in initial.plans()]
    population = Population(min(starts, key=lambda start: start.rank))
    request.record(0, population.best.value, population.mean)
    if not request.spent:
        local = local_search_for(request, problem, population.best)
        request.begin(partial(local.compile, population.best))
        with ThreadPoolExecutor(request.workers) as workers:
            try:
                _evolve(request, initial, population, local, workers)
            finally:
                local.stop()
                workers.shutdown(cancel_futures=True)
    return plan_of(request.scenario.shop, problem, population.best.genes)


def local_search_for(request: Request, problem: Problem, first: Individual) -> LocalSearch:
    """Tabu search where it supports every feature, and simulated annealing elsewhere."""
    features = request.scenario.features - SIMULATION_ONLY
    if TabuSearch.supports(problem, features, first):
        return TabuSearch(problem, request.good_enough)
    return Annealing(problem, features, first, request.good_enough)


def _evolve(
    request: Request,
    initial: InitialSolutions,
    population: Population,
    local: LocalSearch,
    workers: ThreadPoolExecutor,
) -> None:
    """Offspring join in the order in which they were made; one that time cuts short is dropped.

    So the result after so many iterations depends neither on the workers nor on the time limit.
    """
    pending: deque[Pending] = deque()
    begun, last = 0, request.iterations or np.iinfo(np.int64).max
    while not request.spent:
        while begun < last:
            growing = local.runs_grow(begun)
            if len(pending) >= (GROWING_RUNS_AT_ONCE if growing else population.size):
                break
            random = np.random.default_rng([request.seed, begun])
            operator = _choose_operator(initial, population, growing, random)
            length = min(local.run_length(begun), last - begun)
            begun += length
            task = workers.submit(_improve, initial.problem, local, operator, length, random)
            pending.append(Pending(task, begun))
        if wait([pending[0].individual], POLL_SECONDS).done:
            done = pending.popleft()
            population.add(done.individual.result())
            request.record(done.iteration, population.best.value, population.mean)
        else:
            request.show("searching")


def _choose_operator(
    initial: InitialSolutions, population: Population, growing: bool, random: Generator
) -> Operator:
    """While each run is longer than all before it, only the best plan is worth building on."""
    if population.needs_construction():
        return partial(construct, initial)
    if growing or len(population.members) < 2:
        return partial(mutate, initial.problem, population.best)
    first, second = sorted(random.choice(len(population.members), 2, replace=False))
    return partial(cross, initial.problem, population.members[first], population.members[second])


def _improve(
    problem: Problem, local: LocalSearch, operator: Operator, iterations: int, random: Generator
) -> Individual:
    offspring = operator(random)
    return evaluate(problem, offspring._replace(genes=local.improve(offspring, iterations, random)))

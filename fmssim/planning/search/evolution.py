"""The memetic loop: make an offspring, improve it on a worker, and add it to the population."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial
from typing import NamedTuple

import numpy as np

from fmssim.model.plan import Plan
from fmssim.model.scenario.features import SIMULATION_ONLY, Features
from fmssim.model.scenario.shop import Shop
from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.initial_solutions import InitialSolutions, initial_solutions
from fmssim.planning.decoding.decoder import DECODED
from fmssim.planning.decoding.genes_to_plan import plan_of
from fmssim.planning.decoding.problem import Problem
from fmssim.planning.parameters import MIN_SEGMENTED_SHOP, OPERATORS_EVEN_LOSS
from fmssim.planning.proof.run import Proof, is_provable
from fmssim.planning.request import NO_TARGET, Request
from fmssim.planning.search.annealing.run import Annealing
from fmssim.planning.search.blocking.run import InsertionSearch
from fmssim.planning.search.descent import DescentFirst
from fmssim.planning.search.graph_genetic.run import GeneticSearch
from fmssim.planning.search.guided import GuidedByRelaxation
from fmssim.planning.search.individual import Individual
from fmssim.planning.search.on_sequences import sequence_strategy
from fmssim.planning.search.operators.run import OperatorSearch
from fmssim.planning.search.population import Population
from fmssim.planning.search.relaxation import RELAXED, relaxed_genes, relaxed_problem
from fmssim.planning.search.strategy import Job, SinglePopulation, Strategy, first_population
from fmssim.planning.search.tabu.lateness import LatenessSearch
from fmssim.planning.search.tabu.run import TabuSearch
from fmssim.planning.search.with_places import (
    GuidedByInsertion,
    InsertionGuidedByRelaxation,
    skip_rules_if_large,
    suits_insertion,
)

SUPPORTED = DECODED | SIMULATION_ONLY
POLL_SECONDS = 0.02
GraphSearch = type[TabuSearch] | type[GeneticSearch]
GRAPH_SEARCHES: tuple[GraphSearch, ...] = (TabuSearch, LatenessSearch, GeneticSearch)


class Pending(NamedTuple):
    """A job that was given to a worker, and the count of iterations that it completes."""

    job: Job
    result: Future[Individual]
    iteration: int


def search(request: Request) -> Plan:
    """Evolve from the best of the rules and the user's plan, until the budget is spent."""
    request.expect_parameters()
    request.check_supported("memetic", SUPPORTED, "remove it from the scenario")
    initial = initial_solutions(request)
    population = first_population(initial)
    _record(request, 0, population)
    if not request.spent:
        strategy = strategy_for(request, initial, population)
        for local, sample in strategy.local_searches:
            if not request.interrupted:
                request.begin(partial(local.compile, sample))
        with ThreadPoolExecutor(request.workers) as workers:
            try:
                _evolve(request, strategy, workers)
            finally:
                for local, _ in strategy.local_searches:
                    local.stop()
                workers.shutdown(cancel_futures=True)
    return plan_of(request.scenario.shop, initial.problem, population.best.genes)


def strategy_for(request: Request, initial: InitialSolutions, population: Population) -> Strategy:
    """A search on the graph if it supports all features; else annealing, guided by one if any."""
    shop, problem = request.scenario.shop, initial.problem
    features = shop.features - SIMULATION_ONLY
    # At the bound of any other objective, the search goes on to shorten the makespan.
    target = request.good_enough if shop.objective == "makespan" else request.target
    if on_graph := _graph_search(problem, features, population.best):
        local = on_graph(problem, population.best, request.good_enough)
        is_large_replan = initial.is_replan and len(problem.operations) >= MIN_SEGMENTED_SHOP
        if is_large_replan and isinstance(local, TabuSearch):
            return DescentFirst(initial, population, local, local.in_segments())
        return SinglePopulation(initial, population, local)
    if OperatorSearch.supports(problem, features, population.best):
        real = SinglePopulation(initial, population, OperatorSearch(problem, target))
        relaxed = _on_relaxed_shop(shop, real, features)
        return GuidedByRelaxation(shop, real, relaxed, OPERATORS_EVEN_LOSS) if relaxed else real
    if suits_insertion(shop, features) and InsertionSearch.supports(features):
        skip_rules_if_large(population)
        insertion = InsertionSearch(problem, target)
        real = SinglePopulation(initial, population, insertion)
        relaxed = _on_relaxed_shop(shop, real, features) if insertion.room else None
        return InsertionGuidedByRelaxation(shop, real, relaxed) if relaxed else real
    real = SinglePopulation(
        initial, population, Annealing(problem, features, population.best, target, request.workers)
    )
    if on_sequences := sequence_strategy(shop, real, target):
        return on_sequences
    if suits_insertion(shop, features):
        return GuidedByInsertion(shop, real)
    relaxed = _on_relaxed_shop(shop, real, features)
    return GuidedByRelaxation(shop, real, relaxed) if relaxed else real


def _on_relaxed_shop(
    shop: Shop, real: SinglePopulation, features: Features
) -> SinglePopulation | None:
    problem = real.initial.problem
    if _graph_search(problem, features - RELAXED, real.population.best):
        simpler = relaxed_problem(shop, problem)
        start = real.initial.start if real.initial.is_replan else None
        start = start and relaxed_genes(shop, problem, simpler, start)
        relaxed = InitialSolutions(simpler, no_allocation(simpler), start, real.initial.is_replan)
        first = first_population(relaxed)
        if on_graph := _graph_search(simpler, features - RELAXED, first.best):
            return SinglePopulation(relaxed, first, on_graph(simpler, first.best, NO_TARGET))
    return None


def _graph_search(problem: Problem, features: Features, first: Individual) -> GraphSearch | None:
    return next((own for own in GRAPH_SEARCHES if own.supports(problem, features, first)), None)


def _record(request: Request, iteration: int, population: Population) -> None:
    request.record(iteration, population.best.value, population.mean, population.best.makespan)


def _evolve(request: Request, strategy: Strategy, workers: ThreadPoolExecutor) -> None:
    """Jobs join in the order in which they were made; one that time cuts short is dropped.

    So the result after so many iterations depends neither on the workers nor on the time limit.
    """
    pending: deque[Pending] = deque()
    shop = request.scenario.shop
    proof = Proof(shop, request.usable) if is_provable(shop, request.usable) else None
    begun, last = 0, request.iterations or np.iinfo(np.int64).max
    while not request.spent:
        while begun < last and len(pending) < strategy.jobs_at_once:
            job = strategy.next_job(last - begun, np.random.default_rng([request.seed, begun]))
            begun += job.iterations
            pending.append(Pending(job, workers.submit(job.run), begun))
        if wait([pending[0].result], POLL_SECONDS).done:
            job, result, iteration = pending.popleft()
            job.join(result.result())
            _record(request, iteration, strategy.population)
            if proof:
                proof.advance(request)
        else:
            request.show("searching")

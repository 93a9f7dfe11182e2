"""What the memetic loop runs, and the plain case: one population with one local search."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

from numpy.random import Generator, default_rng

from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.parameters import START_RUNS
from fmssim.planning.search.individual import Individual, Offspring, SearchParameters, evaluate
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.offspring import construct, cross, mutate
from fmssim.planning.search.population import Population

Operator = Callable[[Generator], Offspring]


class Job(NamedTuple):
    """A worker calls `run`, and the main thread passes the result to `join`."""

    iterations: int
    run: Callable[[], Individual]
    join: Callable[[Individual], None]


class Strategy(Protocol):
    """A source of jobs. `population` holds plans of the real shop."""

    population: Population

    @property
    def jobs_at_once(self) -> int:
        """How many jobs may be under way, the next one included."""

    @property
    def local_searches(self) -> list[tuple[LocalSearch, Individual]]:
        """Each with a plan that it can be compiled on."""

    def next_job(self, max_iterations: int, random: Generator) -> Job:
        """It may depend only on the jobs that have joined, so that a search repeats."""


def first_population(initial: InitialSolutions) -> Population:
    """A population of the best among the rules' plans and the user's."""
    starts = [Offspring(genes, SearchParameters()) for genes in initial.first_plans()]
    if initial.is_replan and initial.start:  # it must also beat the rules that it would replace
        starts.append(construct(initial, default_rng(0)))
    individuals = (evaluate(initial.problem, start) for start in starts)
    population = Population(min(individuals, key=lambda individual: individual.rank))
    if population.best.genes is initial.start:
        if initial.builds_on_start or initial.is_replan:
            population.skip_construction()
        else:
            population.postpone_construction(START_RUNS)
    return population


class SinglePopulation:
    def __init__(
        self, initial: InitialSolutions, population: Population, local: LocalSearch
    ) -> None:
        self.initial, self.population, self.local = initial, population, local
        self.iterations = 0  # of all jobs so far

    @property
    def jobs_at_once(self) -> int:
        return self.local.runs_at_once(self.iterations) or self.population.size

    @property
    def local_searches(self) -> list[tuple[LocalSearch, Individual]]:
        return [(self.local, self.population.best)]

    def next_job(self, max_iterations: int, random: Generator, temperature_scale: float = 1) -> Job:
        """`temperature_scale` applies to a run that builds on the best plan."""
        population, problem = self.population, self.initial.problem
        operator: Operator
        if population.needs_construction():
            operator = partial(construct, self.initial)
        elif self.local.runs_grow(self.iterations) or len(population.members) < 2:
            # While each run is longer than all before it, only the best plan is worth building on.
            operator = partial(
                mutate, problem, population.best, temperature_scale=temperature_scale
            )
        else:
            pair = sorted(random.choice(len(population.members), 2, replace=False))
            operator = partial(cross, problem, *(population.members[index] for index in pair))
        iterations = min(self.local.run_length(self.iterations), max_iterations)
        self.iterations += iterations
        return Job(iterations, partial(self.improve, operator, iterations, random), population.add)

    def improve(self, operator: Operator, iterations: int, random: Generator) -> Individual:
        offspring = operator(random)
        genes = self.local.improve(offspring, iterations, random)
        return evaluate(self.initial.problem, offspring._replace(genes=genes))

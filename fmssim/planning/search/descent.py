"""A quick local search improves the best plan until it stagnates. Then the population evolves."""

from functools import partial

from numpy.random import Generator

from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.parameters import DESCENT_STAGNATION, GROWING_RUNS_AT_ONCE
from fmssim.planning.search.individual import Individual
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.offspring import mutate
from fmssim.planning.search.population import Population
from fmssim.planning.search.strategy import Job, SinglePopulation


class DescentFirst(SinglePopulation):
    """`quick` must use the kernels and the limits of `local`."""

    def __init__(
        self,
        initial: InitialSolutions,
        population: Population,
        local: LocalSearch,
        quick: LocalSearch,
    ) -> None:
        super().__init__(initial, population, local)
        self._descent = SinglePopulation(initial, population, quick)
        self._stagnation = 0

    @property
    def is_descending(self) -> bool:
        return self._stagnation < DESCENT_STAGNATION

    @property
    def jobs_at_once(self) -> int:
        return GROWING_RUNS_AT_ONCE if self.is_descending else super().jobs_at_once

    def next_job(self, max_iterations: int, random: Generator, temperature_scale: float = 1) -> Job:
        if not self.is_descending:
            return super().next_job(max_iterations, random, temperature_scale)
        operator = partial(mutate, self.initial.problem, self.population.best)
        return Job(1, partial(self._descent.improve, operator, 1, random), self._join)

    def _join(self, new: Individual) -> None:
        if self.is_descending:
            self._stagnation = 0 if new.value < self.population.best.value else self._stagnation + 1
        self.population.add(new)

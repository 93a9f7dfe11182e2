"""Two populations: one for the relaxed shop, and one for the real shop that it supplies.

The searches on the graph are much stronger than the annealing, but their plans lose something in
the real shop. The smaller that loss, the more iterations they get and the cooler the annealing.
"""

from functools import cached_property, partial

from numpy.random import Generator

from fmssim.model.scenario.features import Feature
from fmssim.model.scenario.shop import Shop
from fmssim.planning.decoding.decoder import try_genes
from fmssim.planning.decoding.genes import Genes
from fmssim.planning.decoding.problem import Problem
from fmssim.planning.parameters import (
    EVEN_LOSS,
    FULL_TEMPERATURE_LOSS,
    GROWING_RUNS_AT_ONCE,
    LOSS_EXPONENT,
    MAX_PENALIZED_RESTARTS,
    MIN_REPAIRED_LOSS,
    RELAXED_RESTART_PENALTY,
    REPAIR_ITERATIONS,
    REPAIR_TEMPERATURE,
    SETUP_SAVINGS,
)
from fmssim.planning.search.individual import Individual, Offspring, SearchParameters, evaluate
from fmssim.planning.search.local_search import LocalSearch
from fmssim.planning.search.relaxation import real_genes, relaxed_with_breaks, setup_share
from fmssim.planning.search.strategy import Job, SinglePopulation


class GuidedByRelaxation:
    def __init__(
        self,
        shop: Shop,
        real: SinglePopulation,
        relaxed: SinglePopulation,
        even_loss: float = EVEN_LOSS,
    ) -> None:
        """At the `even_loss`, both shops get equally many iterations."""
        self._shop, self._real, self._relaxed = shop, real, relaxed
        self.population, self._even_loss = real.population, even_loss
        # Only the annealing can save a setup, so it can gain even where there is no loss.
        self._min_loss = SETUP_SAVINGS * setup_share(shop)
        self._to_repair: Individual | None = None
        self._repair_iterations = self._annealing_runs = 0
        self._is_loss_known, self._best_relaxed = False, real.population.best

    @property
    def local_searches(self) -> list[tuple[LocalSearch, Individual]]:
        return self._relaxed.local_searches + self._real.local_searches

    @property
    def jobs_at_once(self) -> int:
        if not self._is_loss_known:
            return GROWING_RUNS_AT_ONCE
        if self._relaxation_is_next():
            return self._relaxed.jobs_at_once
        is_cool = self._loss() < FULL_TEMPERATURE_LOSS  # so each run builds on those before it
        if is_cool and self._real.local.runs_grow(self._real.iterations):
            return min(self._real.jobs_at_once, GROWING_RUNS_AT_ONCE)
        return self._real.jobs_at_once

    def next_job(self, max_iterations: int, random: Generator) -> Job:
        if not self._relaxation_is_next():
            self._annealing_runs += self._is_loss_known
            scale = min(max(self._loss() / FULL_TEMPERATURE_LOSS, REPAIR_TEMPERATURE), 1)
            return self._real.next_job(max_iterations, random, scale)
        if self._to_repair:
            plan = Offspring(self._to_repair.genes, SearchParameters(), REPAIR_TEMPERATURE)
            self._to_repair, iterations = None, min(REPAIR_ITERATIONS, max_iterations)
            self._repair_iterations += iterations
            run = partial(self._real.improve, lambda _: plan, iterations, random)
            return Job(iterations, run, self.population.offer)
        return self._relaxed.next_job(max_iterations, random)._replace(join=self._join_relaxed)

    def _loss(self) -> float:
        """How far the best real plan is from the best relaxed one, to either side."""
        loss = self._share(self.population.best, self._best_relaxed)
        return max(abs(loss), self._min_loss)

    def _share(self, real: Individual, relaxed: Individual) -> float:
        """The difference in value, as a share of the objective's scale."""
        objective, weight = self._shop.objective, float(self._shop.weight.sum())
        scale = weight * relaxed.makespan / 2  # about the sum of all completion times
        if objective in ("makespan", "max-lateness", "late-parts"):
            scale = weight if objective == "late-parts" else relaxed.makespan
        return (real.value - relaxed.value) / max(scale, 1)

    def _relaxation_is_next(self) -> bool:
        if not self._is_loss_known:
            return self._real.iterations > 0  # a search of one iteration anneals the real shop
        if self._annealing_runs % GROWING_RUNS_AT_ONCE:
            return False  # these runs start together, so that they also end together
        real, relaxed = self._real, self._relaxed
        spent = relaxed.iterations + self._repair_iterations
        odds = (self._loss() / self._even_loss) ** LOSS_EXPONENT
        odds *= RELAXED_RESTART_PENALTY ** min(relaxed.population.restarts, MAX_PENALIZED_RESTARTS)
        ahead = real.iterations + real.local.run_length(real.iterations)
        return bool(spent * odds <= ahead)

    def _join_relaxed(self, relaxed: Individual) -> None:
        self._relaxed.population.add(relaxed)
        self._is_loss_known = True
        self._best_relaxed = self._with_breaks(self._relaxed.population.best)
        problem = self._real.initial.problem
        genes = self._real_genes(relaxed)
        if try_genes(problem, genes) is None:
            return
        real, relaxed = (
            evaluate(problem, Offspring(genes, SearchParameters())),
            self._with_breaks(relaxed),
        )
        self.population.offer(real)
        could_win = relaxed.value < self.population.best.value
        is_best_waiting = self._to_repair is None or real.rank < self._to_repair.rank
        if could_win and is_best_waiting and self._share(real, relaxed) > MIN_REPAIRED_LOSS:
            self._to_repair = real

    @cached_property
    def _relaxed_with_breaks(self) -> Problem:
        return relaxed_with_breaks(self._shop, self._real.initial.problem)

    def _with_breaks(self, relaxed: Individual) -> Individual:
        """Breaks that all machines share delay a relaxed plan too, so they are no loss."""
        if Feature.BREAKS not in self._shop.features:
            return relaxed
        return evaluate(self._relaxed_with_breaks, Offspring(relaxed.genes, relaxed.parameters))

    def _real_genes(self, relaxed: Individual) -> Genes:
        real, simpler = self._real.initial.problem, self._relaxed.initial.problem
        return real_genes(self._shop, real, simpler, relaxed)

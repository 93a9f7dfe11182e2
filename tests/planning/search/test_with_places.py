"""Which shops get the annealing by insertion, and the plans that it gives them."""

import random

import numpy as np
import pytest

import fmssim
from fmssim.model.scenario.features import (
    FLOOR_FEATURES,
    SIMULATION_ONLY,
    TOOLING_FEATURES,
    Feature,
)
from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.decoding.decoder import try_genes
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.request import NO_TARGET
from fmssim.planning.search import with_places
from fmssim.planning.search.annealing.run import Annealing
from fmssim.planning.search.blocking.run import SUPPORTED, InsertionSearch
from fmssim.planning.search.individual import Offspring, SearchParameters
from fmssim.planning.search.relaxation import RELAXED
from fmssim.planning.search.strategy import SinglePopulation, first_population
from fmssim.planning.search.tabu.run import TabuSearch
from fmssim.planning.search.with_places import GuidedByInsertion, suits_insertion
from tests.benchmarks.floor_shops import routing_rows
from tests.builders import scenario_of
from tests.random_cases import random_floor_scenario

SHOP = scenario_of(list(routing_rows(random.Random(1), 7, 4, 1))).changed(
    {"buffers.places": 0, "buffers.store": False}
)
KINDS = [
    ({}, {InsertionSearch}),
    ({"buffers.places": 1}, {InsertionSearch, TabuSearch}),
    ({"travel": 3, "part_agvs": 1}, {InsertionSearch, Annealing}),
]


@pytest.mark.parametrize(
    ("changes", "expected"),
    [*KINDS, ({"travel": 3, "buffers.store": True}, {TabuSearch, Annealing})],
)
def test_a_shop_gets_its_searches_by_its_features(monkeypatch, changes, expected):
    compiled = set()
    for search in (InsertionSearch, TabuSearch, Annealing):
        monkeypatch.setattr(search, "compile", lambda self, _: compiled.add(type(self)))
        monkeypatch.setattr(search, "improve", lambda self, offspring, *_: offspring.genes)
    fmssim.solve(SHOP.changed(changes), iterations=1, workers=1)
    assert compiled == expected


@pytest.mark.parametrize("changes", [changes for changes, _ in KINDS])
def test_a_seed_and_a_count_give_one_plan_that_runs_as_planned(changes):
    scenario = SHOP.changed(changes)
    one, other = (fmssim.solve(scenario, iterations=6, workers=workers) for workers in (1, 2))
    assert (one.assignments, one.search.value) == (other.assignments, other.search.value)
    schedule = fmssim.simulate(scenario, one)
    assert not fmssim.verify(scenario, schedule)
    assert (
        schedule.makespan == one.search.value < fmssim.solve(scenario, solver="rule").search.value
    )


def test_only_pallets_and_fixtures_can_deadlock_a_relaxed_plan_in_the_real_shop(monkeypatch):
    rng, features = random.Random(1), (SUPPORTED | RELAXED | FLOOR_FEATURES) - TOOLING_FEATURES
    dispatched, seen = [], set()
    dispatch = with_places.dispatch
    monkeypatch.setattr(with_places, "dispatch", lambda *a: dispatched.append(a) or dispatch(*a))
    for number in range(80):
        shop = random_floor_scenario(rng, features - {Feature.STORE}).shop
        if not suits_insertion(shop, shop.features - SIMULATION_ONLY):
            continue
        problem = problem_of(shop, np.ones(len(shop.option_time), dtype=bool))
        initial = InitialSolutions(problem, no_allocation(problem), None)
        unused = InsertionSearch(problem, NO_TARGET)
        guided = GuidedByInsertion(
            shop, SinglePopulation(initial, first_population(initial), unused)
        )
        relaxed, before = guided._relaxed, len(dispatched)
        relaxed.local.limits.effort = 500
        start = Offspring(relaxed.population.best.genes, SearchParameters())
        plan = relaxed.improve(lambda _, start=start: start, 1, np.random.default_rng(number))
        assert try_genes(problem, guided._real_genes(plan))
        if not len(shop.part_needs.resource):
            assert len(dispatched) == before
            seen |= shop.features
    assert dispatched
    assert {Feature.OPERATORS, Feature.PART_AGV_LIMIT, Feature.BREAKS} <= seen

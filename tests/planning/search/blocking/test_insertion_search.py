"""The annealing by insertion, held to the decoder."""

import random
from collections import Counter

import numpy as np
import pytest

from fmssim.planning.decoding.decoder import rank_of, try_genes
from fmssim.planning.decoding.genes import new_genes, with_trips
from fmssim.planning.decoding.layout import problem_of
from fmssim.planning.decoding.problem import OperationRow
from fmssim.planning.request import NO_TARGET
from fmssim.planning.search.blocking.run import SUPPORTED, InsertionSearch
from fmssim.planning.search.individual import Offspring, SearchParameters
from tests.builders import scenario_of
from tests.random_cases import random_floor_scenario

CROSSING = "p1 1 m1 - 3; p1 2 m2 - 3; p2 1 m2 - 3; p2 2 m1 - 3; p3 1 m3 - 1"


def searched(scenario, effort):
    """A search with this effort, and a plan that makes one part after the other."""
    problem = problem_of(scenario.shop, np.ones(len(scenario.shop.option_time), dtype=bool))
    search = InsertionSearch(problem, NO_TARGET)
    search.limits.effort = effort
    return search, listed(problem, np.arange(len(problem.operations)))


def listed(problem, operations):
    """Genes with the operations in this order, each on its quickest option."""
    option = problem.operations[OperationRow.first_option].astype(np.int64)
    steps = with_trips(problem, problem.operations[OperationRow.step][operations])
    return Offspring(new_genes(problem, steps, option, 0 * option), SearchParameters())


def random_shops(count):
    rng = random.Random(1)
    while count:
        scenario = random_floor_scenario(rng, SUPPORTED)
        if scenario.shop.places and scenario.shop.features <= SUPPORTED:
            count -= 1
            yield scenario


def test_its_values_are_the_decoders_on_random_shops():
    seen = Counter()
    for number, scenario in enumerate(random_shops(150)):
        search, start = searched(scenario, 3000)
        run = search.anneal(start, 1, np.random.default_rng(number))
        genes = search.coding.decode(run.best_order, run.best_mode)
        decoded = rank_of(search.coding.problem, genes)
        own = run.settings.best_value, run.settings.best_makespan
        has_choice = max(scenario.shop.places.capacity.values()) > 1
        # Of several free places, the decoder may find a better one.
        assert decoded <= own if has_choice else decoded == own
        seen.update(scenario.shop.features)
        seen.update(choices=has_choice, equal_choices=has_choice and decoded == own)
        seen.update(
            part_moves=run.settings.part_moves > 1, relocations=run.settings.relocations > 0
        )
        seen.update(gains=decoded < rank_of(search.coding.problem, start.genes))
    assert all(seen[feature] for feature in SUPPORTED)
    assert seen["equal_choices"] > 0.9 * seen["choices"] > 30
    assert seen["part_moves"] > 140 and seen["relocations"] > 30 and seen["gains"] > 75


def test_any_order_is_mended_into_one_that_does_not_deadlock():
    deadlocks = 0
    for number, scenario in enumerate(random_shops(60)):
        search, _ = searched(scenario, 1)
        problem, stream = search.coding.problem, np.random.default_rng(number)
        order = np.argsort(np.argsort(stream.permutation(scenario.shop.part_of), kind="stable"))
        start = listed(problem, order)
        deadlocks += len(search.coding.encode(start.genes)[2]) > 0
        assert try_genes(problem, search.improve(start, 0, stream))
    assert deadlocks > 20


@pytest.mark.parametrize(
    ("settings", "makespan"),
    [
        ({"buffers.places": 0}, 12),
        ({"buffers.places": 1}, 6),
        ({"buffers.places": 0, "machines.m2.places": "unlimited"}, 6),
        ({"buffers.places": 0, "travel": 1}, 16),
    ],
)
def test_two_parts_cross_only_where_one_finds_room(settings, makespan):
    scenario = scenario_of(CROSSING).changed({"buffers.store": False, **settings})
    search, _ = searched(scenario, 2000)
    for order in ([0, 1, 2, 3, 4], [0, 2, 1, 3, 4]):
        genes = search.improve(listed(search.coding.problem, order), 1, np.random.default_rng(1))
        assert rank_of(search.coding.problem, genes) == (makespan, makespan)


def test_a_stopped_run_returns_at_once_with_its_start():
    search, start = searched(next(random_shops(1)), 10**12)
    problem = search.coding.problem
    search.stop()
    genes = search.improve(start, 1, np.random.default_rng(1))
    assert rank_of(problem, genes) == rank_of(problem, start.genes)

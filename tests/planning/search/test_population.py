import numpy as np

from fmssim.formats import generate
from fmssim.planning.construction.allocation import no_allocation
from fmssim.planning.construction.initial_solutions import InitialSolutions
from fmssim.planning.parameters import STAGNATION
from fmssim.planning.search.individual import Individual, Offspring, SearchParameters, evaluate
from fmssim.planning.search.offspring import construct, one_point_crossover, relink_path
from fmssim.planning.search.population import Population
from tests.planning.starts import start_of


def member(value, region):
    return Individual(
        None, SearchParameters(), value, value, 0, 0, np.zeros(60), np.full(60, region)
    )


def test_a_good_start_is_improved_before_any_plan_is_constructed():
    population = Population(member(10, 0))
    population.postpone_construction(2)
    asked = [population.needs_construction() for _ in range(3 + population.size)]
    assert asked == [False, False, *[True] * population.size, False]


def filled():
    population = Population(member(10, 0))
    for region in (1, 2, 3):
        population.add(member(10 + region, region))
    return population


def values(population):
    return [individual.value for individual in population.members]


def test_a_new_member_replaces_a_similar_one_or_else_the_worst():
    population = filled()
    population.add(member(9, 1))
    assert values(population) == [9, 10, 12, 13]
    population.add(member(11, 0))
    assert values(population) == [9, 10, 12, 13]
    population.add(member(11, 7))
    assert values(population) == [9, 10, 11, 12]


def test_after_a_restart_the_best_stays_out_until_the_larger_population_stagnates_too():
    population = filled()
    while population.size == 4:
        population.add(member(20, 9))
    assert (population.size, population.members, population.best.value) == (8, [], 10)
    for region in range(STAGNATION * 8 + 2):
        assert 10 not in values(population)
        population.add(member(20, region + 10))
    assert values(population)[0] == 10


def test_an_offspring_lies_between_its_parents():
    problem, _ = start_of(generate("p(8)o(4)m(3)l(4)"))
    initial, random = (
        InitialSolutions(problem, no_allocation(problem), None),
        np.random.default_rng(1),
    )
    first, second = (evaluate(problem, construct(initial, random)) for _ in range(2))
    assert first.distance(second) > 0

    def individual(genes):
        return evaluate(problem, Offspring(genes, first.parameters))

    for share, count, parent in ((0.0, 32, first), (1.0, 0, second)):
        assert (
            individual(relink_path(problem, first, second, np.full(32, share), random)).distance(
                parent
            )
            == 0
        )
        assert individual(one_point_crossover(problem, first, second, count)).distance(parent) == 0
    half = relink_path(problem, first, second, np.full(32, 0.5), random)
    assert ((half.option == first.genes.option) | (half.option == second.genes.option)).all()
    assert individual(half).distance(first) > 0

import numpy as np

from fmssim.formats import generate
from fmssim.planning.construction.initial_solutions import Seeds
from fmssim.planning.search.breeding import blend, founder, splice
from fmssim.planning.search.individual import Child, Individual, Traits, assess
from fmssim.planning.search.population import PATIENCE, Population
from tests.planning.search.starts import start_of


def member(value, valley):
    return Individual(None, Traits(1, 1), value, value, 0, 0, np.zeros(60), np.full(60, valley))


def filled():
    population = Population(member(10, 0))
    for valley in (1, 2, 3):
        population.add(member(10 + valley, valley))
    return population


def values(population):
    return [individual.value for individual in population.members]


def test_a_better_twin_replaces_its_twin_and_a_stranger_the_worst():
    population = filled()
    population.add(member(9, 1))
    assert values(population) == [9, 10, 12, 13]
    population.add(member(11, 0))
    assert values(population) == [9, 10, 12, 13]
    population.add(member(11, 7))
    assert values(population) == [9, 10, 11, 12]


def test_after_a_stall_the_best_waits_aside_until_a_larger_population_stalls_too():
    population = filled()
    while population.size == 4:
        population.add(member(20, 9))
    assert (population.size, population.members, population.best.value) == (8, [], 10)
    for valley in range(PATIENCE * 8 + 2):
        assert 10 not in values(population)
        population.add(member(20, valley + 10))
    assert values(population)[0] == 10


def test_a_cross_lies_between_its_parents():
    problem, _ = start_of(generate("p(8)o(4)m(3)l(4)"))
    seeds, random = (
        Seeds(problem, np.ones(len(problem.options), bool), None),
        np.random.default_rng(1),
    )
    mother, father = (assess(problem, founder(seeds, random)) for _ in range(2))
    assert mother.distance(father) > 0

    def grown(genes):
        return assess(problem, Child(genes, mother.traits))

    for share, count, parent in ((0.0, 32, mother), (1.0, 0, father)):
        assert (
            grown(blend(problem, mother, father, np.full(32, share), random)).distance(parent) == 0
        )
        assert grown(splice(problem, mother, father, count)).distance(parent) == 0
    half = blend(problem, mother, father, np.full(32, 0.5), random)
    assert ((half.option == mother.genes.option) | (half.option == father.genes.option)).all()
    assert grown(half).distance(mother) > 0

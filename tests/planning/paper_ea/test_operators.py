"""Each kernel against a plain Python version that draws the same random numbers."""

import numpy as np
import pytest
from hypothesis import given, settings

from fmssim.planning.decoding.calendar import calendar_of
from fmssim.planning.feasibility import usable_options
from fmssim.planning.jit.randomness import below, generator, uniform
from fmssim.planning.paper_ea.chromosomes import encoding_of
from fmssim.planning.paper_ea.fitness import evaluate
from fmssim.planning.paper_ea.operators import cross, draw_chromosomes, mutate, repair, select
from tests.brute_force import objective_of
from tests.brute_force_floor import work_end
from tests.builders import paper_example
from tests.strategies import scenarios

# The generator wraps around on purpose, which NumPy reports when it runs as plain Python.
pytestmark = pytest.mark.filterwarnings("ignore:overflow encountered")


def drawn(scenario, count=40):
    encoding = encoding_of(scenario.shop, usable_options(scenario.shop))
    return encoding, *draw_chromosomes(encoding, count, generator(1))


def options_of(encoding, operation):
    return list(range(*encoding.option_start[operation : operation + 2]))


def plain_chromosome(encoding, state):
    ready, genes, order = encoding.part_start[:-1].tolist(), {}, []
    while ready:
        index = below(state, len(ready))
        operation = ready[index]
        options = options_of(encoding, operation)
        genes[operation] = options[below(state, len(options))]
        order.append(operation)
        ready[index] += 1
        if ready[index] in encoding.part_start:
            ready[index] = ready[-1]
            ready.pop()
    return [genes[i] for i in sorted(genes)], order


def plain_children(mother, father, rate, state):
    if uniform(state) >= rate:
        return [mother, father]
    cuts = [1 + below(state, len(mother) - 1)]
    cuts.append(1 + below(state, len(mother) - 1) if below(state, 2) else len(mother))
    a, b = sorted(cuts)
    return [mother[:a] + father[a:b] + mother[b:], father[:a] + mother[a:b] + father[b:]]


def plain_mutant(encoding, genes, rate, state):
    if uniform(state) >= rate:
        return genes
    i = below(state, len(genes))
    options = options_of(encoding, i)
    others = [k for k in options if k > genes[i]] + [k for k in options if k < genes[i]]
    return [*genes[:i], others[below(state, len(others))], *genes[i + 1 :]]


def obeys(encoding, genes):
    """Whether a dict of operations and their options keeps to the policy."""
    part_machines = {(encoding.part_of[i], encoding.machine[k]) for i, k in genes.items()}
    mounts = {(encoding.tool[k], encoding.machine[k]) for k in genes.values()}
    if encoding.parts_stay and len(part_machines) > len(dict(part_machines)):
        return False
    if not encoding.tools_stay:
        return True
    return all(sum(t == tool for t, _ in mounts) <= n for tool, n in enumerate(encoding.copies))


def plain_repaired(encoding, genes, first_gene, state):
    kept = {}
    for i in [*range(first_gene, len(genes)), *range(first_gene)]:
        allowed = [k for k in options_of(encoding, i) if obeys(encoding, kept | {i: k})]
        if genes[i] in allowed:
            kept[i] = genes[i]
        else:
            kept[i] = [k for n, k in enumerate(allowed) if below(state, n + 1) == 0][-1]
    return [kept[i] for i in sorted(kept)]


def plain_fitness(shop, options, order):
    free = {("part", p): int(release) for p, release in enumerate(shop.release)}
    for i in order:
        machine, tool = shop.option_machine[options[i]], shop.option_kit[options[i]]
        held = [("part", shop.part_of[i]), ("machine", machine), *[("tool", tool)] * int(tool >= 0)]
        ready = max(free.get(resource, 0) for resource in held)
        end = work_end(shop.windows[machine], ready, shop.option_time[options[i]])
        free |= dict.fromkeys(held, end)
    ends = [free["part", p] for p in range(len(shop.parts))]
    return objective_of(shop, ends), max(ends)


def test_initial_population_matches_the_plain_version():
    encoding, genes, orders = drawn(paper_example())
    state = generator(1)
    expected = [plain_chromosome(encoding, state) for _ in genes]
    assert list(zip(genes.tolist(), orders.tolist(), strict=True)) == expected


def test_selection_matches_the_plain_version():
    fitness, state = np.array([5, 3, 9, 3, 7, 1, 8, 6]), generator(2)
    entrants = [[below(state, len(fitness)) for _ in range(3)] for _ in fitness]
    winners = [min(group, key=fitness.__getitem__) for group in entrants]
    assert select(fitness, 3, generator(2)).tolist() == winners


def test_crossover_matches_the_plain_version():
    _, genes, _ = drawn(paper_example(), 41)
    rows, state = genes.tolist(), generator(3)
    pairs = zip(rows[::2], rows[1::2], strict=False)
    expected = [child for pair in pairs for child in plain_children(*pair, 0.9, state)]
    cross(genes, 0.9, generator(3))
    assert genes.tolist() == [*expected, rows[-1]] != rows


def test_mutation_matches_the_plain_version():
    encoding, genes, _ = drawn(paper_example())
    rows, state = genes.tolist(), generator(4)
    mutate(encoding, genes, 0.5, generator(4))
    assert genes.tolist() == [plain_mutant(encoding, row, 0.5, state) for row in rows] != rows


@pytest.mark.parametrize("policy", ["part-movement", "tool-movement"])
def test_repair_matches_the_plain_version(policy):
    encoding, genes, _ = drawn(paper_example(policy=policy))
    rows, first_genes, state = genes.tolist(), np.arange(len(genes)) % 9, generator(5)
    expected = [
        plain_repaired(encoding, *row, state) for row in zip(rows, first_genes, strict=True)
    ]
    assert repair(encoding, genes, first_genes, generator(5)).all()
    assert genes.tolist() == expected != rows


@settings(max_examples=60)
@given(scenarios(("windows", "dates", "quantity", "objective")))
def test_fitness_matches_the_plain_version(scenario):
    shop = scenario.shop
    encoding, genes, orders = drawn(scenario, 5)
    options = np.flatnonzero(usable_options(shop))[genes]
    expected = [plain_fitness(shop, *row) for row in zip(options, orders, strict=True)]
    fitness, makespan = evaluate(encoding, calendar_of(shop), orders, genes, np.arange(5))
    assert list(zip(fitness, makespan, strict=True)) == expected

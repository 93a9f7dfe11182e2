"""Where children come from: randomized dispatch rules at first, then two parents."""

import numpy as np
from numpy.random import Generator

from fmssim.model.ticks import Floats
from fmssim.planning.construction.dispatch import BY_RANK, Rule, dispatch, work_left
from fmssim.planning.construction.homes import rehomed
from fmssim.planning.construction.initial_solutions import Seeds
from fmssim.planning.decoding.decoder import play
from fmssim.planning.decoding.plan_to_genes import with_trips
from fmssim.planning.decoding.problem import FLOW_TIME, NONE, OPERATION, TARDINESS, Problem
from fmssim.planning.decoding.rules import Genes
from fmssim.planning.search.individual import Child, Individual, Traits

# Selection favours the timid, who polish well and explore badly, so daring has a high floor.
DARING = (0.7, 2.0)
THRIFT = (0.05, 10.0)


def founder(seeds: Seeds, random: Generator) -> Child:
    """A plan by the rule that suits the objective, with some chance in each part's rank."""
    problem, operations = seeds.problem, seeds.problem.operations
    chance = random.uniform(0.7, 1.3, len(problem.resources))[operations.part]
    work = work_left(problem) * chance
    rank = {FLOW_TIME: work, TARDINESS: operations.due - work}.get(problem.rules.objective, -work)
    rule = Rule(BY_RANK, rank, seeds.allowed, random.uniform(0, 3))
    genes = dispatch(problem, rule)
    if problem.rules.tools_stay:
        genes = rehomed(problem, genes, rule, random)
    return Child(genes, Traits(random.choice([0.1, 0.5, 1.5, 3]), random.uniform(*DARING)))


def clone(problem: Problem, mother: Individual, random: Generator) -> Child:
    """A plan's copy or, under a static policy, often the same order of work with other homes."""
    genes = mother.genes
    if (problem.rules.parts_stay or problem.rules.tools_stay) and random.random() < 0.5:
        rule = Rule(BY_RANK, mother.start.astype(float), np.empty(0, bool), random.uniform(0, 3))
        genes = rehomed(problem, genes, rule, random)
    return Child(genes, _inherited(mother.traits, random))


def offspring(problem: Problem, mother: Individual, father: Individual, random: Generator) -> Child:
    """A plan between two others; a clone where that needs too many pallets or breaks the policy."""
    count, draw = len(problem.operations), random.random()
    if draw < 0.5:
        genes = blend(problem, mother, father, np.full(count, random.uniform(0.3, 0.7)), random)
    elif draw < 0.75:
        by_part = random.random(len(problem.resources))[problem.operations.part]
        genes = blend(problem, mother, father, by_part, random)
    else:
        genes = splice(problem, mother, father, int(random.integers(count + 1)))
    if play(problem, genes) is None:
        return clone(problem, mother, random)
    return Child(genes, _inherited(mother.traits, random))


def _inherited(traits: Traits, random: Generator) -> Traits:
    thrift, daring = np.array(traits) * random.lognormal(0, [0.5, 0.35])
    return Traits(np.clip(thrift, *THRIFT), np.clip(daring, *DARING))


def blend(
    problem: Problem, mother: Individual, father: Individual, share: Floats, random: Generator
) -> Genes:
    """Relink the path: each operation starts `share` of the way from its mother's to its father's.

    Every order that the parents agree on is kept. `share` is also the chance of his option.
    """
    start = (1 - share) * mother.start + share * father.start
    order = with_trips(problem, (4 * np.argsort(start, kind="stable") + OPERATION).tolist())
    option = np.where(random.random(len(share)) < share, father.genes.option, mother.genes.option)
    return Genes(order, option, np.full_like(mother.genes.holder, NONE))


def splice(problem: Problem, mother: Individual, father: Individual, count: int) -> Genes:
    """The mother's first `count` operations, then the rest as the father has them."""
    maternal = np.zeros(len(problem.operations), dtype=bool)
    maternal[np.argsort(mother.start, kind="stable")[:count]] = True
    first, rest = mother.genes.order, father.genes.order
    order = np.concatenate([first[maternal[first >> 2]], rest[~maternal[rest >> 2]]])
    option = np.where(maternal, mother.genes.option, father.genes.option)
    holder = np.where(np.repeat(maternal, 4), mother.genes.holder, NONE)
    return Genes(order, option, holder)

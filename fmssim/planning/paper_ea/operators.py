"""The first population, selection, crossover, mutation and repair, each over many chromosomes."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.decoding.problem import NONE
from fmssim.planning.jit.kernels import inner, kernel
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.paper_ea.genes import Genes, Problem


@kernel
def draw_chromosomes(problem: Problem, count: int, state: Generator) -> tuple[Genes, Genes]:
    """Genes and orders of entry: draw an operation whose predecessor is placed, and an option."""
    genes = np.empty((count, len(problem.part_of)), dtype=np.int32)
    orders = np.empty((count, len(problem.part_of)), dtype=np.int32)
    for row in range(count):
        ready = problem.part_start[:-1].copy()
        left = len(ready)
        for turn in range(len(problem.part_of)):
            drawn = below(state, left)
            operation = orders[row, turn] = ready[drawn]
            first, last = problem.option_start[operation], problem.option_start[operation + 1]
            genes[row, operation] = first + below(state, last - first)
            ready[drawn] += 1
            if ready[drawn] == problem.part_start[problem.part_of[operation] + 1]:
                left -= 1
                ready[drawn] = ready[left]
    return genes, orders


@kernel
def select(fitness: Ints, size: int, state: Generator) -> Ints:
    """As many parents as there are chromosomes, each the best of `size` drawn at random."""
    parents = np.empty(len(fitness), dtype=np.int64)
    for row in range(len(fitness)):
        parents[row] = below(state, len(fitness))
        for _ in range(size - 1):
            rival = below(state, len(fitness))
            if fitness[rival] < fitness[parents[row]]:
                parents[row] = rival
    return parents


@kernel
def cross(genes: Genes, rate: float, state: Generator) -> None:
    """Swap the options of neighbouring rows: after one cut or, as often, between two."""
    count, operations = genes.shape
    for row in range(0, count - 1, 2):
        if operations > 1 and uniform(state) < rate:
            cut = 1 + below(state, operations - 1)
            other = 1 + below(state, operations - 1) if below(state, 2) else operations
            for i in range(min(cut, other), max(cut, other)):
                genes[row, i], genes[row + 1, i] = genes[row + 1, i], genes[row, i]


@kernel
def mutate(problem: Problem, genes: Genes, rate: float, state: Generator) -> Ints:
    """Give one gene of some rows another option. For each row, that gene, or else the first."""
    count, operations = genes.shape
    mutated = np.zeros(count, dtype=np.int64)
    for row in range(count):
        if uniform(state) < rate:
            i = mutated[row] = below(state, operations)
            first = problem.option_start[i]
            options = problem.option_start[i + 1] - first
            step = 1 + below(state, options - 1)
            genes[row, i] = first + (genes[row, i] - first + step) % options
    return mutated


@inner
def _allowed(problem: Problem, option: int, home: int, mounted: Ints, spare: Ints) -> bool:
    at_home = home == NONE or problem.machine[option] == home
    at_hand = mounted[problem.pair[option]] > 0 or spare[problem.tool[option]] > 0
    return bool(at_home and (at_hand or not problem.tools_stay))


@inner
def _draw_allowed(
    problem: Problem, operation: int, home: int, mounted: Ints, spare: Ints, state: Generator
) -> int:
    drawn, seen = NONE, 0
    for option in range(problem.option_start[operation], problem.option_start[operation + 1]):
        if _allowed(problem, option, home, mounted, spare):
            seen += 1
            if below(state, seen) == 0:
                drawn = option
    return drawn


@kernel
def repair(problem: Problem, genes: Genes, anchors: Ints, state: Generator) -> Ints:
    """Make each row obey the policy, going round from its anchor gene. Gives 0 where it cannot.

    A gene fixes its part or a copy of its tool on its machine; one that clashes is drawn anew.
    """
    count, operations = genes.shape
    repaired = np.ones(count, dtype=np.int64)
    home = np.empty(len(problem.release), dtype=np.int64)
    mounted = np.empty(problem.pair.max() + 1, dtype=np.int64)
    for row in range(count):
        home[:] = NONE
        mounted[:] = 0
        spare = problem.copies.copy()
        for step in range(operations):
            i = (anchors[row] + step) % operations
            option, part = genes[row, i], problem.part_of[i]
            if not _allowed(problem, option, home[part], mounted, spare):
                option = _draw_allowed(problem, i, home[part], mounted, spare, state)
            if option == NONE:
                repaired[row] = 0
                break
            genes[row, i] = option
            if problem.parts_stay:
                home[part] = problem.machine[option]
            spare[problem.tool[option]] -= 1 - mounted[problem.pair[option]]
            mounted[problem.pair[option]] = 1
    return repaired

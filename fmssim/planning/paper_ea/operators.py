"""Initialization, selection, crossover, mutation and repair, each over many chromosomes."""

import numpy as np

from fmssim.model.ticks import Ints
from fmssim.planning.jit.kernels import inner, kernel
from fmssim.planning.jit.randomness import Generator, below, uniform
from fmssim.planning.jit.tables import NONE
from fmssim.planning.paper_ea.chromosomes import Encoding, GeneMatrix


@kernel
def draw_chromosomes(
    encoding: Encoding, count: int, state: Generator
) -> tuple[GeneMatrix, GeneMatrix]:
    """Random genes and orders: repeatedly draw an operation that is ready, and an option for it."""
    genes = np.empty((count, len(encoding.part_of)), dtype=np.int32)
    orders = np.empty((count, len(encoding.part_of)), dtype=np.int32)
    for row in range(count):
        ready = encoding.part_start[:-1].copy()
        left = len(ready)
        for position in range(len(encoding.part_of)):
            drawn = below(state, left)
            operation = orders[row, position] = ready[drawn]
            first, last = encoding.option_start[operation], encoding.option_start[operation + 1]
            genes[row, operation] = first + below(state, last - first)
            ready[drawn] += 1
            if ready[drawn] == encoding.part_start[encoding.part_of[operation] + 1]:
                left -= 1
                ready[drawn] = ready[left]
    return genes, orders


@kernel
def select(fitness: Ints, size: int, state: Generator) -> Ints:
    """Tournament selection: a parent for each chromosome, the best of `size` drawn at random."""
    parents = np.empty(len(fitness), dtype=np.int64)
    for row in range(len(fitness)):
        parents[row] = below(state, len(fitness))
        for _ in range(size - 1):
            entrant = below(state, len(fitness))
            if fitness[entrant] < fitness[parents[row]]:
                parents[row] = entrant
    return parents


@kernel
def cross(genes: GeneMatrix, rate: float, state: Generator) -> None:
    """One-point or two-point crossover, equally likely, of the options of neighbouring rows."""
    count, operations = genes.shape
    for row in range(0, count - 1, 2):
        if operations > 1 and uniform(state) < rate:
            cut = 1 + below(state, operations - 1)
            other = 1 + below(state, operations - 1) if below(state, 2) else operations
            for i in range(min(cut, other), max(cut, other)):
                genes[row, i], genes[row + 1, i] = genes[row + 1, i], genes[row, i]


@kernel
def mutate(encoding: Encoding, genes: GeneMatrix, rate: float, state: Generator) -> Ints:
    """Give one gene of some rows another option. Returns each row's mutated gene, or else 0."""
    count, operations = genes.shape
    mutated = np.zeros(count, dtype=np.int64)
    for row in range(count):
        if uniform(state) < rate:
            i = mutated[row] = below(state, operations)
            first = encoding.option_start[i]
            options = encoding.option_start[i + 1] - first
            step = 1 + below(state, options - 1)
            genes[row, i] = first + (genes[row, i] - first + step) % options
    return mutated


@inner
def _allowed(
    encoding: Encoding, option: int, part_machine: int, mounted: Ints, free_copies: Ints
) -> bool:
    machine_allowed = part_machine == NONE or encoding.machine[option] == part_machine
    tool_available = mounted[encoding.pair[option]] > 0 or free_copies[encoding.tool[option]] > 0
    return bool(machine_allowed and (tool_available or not encoding.tools_stay))


@inner
def _draw_allowed(
    encoding: Encoding,
    operation: int,
    part_machine: int,
    mounted: Ints,
    free_copies: Ints,
    state: Generator,
) -> int:
    drawn, seen = NONE, 0
    for option in range(encoding.option_start[operation], encoding.option_start[operation + 1]):
        if _allowed(encoding, option, part_machine, mounted, free_copies):
            seen += 1
            if below(state, seen) == 0:
                drawn = option
    return drawn


@kernel
def repair(encoding: Encoding, genes: GeneMatrix, first_genes: Ints, state: Generator) -> Ints:
    """Make each row obey the policy. Returns 1 for each row that now does, and 0 for the rest.

    Genes are visited in a cycle from the row's entry in `first_genes`. Each fixes its part, or a
    copy of its tool, on its machine. A gene that conflicts with an earlier one is drawn again.
    """
    count, operations = genes.shape
    repaired = np.ones(count, dtype=np.int64)
    part_machine = np.empty(len(encoding.release), dtype=np.int64)
    mounted = np.empty(encoding.pair.max() + 1, dtype=np.int64)
    for row in range(count):
        part_machine[:] = NONE
        mounted[:] = 0
        free_copies = encoding.copies.copy()
        for step in range(operations):
            i = (first_genes[row] + step) % operations
            option, part = genes[row, i], encoding.part_of[i]
            if not _allowed(encoding, option, part_machine[part], mounted, free_copies):
                option = _draw_allowed(encoding, i, part_machine[part], mounted, free_copies, state)
            if option == NONE:
                repaired[row] = 0
                break
            genes[row, i] = option
            if encoding.parts_stay:
                part_machine[part] = encoding.machine[option]
            free_copies[encoding.tool[option]] -= 1 - mounted[encoding.pair[option]]
            mounted[encoding.pair[option]] = 1
    return repaired

"""The fast decoder: carrying genes out, step by step."""

from fmssim.planning.decoding.problem import (
    Problem,
    Table,
)
from fmssim.planning.decoding.rules import Floor, Genes, empty_floor, perform
from fmssim.planning.jit.kernels import lean_kernel
from fmssim.planning.request import STUCK


@lean_kernel
def perform_range(problem: Problem, genes: Genes, floor: Floor, first: int, end: int) -> bool:
    """Carry out the steps at the places `first:end`. False if one of them is forbidden."""
    while first < end and perform(problem, genes, floor, genes.order[first]):
        first += 1
    return first == end


def play(problem: Problem, genes: Genes) -> Floor | None:
    """The floor after all steps, or None if the genes break a rule."""
    floor = empty_floor(problem)
    return floor if perform_range(problem, genes, floor, 0, len(genes.order)) else None


def outcome(problem: Problem, genes: Genes) -> Floor:
    """The floor after genes that are known to obey the rules."""
    floor = play(problem, genes)
    assert floor is not None, "solvers keep only genes that obey the rules"
    return floor


def value_of(problem: Problem, genes: Genes) -> int:
    return score(outcome(problem, genes).totals[0])


def score(totals: Table) -> int:
    """The objective's value, or a value above STUCK where some operation fits no gap."""
    return STUCK + int(totals.stuck) if totals.stuck else int(totals.value)

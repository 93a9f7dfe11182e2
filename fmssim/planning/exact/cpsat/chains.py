"""Sequences on interchangeable resources: the uses of a tool's copies, or a fleet's trips."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import IntVar

from fmssim.planning.exact.cpsat.variables import Variables


class Chains(NamedTuple):
    """Literals for a member opening a chain, and for one coming right after another.

    Chains have no numbers, so the solver never tries the same schedule with two of them swapped.
    """

    first: dict[int, IntVar]
    after: dict[tuple[int, int], IntVar]

    def read(self, values: Sequence[int]) -> list[list[int]]:
        """The chains of a solution."""
        following = dict(pair for pair, literal in self.after.items() if values[literal.index])
        chains = [[member] for member, literal in self.first.items() if values[literal.index]]
        for chain in chains:
            while chain[-1] in following:
                chain.append(following[chain[-1]])
        return chains

    def literals(self, chains: Iterable[Sequence[int]]) -> list[IntVar]:
        """The literals that are true where these are the chains."""
        return [
            literal
            for chain in chains
            for literal in (self.first[chain[0]], *(self.after[pair] for pair in pairwise(chain)))
        ]


def new_chains(
    x: Variables, members: Mapping[int, IntVar], most: int, may_follow: Callable[[int, int], bool]
) -> Chains:
    """Put each member whose literal is true on one of at most `most` chains."""
    first = {member: x.new_literal() for member in members}
    after = {
        (a, b): x.new_literal() for a in members for b in members if a != b and may_follow(a, b)
    }
    node = {member: number for number, member in enumerate(members, start=1)}
    arcs: list[Any] = [(node[a], node[b], literal) for (a, b), literal in after.items()]
    for member, present in members.items():
        n = node[member]
        arcs += [(0, n, first[member]), (n, 0, x.new_literal()), (n, n, ~present)]
    if most == 1:
        x.model.add_circuit([*arcs, (0, 0, x.new_literal())])  # this loop: the resource is unused
    else:
        idle = len(node) + 1  # a round of its own, so that there is one even if nothing is present
        x.model.add_multiple_circuit([*arcs, (0, idle, x.always), (idle, 0, x.always)])
        x.model.add(sum(first.values()) <= most)
    return Chains(first, after)

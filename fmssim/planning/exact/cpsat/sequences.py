"""Sequences on interchangeable resources: the uses of a tool's copies, or a fleet's trips."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import IntVar

from fmssim.planning.exact.cpsat.variables import IntervalVariables


class Sequences(NamedTuple):
    """Literals for a member being first in a sequence, and for one directly following another.

    Sequences are not numbered, so identical copies or vehicles add no symmetry.
    """

    first: dict[int, IntVar]
    after: dict[tuple[int, int], IntVar]

    def read(self, values: Sequence[int]) -> list[list[int]]:
        """The sequences of a solution."""
        following = dict(pair for pair, literal in self.after.items() if values[literal.index])
        sequences = [[member] for member, literal in self.first.items() if values[literal.index]]
        for sequence in sequences:
            while sequence[-1] in following:
                sequence.append(following[sequence[-1]])
        return sequences

    def literals(self, sequences: Iterable[Sequence[int]]) -> list[IntVar]:
        """The literals that are true in a solution with these sequences."""
        return [
            literal
            for sequence in sequences
            for literal in (
                self.first[sequence[0]],
                *(self.after[pair] for pair in pairwise(sequence)),
            )
        ]


def new_sequences(
    x: IntervalVariables,
    members: Mapping[int, IntVar],
    count: int,
    may_follow: Callable[[int, int], bool],
) -> Sequences:
    """Put each member whose literal is true in one of at most `count` sequences."""
    first = {member: x.new_literal() for member in members}
    after = {
        (a, b): x.new_literal() for a in members for b in members if a != b and may_follow(a, b)
    }
    node = {member: number for number, member in enumerate(members, start=1)}
    arcs: list[Any] = [(node[a], node[b], literal) for (a, b), literal in after.items()]
    for member, present in members.items():
        n = node[member]
        arcs += [(0, n, first[member]), (n, 0, x.new_literal()), (n, n, ~present)]
    if count == 1:
        unused = (0, 0, x.new_literal())
        x.model.add_circuit([*arcs, unused])
    else:
        dummy = len(node) + 1  # CP-SAT needs at least one route, even if no member is present
        x.model.add_multiple_circuit([*arcs, (0, dummy, x.always), (dummy, 0, x.always)])
        x.model.add(sum(first.values()) <= count)
    return Sequences(first, after)

"""The resources of a shop, and which of them an option or a part needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fmssim.model.ticks import Ints

# The station of a unit that needs no trip to its first machine, and of one that has no station.
ANYWHERE = -1


class ResourceKind(Enum):
    """The values are the words that messages use."""

    MACHINE = "machine"
    TOOL = "tool"
    PART_AGV = "part AGV"
    TOOL_AGV = "tool AGV"
    PALLET = "pallet"
    FIXTURE = "fixture"
    OPERATOR = "operator"
    PLACE = "place"


class Resource(NamedTuple):
    """A number of identical units, each of which serves one step at a time.

    `units` is None where there are enough for all. Units start at the station `home`, unless the
    initial state says otherwise. `change` is the time to mount a unit on a machine, and the least
    such time where machines differ.
    """

    kind: ResourceKind
    name: str
    units: int | None
    home: int = ANYWHERE
    change: int = 0


@dataclass(frozen=True, eq=False)
class Needs:
    """A list of resources for each option or part, which takes one unit of each."""

    start: Ints
    resource: Ints

    @classmethod
    def from_columns(cls, count: int, columns: Sequence[Ints | int]) -> "Needs":
        """Each column gives all `count` lists one more resource, except where it is negative."""
        table = np.empty((count, len(columns)), dtype=np.int64)
        for index, column in enumerate(columns):
            table[:, index] = column
        start = np.concatenate([[0], np.cumsum((table >= 0).sum(axis=1))]).astype(np.int64)
        return cls(start, table[table >= 0])

    def of(self, owner: int) -> list[int]:
        """The resources that one option or part needs."""
        needed: list[int] = self.resource[self.start[owner] : self.start[owner + 1]].tolist()
        return needed

    @cached_property
    def owner(self) -> Ints:
        """For each entry of `resource`, the option or part that needs it."""
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))


def repeat_spans(start: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """Lay the chosen spans end to end: their new starts, and each entry's old index."""
    lengths = np.diff(start)[chosen]
    new_start = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int64)
    return new_start, np.arange(new_start[-1]) + np.repeat(start[chosen] - new_start[:-1], lengths)
